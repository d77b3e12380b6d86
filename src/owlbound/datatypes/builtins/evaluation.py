"""The comparison, arithmetic, Boolean and string built-ins of SWRL.

A test needs all its arguments. A function computes its first argument from the others, or checks it.

>>> list(evaluate(f"<{SWRLB}stringConcat>", (None, '"owl"', '"bound"')))
[('"owlbound"', '"owl"', '"bound"')]
"""

from collections.abc import Iterator
from functools import lru_cache

from owlbound.datatypes import values
from owlbound.datatypes.builtins import arithmetic, comparison, strings
from owlbound.datatypes.builtins.operands import Operation, UndefinedError, ValueTooLargeError
from owlbound.datatypes.values import Value
from owlbound.model.terms import Term, is_literal

__all__ = ["SWRLB", "ValueTooLargeError", "can_evaluate", "evaluate"]

SWRLB = "http://www.w3.org/2003/11/swrlb#"


def _negation(truth: Value) -> Value:
    if truth.space != values.BOOLEAN:
        raise UndefinedError
    return values.boolean_value(not truth.position)


def _itself(value: Value) -> list[Value]:
    return [value] if _are_equal(value, value) else []  # NaN equals nothing


_SYMMETRIC = {f"<{SWRLB}equal>": Operation(_itself, 1, 1), f"<{SWRLB}booleanNot>": Operation(_negation, 1, 1)}
"""Either argument gives the other."""
_FUNCTIONS = _SYMMETRIC | {
    f"<{SWRLB}{name}>": operation for name, operation in (arithmetic.FUNCTIONS | strings.FUNCTIONS).items()
}
_TESTS = {f"<{SWRLB}{name}>": operation for name, operation in (comparison.TESTS | strings.TESTS).items()}


def can_evaluate(builtin: Term, bound: tuple[bool, ...]) -> bool:
    """Whether the built-in is known, takes this many arguments, and can do with those that are bound."""
    if builtin in _SYMMETRIC:
        return len(bound) == 2 and any(bound)
    if builtin in _FUNCTIONS:
        return _FUNCTIONS[builtin].fewest <= len(bound) - 1 <= _FUNCTIONS[builtin].most and all(bound[1:])
    return builtin in _TESTS and _TESTS[builtin].fewest <= len(bound) <= _TESTS[builtin].most and all(bound)


def evaluate(builtin: Term, arguments: tuple[Term | None, ...]) -> Iterator[tuple[Term, ...]]:
    """The ways to fill in the None among the arguments so that the built-in holds.

    Given arguments come back as they are, and a computed one as a canonical literal. A type error, such
    as an individual for a number, yields nothing. Raises ValueTooLargeError for a result of absurd size.
    """
    if not can_evaluate(builtin, tuple(argument is not None for argument in arguments)):
        raise ValueError(f"{builtin} cannot be evaluated with these arguments bound")
    given = tuple(argument for argument in arguments if argument is not None)
    if not all(map(is_literal, given)):
        return
    operands = [_parse(argument) for argument in given]
    try:
        if len(given) < len(arguments):
            for result in dict.fromkeys(value.literal for value in _results(builtin, operands)):
                yield (result, *given) if arguments[0] is None else (*given, result)
        elif builtin in _TESTS:
            if _TESTS[builtin].apply(*operands):
                yield given
        elif any(_is_result(operands[0], result) for result in _results(builtin, operands[1:])):
            yield given
    except UndefinedError:
        return


_parse = lru_cache(maxsize=1024)(values.parse)  # a rule's constants come with every call


def _results(builtin: Term, operands: list[Value]) -> list[Value]:
    results = _FUNCTIONS[builtin].apply(*operands)
    assert not isinstance(results, bool)
    return [results] if isinstance(results, Value) else list(results)


def _are_equal(left: Value, right: Value) -> bool:
    return comparison.compare(left, right) is comparison.Order.EQUAL


def _is_result(claimed: Value, result: Value) -> bool:
    """Whatever a function computes passes its check, NaN included."""
    return claimed.literal == result.literal or _are_equal(claimed, result)
