"""Value spaces whose facets are intervals: how many values an interval holds, and which."""

import math
import struct
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any, NamedTuple, Protocol

from owlbound.datatypes import durations, times, values
from owlbound.datatypes.cells import COUNTLESS, Cell, Size, capped
from owlbound.datatypes.numerals import DECIMAL, DOUBLE, FLOAT, INTEGER, RATIONAL, REAL, UNROUNDED
from owlbound.datatypes.values import Value
from owlbound.model.terms import Term

BEFORE, AFTER = 0, 1
Cut = tuple[Any, int]
"""The gap just BEFORE or just AFTER a position."""


class Interval(NamedTuple):
    low: Cut = (-math.inf, BEFORE)
    high: Cut = (math.inf, AFTER)

    def narrowed(self, other: "Interval") -> "Interval":
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def integers(self) -> tuple[Decimal, Decimal]:
        """The first and the last integer inside. Either may be infinite."""
        (low, low_side), (high, high_side) = self
        first, last = _rounded(low, ROUND_CEILING), _rounded(high, ROUND_FLOOR)
        if first == low and low_side == AFTER:
            first = UNROUNDED.add(first, 1)
        if last == high and high_side == BEFORE:
            last = UNROUNDED.subtract(last, 1)
        return first, last


def _rounded(number: Any, rounding: str) -> Decimal:
    if isinstance(number, Fraction):
        return Decimal(math.floor(number) if rounding == ROUND_FLOOR else math.ceil(number))
    return Decimal(number).to_integral_value(rounding)


class Line(Protocol):
    """An ordered value space. It is asked only about intervals whose low cut is below their high cut."""

    def count(self, interval: Interval) -> Size: ...

    def values(self, interval: Interval) -> Iterator[Value]:
        """Only for an interval with few values."""


class CutLine:
    """A line under numbered intervals."""

    def __init__(self, line: Line, intervals: Mapping[int, Interval]) -> None:
        toggled: defaultdict[Cut, set[int]] = defaultdict(set, {cut: set() for cut in Interval()})
        for number, (low, high) in intervals.items():
            if low < high:
                toggled[low].add(number)
                toggled[high].add(number)
        self._line = line
        self._cuts = sorted(toggled)
        self._met_below: list[frozenset[int]] = [frozenset()]
        for cut in self._cuts:
            self._met_below.append(self._met_below[-1] ^ toggled[cut])

    def met_at(self, position: Any) -> frozenset[int]:
        return self._met_below[bisect_right(self._cuts, (position, BEFORE))]

    def cells(self) -> Iterator[Cell]:
        for index in range(1, len(self._cuts)):
            interval = Interval(self._cuts[index - 1], self._cuts[index])
            if size := self._line.count(interval):
                yield Cell(self._met_below[index], size, partial(self._literals, interval))

    def _literals(self, interval: Interval) -> Iterator[Term]:
        return (value.literal for value in self._line.values(interval))


class _Integers:
    def count(self, interval: Interval) -> Size:
        first, last = interval.integers()
        distance = UNROUNDED.subtract(last, first)
        return int(distance) + 1 if distance < COUNTLESS else math.inf

    def values(self, interval: Interval) -> Iterator[Value]:
        first, _ = interval.integers()
        return (values.exact_value(UNROUNDED.add(first, step)) for step in range(int(self.count(interval))))


@dataclass
class _DenseNumbers:
    """The decimals that are not integers, the rationals that are not decimals, or the other reals."""

    space: str

    def count(self, interval: Interval) -> Size:
        return math.inf if interval.low[0] != interval.high[0] else len(list(self.values(interval)))

    def values(self, interval: Interval) -> Iterator[Value]:
        value = values.exact_value(interval.low[0])
        if value.space == self.space:
            yield value


@dataclass
class _Floats:
    """Numbers of one sign are ordered like their bit patterns. Both zeros lie at position 0."""

    datatype: Term
    number_format: str
    bits_format: str

    def count(self, interval: Interval) -> Size:
        return self._rank(interval.high) - self._rank(interval.low)

    def values(self, interval: Interval) -> Iterator[Value]:
        for rank in range(self._rank(interval.low), self._rank(interval.high)):
            bits = struct.pack(self.bits_format, rank if rank >= 0 else -1 - rank)
            (magnitude,) = struct.unpack(self.number_format, bits)
            yield values.floating_value(magnitude if rank >= 0 else -magnitude, self.datatype)

    def _rank(self, cut: Cut) -> int:
        """The rank of the first value above the cut, where -0 has rank -1 and +0 has rank 0."""
        position, side = cut
        bits: int = struct.unpack(self.bits_format, struct.pack(self.number_format, abs(position)))[0]
        is_negative = position < 0 or (position == 0 and side == BEFORE)
        return (-1 - bits if is_negative else bits) + (side == AFTER)


@dataclass
class _Listed:
    """A space without facets."""

    members: tuple[Value, ...]

    def count(self, interval: Interval) -> Size:
        return len(self.members)

    def values(self, interval: Interval) -> Iterator[Value]:
        return iter(self.members)


@dataclass
class _Binaries:
    """Byte strings, positioned by their length."""

    datatype: Term

    def count(self, interval: Interval) -> Size:
        first, last = interval.integers()
        if last < 0 or last < first:
            return 0
        if last > math.log(COUNTLESS, 256):
            return math.inf
        return capped(sum(256**length for length in self._lengths(interval)))

    def values(self, interval: Interval) -> Iterator[Value]:
        for length in self._lengths(interval):
            for octets in product(range(256), repeat=length):
                yield values.binary_value(bytes(octets), self.datatype)

    def _lengths(self, interval: Interval) -> range:
        first, last = interval.integers()
        return range(int(first) if first > 0 else 0, int(last) + 1)


@dataclass
class _Times:
    """The values of a calendar with a time zone, or those without, positioned by their instant."""

    datatype: Term
    has_zone: bool

    def __post_init__(self) -> None:
        _, self.step, self.span = times.CALENDARS[self.datatype]
        self.reach = times.MAX_OFFSET if self.has_zone else 0

    def count(self, interval: Interval) -> Size:
        interval = self._clipped(interval)
        if interval.low >= interval.high:
            return 0
        if self.step is None:
            return math.inf if interval.low[0] != interval.high[0] else len(self._offsets_at(interval.low[0]))
        first, last = interval.integers()
        if first.is_infinite() or last.is_infinite():
            return math.inf
        steps = self._steps(int(first), int(last))
        # Only steps near the ends of the interval can lack some of their time zones.
        edges, middle = {*steps[:3], *steps[-3:]}, max(steps.stop - steps.start - 6, 0)
        at_edges = sum(len(self._offsets(self._start(step), int(first), int(last))) for step in edges)
        return capped(at_edges + middle * len(self._offsets(0, -self.reach, self.reach)))

    def values(self, interval: Interval) -> Iterator[Value]:
        interval = self._clipped(interval)
        if self.step is None:
            instant = interval.low[0]
            found = [(times.later(instant, offset), offset) for offset in self._offsets_at(instant)]
        else:
            first, last = map(int, interval.integers())
            starts = map(self._start, self._steps(first, last))
            found = [(local, offset) for local in starts for offset in self._offsets(local, first, last)]
        for local, offset in found:
            yield values.time_value(local, offset if self.has_zone else None, self.datatype)

    def _clipped(self, interval: Interval) -> Interval:
        if self.span is None:
            return interval
        start, end = self.span
        return interval.narrowed(Interval((start - self.reach, BEFORE), (end + self.reach, BEFORE)))

    def _offsets_at(self, instant: times.Seconds) -> list[int]:
        """The time zones in which this instant is a value."""
        start, end = self.span or (-math.inf, math.inf)
        offsets = range(-self.reach, self.reach + 1, 60)
        return [offset for offset in offsets if start <= times.later(instant, offset) < end]

    def _offsets(self, local: int, first: int, last: int) -> range:
        """The time zones that put this local time between two instants."""
        least = max(-self.reach, local - last)
        return range(least + -least % 60, min(self.reach, local - first) + 1, 60)

    def _steps(self, first: int, last: int) -> range:
        """The numbers of the days, months or years that may begin between two instants."""
        first, last = first - self.reach, last + self.reach
        if self.span:
            first, last = max(first, self.span[0]), min(last, self.span[1] - 1)
        return range(self._step_at(first), self._step_at(last) + 1)

    def _step_at(self, local: int) -> int:
        if self.step == "day":
            return local // times.DAY
        year, month, _ = times.day_at(local)
        return year if self.step == "year" else year * 12 + month - 1

    def _start(self, step: int) -> int:
        if self.step == "day":
            return step * times.DAY
        return times.midnight(step) if self.step == "year" else times.midnight(step // 12, step % 12 + 1)


class _Opaque:
    """A datatype about which nothing is known."""

    def count(self, interval: Interval) -> Size:
        return math.inf

    def values(self, interval: Interval) -> Iterator[Value]:
        raise ValueError("an infinite space cannot be listed")


_LINES: dict[str, Line] = {
    INTEGER: _Integers(),
    **{space: _DenseNumbers(space) for space in (DECIMAL, RATIONAL, REAL)},
    FLOAT: _Floats(FLOAT, "<f", "<I"),
    DOUBLE: _Floats(DOUBLE, "<d", "<Q"),
    **{
        values.not_a_number(name): _Listed((values.floating_value(math.nan, name),))
        for name in (FLOAT, DOUBLE)
    },
    durations.ZERO: _Listed((values.duration_value(0, Decimal(0)),)),
    values.BOOLEAN: _Listed((values.boolean_value(False), values.boolean_value(True))),
    **{name: _Binaries(name) for name in (values.HEX_BINARY, values.BASE64_BINARY)},
    **{name: _Times(name, has_zone=False) for name in times.CALENDARS},
    **{values.zoned(name): _Times(name, has_zone=True) for name in times.CALENDARS},
}


def line_of(space: str) -> Line:
    return _LINES.get(space) or _Opaque()
