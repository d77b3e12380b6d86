"""The built-ins of SWRL.

A test needs all its arguments. A function computes its first argument from the others, or checks it. A
composition, such as `date`, also computes the others from the first.

>>> list(evaluate(f"<{SWRLB}stringConcat>", (None, '"owl"', '"bound"')))
[('"owlbound"', '"owl"', '"bound"')]
"""

from collections.abc import Iterator
from functools import lru_cache

from owlbound.datatypes import values
from owlbound.datatypes.builtins import arithmetic, calendar, comparison, lists, strings, uris
from owlbound.datatypes.builtins.operands import Operation, UndefinedError, ValueTooLargeError
from owlbound.datatypes.values import Value
from owlbound.model.terms import SWRLB, Term, is_literal

__all__ = ["SWRLB", "ValueTooLargeError", "can_evaluate", "evaluate"]


def _negation(truth: Value) -> Value:
    if truth.space != values.BOOLEAN:
        raise UndefinedError
    return values.boolean_value(not truth.position)


def _itself(value: Value) -> list[Value]:
    return [value] if _are_equal(value, value) else []  # NaN equals nothing


_SYMMETRIC = {f"<{SWRLB}equal>": Operation(_itself, 1, 1), f"<{SWRLB}booleanNot>": Operation(_negation, 1, 1)}
"""Either argument gives the other."""
_COMPOSITIONS = {
    f"<{SWRLB}{name}>": each for name, each in (calendar.COMPOSITIONS | uris.COMPOSITIONS).items()
}
_FUNCTIONS = {
    **_SYMMETRIC,
    **{name: Operation(each.build, each.fewest, each.most) for name, each in _COMPOSITIONS.items()},
    **{
        f"<{SWRLB}{name}>": operation
        for kind in (arithmetic, strings, calendar, uris, lists)
        for name, operation in kind.FUNCTIONS.items()
    },
}
_TESTS = {
    f"<{SWRLB}{name}>": operation
    for kind in (comparison, strings, lists)
    for name, operation in kind.TESTS.items()
}


def can_evaluate(builtin: Term, bound: tuple[bool, ...]) -> bool:
    """Whether the built-in is known, takes this many arguments, and can do with those that are bound."""
    if builtin in _SYMMETRIC:
        return len(bound) == 2 and any(bound)
    if builtin in _FUNCTIONS:
        fits = _FUNCTIONS[builtin].fewest <= len(bound) - 1 <= _FUNCTIONS[builtin].most
        return fits and (all(bound[1:]) or (builtin in _COMPOSITIONS and bound[0]))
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
        if builtin in _COMPOSITIONS and arguments[0] is not None:
            yield from _taken_apart(builtin, arguments[0], arguments[1:])
        elif len(given) < len(arguments):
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


def _taken_apart(builtin: Term, whole: Term, given: tuple[Term | None, ...]) -> Iterator[tuple[Term, ...]]:
    composition = _COMPOSITIONS[builtin]
    actual = composition.parts(_parse(whole))
    parts = [term or part.literal for term, part in zip(given, actual, strict=False)]
    # A part may be given in another form, as 90 minutes or a port as a number, so the whole is built again.
    rebuilt = composition.build(*map(_parse, parts), *actual[len(parts) :])
    if rebuilt.literal == composition.build(*actual).literal:
        yield whole, *parts


def _are_equal(left: Value, right: Value) -> bool:
    try:
        return comparison.compare(left, right) is comparison.Order.EQUAL
    except UndefinedError:
        return False


def _is_result(claimed: Value, result: Value) -> bool:
    """Whatever a function computes passes its check, NaN included."""
    return claimed.literal == result.literal or _are_equal(claimed, result)
