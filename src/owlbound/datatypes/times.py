"""Dates and times of XML Schema 1.1, as seconds on one time line."""

import re
from datetime import date
from decimal import ROUND_FLOOR, Decimal
from functools import cache
from typing import Literal, NamedTuple

from owlbound.datatypes.numerals import UNROUNDED, bounded_integer, spell_exact
from owlbound.model.terms import XSD, Term

Seconds = int | Decimal

DATE_TIME, DATE_TIME_STAMP = f"<{XSD}dateTime>", f"<{XSD}dateTimeStamp>"
DAY = 86400
MAX_OFFSET = 14 * 3600
_DAYS_IN_400_YEARS = 146097
_LEAP_YEAR = 1972  # stands in for a missing year, so that --02-29 exists


def midnight(year: int, month: int = 1, day: int = 1) -> int:
    """When a day begins, in any year. Raises ValueError if there is no such day."""
    cycles, year = divmod(year, 400)
    return (date(year + 400, month, day).toordinal() + cycles * _DAYS_IN_400_YEARS) * DAY


def day_at(seconds: int) -> tuple[int, int, int]:
    """The year, month and day: the inverse of `midnight`."""
    cycles, days = divmod(seconds // DAY - 1, _DAYS_IN_400_YEARS)
    day = date.fromordinal(days + 1)
    return day.year + (cycles - 1) * 400, day.month, day.day


class Calendar(NamedTuple):
    """One date or time datatype. `step` is the distance between its values, or None if they are dense."""

    form: str
    step: Literal["day", "month", "year"] | None
    span: tuple[int, int] | None = None
    """Where the local times of a recurring datatype begin and end."""


def _first_days(count: int) -> tuple[int, int]:
    return midnight(_LEAP_YEAR), midnight(_LEAP_YEAR) + count * DAY


CALENDARS = {
    DATE_TIME: Calendar("{year}-{month}-{day}T{clock}", None),
    f"<{XSD}time>": Calendar("{clock}", None, _first_days(1)),
    f"<{XSD}date>": Calendar("{year}-{month}-{day}", "day"),
    f"<{XSD}gYearMonth>": Calendar("{year}-{month}", "month"),
    f"<{XSD}gYear>": Calendar("{year}", "year"),
    f"<{XSD}gMonthDay>": Calendar("--{month}-{day}", "day", _first_days(366)),
    f"<{XSD}gMonth>": Calendar("--{month}", "month", _first_days(366)),
    f"<{XSD}gDay>": Calendar("---{day}", "day", _first_days(31)),
}


@cache
def _syntax(datatype: Term) -> re.Pattern[str]:
    fields = CALENDARS[datatype].form.format(
        year=r"(?P<year>-?(?:[1-9][0-9]{3,}|0[0-9]{3}))",
        month=r"(?P<month>[0-9]{2})",
        day=r"(?P<day>[0-9]{2})",
        clock=r"(?P<clock>(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?|24:00:00(?:\.0+)?)",
    )
    return re.compile(fields + r"(?P<zone>Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?")


def later(time: Seconds, seconds: int) -> Seconds:
    return time + seconds if isinstance(time, int) else UNROUNDED.add(time, seconds)


def parse_time(lexical: str, datatype: Term) -> tuple[Seconds, int | None] | None:
    """The local time and the zone's offset in seconds, or None if the literal is ill-typed."""
    match = _syntax(datatype).fullmatch(lexical)
    if not match:
        return None
    fields = match.groupdict()
    year = bounded_integer(fields["year"]) if "year" in fields else _LEAP_YEAR
    try:
        local: Seconds = midnight(year, int(fields.get("month", 1)), int(fields.get("day", 1)))
    except ValueError:
        return None
    if clock := fields.get("clock"):
        hour = int(clock[:2]) if datatype == DATE_TIME else int(clock[:2]) % 24
        local += hour * 3600 + int(clock[3:5]) * 60 + int(clock[6:8])
        if clock[8:]:
            local = UNROUNDED.add(local, Decimal(clock[8:]))
    zone = fields["zone"]
    if zone in (None, "Z"):
        return local, 0 if zone else None
    offset = int(zone[1:3]) * 3600 + int(zone[4:]) * 60
    return local, offset if zone[0] == "+" else -offset


def spell_time(local: Seconds, offset: int | None, datatype: Term) -> str:
    whole, fraction = local, ""
    if isinstance(local, Decimal):
        whole = local.to_integral_value(ROUND_FLOOR)
        fraction = spell_exact(UNROUNDED.subtract(local, whole))[0][1:]
    year, month, day = day_at(int(whole))
    minutes, second = divmod(int(whole) % DAY, 60)
    text = CALENDARS[datatype].form.format(
        year=f"{year:04}" if year >= 0 else f"{year:05}",
        month=f"{month:02}",
        day=f"{day:02}",
        clock=f"{minutes // 60:02}:{minutes % 60:02}:{second:02}{fraction}",
    )
    if not offset:
        return text if offset is None else text + "Z"
    return f"{text}{'+' if offset > 0 else '-'}{abs(offset) // 3600:02}:{abs(offset) // 60 % 60:02}"
