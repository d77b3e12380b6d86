"""Deadlines for parts of the work, and the time limit of the whole call that caps them all."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from owlbound.processes.errors import OutOfTimeError

_RESERVE = 0.1
"""The share of a time limit that is kept for turning the bounds into a result."""
_GRACE = 0.5
"""The seconds past a time limit after which the work is interrupted, and what it has in hand is lost."""


class TimeLimit:
    """The time for a whole call, counted from now. While it is in force, no new deadline lies beyond it.

    >>> with TimeLimit(0).in_force():
    ...     Deadline(None).remaining
    0.0
    """

    def __init__(
        self, seconds: float | None, *, spent: float = 0, when_stuck: Callable[[], None] | None = None
    ) -> None:
        self.when_stuck = when_stuck
        """What to do about work that cannot even be interrupted."""
        self.seconds = math.inf if seconds is None else seconds
        start = time.monotonic() - spent
        self.end_of_reasoning = start + (1 - _RESERVE) * self.seconds
        self.end_of_grace = start + self.seconds + _GRACE

    @property
    def remaining(self) -> float:
        """The seconds left for reasoning."""
        return max(0.0, self.end_of_reasoning - time.monotonic())

    @property
    def is_reached(self) -> bool:
        """Or nearly so: a search stops a little before its deadline."""
        return self.seconds < math.inf and self.remaining <= _RESERVE * self.seconds

    @property
    def reason(self) -> str:
        return f"the time limit of {self.seconds:g} s ran out"

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """It holds in this thread alone. A deadline that is handed to another thread keeps its cap."""
        token = _in_force.set(self.or_tighter())
        try:
            yield
        finally:
            _in_force.reset(token)

    def or_tighter(self) -> "TimeLimit":
        """This limit or the one in force, whichever ends first."""
        return min(current_limit(), self, key=lambda limit: limit.end_of_reasoning)


_NO_LIMIT = TimeLimit(None)
_in_force: ContextVar[TimeLimit] = ContextVar("time limit", default=_NO_LIMIT)


def current_limit() -> TimeLimit:
    return _in_force.get()


class Deadline:
    """`Deadline(None)` passes only when the time limit in force does."""

    def __init__(self, seconds: float | None) -> None:
        self._start = time.monotonic()
        own_end = math.inf if seconds is None else self._start + seconds
        self._end = min(own_end, current_limit().end_of_reasoning)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def share(self, fraction: float = 1.0, at_most: float = math.inf) -> "Deadline":
        return Deadline(min(self.remaining * fraction, at_most))

    def check(self) -> None:
        if not self.remaining:
            raise OutOfTimeError
