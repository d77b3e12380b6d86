"""The comparison built-ins of SWRL, with XPath's numeric promotion."""

from enum import Enum, auto
from functools import partial
from typing import Any

from owlbound.datatypes import durations, times
from owlbound.datatypes.builtins.lists import same_members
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
from owlbound.datatypes.values import ANY_URI, BOOLEAN, ILL_TYPED, Value, duration_of
from owlbound.model.lists import LIST
from owlbound.model.terms import LANG_STRING, XSD_STRING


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
    if datatypes <= durations.SPACES.keys():
        return _compare_durations(left, right)
    if datatypes == {XSD_STRING, LANG_STRING}:
        return Order.UNEQUAL
    if len(datatypes) > 1 or datatype == ILL_TYPED:
        raise UndefinedError
    if datatype == LIST:
        return Order.EQUAL if same_members(left, right) else Order.UNEQUAL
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
    (left_months, left_seconds), (right_months, right_seconds) = duration_of(left), duration_of(right)
    if left_months == right_months == 0:
        return _order(left_seconds, right_seconds)
    if left_seconds == right_seconds == 0:
        return _order(left_months, right_months)
    return Order.EQUAL if (left_months, left_seconds) == (right_months, right_seconds) else Order.UNEQUAL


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
