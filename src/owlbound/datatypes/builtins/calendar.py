"""The built-ins of SWRL for dates, times and durations, as XPath defines them."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from owlbound.datatypes import durations, times
from owlbound.datatypes.builtins.operands import (
    DECIMAL_QUOTIENT,
    NUMBER_TYPES,
    Composition,
    Operation,
    UndefinedError,
    ValueTooLargeError,
    as_text,
    datatype_of,
    text_value,
)
from owlbound.datatypes.durations import DAY_TIME, YEAR_MONTH
from owlbound.datatypes.numerals import UNROUNDED
from owlbound.datatypes.times import DATE_TIME, DAY, Seconds
from owlbound.datatypes.values import Value, duration_of, duration_value, exact_value, time_value
from owlbound.model.terms import XSD, Term, split_literal

DATE, TIME = f"<{XSD}date>", f"<{XSD}time>"

_LARGEST = 10**100
_ZONE = re.compile(r"Z|([+-])([0-9]{2}):([0-5][0-9])")
_A_DAY = times.midnight(1972)  # the one on which an xsd:time lies

# Operands


def _number(value: Value) -> Fraction:
    if (
        datatype_of(value) not in NUMBER_TYPES
        or value.space.endswith("NaN")
        or abs(value.position) == math.inf
    ):
        raise UndefinedError
    # A float stands for the decimal that it is written as, so that a tenth of a minute is six seconds.
    is_float = isinstance(value.position, float)
    return Fraction(split_literal(value.literal)[0] if is_float else _bounded(value.position))


def _bounded(number: Seconds | Fraction) -> Seconds | Fraction:
    if not -_LARGEST < number < _LARGEST:
        raise ValueTooLargeError("a built-in reached a date or duration of more than 100 digits")
    return number


def _whole(value: Value) -> int:
    number = _number(value)
    if number.denominator != 1:
        raise UndefinedError
    return number.numerator


def _decimal(number: Fraction) -> Decimal:
    whole = math.trunc(_bounded(number))
    rest = number - whole
    return UNROUNDED.add(whole, DECIMAL_QUOTIENT.divide(rest.numerator, rest.denominator))


def _length(value: Value, datatype: Term) -> Fraction:
    """The months of a year-month duration, or the seconds of a day-time duration."""
    if value.space not in durations.SPACES[datatype]:
        raise UndefinedError
    months, seconds = duration_of(value)
    return Fraction(_bounded(months if datatype == YEAR_MONTH else seconds))


def _duration(length: Fraction, datatype: Term) -> Value:
    if datatype == YEAR_MONTH:
        return duration_value(math.floor(_bounded(length + Fraction(1, 2))), Decimal(0))
    return duration_value(0, _decimal(length))


def _moment(value: Value, datatype: Term) -> tuple[Fraction, int | None]:
    """The local time and the zone's offset."""
    moment = datatype_of(value) == datatype and times.parse_time(split_literal(value.literal)[0], datatype)
    if not moment:
        raise UndefinedError
    return Fraction(_bounded(moment[0])), moment[1]


def _at(local: Fraction, offset: int | None, datatype: Term) -> Value:
    if datatype == DATE:
        local -= local % DAY
    elif datatype == TIME:
        local = _A_DAY + local % DAY
    return time_value(_decimal(local), offset, datatype)


def _exact(number: int | Decimal) -> Value:
    return exact_value(Decimal(number))


# Building and taking apart


def _year_month(years: Value, months: Value) -> Value:
    return _duration(Fraction(12 * _whole(years) + _whole(months)), YEAR_MONTH)


def _year_month_fields(value: Value) -> list[Value]:
    length = int(_length(value, YEAR_MONTH))
    return [_exact(-field if length < 0 else field) for field in divmod(abs(length), 12)]


def _day_time(days: Value, hours: Value, minutes: Value, seconds: Value) -> Value:
    whole_minutes = (_whole(days) * 24 + _whole(hours)) * 60 + _whole(minutes)
    return _duration(60 * whole_minutes + _number(seconds), DAY_TIME)


def _day_time_fields(value: Value) -> list[Value]:
    length = _length(value, DAY_TIME)
    fields = durations.clock_fields(duration_of(value).seconds.copy_abs())
    return [_exact(UNROUNDED.minus(field) if length < 0 else field) for field in fields]


def _offset(zone: Value) -> int | None:
    """A zone is a text such as "Z" or "-05:00", the empty text for none, or a day-time duration."""
    if zone.space in durations.SPACES[DAY_TIME]:
        offset = _length(zone, DAY_TIME)
    elif not as_text(zone):
        return None
    elif match := _ZONE.fullmatch(as_text(zone)):
        offset = Fraction(int(f"{match[1]}60") * (60 * int(match[2]) + int(match[3])) if match[1] else 0)
    else:
        raise UndefinedError
    if offset % 60 or abs(offset) > times.MAX_OFFSET:
        raise UndefinedError
    return int(offset)


def _build_moment(datatype: Term, *fields: Value) -> Value:
    rest, local = list(fields), Fraction(0)
    if datatype != TIME:
        try:
            local += times.midnight(*(_whole(rest.pop(0)) for _ in range(3)))
        except (ValueError, OverflowError):
            raise UndefinedError from None
    if datatype != DATE:
        hour, minute, second = _whole(rest.pop(0)), _whole(rest.pop(0)), _number(rest.pop(0))
        if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60):
            raise UndefinedError
        local += (hour * 60 + minute) * 60 + second
    return _at(local, _offset(rest[0]) if rest else None, datatype)


def _moment_fields(datatype: Term, value: Value) -> list[Value]:
    local, offset = _moment(value, datatype)
    date = times.day_at(math.floor(local)) if datatype != TIME else ()
    clock: tuple[int | Decimal, ...] = (
        durations.clock_fields(_decimal(local % DAY))[1:] if datatype != DATE else ()
    )
    zone = times.spell_time(_A_DAY, offset, TIME).removeprefix("00:00:00")
    return [*map(_exact, date), *map(_exact, clock), text_value(zone)]


def _composition(datatype: Term, fields: int) -> Composition:
    """The zone may be left out."""
    return Composition(
        partial(_build_moment, datatype), partial(_moment_fields, datatype), fields, fields + 1
    )


COMPOSITIONS = {
    "yearMonthDuration": Composition(_year_month, _year_month_fields, 2, 2),
    "dayTimeDuration": Composition(_day_time, _day_time_fields, 4, 4),
    "dateTime": _composition(DATE_TIME, 6),
    "date": _composition(DATE, 3),
    "time": _composition(TIME, 3),
}

# Arithmetic


def _add(datatype: Term, *operands: Value) -> Value:
    return _duration(sum((_length(each, datatype) for each in operands), Fraction(0)), datatype)


def _subtract(datatype: Term, left: Value, right: Value) -> Value:
    return _duration(_length(left, datatype) - _length(right, datatype), datatype)


def _multiply(datatype: Term, duration: Value, factor: Value) -> Value:
    return _duration(_length(duration, datatype) * _number(factor), datatype)


def _divide(datatype: Term, duration: Value, divisor: Value) -> Value:
    """By a number it gives a duration, and by a duration a number."""
    is_ratio = divisor.space in durations.SPACES[datatype]
    if not (by := _length(divisor, datatype) if is_ratio else _number(divisor)):
        raise UndefinedError
    quotient = _length(duration, datatype) / by
    return _exact(_decimal(quotient)) if is_ratio else _duration(quotient, datatype)


def _months_later(local: Fraction, months: int) -> Fraction:
    """A day that the month lacks becomes its last."""
    year, month, day = times.day_at(math.floor(local))
    first, following = (divmod(12 * year + month - 1 + months + step, 12) for step in (0, 1))
    start, end = (times.midnight(year, month + 1) for year, month in (first, following))
    return min(start + (day - 1) * DAY, end - DAY) + local % DAY


def _shift(kind: Term, datatype: Term, sign: int, moment: Value, duration: Value) -> Value:
    (local, offset), length = _moment(moment, datatype), sign * _length(duration, kind)
    return _at(_months_later(local, int(length)) if kind == YEAR_MONTH else local + length, offset, datatype)


def _in_one_zone(datatype: Term, left: Value, right: Value) -> tuple[Fraction, Fraction]:
    """Both as local times in the zone of the second. Undefined if only one has a zone."""
    (end, end_offset), (start, start_offset) = _moment(left, datatype), _moment(right, datatype)
    if (end_offset is None) != (start_offset is None):
        raise UndefinedError
    return end - (end_offset or 0) + (start_offset or 0), start


def _seconds_between(datatype: Term, left: Value, right: Value) -> Value:
    end, start = _in_one_zone(datatype, left, right)
    return _duration(end - start, DAY_TIME)


def _months_between(left: Value, right: Value) -> Value:
    """The whole months that have passed."""
    end, start = _in_one_zone(DATE_TIME, left, right)
    earlier, later = sorted([start, end])
    (from_year, from_month, _), (to_year, to_month, _) = (
        times.day_at(math.floor(t)) for t in (earlier, later)
    )
    months = 12 * (to_year - from_year) + to_month - from_month
    months -= _months_later(earlier, months) > later
    return _duration(Fraction(months if end >= start else -months), YEAR_MONTH)


def _binary(function: Callable[..., Value], *settings: object) -> Operation:
    return Operation(partial(function, *settings), 2, 2)


_KINDS = {"YearMonthDuration": YEAR_MONTH, "DayTimeDuration": DAY_TIME}

FUNCTIONS = {
    **{f"add{name}s": Operation(partial(_add, kind), 2, math.inf) for name, kind in _KINDS.items()},
    **{f"subtract{name}s": _binary(_subtract, kind) for name, kind in _KINDS.items()},
    # SWRL has some of these in the plural and some in the singular, and its tools differ again.
    **{
        verb + name + plural: _binary(function, kind)
        for verb, function in (("multiply", _multiply), ("divide", _divide))
        for name, kind in _KINDS.items()
        for plural in ("", "s")
    },
    **{
        f"{verb}{name}{link}{moment}": _binary(_shift, kind, datatype, sign)
        for verb, link, sign in (("add", "To", 1), ("subtract", "From", -1))
        for name, kind in _KINDS.items()
        for moment, datatype in (("DateTime", DATE_TIME), ("Date", DATE), ("Time", TIME))
        if (kind, datatype) != (YEAR_MONTH, TIME)
    },
    "subtractDates": _binary(_seconds_between, DATE),
    "subtractTimes": _binary(_seconds_between, TIME),
    "subtractDateTimesYieldingDayTimeDuration": _binary(_seconds_between, DATE_TIME),
    "subtractDateTimesYieldingYearMonthDuration": _binary(_months_between),
}
