"""Durations of XML Schema 1.1, as a number of months and a number of seconds with one sign.

>>> spell_duration(*parse_duration("P18MT36H", DURATION))
'P1Y6M1DT12H'
"""

import re
from decimal import Decimal
from typing import NamedTuple

from owlbound.datatypes.numerals import UNROUNDED, bounded_integer, spell_exact
from owlbound.model.terms import XSD, Term

DURATION, DAY_TIME, YEAR_MONTH = (
    f"<{XSD}{name}>" for name in ("duration", "dayTimeDuration", "yearMonthDuration")
)
ZERO = DURATION + " zero"
"""The space of the one value that lies in all three datatypes."""
SPACES = {
    DURATION: (DURATION, DAY_TIME, YEAR_MONTH, ZERO),
    DAY_TIME: (DAY_TIME, ZERO),
    YEAR_MONTH: (YEAR_MONTH, ZERO),
}

_SYNTAX = re.compile(
    r"(-?)P(?=.)(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?"
    r"(?:T(?=.)(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+)(\.[0-9]+)?S)?)?"
)


class Duration(NamedTuple):
    months: int
    seconds: Decimal


def parse_duration(lexical: str, datatype: Term) -> Duration | None:
    """None if the literal is ill-typed."""
    match = _SYNTAX.fullmatch(lexical)
    if not match:
        return None
    sign, *fields, fraction = match.groups()
    if (datatype == DAY_TIME and any(fields[:2])) or (datatype == YEAR_MONTH and any(fields[2:])):
        return None
    years, months, days, hours, minutes, whole = (bounded_integer(field or "0") for field in fields)
    seconds = UNROUNDED.add(((days * 24 + hours) * 60 + minutes) * 60 + whole, Decimal(fraction or 0))
    months += 12 * years
    return Duration(-months, UNROUNDED.minus(seconds)) if sign else Duration(months, seconds)


def clock_fields(seconds: Decimal) -> tuple[int, int, int, Decimal]:
    """The days, hours, minutes and seconds of a length that is not negative."""
    whole_minutes = int(seconds) // 60
    hours, minutes = divmod(whole_minutes, 60)
    return *divmod(hours, 24), minutes, UNROUNDED.subtract(seconds, 60 * whole_minutes)


def spell_duration(months: int, seconds: Decimal) -> str:
    def fields(numbers: tuple[int | Decimal, ...], units: str) -> str:
        return "".join(spell_exact(Decimal(n))[0] + unit for n, unit in zip(numbers, units, strict=True) if n)

    clock = clock_fields(seconds.copy_abs())
    date, time = fields((*divmod(abs(months), 12), clock[0]), "YMD"), fields(clock[1:], "HMS")
    sign = "-" if months < 0 or seconds < 0 else ""
    return f"{sign}P{date}{'T' if time else ''}{time}" if date or time else "PT0S"
