"""The arithmetic built-ins of SWRL, with XPath's numeric promotion."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from owlbound.datatypes.builtins.operands import (
    DECIMAL_QUOTIENT,
    EXACT_SPACES,
    Operation,
    UndefinedError,
    ValueTooLargeError,
    as_floating,
    promoted_type,
)
from owlbound.datatypes.numerals import DOUBLE, FLOAT, INTEGER, RATIONAL, simplest, to_single
from owlbound.datatypes.values import Value, exact_value, floating_value

MAX_DIGITS = 1000
_TOO_LARGE = 10**MAX_DIGITS
_TOO_LARGE_MESSAGE = f"a built-in reached a number of more than {MAX_DIGITS} digits"

Number = Any
"""Either all operands are `int` or `Fraction`, or all are `float`."""


def _checked(number: Number) -> Number:
    if max(abs(number.numerator), number.denominator) >= _TOO_LARGE:
        raise ValueTooLargeError(_TOO_LARGE_MESSAGE)
    return number


def _as_exact(value: Value) -> Number:
    if len(value.literal) > 4 * MAX_DIGITS:  # converting it would take quadratic time
        raise ValueTooLargeError(_TOO_LARGE_MESSAGE)
    return _checked(int(value.position) if value.space == INTEGER else Fraction(value.position))


def _exact_result(number: Number, datatype: str) -> Value:
    if _checked(number).denominator == 1:
        return exact_value(int(number))
    result = simplest(number)
    if isinstance(result, Fraction) and datatype != RATIONAL:
        result = DECIMAL_QUOTIENT.divide(result.numerator, result.denominator)
    return exact_value(result)


def _calculate(function: Callable[..., Number], *operands: Value) -> Value:
    datatype = promoted_type(operands)
    try:
        if datatype in EXACT_SPACES:
            result = function(*map(_as_exact, operands))
        else:
            result = function(*(as_floating(operand, datatype) for operand in operands))
    except (ArithmeticError, ValueError):
        raise UndefinedError from None
    if not isinstance(result, float):
        return _exact_result(result, datatype)
    return floating_value(to_single(result), FLOAT) if datatype == FLOAT else floating_value(result, DOUBLE)


def _fold(function: Callable[[Number, Number], Number], first: Value, *others: Value) -> Value:
    """From left to right, promoting and rounding at each step."""
    total = _calculate(operator.pos, first) if not others else first
    for operand in others:
        total = _calculate(function, total, operand)
    return total


def _divide(dividend: Number, divisor: Number) -> Number:
    if not isinstance(divisor, float):
        return Fraction(dividend, divisor)
    return dividend / divisor if divisor else dividend * math.copysign(math.inf, divisor)


def _integer_divide(dividend: Number, divisor: Number) -> int:
    return int(_divide(dividend, divisor))


def _remainder(dividend: Number, divisor: Number) -> Number:
    """It has the sign of the dividend."""
    if not isinstance(divisor, float):
        return dividend - divisor * _integer_divide(dividend, divisor)
    return math.fmod(dividend, divisor) if divisor and math.isfinite(dividend) else math.nan


def _power(base: Number, exponent: Number) -> Number:
    if not isinstance(exponent, float) and exponent.denominator == 1:
        bits = max(abs(base.numerator), base.denominator).bit_length() - 1
        if bits * abs(exponent) > _TOO_LARGE.bit_length():
            raise ValueTooLargeError(_TOO_LARGE_MESSAGE)
        return Fraction(base) ** exponent
    if not isinstance(exponent, float) and max(abs(base), abs(exponent)) > 1e308:
        raise ValueTooLargeError("a built-in needs a root of a number beyond xsd:double")
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and exponent % 1:
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def _rounded(rounding: Callable[[Fraction], Number], number: Number) -> Number:
    if not isinstance(number, float):
        return rounding(Fraction(number))
    if not math.isfinite(number):
        return number
    return math.copysign(rounding(Fraction(number)), number)


def _round_half_to_even(number: Value, precision: Value | None = None) -> Value:
    if precision is not None and precision.space != INTEGER:
        raise UndefinedError
    # No operand has digits further than this from the point.
    places = max(-4 * MAX_DIGITS, min(precision.position, 4 * MAX_DIGITS)) if precision else 0
    return _calculate(partial(_rounded, lambda exact: round(exact, int(places))), number)


def _trigonometric(function: Callable[[float], float], angle: Value) -> Value:
    promoted_type([angle])
    radians = as_floating(angle, DOUBLE)
    return floating_value(function(radians) if math.isfinite(radians) else math.nan, DOUBLE)


def _of(count: int, function: Callable[..., Number]) -> Operation:
    return Operation(partial(_calculate, function), count, count)


FUNCTIONS = {
    "add": Operation(partial(_fold, operator.add), 1, math.inf),
    "multiply": Operation(partial(_fold, operator.mul), 1, math.inf),
    "subtract": _of(2, operator.sub),
    "divide": _of(2, _divide),
    "integerDivide": _of(2, _integer_divide),
    "mod": _of(2, _remainder),
    "pow": _of(2, _power),
    "unaryPlus": _of(1, operator.pos),
    "unaryMinus": _of(1, operator.neg),
    "abs": _of(1, abs),
    "ceiling": _of(1, partial(_rounded, math.ceil)),
    "floor": _of(1, partial(_rounded, math.floor)),
    "round": _of(1, partial(_rounded, lambda exact: math.floor(exact + Fraction(1, 2)))),
    "roundHalfToEven": Operation(_round_half_to_even, 1, 2),
    "sin": Operation(partial(_trigonometric, math.sin), 1, 1),
    "cos": Operation(partial(_trigonometric, math.cos), 1, 1),
    "tan": Operation(partial(_trigonometric, math.tan), 1, 1),
}
