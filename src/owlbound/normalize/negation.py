"""Negation normal form, with every restriction written as a minimum or a maximum.

What remains is a name, a single individual, Self, the complement of one of those, And, Or, and
Cardinality with "min" (at least 1) or "max". So ∃r.C is ≥1 r.C, and ∀r.C is ≤0 r.¬C.
"""

from typing import cast

from owlbound.model.expressions import (
    NOTHING,
    THING,
    And,
    Cardinality,
    Class,
    ClassExpression,
    DataNot,
    DataOneOf,
    DataProperty,
    DataRange,
    Filler,
    HasSelf,
    HasValue,
    Not,
    OneOf,
    Only,
    Or,
    Property,
    Some,
)

_OPPOSITES = {THING.name: NOTHING, NOTHING.name: THING}


def simplify(expression: ClassExpression) -> ClassExpression:
    match expression:
        case Class() | HasSelf():
            return expression
        case Not(operand):
            return negate(simplify(operand))
        case And(operands):
            return _join(And, [simplify(operand) for operand in operands])
        case Or(operands):
            return _join(Or, [simplify(operand) for operand in operands])
        case OneOf(individuals):
            return _join(Or, [OneOf((individual,)) for individual in individuals])
        case Some(property, filler):
            return _at_least(1, property, filler)
        case Only(property, filler):
            return negate(_at_least(1, property, _complement(property, filler)))
        case HasValue(property, value):
            single = DataOneOf((value,)) if isinstance(property, DataProperty) else OneOf((value,))
            return Cardinality("min", 1, property, single)
        case Cardinality(bound, count, property, filler):
            lower = THING if bound == "max" else _at_least(count, property, filler)
            upper = THING if bound == "min" else negate(_at_least(count + 1, property, filler))
            return _join(And, [lower, upper])


def negate(simplified: ClassExpression) -> ClassExpression:
    match simplified:
        case Class(name):
            return _OPPOSITES.get(name) or Not(simplified)
        case Not(operand):
            return operand
        case And(operands):
            return Or(tuple(map(negate, operands)))
        case Or(operands):
            return And(tuple(map(negate, operands)))
        case Cardinality("min", count, property, filler):
            return Cardinality("max", count - 1, property, filler)
        case Cardinality(_, count, property, filler):
            return Cardinality("min", count + 1, property, filler)
    return Not(simplified)


def is_testable(simplified: ClassExpression) -> bool:
    """Whether Horn rules can recognise its members, so that it may stand in the body of a rule."""
    match simplified:
        case Class():
            return True
        case And(operands) | Or(operands):
            return all(map(is_testable, operands))
        case Cardinality("min", 1, property, filler):
            return isinstance(property, DataProperty) or is_testable(cast(ClassExpression, filler))
    return isinstance(simplified, (OneOf, HasSelf))


def _complement(property: Property, filler: Filler) -> Filler:
    if isinstance(property, DataProperty):
        return DataNot(cast(DataRange, filler))
    return Not(cast(ClassExpression, filler))


def _at_least(count: int, property: Property, filler: Filler) -> ClassExpression:
    if count == 0:
        return THING
    if not isinstance(property, DataProperty):
        filler = simplify(cast(ClassExpression, filler))
    return NOTHING if filler == NOTHING else Cardinality("min", count, property, filler)


def _join(kind: type[And] | type[Or], operands: list[ClassExpression]) -> ClassExpression:
    neutral, absorbing = (THING, NOTHING) if kind is And else (NOTHING, THING)
    flat: dict[ClassExpression, None] = {}
    for operand in operands:
        nested = isinstance(operand, And | Or) and type(operand) is kind
        flat.update(dict.fromkeys(cast(And, operand).operands if nested else [operand]))
    flat.pop(neutral, None)
    if absorbing in flat:
        return absorbing
    return kind(tuple(flat)) if len(flat) > 1 else next(iter(flat), neutral)


def necessary(simplified: ClassExpression) -> ClassExpression:
    """A testable class that contains it, which is owl:Thing if there is no smaller.

    >>> from owlbound.model.expressions import ObjectProperty
    >>> r, a = ObjectProperty("r"), Class("A")
    >>> necessary(simplify(Some(r, And((a, Only(r, a)))))) == simplify(Some(r, a))
    True
    """
    match simplified:
        case And(operands) | Or(operands):
            return _join(type(simplified), list(map(necessary, operands)))
        case Cardinality("min", _, DataProperty() as property, filler):
            return Cardinality("min", 1, property, filler)
        case Cardinality("min", _, property, filler):
            return Cardinality("min", 1, property, necessary(cast(ClassExpression, filler)))
    return simplified if is_testable(simplified) else THING
