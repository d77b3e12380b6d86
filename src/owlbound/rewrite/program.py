"""The datalog rewriting of a query: goals, and the rules that derive their classes."""

from dataclasses import dataclass

from owlbound.rewrite.closure import Closure
from owlbound.rewrite.limits import Budget
from owlbound.rewrite.patterns import Pattern, core, minimal, without_idle_things
from owlbound.rewrite.query import Question
from owlbound.rewrite.saturate import saturate
from owlbound.rewrite.shrink import MAX_STEPS, Goal, Shrinker, simplify
from owlbound.rewrite.theory import THING, Name, Theory, reachable


@dataclass(frozen=True)
class Program:
    rules: Theory
    goals: list[Pattern]
    """The answers are the matches of these in the data with its consequences under the rules."""
    query_classes: frozenset[Name]
    """The fresh classes that stand for parts of the query."""


def to_datalog(question: Question, theory: Theory, stored: frozenset[Name] = frozenset()) -> Program:
    """Data may use the user's names, and the fresh classes in `stored`."""
    theory = theory.copy()
    first_fresh = len(theory.vocabulary)
    query = simplify(Goal(question.pattern, question.existential), theory)
    goals = Shrinker(theory).goals(query) if question.possible else []
    query_classes = frozenset(range(first_fresh, len(theory.vocabulary)))
    rules = saturate(theory, [atom[0] for goal in goals for atom in goal.atoms])

    possible = _derivable(rules, stored)
    universal = {atom[0] for atom in Closure(rules).of(frozenset({(THING, 0, 0)}))}
    goals = [
        _without_universal(goal, universal, question)
        for goal in goals
        if all(atom[0] in possible for atom in goal.atoms)
    ]
    budget = Budget(MAX_STEPS, "comparing the ways in which the query meets unnamed individuals")
    goals = [core(goal, budget) for goal in minimal(goals, budget)]

    rules.conjunctions = {rule for rule in rules.conjunctions if rule.body <= possible}
    rules.steps = {rule for rule in rules.steps if rule.filler in possible}
    needed = reachable([atom[0] for goal in goals for atom in goal.atoms], rules.premises().__getitem__)
    rules.conjunctions = {rule for rule in rules.conjunctions if rule.head in needed}
    rules.steps = {rule for rule in rules.steps if rule.head in needed}
    return Program(rules, goals, query_classes)


def _derivable(rules: Theory, stored: frozenset[Name]) -> set[Name]:
    """The names that some data makes true."""
    possible = {*rules.vocabulary.entities, *stored}
    waiting = [(rule.body, rule.head) for rule in rules.conjunctions]
    waiting += [(frozenset({rule.filler}), rule.head) for rule in rules.steps]
    while found := {head for body, head in waiting if body <= possible} - possible:
        possible |= found
        waiting = [rule for rule in waiting if rule[1] not in possible]
    return possible


def _without_universal(goal: Pattern, universal: set[Name], question: Question) -> Pattern:
    """What holds of everything holds of a constant, and of something, even if the data is empty."""
    atoms = without_idle_things(
        frozenset((THING if name in universal else name, left, right) for name, left, right in goal.atoms)
    )
    return Pattern(goal.head, atoms - {(THING, node, node) for node in question.existential})
