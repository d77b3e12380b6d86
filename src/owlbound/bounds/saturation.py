"""Runs a lower-bound encoding to its fixpoint. Large data reaches clingo only as an abstraction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from owlbound.asp.clingo import Atoms, Clingo
from owlbound.asp.vocabulary import facts_text
from owlbound.bounds.computing import Computations
from owlbound.bounds.program import Program
from owlbound.bounds.theory import Theory
from owlbound.facts.abstraction import Abstraction
from owlbound.facts.arrays import NONE, Mask, Numbers, among, components, flip, mask_of, pack, union
from owlbound.facts.paths import Paths
from owlbound.facts.store import Facts
from owlbound.normalize import shapes as sh
from owlbound.normalize.automata import roles_read_as_edges
from owlbound.normalize.shapes import NOTHING, Shape
from owlbound.processes import Deadline

ABSTRACT_FROM = 10_000  # facts
_ABSTRACT_ROUNDS = 24  # a round carries a class along one edge, so long paths are left to clingo
_MERGING_ROUNDS = 3  # likewise for long cascades of equalities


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


@dataclass(frozen=True)
class Recipe:
    encoding: str
    shapes: Sequence[Shape]
    settings: str
    """Further facts for the encoding."""
    witnesses_merge: bool = False


def saturate(
    theory: Theory,
    computations: Computations,
    facts: Facts,
    recipe: Recipe,
    clingo: Clingo,
    deadline: Deadline,
) -> Saturated:
    roles = theory.hierarchy.feeding(_roles_read(recipe.shapes))
    promoted = NONE  # elements that an example cannot stand for, as they gain edges or equalities
    abstracting, merges = len(facts) >= ABSTRACT_FROM, 0
    facts, _ = computations.refresh(facts)
    for round in count(1):
        program = Program(recipe.shapes, facts, computations.tables)
        abstraction = _abstract(theory, program, roles, promoted) if abstracting else None
        if abstraction is None or 2 * len(abstraction.small) > len(facts) or round > _ABSTRACT_ROUNDS:
            abstraction, abstracting = None, False
        small = abstraction.small if abstraction else facts.over(facts.classes, roles)
        program = Program(recipe.shapes, small, computations.tables)
        congruence = recipe.witnesses_merge or merges >= _MERGING_ROUNDS
        text = program.text + recipe.settings + program.derivable(recipe.encoding != "datalog")
        if abstraction:
            text += facts_text("passive", np.arange(abstraction.first_end, small.size)[:, None])
        encodings = [recipe.encoding, "readback", *["equality"] * congruence]
        run = _Run(clingo.derive(encodings, text, small.size, deadline), facts, abstraction)

        grown, computed = computations.refresh(run.named)
        merged = run.named.representative is not facts.representative
        merges += merged
        if abstraction:
            before, promoted = len(promoted), union([promoted, run.promoted()])
            finished = run.named is facts and len(promoted) == before
        else:
            finished = congruence or not merged
        if finished and not computed:
            break
        facts = grown
    return run.result()


class _Run:
    """The output of one run, carried back from the abstraction to the data."""

    def __init__(self, atoms: Atoms, facts: Facts, abstraction: Abstraction | None) -> None:
        self._atoms, self._abstraction, self._size = atoms, abstraction, facts.size
        members, edges, equal = atoms.rows("isa", 2), atoms.rows("edge", 3), atoms.rows("equate", 2)
        gained = NONE
        if abstraction:
            on_piece = abstraction.is_piece(members[:, 1])
            gained = abstraction.expanded(pack(members[on_piece, 0], members[on_piece, 1]))
            members = members[~on_piece]
            edges = edges[~abstraction.is_piece(edges[:, 1:]).any(axis=1)]
            equal = equal[~abstraction.is_piece(equal).any(axis=1)]
        self._members, self._edges, self._equal = members, edges, equal

        between_names = (edges[:, 1:] < facts.size).all(axis=1)
        named = facts.extended(gained).with_rows(members[members[:, 1] < facts.size], edges[between_names])
        if len(equal):
            # Two names may be equal only by way of a witness.
            least = components(atoms.size, equal[:, 0], equal[:, 1])[: facts.size]
            named = named.merged(np.arange(facts.size), least)
        self.named = named

    def promoted(self) -> Numbers:
        assert self._abstraction is not None
        edges = self._atoms.rows("edge", 3)[:, 1:]
        ends = np.append(edges[(edges >= self._size).any(axis=1)], self._atoms.rows("equate", 2))
        return np.append(ends[ends < self._size], self._abstraction.stood_for(ends)[1])

    def result(self) -> Saturated:
        atoms, size = self._atoms, self._size
        links = atoms.rows("linked", 3)
        if self._abstraction:
            positions, elements = self._abstraction.stood_for(links[:, 1])
            expanded = np.column_stack([links[positions, 0], elements, links[positions, 2]])
            links = np.concatenate([links[~self._abstraction.is_piece(links[:, 1])], expanded])
        whole = self.named
        if (self._members[:, 1] >= size).any():
            whole = whole.grown(atoms.size).with_rows(self._members, self._edges).merged(*self._equal.T)
        links[:, 1:] = whole.representative[links[:, 1:]]
        templates = union([whole.representative[atoms.rows("plural", 1)[:, 0]]])
        links = links[among(links[:, 2], templates)]
        links = links[np.unique(pack(links[:, 0], links[:, 1]), return_index=True)[1]]
        return Saturated(self.named, whole, links, templates, atoms.rows("lacking", 1)[:, 0])


def _roles_read(shapes: Sequence[Shape]) -> set[int]:
    roles = roles_read_as_edges(shapes)
    for shape in shapes:
        if isinstance(shape, sh.RoleDomain | sh.SomeSub):
            roles.add(shape.role)
        elif isinstance(shape, sh.Chain):
            roles.add(shape.sup)
    return roles


def _abstract(theory: Theory, program: Program, roles: set[int], promoted: Numbers) -> Abstraction:
    facts = program.facts
    kept = program.constants | mask_of(facts.representative[promoted], facts.size)
    edges = _entangled_edges(theory, facts, kept)
    for keys in edges.values():
        kept[keys >> 32] = kept[keys & 0xFFFFFFFF] = True
    for clause in theory.all(sh.Clause):
        # A variable that no edge binds is matched against classes alone.
        bound = sh.variables_of([condition for condition in clause.body if condition.kind == "rel"])
        for kind, name, terms in clause.body:
            if kind == "isa" and isinstance(terms[0], str) and terms[0] not in bound:
                kept[facts.members_of(name)] = True
    telling: dict[int, set[int]] = {role: set() for role in roles}
    for shape in program.shapes:
        if isinstance(shape, sh.SomeSub):
            for role in theory.hierarchy.below(shape.role):
                telling[abs(role)].update((shape.filler, -shape.sup))  # shifting reads it backwards too
    return Abstraction(facts, telling, kept, edges)


def _entangled_edges(theory: Theory, facts: Facts, special: Mask) -> dict[int, Numbers]:
    """The edges that a shape may combine with another edge, so that an isolated example is not enough."""
    paths = Paths(facts, theory.hierarchy)
    found: list[tuple[int, Numbers]] = []
    for limit in theory.all(sh.AtMost):
        pairs = paths.pairs(limit.role)
        subjects, objects = pairs >> 32, pairs & 0xFFFFFFFF
        counted = mask_of(facts.members_of(limit.filler), facts.size)[objects]
        if limit.count > 1:  # only successors that are known to differ can exceed such a limit
            counted &= mask_of(facts.groups[:, 2], facts.size)[objects]
        crowded = np.bincount(subjects[counted], minlength=facts.size) > limit.count
        found.append((limit.role, pairs[special[subjects] | (crowded[subjects] & counted)]))
    for loop in theory.all(sh.LoopSub):
        pairs = paths.pairs(loop.role)
        found.append((loop.role, pairs[pairs == flip(pairs)]))
    for disjoint in theory.all(sh.DisjointRoles):
        pairs = paths.pairs(disjoint.left)
        pairs = pairs[among(pairs, paths.pairs(disjoint.right))]
        found += [(disjoint.left, pairs), (disjoint.right, pairs)]
    joined = [chain.sup for chain in theory.all(sh.Chain)]
    joined += [each.name for clause in theory.all(sh.Clause) for each in clause.body if each.kind == "rel"]
    found += [(role, facts.edges[role]) for role in theory.hierarchy.feeding(joined) & facts.edges.keys()]
    return {
        role: union(keys if signed > 0 else flip(keys) for signed, keys in found if abs(signed) == role)
        for role in {abs(signed) for signed, keys in found if len(keys)}
    }
