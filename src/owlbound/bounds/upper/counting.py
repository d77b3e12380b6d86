"""A guess that makes the search for a model far smaller: count as if different names were different things.

Counting on the left of an axiom gives every element a choice between "at most n" and "more than n". If the
named successors settle it in advance, the witnesses for the other side are never grounded.
"""

from dataclasses import replace

import numpy as np

from owlbound.asp.vocabulary import pairs_text
from owlbound.bounds.program import MET, Program
from owlbound.bounds.workspace import Workspace
from owlbound.facts.arrays import Numbers, among, mask_of, without
from owlbound.facts.pairs import Pairs
from owlbound.normalize import shapes as sh


def counted_by_names(program: Program, workspace: Workspace) -> Program:
    """A model of the result that merges no names is a model of `program`. It may have none."""
    theory, facts = workspace.theory, program.facts
    maxima = {shape.sub: shape for shape in theory.all(sh.AtMost)}
    minima = {shape.sub: shape for shape in theory.all(sh.AtLeast) if shape.count > 1}
    satisfied = {
        name: np.flatnonzero(_named_successors(shape, workspace) >= shape.count)
        for name, shape in minima.items()
    }
    guesses = [Pairs.of(MET + name, elements) for name, elements in satisfied.items()]

    individuals = facts.members_of(sh.THING)
    for choice in theory.all(sh.Union):
        undecided = without(facts.members_of(choice.sub), facts.members_of(MET + choice.sub))
        for side, other in (choice.left, choice.right), (choice.right, choice.left):
            if side in maxima:
                takes_side = ~among(
                    undecided, np.flatnonzero(_named_successors(maxima[side], workspace) > maxima[side].count)
                )
            elif side in minima and other not in maxima:
                takes_side = among(undecided, satisfied[side])
            else:
                continue
            guesses += [
                Pairs.of(np.where(takes_side, side, other), undecided),
                Pairs.of(MET + choice.sub, undecided),
            ]
            break
    guessed = Pairs.union(guesses)
    guessed = guessed.where(among(guessed.second, individuals))
    if len(guessed) == 0:
        return program
    # Where names take up some of a maximum, there may be no room for every witness.
    full = [
        Pairs.of(
            limit.role,
            np.flatnonzero(np.isin(_named_successors(limit, workspace), range(1, limit.count + 1))),
        )
        for limit in maxima.values()
        if limit.count > 1
    ]
    return replace(program, facts=facts.extended(guessed), hints=pairs_text("full", Pairs.union(full)))


def _named_successors(restriction: sh.AtLeast | sh.AtMost, workspace: Workspace) -> Numbers:
    facts = workspace.start
    subjects, objects = workspace.best.structure.paths.pairs(restriction.role).columns
    named = (subjects < facts.size) & (objects < facts.size)
    subjects, objects = subjects[named], objects[named]
    fitting = mask_of(facts.members_of(restriction.filler), facts.size)[objects]
    return np.bincount(subjects[fitting])
