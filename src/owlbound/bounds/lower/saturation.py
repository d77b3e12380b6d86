"""Runs a lower-bound encoding to its fixpoint. Large data reaches clingo only as an abstraction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from owlbound.asp.clingo import Clingo
from owlbound.asp.vocabulary import facts_text
from owlbound.bounds.lower.builtins import Computations
from owlbound.bounds.lower.entanglement import abstract, roles_read
from owlbound.bounds.lower.runs import Example, Run, Saturated, assembled
from owlbound.bounds.program import Program
from owlbound.bounds.theory import Theory
from owlbound.facts.arrays import NONE, union
from owlbound.facts.factset import Facts, Signature
from owlbound.normalize import shapes as sh
from owlbound.normalize.shapes import Shape
from owlbound.processes import Deadline

ABSTRACT_FROM = 5_000  # facts
_ABSTRACT_ROUNDS = 24  # a round carries a class along one edge, so long paths are left to clingo
_MERGING_ROUNDS = 3  # likewise for long cascades of equalities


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
    roles = theory.hierarchy.feeding(roles_read(recipe.shapes))
    abstracting, merges, promoted = len(facts) >= ABSTRACT_FROM, 0, NONE
    # What follows for a lone example is the same in every round, unless it can reach a named element.
    self_contained = not recipe.witnesses_merge and not Program(recipe.shapes, facts).has(
        sh.EdgeTo, sh.Nominal, sh.Loop, sh.Clause
    )
    examples: dict[Signature, Example] = {}
    facts, _ = computations.refresh(facts)
    for round in count(1):
        abstraction = None
        if abstracting and round <= _ABSTRACT_ROUNDS:
            program = Program(recipe.shapes, facts, computations.tables)
            abstraction = abstract(theory, program, roles, promoted, examples if self_contained else ())
            if 2 * len(abstraction.small) > len(facts):
                abstraction, abstracting = None, False
        small = abstraction.small if abstraction else facts.over(facts.classes, roles)
        program = Program(recipe.shapes, small, computations.tables)
        text = program.text + recipe.settings + program.derivable(recipe.encoding != "datalog")
        if abstraction:
            text += facts_text("passive", np.arange(abstraction.first_end, small.size)[:, None])
        congruence = recipe.witnesses_merge or merges >= _MERGING_ROUNDS
        encodings = [recipe.encoding, "readback", *["equality"] * congruence]
        run = Run(clingo.derive(encodings, text, small.size, deadline), facts, abstraction)

        merged = run.named.mergers > facts.mergers
        merges += merged
        finished = congruence or not merged
        if abstraction:
            examples |= run.closed_colours(abstraction)
            before, promoted = len(promoted), union([promoted, run.promoted(abstraction)])
            finished = not run.named.adds_to(facts) and len(promoted) == before
        facts, computed = computations.refresh(run.named)
        if finished and not computed:
            break
    return assembled(run, abstraction, examples)
