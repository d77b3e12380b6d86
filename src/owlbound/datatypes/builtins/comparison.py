"""The comparison built-ins of SWRL, with XPath's numeric promotion."""

import re
from decimal import Decimal
from enum import Enum, auto
from functools import partial
from typing import Any

from owlbound.datatypes import times
from owlbound.datatypes.builtins.operands import (
    EXACT_SPACES,
    NUMBER_TYPES,
    Operation,
    UndefinedError,
    as_floating,
    as_text,
    datatype_of,
    promoted_type,
)
from owlbound.datatypes.numerals import UNROUNDED
from owlbound.datatypes.values import ANY_URI, BOOLEAN, ILL_TYPED, Value
from owlbound.model.terms import LANG_STRING, XSD, XSD_STRING, split_literal

_DURATIONS = {f"<{XSD}{name}>" for name in ("duration", "dayTimeDuration", "yearMonthDuration")}
_DURATION = re.compile(
    r"(-?)P(?=.)(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?"
    r"(?:T(?=.)(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]+)?)S)?)?"
)


class Order(Enum):
    LESS = auto()
    EQUAL = auto()
    GREATER = auto()
    UNEQUAL = auto()
    """Different, and neither comes first."""


def compare(left: Value, right: Value) -> Order:
    """Raises UndefinedError for values of kinds that XPath does not compare."""
    datatype, datatypes = datatype_of(left), {datatype_of(left), datatype_of(right)}
    if datatype in NUMBER_TYPES:
        common = promoted_type([left, right])
        if common in EXACT_SPACES:
            return _order(left.position, right.position)
        return _order(as_floating(left, common), as_floating(right, common))
    if datatypes <= {XSD_STRING, ANY_URI}:
        return _order(as_text(left), as_text(right))
    if datatypes <= _DURATIONS:
        return _compare_durations(left, right)
    if datatypes == {XSD_STRING, LANG_STRING}:
        return Order.UNEQUAL
    if len(datatypes) > 1 or datatype == ILL_TYPED:
        raise UndefinedError
    if datatype == LANG_STRING and left.position[1] == right.position[1]:
        return _order(as_text(left), as_text(right))
    if datatype in times.CALENDARS or datatype == BOOLEAN:
        if left.space != right.space and _within_a_zone(left.position, right.position):
            raise UndefinedError  # the answer depends on the missing time zone
        return _order(left.position, right.position)
    return Order.EQUAL if left.literal == right.literal else Order.UNEQUAL


def _order(left: Any, right: Any) -> Order:
    if left == right:
        return Order.EQUAL
    return Order.LESS if left < right else Order.GREATER if left > right else Order.UNEQUAL


def _within_a_zone(left: times.Seconds, right: times.Seconds) -> bool:
    return times.later(left, -times.MAX_OFFSET) <= right <= times.later(left, times.MAX_OFFSET)


def _compare_durations(left: Value, right: Value) -> Order:
    (left_months, left_seconds), (right_months, right_seconds) = _duration(left), _duration(right)
    if left_months == right_months == 0:
        return _order(left_seconds, right_seconds)
    if left_seconds == right_seconds == 0:
        return _order(left_months, right_months)
    return Order.EQUAL if (left_months, left_seconds) == (right_months, right_seconds) else Order.UNEQUAL


def _duration(value: Value) -> tuple[Decimal, Decimal]:
    """The months and the seconds."""
    match = _DURATION.fullmatch(split_literal(value.literal)[0])
    if not match:
        raise UndefinedError
    years, months, days, hours, minutes, seconds = (
        Decimal(match[1] + part) for part in match.groups("0")[1:]
    )
    scaled = UNROUNDED.fma
    return scaled(years, 12, months), scaled(scaled(scaled(days, 24, hours), 60, minutes), 60, seconds)


def _is_among(orders: tuple[Order, ...], left: Value, right: Value) -> bool:
    return compare(left, right) in orders


def _holds_when(*orders: Order) -> Operation:
    return Operation(partial(_is_among, orders), 2, 2)


TESTS = {
    "equal": _holds_when(Order.EQUAL),
    "notEqual": _holds_when(Order.LESS, Order.GREATER, Order.UNEQUAL),
    "lessThan": _holds_when(Order.LESS),
    "lessThanOrEqual": _holds_when(Order.LESS, Order.EQUAL),
    "greaterThan": _holds_when(Order.GREATER),
    "greaterThanOrEqual": _holds_when(Order.GREATER, Order.EQUAL),
}
