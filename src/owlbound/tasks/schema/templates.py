"""Axioms as inclusions between classes. In a template, some names stand for variables."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from itertools import combinations, pairwise
from typing import TypeVar, cast

from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.terms import Term
from owlbound.normalize.negation import is_testable, necessary, simplify

Part = TypeVar("Part")

_MARKED = ex.Class("_:marked")
_FRESH_DATA = ex.DataProperty("_:any values")


@dataclass(frozen=True)
class ValuesAmong:
    """The class of whatever has only such values of `sub` as are its values of `sup` too."""

    sub: ex.DataProperty
    sup: ex.DataProperty


@dataclass(frozen=True)
class Picking:
    """The members of a class that have a value of the property. Any one such value is picked."""

    expression: ex.ClassExpression
    property: ex.DataProperty


@dataclass(frozen=True)
class PickedIn:
    """The class of whatever has its picked value in the range."""

    range: ex.DataRange


@dataclass(frozen=True)
class Inclusion:
    sub: ex.ClassExpression | Picking
    sup: ex.ClassExpression | ValuesAmong | PickedIn

    @property
    def is_testable(self) -> bool:
        if isinstance(self.sup, ValuesAmong | PickedIn):
            return isinstance(self.sup, PickedIn)
        return is_testable(simplify(self.sup))


def filled(template: Part, names: Mapping[Term, Term]) -> Part:
    if isinstance(template, str):
        return cast(Part, names.get(template, template))
    if isinstance(template, tuple):
        return cast(Part, tuple(filled(part, names) for part in template))
    if is_dataclass(template):
        make: Callable[..., object] = template.__class__
        return cast(Part, make(*(filled(part, names) for part in vars(template).values())))
    return template


def variables_in(template: object, variables: Collection[Term]) -> list[Term]:
    mentioned = {part for part in ax.walk(template) if isinstance(part, str)}
    return [variable for variable in variables if variable in mentioned]


def inclusions_of(axiom: ax.Axiom, variables: Collection[Term]) -> list[Inclusion]:
    """Inclusions that together follow just if the axiom does. The first is the cheapest to search.

    There are none for an axiom of another kind.
    """
    found = sorted(_inclusions(axiom), key=lambda each: len(variables_in(each.sub, variables)))
    return [*in_steps(found[0], variables), *found[1:]] if found else []


def in_steps(inclusion: Inclusion, variables: Collection[Term]) -> list[Inclusion]:
    """The same in a form that is cheaper to search."""
    return _narrowed(_turned(inclusion, variables))


def _inclusions(axiom: ax.Axiom) -> Iterator[Inclusion]:
    match axiom:
        case ax.SubClassOf(sub, sup):
            yield Inclusion(sub, sup)
        case ax.EquivalentClasses(operands):
            yield from (Inclusion(*pair) for pair in pairwise([*operands, operands[0]]))
        case ax.DisjointClasses(operands):
            yield from (Inclusion(first, ex.Not(second)) for first, second in combinations(operands, 2))
        case ax.DatatypeDefinition(datatype, data_range):
            sides = ex.Some(_FRESH_DATA, datatype), ex.Some(_FRESH_DATA, data_range)
            yield from _inclusions(ax.EquivalentClasses(sides))
        case ax.Domain(property, expression):
            yield Inclusion(_has(property), expression)
        case ax.Range(ex.ObjectProperty() as role, filler):
            yield Inclusion(_has(role.inverted()), cast(ex.ClassExpression, filler))
        case ax.Range(property, filler):
            yield Inclusion(ex.THING, ex.Only(property, filler))
        case ax.SubPropertyOf(lower, upper):
            yield _below(lower, upper)
        case ax.EquivalentProperties(properties):
            yield from (_below(*pair) for pair in pairwise([*properties, properties[0]]))
        case ax.InverseProperties(left, right):
            yield from _inclusions(ax.EquivalentProperties((left, right.inverted())))


def _has(property: ex.Property) -> ex.ClassExpression:
    return ex.Some(property, ex.ANY_LITERAL if isinstance(property, ex.DataProperty) else ex.THING)


def _below(sub: ex.Property, sup: ex.Property) -> Inclusion:
    if sup.name in (ex.TOP_OBJECT_PROPERTY.name, ex.TOP_DATA_PROPERTY.name):
        return Inclusion(ex.THING, ex.THING)
    if isinstance(sub, ex.DataProperty) and isinstance(sup, ex.DataProperty):
        return Inclusion(_has(sub), ValuesAmong(sub, sup))
    # No axiom mentions the marked class, so it may hold any one element and nothing else.
    return Inclusion(ex.Some(sub, _MARKED), ex.Some(sup, _MARKED))


def _turned(inclusion: Inclusion, variables: Collection[Term]) -> Inclusion:
    """C ⊑ ∀p.D says the same as ∃p⁻.C ⊑ D. Of the two, this takes the one that keeps variables apart."""

    def vary(*parts: object) -> Sequence[bool]:
        return [bool(variables_in(part, variables)) for part in parts]

    match inclusion.sub, inclusion.sup:
        case sub, ex.Only(ex.DataProperty() as role, filler) if any(vary(filler)):
            return Inclusion(
                Picking(cast(ex.ClassExpression, sub), role), PickedIn(cast(ex.DataRange, filler))
            )
        case sub, ex.Only(ex.ObjectProperty() as role, filler) if any(vary(filler)):
            return _turned(
                Inclusion(
                    ex.Some(role.inverted(), cast(ex.ClassExpression, sub)), cast(ex.ClassExpression, filler)
                ),
                variables,
            )
        case ex.Some(ex.ObjectProperty() as role, filler), sup if vary(role, filler, sup) == [1, 1, 0]:
            outside = ex.Some(role.inverted(), ex.Not(cast(ex.ClassExpression, sup)))
            return Inclusion(cast(ex.ClassExpression, filler), ex.Not(outside))
    return inclusion


def _narrowed(inclusion: Inclusion) -> list[Inclusion]:
    """A weaker inclusion that Horn rules can test goes first, and leaves few candidates for the real one."""
    if inclusion.is_testable:
        return [inclusion]
    sup = inclusion.sup
    weaker = (
        _has(sup.sup) if isinstance(sup, ValuesAmong) else necessary(simplify(cast(ex.ClassExpression, sup)))
    )
    return [inclusion] if weaker == ex.THING else [Inclusion(inclusion.sub, weaker), inclusion]
