"""Shapes and facts that belong together, as the input of an encoding."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from owlbound.asp.vocabulary import NUMBERED_CONSTANTS, Spelling, facts_text, pairs_text
from owlbound.facts.arrays import Mask, Numbers, distinct_rows, mask_of
from owlbound.facts.factset import Facts
from owlbound.facts.pairs import Pairs
from owlbound.model.caching import cached_property
from owlbound.normalize import shapes as sh
from owlbound.normalize.shapes import Shape, elements_of

# The classes of a normal form are small numbers. Stages that need classes of their own count from these.
CANDIDATE, CROWDED, PICKED, ROLLED = 2**24, 2**25, 2**26, 2**27
MET = 2**28
"""Class MET + A holds the elements for which named facts already satisfy the union or existential A."""


@dataclass(frozen=True, eq=False)
class Program:
    shapes: Sequence[Shape]
    facts: Facts
    tables: Mapping[int, Numbers] = field(default_factory=dict)
    """The rows of values that pass the built-ins of each rule."""
    hints: str = ""
    """Further facts for the encoding."""

    @property
    def size(self) -> tuple[int, int]:
        return len(self.shapes), len(self.facts)

    @property
    def patience(self) -> float:
        """The seconds after which one attempt on this program is more likely stuck than slow."""
        return 2 + self.effort

    @property
    def effort(self) -> float:
        """Roughly the seconds that it takes to ground this program."""
        return len(self.facts) / 10_000 + len(self.shapes) / 2_000

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(of_element=self.facts.representative.item)

    @cached_property
    def constants(self) -> Mask:
        """The elements that shapes and tables name."""
        named = [np.array([each for shape in self.shapes for each in elements_of(shape)], np.int64)]
        named += [rows.ravel() for rows in self.tables.values()]
        return mask_of(self.facts.representative[np.concatenate(named)], self.facts.size)

    def has(self, *kinds: type) -> bool:
        return any(isinstance(shape, kinds) for shape in self.shapes)

    @cached_property
    def text(self) -> str:
        facts = self.facts
        met = facts.members.starting(MET, 2 * MET)
        parts = [
            NUMBERED_CONSTANTS + self.hints,
            "\n".join(self.spelling.shapes(self.shapes)),
            pairs_text("isa", facts.members.starting(-MET, MET)),
            pairs_text("met", Pairs.of(met.first - MET, met.second)),
            *(pairs_text("rel", pairs, role) for role, pairs in facts.edges.items()),
            facts_text("different", facts.groups),
            facts_text("given", np.flatnonzero(facts.mentioned | self.constants)[:, None]),
        ]
        for table, rows in self.tables.items():
            rows = distinct_rows(facts.representative[rows])
            parts.append(facts_text("computed", np.column_stack([np.full(len(rows), table), rows])))
        return "\n".join(parts)

    def derivable(self, witnesses: bool) -> str:
        """Says which roles can gain edges that the hierarchy does not account for, to read those back."""
        return "".join(f"derivable({role})." for role in sorted(derivable_roles(self.shapes, witnesses)))


def derivable_roles(shapes: Sequence[Shape], witnesses: bool) -> set[int]:
    roles: set[int] = set()
    for shape in shapes:
        match shape:
            case sh.EdgeTo(role=role) | sh.Loop(role=role) | sh.Chain(sup=role):
                roles.add(abs(role))
            case sh.Clause(_, sh.Condition("rel", role)):
                roles.add(role)
            case sh.AtLeast(role=role) if witnesses:
                roles.add(abs(role))
    return roles
