"""The strengthened model. Equal elements are merged between runs, as one equality can collapse thousands."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from owlbound.asp.clingo import Clingo
from owlbound.asp.vocabulary import facts_text
from owlbound.bounds.program import MET, Program
from owlbound.facts.arrays import Mask, Numbers, mask_of, matrix
from owlbound.facts.factset import Facts
from owlbound.normalize import shapes as sh
from owlbound.processes import Deadline


@dataclass(frozen=True)
class Strengthened:
    facts: Facts
    witnesses: Numbers
    """Rows (existential, position, constant)."""
    before: Numbers
    """The representatives of the lower bound. Witnesses are numbered after them."""

    @property
    def blurred(self) -> Mask:
        """The representatives that stand for more than one element of the lower bound's models."""
        named, witnesses = np.split(self.facts.representative, [len(self.before)])
        return mask_of(np.append(named[named != self.before], witnesses), self.facts.size)

    @property
    def witness_text(self) -> str:
        constants = self.facts.representative[self.witnesses[:, 2]]
        return facts_text("witness", np.column_stack([self.witnesses[:, :2], constants]))


def strengthen(program: Program, clingo: Clingo, deadline: Deadline) -> Strengthened:
    start = program.facts
    # Two witnesses show a clash as well as any number.
    needs = [shape for shape in program.shapes if isinstance(shape, sh.AtLeast)]
    slots = matrix([(need.sub, position) for need in needs for position in range(min(need.count, 2))], 2)
    witnesses = np.column_stack([slots, start.size + np.arange(len(slots))])
    model = Strengthened(start.grown(start.size + len(slots)), witnesses, start.representative)
    while True:
        current = replace(program, facts=model.facts)
        text = current.text + model.witness_text + current.derivable(witnesses=True)
        atoms = clingo.derive(["strengthened", "readback"], text, model.facts.size, deadline)
        derived = model.facts.with_rows(atoms.rows("isa", 2), atoms.rows("edge", 3))
        merged = derived.merged(*atoms.rows("equate", 2).T)
        model = replace(model, facts=merged)
        if merged.mergers == derived.mergers:
            return model
        # What the lower bound satisfies for one element need not be satisfied for all that it is merged with.
        stale = (merged.members.first >= MET) & model.blurred[merged.members.second]
        model = replace(model, facts=replace(merged, members=merged.members.where(~stale)))
