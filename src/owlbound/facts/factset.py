"""A set of facts about numbered elements, with equal elements merged into a representative."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from owlbound.facts.arrays import (
    NONE,
    Mask,
    Numbers,
    among,
    components,
    distinct,
    distinct_rows,
    mask_of,
    pack,
    run_starts,
    seconds_of,
    split_by,
    union,
    unpack,
)

Signature = tuple[int, int]

VALUES = 0  # the group that keeps all data values apart


@dataclass(frozen=True, eq=False)
class Facts:
    representative: Numbers
    """For each element, the least one that is known to equal it. Facts mention only those."""
    members: Numbers
    """Sorted keys (class, element). A negative class is the complement of the positive one."""
    edges: Mapping[int, Numbers]
    """For each role, sorted keys (subject, object). What the role axioms add to them may be left out."""
    groups: Numbers
    """Rows (group, position, element). Elements at different positions of one group differ."""

    @staticmethod
    def empty(size: int) -> Facts:
        return Facts(np.arange(size), NONE, {}, np.empty((0, 3), np.int64))

    @property
    def size(self) -> int:
        return len(self.representative)

    def __len__(self) -> int:
        return len(self.members) + sum(map(len, self.edges.values()))

    def members_of(self, name: int) -> Numbers:
        return seconds_of(self.members, name)

    @cached_property
    def classes(self) -> set[int]:
        names = self.members >> 32
        return set(names[run_starts(names)].tolist())

    @cached_property
    def mentioned(self) -> Mask:
        mask = mask_of(self.members & 0xFFFFFFFF, self.size)
        for keys in self.edges.values():
            for end in unpack(keys):
                mask[end] = True
        return mask

    def breaks_a_group(self) -> bool:
        (groups, _, elements) = self.groups.T
        return len(distinct(pack(groups, elements))) < len(self.groups)

    def grown(self, size: int) -> Facts:
        if size <= self.size:
            return self
        return replace(self, representative=np.append(self.representative, np.arange(self.size, size)))

    def extended(self, members: Numbers = NONE, edges: Mapping[int, Numbers] | None = None) -> Facts:
        """With these facts about representatives too. It is the same object if none of them is new."""
        grown = {role: _inserted(self.edges.get(role, NONE), keys) for role, keys in (edges or {}).items()}
        grown = {role: keys for role, keys in grown.items() if len(keys) > len(self.edges.get(role, NONE))}
        members = _inserted(self.members, members)
        if not grown and members is self.members:
            return self
        return replace(self, members=members, edges={**self.edges, **grown})

    def with_rows(self, members: Numbers, edges: Numbers) -> Facts:
        """As `extended`, for rows (class, element) and (role, subject, object) about any elements."""
        image = self.representative
        by_role = split_by(edges[:, 0], pack(image[edges[:, 1]], image[edges[:, 2]]))
        return self.extended(pack(members[:, 0], image[members[:, 1]]), by_role)

    def merged(self, left: Numbers, right: Numbers) -> Facts:
        """With each pair made equal. It is the same object if they all are."""
        left, right = self.representative[left], self.representative[right]
        if np.array_equal(left, right):
            return self
        return self.mapped(components(self.size, left, right))

    def mapped(self, image: Numbers) -> Facts:
        """With each representative replaced by its image."""
        names, elements = unpack(self.members)
        edges = {
            role: distinct(pack(*(image[end] for end in unpack(keys)))) for role, keys in self.edges.items()
        }
        groups = distinct_rows(np.column_stack([self.groups[:, :2], image[self.groups[:, 2]]]))
        return Facts(image[self.representative], distinct(pack(names, image[elements])), edges, groups)

    def summarised(self, fixed: Mask, by: Facts | None = None) -> Facts:
        """With all elements of one colour merged, except the `fixed` ones. `by` may give coarser colours."""
        movable = np.flatnonzero(self.mentioned & ~fixed)
        colours = (self if by is None else by).colours()[movable]
        first = np.full(self.size, self.size)
        np.minimum.at(first, colours, movable)
        image = np.arange(self.size)
        image[movable] = first[colours]
        return self.mapped(image)

    def about(self, elements: Mask) -> Facts:
        """The facts that mention only these elements."""
        edges = {
            role: keys[elements[keys >> 32] & elements[keys & 0xFFFFFFFF]]
            for role, keys in self.edges.items()
        }
        return Facts(
            self.representative,
            self.members[elements[self.members & 0xFFFFFFFF]],
            {role: keys for role, keys in edges.items() if len(keys)},
            self.groups[elements[self.groups[:, 2]]],
        )

    def over(self, classes: Collection[int], roles: Collection[int]) -> Facts:
        """The facts that use only these classes and roles."""
        kept = among(self.members >> 32, np.sort(np.fromiter(classes, np.int64)))
        edges = {role: keys for role, keys in self.edges.items() if role in roles}
        return replace(self, members=self.members[kept], edges=edges)

    def all_edges(self) -> Numbers:
        return np.concatenate([NONE, *self.edges.values()])

    def colours(self) -> Numbers:
        """A number from 0 for each element, equal where the sets of classes are equal."""
        first, second = (np.searchsorted(distinct(row), row) for row in self._sums)
        keys = pack(first, second)
        return np.searchsorted(distinct(keys), keys)

    def signatures(self, elements: Numbers) -> list[Signature]:
        """As colours, but comparable between different sets of facts."""
        return list(zip(*self._sums[:, elements].tolist(), strict=True))

    @cached_property
    def _sums(self) -> Numbers:
        """Two independent 64-bit sums tell sets apart: a collision is rarer than a hardware fault."""
        names, elements = unpack(self.members)
        starts = np.flatnonzero(run_starts(names))
        lengths = np.diff(starts, append=len(names))
        sums = np.zeros((2, self.size), np.uint64)
        for seed, row in enumerate(sums):
            np.add.at(row, elements, np.repeat(_scrambled(2 * names[starts] + seed), lengths))
        return sums.view(np.int64)


def _inserted(ordered: Numbers, values: Numbers) -> Numbers:
    values = distinct(values)
    values = values[~among(values, ordered)]
    if len(values) == 0:
        return ordered
    return np.insert(ordered, ordered.searchsorted(values), values) if len(ordered) else union([values])


def _scrambled(numbers: Numbers) -> NDArray[np.uint64]:
    """The SplitMix64 mixing function."""
    mixed: NDArray[np.uint64] = numbers.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    mixed ^= mixed >> np.uint64(31)
    return mixed
