"""What every value space has in common: constraints cut it into cells, whose values can be counted."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Protocol

from owlbound.model.errors import OwlboundError
from owlbound.model.terms import Term

Size = int | float
COUNTLESS = 10**30
"""From here on a size is given as infinite: no cardinality restriction can tell the difference."""


class UnsupportedRangeError(OwlboundError):
    """A data range whose meaning is not defined, or is too costly to work out. The message says which."""


class Cell(NamedTuple):
    """Values that meet the same constraints. Unless `sure`, there may be fewer than `size`, or none."""

    met: frozenset[int]
    size: Size
    literals: Callable[[], Iterable[Term]] = tuple
    """Lists the values. Only for a finite cell."""
    sure: bool = True


class CutSpace(Protocol):
    """A value space under numbered constraints."""

    def met_at(self, position: Any) -> frozenset[int]:
        """The constraints that the value at this position meets."""

    def cells(self) -> Iterable[Cell]:
        """Disjoint cells that cover the space. Several may meet the same constraints."""


def capped(size: Size) -> Size:
    return size if size < COUNTLESS else math.inf
