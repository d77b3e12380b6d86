"""A guess that makes the search for a model far smaller: count as if different names were different things.

Counting on the left of an axiom gives every element a choice between "at most n" and "more than n". If the
named successors settle it in advance, the witnesses for the other side are never grounded.
"""

from dataclasses import replace

import numpy as np

from owlbound.bounds.program import MET, Program
from owlbound.bounds.workspace import Workspace
from owlbound.facts.arrays import NONE, Numbers, among, mask_of, pack, unpack, without
from owlbound.normalize import shapes as sh


def counted_by_names(program: Program, workspace: Workspace) -> Program:
    """A model of the result that merges no names is a model of `program`. It may have none."""
    theory, facts, lower = workspace.theory, program.facts, workspace.best
    maxima = {shape.sub: shape for shape in theory.all(sh.AtMost)}
    minima = {shape.sub: shape for shape in theory.all(sh.AtLeast) if shape.count > 1}
    satisfied = {name: _with_enough_names(shape, workspace) for name, shape in minima.items()}
    guesses = [pack(MET + name, elements) for name, elements in satisfied.items()]

    individuals = facts.members_of(sh.THING)
    for choice in theory.all(sh.Union):
        undecided = without(facts.members_of(choice.sub), facts.members_of(MET + choice.sub))
        for side, other in (choice.left, choice.right), (choice.right, choice.left):
            if side in maxima:
                takes_side = ~among(undecided, lower.crowded(maxima[side]))
            elif side in minima and other not in maxima:
                takes_side = among(undecided, satisfied[side])
            else:
                continue
            guesses += [pack(np.where(takes_side, side, other), undecided), pack(MET + choice.sub, undecided)]
            break
    guessed = np.concatenate([NONE, *guesses])
    guessed = guessed[among(guessed & 0xFFFFFFFF, individuals)]
    return program if len(guessed) == 0 else replace(program, facts=facts.extended(guessed))


def _with_enough_names(minimum: sh.AtLeast, workspace: Workspace) -> Numbers:
    facts = workspace.start
    subjects, objects = unpack(workspace.best.structure.paths.pairs(minimum.role))
    named = (subjects < facts.size) & (objects < facts.size)
    subjects, objects = subjects[named], objects[named]
    fitting = mask_of(facts.members_of(minimum.filler), facts.size)[objects]
    return np.flatnonzero(np.bincount(subjects[fitting]) >= minimum.count)
