"""The built-ins of SWRL for lists. Members are compared by value."""

import math
from collections.abc import Iterable
from decimal import Decimal
from itertools import chain

from owlbound.datatypes.builtins.operands import Operation, UndefinedError, ValueTooLargeError
from owlbound.datatypes.values import Value, canonical, exact_value, parse
from owlbound.model.lists import LIST, list_items, list_literal
from owlbound.model.terms import Term, is_literal

MAX_MEMBERS = 10_000


def _items(value: Value) -> list[Term]:
    if value.space != LIST:
        raise UndefinedError
    return [canonical(item) if is_literal(item) else item for item in list_items(value.literal)]


def _list(items: Iterable[Term]) -> Value:
    items = list(items)
    if len(items) > MAX_MEMBERS:
        raise ValueTooLargeError(f"a built-in reached a list of more than {MAX_MEMBERS:,} members")
    return parse(list_literal(items))


def _values(items: list[Term]) -> list[Value]:
    """A member that is an individual is no value that a variable of a built-in can have."""
    return [parse(item) for item in items if is_literal(item)]


def _filtered(items: Value, others: Value, keep_shared: bool) -> Value:
    shared = set(_items(others))
    return _list(item for item in _items(items) if (item in shared) == keep_shared)


def _rest(value: Value) -> list[Value]:
    items = _items(value)
    return [_list(items[1:])] if items else []


def _has_sublist(whole: Value, part: Value) -> bool:
    items, wanted = _items(whole), _items(part)
    return any(items[start : start + len(wanted)] == wanted for start in range(len(items) - len(wanted) + 1))


def same_members(left: Value, right: Value) -> bool:
    return _items(left) == _items(right)


FUNCTIONS = {
    "listConcat": Operation(lambda *lists: _list(chain.from_iterable(map(_items, lists))), 0, math.inf),
    "listIntersection": Operation(lambda left, right: _filtered(left, right, keep_shared=True), 2, 2),
    "listSubtraction": Operation(lambda left, right: _filtered(left, right, keep_shared=False), 2, 2),
    "member": Operation(lambda value: _values(_items(value)), 1, 1),
    "length": Operation(lambda value: exact_value(Decimal(len(_items(value)))), 1, 1),
    "first": Operation(lambda value: _values(_items(value)[:1]), 1, 1),
    "rest": Operation(_rest, 1, 1),
}
TESTS = {"sublist": Operation(_has_sublist, 2, 2), "empty": Operation(lambda value: not _items(value), 1, 1)}
