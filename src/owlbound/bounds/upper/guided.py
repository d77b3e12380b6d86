"""A model of large data, from choices that clingo makes on a summary of it.

The summary merges elements of equal type, so its model is only a guess: it says which side of each union
to take. The lower-bound machinery then works out the consequences on the real data, and checks them. If
nothing is left unmet, the result is a model, whatever was guessed.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from owlbound.asp.vocabulary import facts_text
from owlbound.bounds.lower.canonical import CanonicalModel
from owlbound.bounds.program import CROWDED, PICKED
from owlbound.bounds.searching import HEURISTIC
from owlbound.bounds.workspace import Workspace
from owlbound.facts.arrays import matching
from owlbound.facts.pairs import Pairs
from owlbound.normalize import shapes as sh
from owlbound.processes import Deadline

# Class CROWDED + A holds what has more successors than the maximum of A allows, unless some are equal.
# Class PICKED + E holds the witnesses of E, and implies the sides that were chosen for them.
_ATTEMPTS = 3


def guided_model(workspace: Workspace, deadline: Deadline) -> CanonicalModel | None:
    limits = workspace.theory.all(sh.AtMost)
    crowded, model = Pairs(), workspace.best
    for _ in range(_ATTEMPTS):
        # No names are merged here, so a maximum is ruled out wherever there are too many of them.
        found = Pairs.union(
            [
                crowded,
                *(
                    Pairs.of(CROWDED + each.sub, model.crowded(each))
                    for each in limits
                    if each.sub != sh.THING
                ),
            ]
        )
        found = found.where(found.second < workspace.start.size)
        if model is not workspace.best and len(found) == len(crowded):
            break
        crowded = found
        choices = _choices(workspace, crowded, deadline)
        if choices is None:
            break
        sides, shapes = choices
        model = workspace.lower_bounds.shared(
            workspace.best.saturated.named.extended(sides), shapes, deadline
        )
        if not model.saturated.contradictory and not model.unsettled:
            return model
    return None


def _choices(workspace: Workspace, crowded: Pairs, deadline: Deadline) -> tuple[Pairs, list[sh.Shape]] | None:
    """The sides for named elements as pairs (class, element), and the shapes with those for witnesses."""
    theory = workspace.theory
    shapes = [shape for shape in theory.shapes if not isinstance(shape, sh.AtMost)]
    shapes += [sh.Intersection(CROWDED + each.sub, each.sub, sh.NOTHING) for each in theory.all(sh.AtMost)]
    whole = workspace.program(shapes)
    facts = whole.facts.extended(crowded)
    summary = replace(facts, groups=facts.groups[:0]).summarised(whole.constants)
    program = replace(whole, facts=summary)
    text = program.text + facts_text("visible", theory.visible[:, None]) + "nesting(0)."
    limit = deadline.share(at_most=2 * program.patience)
    atoms = workspace.clingo.search(
        ["models", "few_members", "sides"], text, summary.size, limit, *HEURISTIC
    ).atoms
    if atoms is None:
        return None

    sides, elements = atoms.rows("side", 2), np.flatnonzero(facts.mentioned)
    elements = elements[np.isin(summary.representative[elements], sides[:, 1])]
    here, there = matching(summary.representative[elements], sides[:, 1])
    picked = atoms.rows("picked", 2).tolist()
    chosen: list[sh.Shape] = [sh.SubClass(PICKED + need, side) for need, side in picked]
    needs = {need for need, _ in picked}
    for shape in theory.shapes:
        if isinstance(shape, sh.AtLeast) and shape.sub in needs:
            chosen += [
                replace(shape, filler=PICKED + shape.sub),
                sh.SubClass(PICKED + shape.sub, shape.filler),
            ]
        else:
            chosen.append(shape)
    return Pairs.of(sides[there, 0], elements[here]), chosen
