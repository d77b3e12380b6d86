"""The ways to violate an axiom, each as assertions about fresh individuals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, permutations
from typing import cast

from owlbound.engine.translation import substituted
from owlbound.facts.stated import FRESH_NAMES
from owlbound.model import atoms
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.axioms import Axiom
from owlbound.model.terms import XSD, Term, iri, is_variable, literal

_X, _Y = "_:fresh 1", "_:fresh 2"  # without a name, so that keys and rules do not apply to them
_FRESH_DATA = ex.DataProperty("_:fresh data property")
_SAMPLE_VALUES = literal("fresh value"), literal("7919", iri(XSD + "integer"))

Violation = Sequence[Axiom]


class NoReductionError(Exception):
    """The violations so far are real, but there may be others."""


def _something(*expressions: ex.ClassExpression) -> Violation:
    return [ax.ClassAssertion(expression, _X) for expression in expressions]


def violations(axiom: Axiom) -> Iterator[Violation]:
    match axiom:
        case ax.SubClassOf(sub, sup):
            yield _something(sub, ex.Not(sup))
        case ax.EquivalentClasses(operands):
            for sub, sup in pairwise([*operands, operands[0]]):
                yield _something(sub, ex.Not(sup))
        case ax.DisjointClasses(operands):
            yield from (_something(*pair) for pair in combinations(operands, 2))
        case ax.DisjointUnion(whole, parts):
            yield from violations(ax.EquivalentClasses((whole, ex.Or(parts))))
            yield from violations(ax.DisjointClasses(parts))
        case ax.DatatypeDefinition(datatype, data_range):
            for inside, outside in permutations((datatype, data_range)):
                yield _something(ex.Some(_FRESH_DATA, ex.DataAnd((inside, ex.DataNot(outside)))))
        case ax.Domain(property, expression):
            yield _something(_has(property), ex.Not(expression))
        case ax.Range(property, filler):
            yield _something(ex.Not(ex.Only(property, filler)))
        case ax.NegativePropertyAssertion(property, subject, value):
            yield [ax.PropertyAssertion(property, subject, value)]
        case ax.DifferentIndividuals(individuals):
            yield from ([ax.SameIndividual(pair)] for pair in combinations(individuals, 2))
        case ax.SameIndividual() | ax.PropertyAssertion():
            pass  # one name is the same as itself, and the top data property holds of everything
        case ax.HasKey():
            yield from _key_violations(axiom)
        case ax.Rule():
            yield from _rule_violations(axiom)
        case _:
            yield from _property_violations(axiom)


def _has(property: ex.Property, count: int = 1) -> ex.ClassExpression:
    anything = ex.ANY_LITERAL if isinstance(property, ex.DataProperty) else ex.THING
    return ex.Cardinality("min", count, property, anything)


def _pair(inside: Sequence[ex.Property], outside: Sequence[ex.Property] = ()) -> Violation:
    """Some pair is in all of these properties, and in none of those."""
    if isinstance(inside[0], ex.DataProperty):
        below: Violation = [ax.SubPropertyOf(_FRESH_DATA, each) for each in inside]
        return [
            *below,
            *(ax.DisjointProperties((_FRESH_DATA, each)) for each in outside),
            *_something(_has(_FRESH_DATA)),
        ]
    present: Violation = [ax.PropertyAssertion(each, _X, _Y) for each in inside]
    return [*present, *(ax.NegativePropertyAssertion(each, _X, _Y) for each in outside)]


def _property_violations(axiom: Axiom) -> Iterator[Violation]:
    match axiom:
        case ax.SubPropertyOf(sub, sup):
            if sup != ex.TOP_DATA_PROPERTY:
                yield _pair([sub], [sup])
        case ax.PropertyChain(links, sup):
            stops = [f"_:fresh {position}" for position in range(len(links) + 1)]
            path = [
                ax.PropertyAssertion(link, *pair) for link, pair in zip(links, pairwise(stops), strict=True)
            ]
            yield [*path, ax.NegativePropertyAssertion(sup, stops[0], stops[-1])]
        case ax.EquivalentProperties(operands):
            yield from (_pair([left], [right]) for left, right in pairwise([*operands, operands[0]]))
        case ax.InverseProperties(first, second):
            yield from _property_violations(ax.EquivalentProperties((first, second.inverted())))
        case ax.DisjointProperties(operands):
            yield from (_pair(pair) for pair in combinations(operands, 2))
        case ax.Characteristic("Functional", property):
            yield _something(_has(property, 2))
        case ax.Characteristic(trait, ex.ObjectProperty() as role):
            by_trait: dict[str, Violation] = {
                "InverseFunctional": _something(_has(role.inverted(), 2)),
                "Reflexive": [ax.NegativePropertyAssertion(role, _X, _X)],
                "Irreflexive": [ax.PropertyAssertion(role, _X, _X)],
                "Symmetric": _pair([role], [role.inverted()]),
                "Asymmetric": _pair([role, role.inverted()]),
                "Transitive": next(_property_violations(ax.PropertyChain((role, role), role))),
            }
            yield by_trait[trait]
        case _:
            raise NoReductionError


def _named(label: object) -> Term:
    return iri(f"{FRESH_NAMES}{label}")


def _key_violations(key: ax.HasKey) -> Iterator[Violation]:
    """OWL cannot say that two individuals share some unknown value, so for data only samples are tried."""
    twins = _named("first"), _named("second")
    has_data = any(isinstance(property, ex.DataProperty) for property in key.properties)
    for sample in _SAMPLE_VALUES if has_data else _SAMPLE_VALUES[:1]:
        violation: list[Axiom] = [ax.DifferentIndividuals(twins)]
        for twin in twins:
            violation.append(ax.ClassAssertion(key.expression, twin))
            violation += [
                ax.PropertyAssertion(
                    each, twin, sample if isinstance(each, ex.DataProperty) else _named(position)
                )
                for position, each in enumerate(key.properties)
            ]
        yield violation
    if has_data:
        raise NoReductionError


def _rule_violations(rule: ax.Rule) -> Iterator[Violation]:
    """The body holds of fresh names, and one atom of the head does not."""
    for atom in (*rule.body, *rule.head):
        is_data = isinstance(atom, atoms.PropertyAtom) and isinstance(atom.property, ex.DataProperty)
        if not isinstance(atom, atoms.QueryAtom) or (is_data and is_variable(atoms.terms_of(atom)[1])):
            raise NoReductionError
    variables = dict.fromkeys(
        term for atom in (*rule.body, *rule.head) for term in atoms.terms_of(atom) if is_variable(term)
    )
    names = {variable: _named(position) for position, variable in enumerate(variables)}

    def asserted(atom: atoms.Atom, holds: bool) -> Axiom:
        match substituted(cast(atoms.QueryAtom, atom), names):
            case atoms.ClassAtom(expression, term):
                return ax.ClassAssertion(expression if holds else ex.Not(expression), term)
            case atoms.PropertyAtom(property, subject, value):
                return (ax.PropertyAssertion if holds else ax.NegativePropertyAssertion)(
                    property, subject, value
                )
            case comparison:
                equal = isinstance(comparison, atoms.SameAtom) == holds
                return (ax.SameIndividual if equal else ax.DifferentIndividuals)(atoms.terms_of(comparison))

    body = [asserted(atom, True) for atom in rule.body]
    yield from ([*body, asserted(atom, False)] for atom in rule.head) if rule.head else [body]
