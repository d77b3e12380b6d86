"""The edges between names that chains imply by way of unnamed elements. See `detours.lp`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from owlbound.asp.clingo import Clingo
from owlbound.asp.vocabulary import facts_text
from owlbound.bounds.theory import Theory
from owlbound.facts.arrays import Mask, Numbers, distinct_rows, matching, matrix, row_keys
from owlbound.facts.factset import Facts
from owlbound.facts.pairs import Pairs
from owlbound.facts.paths import Paths, runs_to
from owlbound.normalize import shapes as sh
from owlbound.normalize.automata import AutomatonTooLargeError, automata_for, compilable_chains
from owlbound.normalize.form import Numbering
from owlbound.normalize.roles import Hierarchy
from owlbound.processes import Deadline, InterruptedWorkError

_TOP = -1  # as in the encoding


@dataclass(frozen=True)
class Templates:
    """The unnamed part of a structure. Roles may be inverses."""

    is_template: Mask
    kinds: Numbers
    """Rows (kind of link, role)."""
    links: Numbers
    """Rows (kind, element, template)."""
    exits: Numbers
    """Rows (role, template, element that is no template)."""
    loops: Numbers
    """Rows (role, template)."""

    @property
    def roles(self) -> set[int]:
        """Those on its edges, in both directions."""
        used = np.concatenate([self.kinds[:, 1], self.exits[:, 0], self.loops[:, 0]])
        return {*used.tolist(), *(-used).tolist()}


def detours(
    theory: Theory,
    facts: Facts,
    templates: Templates,
    roles: Iterable[int],
    clingo: Clingo,
    deadline: Deadline,
) -> dict[int, Pairs]:
    """For the roles whose paths may pass through a template, all pairs that such paths and the facts join."""
    hierarchy, used = theory.hierarchy, templates.roles
    roles = [role for role in roles if not hierarchy.is_simple(role) and used & hierarchy.feeding([role])]
    if not roles:
        return {}
    states = Numbering("thing", "nothing")  # no state may have the number of either class
    end = states("end")
    shapes = _automata(theory, [sh.SomeSub(role, end, states(role)) for role in roles], states)
    atoms = clingo.derive(["detours"], _text(shapes, templates, hierarchy), 0, deadline)
    jumps = list(_jumps(atoms.rows("detour", 6), templates))
    if not jumps:
        return {}
    steps = Paths(facts, Hierarchy(theory.all(sh.SubRole)))
    moves = [
        (shape.sup, steps.pairs(shape.role), shape.filler)
        if isinstance(shape, sh.SomeSub)
        else (shape.sup, None, shape.sub)
        for shape in shapes
    ]
    found = runs_to(end, np.flatnonzero(~templates.is_template), [*moves, *jumps])
    return {role: found[states(role)] for role in roles}


def _automata(theory: Theory, targets: list[sh.SomeSub], states: Numbering) -> list[sh.SomeSub | sh.SubClass]:
    hierarchy = theory.hierarchy
    needed = hierarchy.feeding(target.role for target in targets)
    chains = [chain for chain in (*theory.all(sh.Chain), *theory.compiled_chains) if abs(chain.sup) in needed]
    if len(compilable_chains(chains, hierarchy)) < len(chains):
        raise InterruptedWorkError("no automaton follows these property chains")
    try:
        shapes = automata_for(targets, chains, hierarchy, states)
    except AutomatonTooLargeError as error:
        raise InterruptedWorkError(str(error)) from None
    return [shape for shape in dict.fromkeys(shapes) if isinstance(shape, sh.SomeSub | sh.SubClass)]


def _text(shapes: list[sh.SomeSub | sh.SubClass], templates: Templates, hierarchy: Hierarchy) -> str:
    used = templates.roles
    moves = [
        (shape.sup, role, shape.filler)
        for shape in shapes
        if isinstance(shape, sh.SomeSub)
        for role in hierarchy.below(shape.role) & used
    ]
    skips = [(shape.sup, shape.sub) for shape in shapes if isinstance(shape, sh.SubClass)]
    inner = templates.is_template[templates.links[:, 1]]
    tables = {
        "move": matrix(moves, 3),
        "skip": matrix(skips, 2),
        "along": templates.kinds,
        "link": templates.links[inner],
        "hangs": distinct_rows(templates.links[~inner][:, ::2]),
        "exit": templates.exits,
        "loop": templates.loops,
    }
    return "".join(facts_text(*table) for table in tables.items())


def _jumps(found: Numbers, templates: Templates) -> Iterator[tuple[int, Pairs, int]]:
    """The detours as moves of the automaton, with each name that has the link in the place of its top."""
    links = templates.links[~templates.is_template[templates.links[:, 1]]]
    here, there = matching(*row_keys(found[:, :2], links[:, ::2]))
    (_, _, start, state, end, following), parent = found[here].T, links[there, 1]
    start, end = (np.where(port == _TOP, parent, port) for port in (start, end))
    moves = Pairs.of(state, following)
    rows = moves.rows.tolist()
    for position, pairs in Pairs.grouped(moves.positions(state, following), start, end).items():
        yield rows[position][0], pairs, rows[position][1]
