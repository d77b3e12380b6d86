"""Keys and SWRL rules into clauses. Both apply only to what has a name."""

from dataclasses import replace
from typing import Any, TypeVar

from owlbound.model import atoms
from owlbound.model.axioms import HasKey, Rule
from owlbound.model.expressions import DataProperty
from owlbound.model.lists import AS_LITERAL
from owlbound.model.terms import SWRLB, Term, is_literal, is_variable
from owlbound.normalize.classes import ClassNormalizer
from owlbound.normalize.form import Computation, Doubt
from owlbound.normalize.shapes import NAMED, THING, Clause, Condition, variables_of

A = TypeVar("A", bound=atoms.Atom)
Step = atoms.BuiltinAtom | atoms.DataRangeAtom


class Renaming:
    """Calls variables `?v0`, `?v1` and so on, so that no text of the user's ends up in a program."""

    def __init__(self) -> None:
        self._names: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        return self._names.setdefault(term, f"?v{len(self._names)}") if is_variable(term) else term

    def atom(self, atom: A) -> A:
        changes: dict[str, Any] = {
            field: tuple(map(self, value)) if isinstance(value, tuple) else self(value)
            for field, value in vars(atom).items()
            if isinstance(value, str | tuple)
        }
        return replace(atom, **changes)


def edge(role: int, subject: int | str, value: int | str) -> Condition:
    return Condition("rel", abs(role), (subject, value) if role > 0 else (value, subject))


def add_key(key: HasKey, classes: ClassNormalizer) -> None:
    values = [f"?v{position}" for position in range(len(key.properties))]
    body = [Condition("isa", classes.test(key.expression), ("?x",)), Condition("isa", NAMED, ("?x",))]
    for property, value in zip(key.properties, values, strict=True):
        body.append(edge(classes.role(property), "?x", value))
        if not isinstance(property, DataProperty):
            body.append(Condition("isa", NAMED, (value,)))
    group = classes.form.classes(("key", key))
    classes.form.add(Clause(tuple(body), Condition("alike", group, ("?x", *values))))


def add_rule(rule: Rule, classes: ClassNormalizer) -> None:
    form, source, rule = classes.form, rule, _with_plain_variables(rule)
    body = [_condition(atom, classes, False) for atom in rule.body if not isinstance(atom, Step)]
    heads = [_condition(atom, classes, True) for atom in rule.head if not isinstance(atom, Step)]
    steps = [_expanded(atom, classes) for atom in rule.body if isinstance(atom, Step)]

    data_edges = (each for each in body if each.kind == "rel" and each.name in form.data_roles)
    values = list(dict.fromkeys(value for _, _, (_, value) in data_edges if isinstance(value, str)))
    used = {term for step in steps for term in atoms.terms_of(step) if is_variable(term)}
    inputs = tuple(variable for variable in values if variable in used)
    outputs = tuple(sorted(used - {*variables_of(body)}))
    # A variable that only the head has ranges over every name, as in any DL-safe rule.
    guarded = [variable for variable in variables_of(body + heads) if variable not in outputs]
    # The head of a list is seldom an IRI, but only one that the input spells out has a literal.
    lists = {
        atom.subject
        for atom in rule.body
        if isinstance(atom, atoms.PropertyAtom) and atom.property == AS_LITERAL
    }
    body += [Condition("isa", NAMED, (variable,)) for variable in guarded if variable not in lists]
    body += [_individual(variable) for variable in guarded if variable not in values]

    if any(isinstance(atom, Step) for atom in rule.head):
        effects = (*_clauses(body, heads), Clause(tuple(body), None))
        form.doubts.append(Doubt("a rule concludes a built-in or a data range", source, effects))
        return
    individuals = {*variables_of(body)} - {*values}
    if any(_needs_a_value(step, individuals, values) for step in steps):
        return
    ordered = _in_evaluation_order(steps, set(inputs))
    unbound_value = any(
        head.kind == "rel" and head.name in form.data_roles and head.terms[1] in {*guarded} - {*values}
        for head in heads
    )
    misplaced = any(
        is_literal(term) or term in values or term in outputs
        for atom in (*rule.body, *rule.head)
        for term in atoms.individuals_of(atom)
    )
    if ordered is None or unbound_value or misplaced or not used.isdisjoint(individuals):
        effects = _clauses(body, heads)
        form.doubts.append(
            Doubt("a rule has a built-in or a value that cannot be evaluated", source, effects)
        )
        return

    table = len(form.computations)
    if steps:
        body.append(Condition("table", table, inputs + outputs))
    clauses = _clauses(body, heads)
    for clause in clauses:
        form.add(clause)
    if steps:
        form.computations.append(Computation(table, inputs, outputs, ordered, clauses, source))


def _needs_a_value(step: Step, individuals: set[str], values: list[str]) -> bool:
    """Whether it is given an individual where only a value can make it hold, so that the rule never fires."""
    terms = atoms.terms_of(step)
    if individuals.isdisjoint(terms):
        return False
    if isinstance(step, atoms.DataRangeAtom):
        return True
    name = step.builtin.removeprefix(f"<{SWRLB}").removesuffix(">")
    if name == "equal":
        return any(is_literal(term) or term in values for term in terms)
    # Some tools compare individuals, and a list may hold them.
    return step.builtin.startswith(f"<{SWRLB}") and name not in ("notEqual", "member", "first")


def _with_plain_variables(rule: Rule) -> Rule:
    renaming = Renaming()
    return Rule(tuple(map(renaming.atom, rule.body)), tuple(map(renaming.atom, rule.head)))


def _clauses(body: list[Condition], heads: list[Condition]) -> tuple[Clause, ...]:
    return tuple(Clause(tuple(body), head) for head in heads) or (Clause(tuple(body), None),)


def _individual(variable: str) -> Condition:
    return Condition("isa", THING, (variable,))


def _expanded(step: Step, classes: ClassNormalizer) -> Step:
    if isinstance(step, atoms.DataRangeAtom):
        return atoms.DataRangeAtom(classes.data_range(step.range), step.term)
    return step


def _condition(atom: atoms.QueryAtom, classes: ClassNormalizer, concluded: bool) -> Condition:
    terms = tuple(term if is_variable(term) else classes.form.element(term) for term in atoms.terms_of(atom))
    match atom:
        case atoms.ClassAtom(expression):
            return Condition("isa", (classes.demand if concluded else classes.test)(expression), terms)
        case atoms.PropertyAtom(property):
            return edge(classes.role(property), *terms)
    return Condition("same" if isinstance(atom, atoms.SameAtom) else "different", 0, terms)


def _in_evaluation_order(steps: list[Step], bound: set[Term]) -> tuple[Step, ...] | None:
    def ready(step: Step) -> bool:
        from owlbound.datatypes.builtins.evaluation import can_evaluate

        known = tuple(term in bound or not is_variable(term) for term in atoms.terms_of(step))
        return can_evaluate(step.builtin, known) if isinstance(step, atoms.BuiltinAtom) else all(known)

    ordered: list[Step] = []
    while steps:
        step = next(filter(ready, steps), None)
        if step is None:
            return None
        ordered.append(step)
        bound.update(atoms.terms_of(step))
        steps = [other for other in steps if other is not step]
    return tuple(ordered)
