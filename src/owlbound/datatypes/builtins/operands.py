"""What the SWRL built-ins share: how they fail, and how they read numbers and texts out of values."""

from collections.abc import Callable, Iterable
from decimal import Context
from fractions import Fraction
from typing import NamedTuple

from owlbound.datatypes.numerals import DECIMAL, DOUBLE, FLOAT, INTEGER, RATIONAL, parse_floating
from owlbound.datatypes.values import ANY_URI, Value, parse
from owlbound.model.errors import OwlboundError
from owlbound.model.terms import LANG_STRING, XSD_STRING, Term, literal, split_literal

EXACT_SPACES = (INTEGER, DECIMAL, RATIONAL)
NUMBER_TYPES = (*EXACT_SPACES, FLOAT, DOUBLE)
DECIMAL_QUOTIENT = Context(prec=34)
"""XPath leaves the precision of a decimal quotient open. This is that of IEEE's decimal128."""


class ValueTooLargeError(OwlboundError):
    """A built-in would have to work on a number or a string of absurd size."""


class UndefinedError(Exception):
    """What XPath calls a type error or a dynamic error: the built-in does not hold."""


class Operation(NamedTuple):
    """A function of values, and how many it takes."""

    apply: Callable[..., Value | Iterable[Value] | bool]
    fewest: int
    most: float


class Composition(NamedTuple):
    """A value that can be built from its parts and taken apart again, and how many parts a rule may name."""

    build: Callable[..., Value]
    parts: Callable[[Value], list[Value]]
    fewest: int
    most: int


def text_value(text: str) -> Value:
    return parse(literal(text))


def datatype_of(value: Value) -> Term:
    """The datatype of the canonical literal, unless that is ill-typed."""
    return value.space.partition(" ")[0]


def promoted_type(numbers: Iterable[Value]) -> Term:
    """The first of integer, decimal, rational, float and double that all these numbers promote to."""
    datatypes = set(map(datatype_of, numbers))
    if not datatypes.issubset(NUMBER_TYPES):
        raise UndefinedError
    return max(datatypes, key=NUMBER_TYPES.index)


def as_floating(number: Value, datatype: Term) -> float:
    position = number.position
    if isinstance(position, float):
        return position
    if isinstance(position, Fraction):
        lexical = str(DECIMAL_QUOTIENT.divide(position.numerator, position.denominator))
    else:
        lexical = split_literal(number.literal)[0]
    result = parse_floating(lexical, datatype)
    if result is None:
        raise UndefinedError
    return result


def as_text(value: Value) -> str:
    if value.space not in (XSD_STRING, LANG_STRING, ANY_URI):
        raise UndefinedError
    text: str = value.position[0]
    return text
