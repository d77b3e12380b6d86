"""The order in which to try superclasses such as ∃p.C, so that not every p is tried with every C."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from owlbound.facts.arrays import Mask

ANYTHING = -1
"""In place of a candidate: owl:Thing."""

Tree = Mapping[int, Sequence[int]]
"""For `ANYTHING` and for each candidate, some that it contains. Each candidate is listed once."""
Column = tuple[int, ...]


class Descent:
    """A column has a candidate for each variable. If it contains no probe, neither does any below it.

    A variable with a tree starts as `ANYTHING`, and any other takes all its candidates from the start.

    >>> import numpy as np
    >>> descent = Descent([2, 2], [None, {ANYTHING: [0], 0: [1]}], room=2, most=4)
    >>> descent.columns
    [(0, -1), (1, -1)]
    >>> descent.advance(np.array([False, True]))
    >>> descent.columns
    [(1, 0), (1, 1)]
    """

    def __init__(self, sizes: Sequence[int], trees: Sequence[Tree | None], room: int, most: int) -> None:
        self._trees = {at: tree for at, tree in enumerate(trees) if tree is not None}
        self._room, self._most = room, most
        self._tops = product(*([ANYTHING] if at in self._trees else range(n) for at, n in enumerate(sizes)))
        self._waiting: list[Column] = []
        self.columns: list[Column] = list(islice(self._tops, most))
        """Those to try now. There are none at the end."""

    def advance(self, alive: Mask) -> None:
        """Goes on below those of the `columns` that may contain a probe."""
        tried = set(self.columns)
        for column, is_alive in zip(self.columns, alive.tolist(), strict=True):
            self._waiting += [each for each in self._below(column) if each not in tried] if is_alive else []
        self._waiting += islice(self._tops, self._most)
        self.columns, self._waiting = self._waiting[: self._most], self._waiting[self._most :]
        # A batch has a fixed cost, so spare room goes to columns whose parents are not tried yet.
        ahead = deque(self.columns)
        while ahead and len(self.columns) < self._room:
            below = list(self._below(ahead.popleft()))
            self.columns += below
            ahead += below

    def _below(self, column: Column) -> Iterator[Column]:
        """The variables descend in turn, so that each column is below exactly one other."""
        started = [at for at in self._trees if column[at] != ANYTHING]
        for at in [*started[-1:], *islice(self._trees, len(started), len(started) + 1)]:
            yield from (
                (*column[:at], child, *column[at + 1 :]) for child in self._trees[at].get(column[at], ())
            )
