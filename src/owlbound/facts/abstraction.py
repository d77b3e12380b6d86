"""Shrinks large data to one example of each situation, so that clingo reasons about each only once.

An element's colour is its set of classes. There is a lone example of each colour, and an isolated edge for
each role and pair of colours that the role connects. Each piece maps into the data, so what is derived for
it holds of everything that it stands for. After abstraction refinement by Glimm, Kazakov, Liebig, Tran
and Vialard (2014).
"""

from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np

from owlbound.facts.arrays import (
    NONE,
    Mask,
    Numbers,
    distinct,
    mask_of,
    matching,
    pack,
    split_by,
    unpack,
    without,
)
from owlbound.facts.store import Facts


class Abstraction:
    """`small` has the pieces, numbered from `facts.size`, beside the `kept` elements and edges themselves."""

    def __init__(
        self, facts: Facts, roles: Collection[int], kept: Mask, kept_edges: Mapping[int, Numbers]
    ) -> None:
        self._facts = facts
        self._colour = colour = facts.colours()
        self._represented = np.flatnonzero(facts.mentioned & ~kept)
        self._lone = np.flatnonzero(np.bincount(colour[self._represented]))
        self.first_end = next_piece = facts.size + len(self._lone)

        piece_colours = [self._lone]
        edges = dict(kept_edges)
        self._edge_kinds: list[tuple[int, Numbers, int]] = []
        for role in sorted(facts.edges.keys() & roles):
            kinds = distinct(self._kinds(role))
            subjects = np.arange(next_piece, next_piece + len(kinds))
            edges[role] = np.append(edges.get(role, NONE), pack(subjects, subjects + len(kinds)))
            piece_colours += unpack(kinds)
            self._edge_kinds.append((role, kinds, next_piece))
            next_piece += 2 * len(kinds)

        example = np.zeros(colour.max() + 1, np.int64)
        example[colour] = np.arange(facts.size)
        wanted = kept | mask_of(example, facts.size)
        names, elements = unpack(facts.members[wanted[facts.members & 0xFFFFFFFF]])
        pieces, rows = matching(example[np.concatenate(piece_colours)], elements)
        members = np.append(pack(names, elements)[kept[elements]], pack(names[rows], facts.size + pieces))
        groups = facts.groups[kept[facts.groups[:, 2]]]
        self.small = Facts(facts.grown(next_piece).representative, np.sort(members), edges, groups)

    def _kinds(self, role: int) -> Numbers:
        subjects, objects = unpack(self._facts.edges[role])
        return pack(self._colour[subjects], self._colour[objects])

    def is_piece(self, elements: Numbers) -> Mask:
        return (elements >= self._facts.size) & (elements < self.small.size)

    def stood_for(self, pieces: Numbers) -> tuple[Numbers, Numbers]:
        """For the lone examples among `pieces`, pairs of a position and an element that it stands for."""
        positions = np.flatnonzero((pieces >= self._facts.size) & (pieces < self.first_end))
        colours = self._lone[pieces[positions] - self._facts.size]
        elements = self._represented[mask_of(colours, self._facts.size)[self._colour[self._represented]]]
        there, here = matching(self._colour[elements], colours)
        return positions[here], elements[there]

    def expanded(self, members: Numbers) -> Numbers:
        """What these memberships of pieces add to the data."""
        names, pieces = unpack(without(members, self.small.members))
        gained: dict[int, list[Numbers]] = defaultdict(list)

        def transfer(first: int, count: int, piece_of: Numbers, elements: Numbers) -> None:
            inside = (pieces >= first) & (pieces < first + count)
            for name, chosen in split_by(names[inside], pieces[inside] - first).items():
                gained[name].append(elements[mask_of(chosen, count)[piece_of]])

        if (pieces < self.first_end).any():
            position = np.zeros(self._colour.max() + 1, np.int64)
            position[self._lone] = np.arange(len(self._lone))
            transfer(
                self._facts.size,
                len(self._lone),
                position[self._colour[self._represented]],
                self._represented,
            )
        for role, kinds, first in self._edge_kinds:
            if ((pieces >= first) & (pieces < first + 2 * len(kinds))).any():
                kind_of = kinds.searchsorted(self._kinds(role))
                for side, elements in enumerate(unpack(self._facts.edges[role])):
                    transfer(first + side * len(kinds), len(kinds), kind_of, elements)
        parts = (
            pack(name, np.flatnonzero(mask_of(np.concatenate(elements), self._facts.size)))
            for name, elements in gained.items()
        )
        return np.concatenate([NONE, *parts])
