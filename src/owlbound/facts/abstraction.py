"""Shrinks large data to one example of each situation, so that clingo reasons about each only once.

An element's colour is its set of classes. There is a lone example of each colour, and for each role an
isolated edge for each way in which its ends differ in the classes that matter along that role. Each piece
maps into the data, so what is derived for it holds of everything that it stands for. After abstraction
refinement by Glimm, Kazakov, Liebig, Tran and Vialard (2014).
"""

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass

import numpy as np

from owlbound.facts.arrays import (
    NONE,
    Mask,
    Numbers,
    among,
    distinct,
    mask_of,
    matching,
    pack,
    split_by,
    unpack,
    without,
)
from owlbound.facts.factset import Facts, Signature


@dataclass(frozen=True)
class _Edges:
    """The pieces for one role."""

    role: int
    kinds: Numbers
    """Sorted keys (colour of subject, colour of object)."""
    subjects: Numbers
    """For each kind, the subject of its piece. The object is the next number."""


class Abstraction:
    """`small` has the pieces, numbered from `facts.size`, beside the `kept` elements and edges themselves.

    `telling` has, for each role to abstract, the classes of one end that can tell the other end something.
    """

    def __init__(
        self,
        facts: Facts,
        telling: Mapping[int, set[int]],
        kept: Mask,
        kept_edges: Mapping[int, Numbers],
        done: Container[Signature],
    ) -> None:
        self._facts = facts
        self._colour = colour = facts.colours()
        example = np.zeros(colour.max() + 1, np.int64)
        example[colour] = np.arange(facts.size)
        is_example = mask_of(example, facts.size)
        names, elements = unpack(facts.members[(kept | is_example)[facts.members & 0xFFFFFFFF]])
        self._palette = distinct(pack(names, colour[elements]))
        """Keys (class, colour)."""

        self._represented = np.flatnonzero(facts.mentioned & ~kept)
        self._present = np.flatnonzero(np.bincount(colour[self._represented]))
        self._signatures = facts.signatures(example[self._present])
        self._lone = self._present[np.array([each not in done for each in self._signatures], np.bool_)]
        self.first_end = self._next = facts.size + len(self._lone)
        pieces, rows = matching(self._lone, self._palette & 0xFFFFFFFF)
        members = [
            pack(names, elements)[kept[elements]],
            pack(self._palette[rows] >> 32, facts.size + pieces),
        ]

        edges = dict(kept_edges)
        self._edges = [
            self._pieces(role, telling[role], members) for role in sorted(telling.keys() & facts.edges)
        ]
        for each in self._edges:
            subjects = distinct(each.subjects)
            edges[each.role] = np.append(edges.get(each.role, NONE), pack(subjects, subjects + 1))
        groups = facts.groups[kept[facts.groups[:, 2]]]
        self.small = Facts(
            facts.grown(self._next).representative, distinct(np.concatenate(members)), edges, groups
        )

    def _pieces(self, role: int, telling: set[int], members: list[Numbers]) -> _Edges:
        """Numbers the pieces for a role, and adds their classes to `members`."""
        kinds = distinct(self._kinds(role))
        palette = self._palette[np.isin(self._palette >> 32, list(telling))]
        shade = Facts.empty(self._colour.max() + 1).extended(palette).colours()
        ends = unpack(kinds)
        _, first, piece = np.unique(
            pack(shade[ends[0]], shade[ends[1]]), return_index=True, return_inverse=True
        )
        for side, colours in enumerate(ends):
            pieces, rows = matching(colours[first], palette & 0xFFFFFFFF)
            members.append(pack(palette[rows] >> 32, self._next + 2 * pieces + side))
        subjects = self._next + 2 * piece
        self._next += 2 * len(first)
        return _Edges(role, kinds, subjects)

    def _kinds(self, role: int) -> Numbers:
        subjects, objects = unpack(self._facts.edges[role])
        return pack(self._colour[subjects], self._colour[objects])

    def is_piece(self, elements: Numbers) -> Mask:
        return (elements >= self._facts.size) & (elements < self.small.size)

    def stood_for(self, pieces: Numbers) -> Numbers:
        """The elements that the lone examples among `pieces` stand for."""
        lone = pieces[(pieces >= self._facts.size) & (pieces < self.first_end)] - self._facts.size
        if len(lone) == 0:
            return NONE
        return self._represented[mask_of(self._lone[lone], self._facts.size)[self._colour[self._represented]]]

    def represented(self) -> tuple[Numbers, Numbers, list[Signature]]:
        """The elements that are not kept, the position of each one's colour, and those colours."""
        return (
            self._represented,
            self._present.searchsorted(self._colour[self._represented]),
            self._signatures,
        )

    def expanded(self, members: Numbers) -> Numbers:
        """What these memberships of pieces add to the data."""
        names, pieces = unpack(without(members, self.small.members))
        size, gained = self._facts.size, defaultdict[int, list[Numbers]](list)

        lone = pieces < self.first_end
        colours = self._lone[pieces[lone] - size]
        known = distinct(np.append(self._palette, pack(names[lone], colours)))
        for name, chosen in split_by(names[lone], colours).items():
            gained[name].append(np.flatnonzero(mask_of(chosen, size)[self._colour]))

        for edges in self._edges:
            kind_of = None
            for side, colours in enumerate(unpack(edges.kinds)):
                rows, kinds = matching(pieces, edges.subjects + side)
                new = ~among(pack(names[rows], colours[kinds]), known)
                if new.any():
                    kind_of = (
                        edges.kinds.searchsorted(self._kinds(edges.role)) if kind_of is None else kind_of
                    )
                    elements = unpack(self._facts.edges[edges.role])[side]
                    for name, chosen in split_by(names[rows[new]], kinds[new]).items():
                        gained[name].append(elements[mask_of(chosen, len(edges.kinds))[kind_of]])
        parts = (
            pack(name, np.flatnonzero(mask_of(np.concatenate(elements), size)))
            for name, elements in gained.items()
        )
        return np.concatenate([NONE, *parts])
