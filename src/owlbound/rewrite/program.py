"""The datalog rewriting of a query: goals, and the rules that derive their classes."""

from collections import Counter
from dataclasses import dataclass

from owlbound.model.graphs import reachable
from owlbound.rewrite.closure import Closure
from owlbound.rewrite.limits import Budget
from owlbound.rewrite.patterns import Pattern, core, minimal, without_idle_things
from owlbound.rewrite.query import Question
from owlbound.rewrite.saturate import saturate
from owlbound.rewrite.shrink import MAX_STEPS, Goal, Shrinker, simplify
from owlbound.rewrite.theory import THING, Name, Theory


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
    rules.conjunctions = {rule for rule in rules.conjunctions if rule.body <= possible}
    rules.steps = {rule for rule in rules.steps if rule.filler in possible}
    goals = [goal for goal in goals if all(atom[0] in possible for atom in goal.atoms)]

    synonyms = _remove_synonyms(rules, stored)
    synonyms |= {atom[0]: THING for atom in Closure(rules).of(frozenset({(THING, 0, 0)}))}
    budget = Budget(MAX_STEPS, "comparing the ways in which the query meets unnamed individuals")
    goals = minimal((_with_synonyms(goal, synonyms, question) for goal in goals), budget)

    needed = reachable([atom[0] for goal in goals for atom in goal.atoms], rules.premises())
    rules.conjunctions = {rule for rule in rules.conjunctions if rule.head in needed}
    rules.steps = {rule for rule in rules.steps if rule.head in needed}
    return Program(rules, [core(goal, budget) for goal in goals], query_classes)


def _derivable(rules: Theory, stored: frozenset[Name]) -> set[Name]:
    """The names that some data makes true."""
    possible = {*rules.vocabulary.entities, *stored}
    waiting = [(rule.body, rule.head) for rule in rules.conjunctions]
    waiting += [(frozenset({rule.filler}), rule.head) for rule in rules.steps]
    while found := {head for body, head in waiting if body <= possible} - possible:
        possible |= found
        waiting = [rule for rule in waiting if rule[1] not in possible]
    return possible


def _remove_synonyms(rules: Theory, stored: frozenset[Name]) -> dict[Name, Name]:
    """Replaces each fresh class whose only rule copies another class by that class."""
    definitions = Counter(rule.head for rule in rules.conjunctions) + Counter(
        rule.head for rule in rules.steps
    )
    synonyms = {
        head: min(body)
        for body, head in rules.conjunctions
        if len(body) == definitions[head] == 1
        and head not in stored
        and head not in rules.vocabulary.entities
    }
    conjunctions, rules.conjunctions = rules.conjunctions, set()
    for body, head in conjunctions:
        if head not in synonyms:
            rules.imply((_original(name, synonyms) for name in body), head)
    rules.steps = {rule._replace(filler=_original(rule.filler, synonyms)) for rule in rules.steps}
    return synonyms


def _original(name: Name, synonyms: dict[Name, Name]) -> Name:
    while name != THING and name in synonyms:
        name = synonyms[name]
    return name


def _with_synonyms(goal: Pattern, synonyms: dict[Name, Name], question: Question) -> Pattern:
    """What holds of everything holds of a constant, and of something, even if the data is empty."""
    atoms = without_idle_things(
        frozenset((_original(name, synonyms), left, right) for name, left, right in goal.atoms)
    )
    return Pattern(goal.head, atoms - {(THING, node, node) for node in question.existential})
