"""What all expressions of one query share, those of its subqueries included."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from time import time


@dataclass(frozen=True)
class Moment:
    base: str
    now: float = field(default_factory=time)
    blanks: Iterator[int] = field(default_factory=count)
