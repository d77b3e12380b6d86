"""Which of many classes are disjoint from which of many others, without a probe for each pair.

The pairs are cut into blocks. One element that is in all classes of a block shows that no pair in it is
disjoint. If nothing is in both what its rows and what its columns have in common, every pair is. Any other
block is cut again, along the hierarchy.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise, product

import numpy as np

from owlbound.facts.arrays import Numbers
from owlbound.tasks.schema.supposing import Batch, Found, Inquiry

_FEWEST_BLOCKS = 500  # a round has a fixed cost, which fewer would not be worth
_MOST_BLOCKS = 20_000
_WIDEST = 128  # classes of one side that a probe is given

Block = tuple[range, range]
Cells = tuple[Numbers, Numbers]
"""Every pair of one of these rows and one of those columns."""


class _Side:
    """The classes that may have members, ordered so that neighbours have the most superclasses in common."""

    def __init__(self, classes: Numbers, labels: Sequence[frozenset[int] | None]) -> None:
        self.all = np.arange(len(classes))
        self.empty = np.flatnonzero([label is None for label in labels])
        uses = Counter(name for label in labels for name in label or ())
        paths = {
            position: sorted((-uses[name], name) for name in label)
            for position, label in enumerate(labels)
            if label is not None
        }
        order = sorted(paths, key=paths.__getitem__)
        self.order = np.array(order, np.int64)
        self._classes: list[int] = classes[self.order].tolist()
        self._labels = [labels[position] or frozenset() for position in order]
        self._shared = [0, *(_common_start(paths[left], paths[right]) for left, right in pairwise(order))]
        self.has_member: dict[range, bool] = {}
        """Whether one element is known to be in all classes of a run."""
        self.common, self.halves = cache(self._common), cache(self._halves)

    def classes(self, run: range) -> list[int]:
        return self._classes[run.start : run.stop]

    def _common(self, run: range) -> frozenset[int]:
        return frozenset.intersection(*self._labels[run.start : run.stop])

    def _halves(self, run: range) -> list[range]:
        if len(run) == 1:
            return [run]
        margin, middle = len(run) // 8, run.start + len(run) // 2
        cuts = range(run.start + 1 + margin, run.stop - margin)
        cut = min(cuts, key=lambda at: (self._shared[at], abs(at - middle)))
        return [range(run.start, cut), range(cut, run.stop)]


class Overlaps:
    def __init__(self, inquiry: Inquiry, batch: Batch, rows: Numbers, columns: Numbers) -> None:
        self._inquiry, self._batch = inquiry, batch
        self._is_symmetric = np.array_equal(rows, columns)
        classes = sorted({*rows.tolist(), *columns.tolist()})
        labels = dict(_labels(classes, batch.probe([[each] for each in classes], batch.named, 1 / 2)))
        self._rows = _Side(rows, [labels[each] for each in rows.tolist()])
        self._columns = (
            self._rows if self._is_symmetric else _Side(columns, [labels[each] for each in columns.tolist()])
        )

    def disjoint(self) -> tuple[list[Cells], list[Cells]]:
        """What is proved to be, and what is undecided. Cells may be listed twice."""
        rows, columns = self._rows, self._columns
        proved: list[Block] = []
        undecided: list[Block] = []
        whole = range(len(rows.order)), range(len(columns.order))
        pending = [whole] if all(whole) else []
        while pending and self._inquiry.deadline.remaining:
            while len(pending) < _FEWEST_BLOCKS and not all(map(_is_one_pair, pending)):
                pending = [part for block in pending for part in self._cut(block)]
            blocks, pending = pending[:_MOST_BLOCKS], pending[_MOST_BLOCKS:]
            for block, verdict in self._verdicts(blocks):
                if verdict:
                    proved.append(block)
                elif verdict is None and _is_one_pair(block):
                    undecided.append(block)
                elif verdict is None:
                    pending += self._cut(block)
        of_empty = [(rows.empty, columns.all), (rows.order, columns.empty)]
        return [*of_empty, *self._cells(proved)], list(self._cells(undecided + pending))

    def _verdicts(self, blocks: list[Block]) -> Iterator[tuple[Block, bool | None]]:
        """Whether all pairs of a block are disjoint, or none. None also where they differ."""
        rows, columns = self._rows, self._columns
        probes: dict[frozenset[int], int] = {}

        def probe(*parts: Sequence[int] | frozenset[int]) -> int:
            return probes.setdefault(frozenset().union(*parts), len(probes))

        weakest = [probe(rows.common(row), columns.common(column)) for row, column in blocks]
        strongest = {
            block: at if _is_one_pair(block) else probe(rows.classes(block[0]), columns.classes(block[1]))
            for block, at in zip(blocks, weakest, strict=True)
            if max(map(len, block)) <= _WIDEST
        }
        alone = {
            (side, run): probe(side.classes(run))
            for block in blocks
            for side, run in zip((rows, columns), block, strict=True)
            if 1 < len(run) <= _WIDEST and run not in side.has_member
        }
        found = self._batch.probe(list(probes), share=1 if all(map(_is_one_pair, blocks)) else 1 / 2)
        inhabited = ~found.empty & ~found.open
        for (side, run), at in alone.items():
            side.has_member[run] = bool(inhabited[at])
        for block, at in zip(blocks, weakest, strict=True):
            overlap = block in strongest and inhabited[strongest[block]]
            yield block, True if found.empty[at] else False if overlap else None

    def _cut(self, block: Block) -> list[Block]:
        """If only one side is too wide or clashes in itself, the other stays whole."""
        sides = list(zip((self._rows, self._columns), block, strict=True))
        at_fault = [len(run) > _WIDEST or side.has_member.get(run) is False for side, run in sides]
        rows, columns = (
            side.halves(run) if is_at_fault or not any(at_fault) else [run]
            for (side, run), is_at_fault in zip(sides, at_fault, strict=True)
        )
        parts = product(rows, columns)
        return [(row, column) for row, column in parts if not self._is_symmetric or row.start < column.stop]

    def _cells(self, blocks: list[Block]) -> Iterator[Cells]:
        for row, column in blocks:
            cells = self._rows.order[row.start : row.stop], self._columns.order[column.start : column.stop]
            yield cells
            if self._is_symmetric:
                yield cells[1], cells[0]


def _labels(classes: list[int], found: Found) -> Iterator[tuple[int, frozenset[int] | None]]:
    """Each class with those known to contain it, itself included, or with None if it is empty."""
    for position, name in enumerate(classes):
        yield (
            name,
            None if found.empty[position] else frozenset([name, *found.known.partners(position).tolist()]),
        )


def _is_one_pair(block: Block) -> bool:
    return len(block[0]) == len(block[1]) == 1


def _common_start(first: Sequence[object], second: Sequence[object]) -> int:
    pairs = enumerate(zip(first, second, strict=False))
    return next((at for at, (left, right) in pairs if left != right), min(len(first), len(second)))
