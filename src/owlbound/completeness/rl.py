"""The part of an ontology that an OWL 2 RL engine uses, which may be half of an axiom."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import cast

from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.syntax.profiles import in_rl


def split(axiom: ax.Axiom) -> list[ax.Axiom]:
    """Axioms that together say the same, with as much as possible in OWL 2 RL."""
    if in_rl(axiom):
        return [axiom]
    parts = list(_parts(axiom))
    return parts if any(map(in_rl, parts)) else [axiom]


def _parts(axiom: ax.Axiom) -> Iterator[ax.Axiom]:
    match axiom:
        case ax.SubClassOf(sub, sup):
            for option in _options(sub):
                yield from (ax.SubClassOf(option, conjunct) for conjunct in _conjuncts(sup))
        case ax.EquivalentClasses(operands):
            for sub, sup in permutations(operands, 2):
                yield from _parts(ax.SubClassOf(sub, sup))
        case ax.DisjointUnion(whole, parts):
            yield ax.DisjointClasses(parts)
            yield from _parts(ax.EquivalentClasses((whole, ex.Or(parts))))
        case ax.Domain(expression=expression) | ax.ClassAssertion(expression=expression):
            yield from (replace(axiom, expression=conjunct) for conjunct in _conjuncts(expression))
        case ax.Range(ex.ObjectProperty() as property_, filler):
            yield from (ax.Range(property_, each) for each in _conjuncts(cast(ex.ClassExpression, filler)))
        case _:
            yield axiom


def _options(expression: ex.ClassExpression) -> list[ex.ClassExpression]:
    if isinstance(expression, ex.Or):
        return [option for operand in expression.operands for option in _options(operand)]
    return [expression]


def _conjuncts(expression: ex.ClassExpression) -> list[ex.ClassExpression]:
    match expression:
        case ex.And(operands):
            return [conjunct for operand in operands for conjunct in _conjuncts(operand)]
        case ex.Only(ex.ObjectProperty() as property_, filler):
            return [ex.Only(property_, each) for each in _conjuncts(cast(ex.ClassExpression, filler))]
        case ex.Cardinality("exactly"):
            return [replace(expression, bound="min"), replace(expression, bound="max")]
    return [expression]
