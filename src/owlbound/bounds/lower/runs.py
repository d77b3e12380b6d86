"""Carries the output of clingo runs back to the data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from owlbound.asp.clingo import Atoms
from owlbound.facts.abstraction import Abstraction
from owlbound.facts.arrays import NONE, Numbers, among, components, matching, matrix, pack, union
from owlbound.facts.factset import Facts, Signature
from owlbound.normalize.shapes import NOTHING


@dataclass(frozen=True)
class Saturated:
    named: Facts
    """What holds of the elements of the input."""
    whole: Facts
    """That, and what holds of witnesses."""
    links: Numbers
    """Rows (existential, element, template)."""
    templates: Numbers
    lacking: Numbers
    """The classes that an element pushes to a witness in vain."""

    @property
    def contradictory(self) -> bool:
        return NOTHING in self.whole.classes or self.whole.breaks_a_group()


class Run:
    """`named` is the data with what one run adds to it."""

    def __init__(self, atoms: Atoms, facts: Facts, abstraction: Abstraction | None) -> None:
        self.atoms, self._size = atoms, facts.size
        self.first_witness = abstraction.small.size if abstraction else facts.size
        self.members, self.edges, self.equal = (
            atoms.rows("isa", 2),
            atoms.rows("edge", 3),
            atoms.rows("equate", 2),
        )
        self._on_pieces = NONE
        if abstraction:
            on_piece = abstraction.is_piece(self.members[:, 1])
            self._on_pieces = pack(self.members[on_piece, 0], self.members[on_piece, 1])
            self.members = self.members[~on_piece]
            self.edges = self.edges[~abstraction.is_piece(self.edges[:, 1:]).any(axis=1)]
            self.equal = self.equal[~abstraction.is_piece(self.equal).any(axis=1)]
            facts = facts.extended(abstraction.expanded(self._on_pieces))

        between_names = (self.edges[:, 1:] < facts.size).all(axis=1)
        self.named = facts.with_rows(self.members[self.members[:, 1] < facts.size], self.edges[between_names])
        if len(self.equal):
            # Two names may be equal only by way of a witness.
            least = components(atoms.size, self.equal[:, 0], self.equal[:, 1])[: facts.size]
            self.named = self.named.merged(np.arange(facts.size), least)

    def closed_colours(self, abstraction: Abstraction) -> dict[Signature, tuple[Run, int]]:
        """The colours that the lone examples ended with, each with this run and its example."""
        count = abstraction.first_end - self._size
        members = np.append(self._on_pieces, abstraction.small.members)
        elements = members & 0xFFFFFFFF
        shifted = members[(elements >= self._size) & (elements < abstraction.first_end)] - self._size
        signatures = Facts.empty(count).extended(shifted).signatures(np.arange(count))
        return {signature: (self, self._size + piece) for piece, signature in enumerate(signatures)}

    def promoted(self, abstraction: Abstraction) -> Numbers:
        """The elements that an example cannot stand for, as they gain edges or equalities."""
        edges = self.atoms.rows("edge", 3)[:, 1:]
        ends = np.append(edges[(edges >= self._size).any(axis=1)], self.atoms.rows("equate", 2))
        return np.append(ends[ends < self._size], abstraction.stood_for(ends))


def assembled(
    last: Run, abstraction: Abstraction | None, examples: Mapping[Signature, tuple[Run, int]]
) -> Saturated:
    """The witnesses of the last run, and of each earlier run that had the example for a final colour."""
    named = last.named
    elements, position, signatures = abstraction.represented() if abstraction else (NONE, NONE, [])
    sources = [examples[signature] for signature in signatures]
    whole, size = named, named.size
    links, templates, lacking = [matrix([], 3)], [NONE], [NONE]
    for run in dict.fromkeys([last, *(run for run, _ in sources)]):
        first, count = run.first_witness, run.atoms.size - run.first_witness
        if count == 0:
            continue
        number = np.append(np.arange(first), size + np.arange(count))
        size += count
        members, edges, found = run.members.copy(), run.edges.copy(), run.atoms.rows("linked", 3)
        members[:, 1], edges[:, 1:] = number[members[:, 1]], number[edges[:, 1:]]
        whole = (
            whole.grown(size)
            .with_rows(members[run.members[:, 1] >= first], edges)
            .merged(*number[run.equal].T)
        )
        templates.append(number[run.atoms.rows("plural", 1)[:, 0]])
        lacking.append(run.atoms.rows("lacking", 1)[:, 0])

        own = found[(found[:, 1] >= first) | ((found[:, 1] < named.size) & (run is last))]
        links.append(np.column_stack([own[:, 0], number[own[:, 1:]]]))
        example = np.array([piece if source is run else -1 for source, piece in sources], np.int64)[position]
        linking = np.flatnonzero(np.isin(example, found[:, 1]))
        here, there = matching(example[linking], found[:, 1])
        links.append(np.column_stack([found[there, 0], elements[linking[here]], number[found[there, 2]]]))

    rows, plural = np.concatenate(links), union([whole.representative[np.concatenate(templates)]])
    rows[:, 1:] = whole.representative[rows[:, 1:]]
    rows = rows[among(rows[:, 2], plural)]
    rows = rows[np.unique(pack(rows[:, 0], rows[:, 1]), return_index=True)[1]]
    return Saturated(named, whole, rows, plural, np.concatenate(lacking))
