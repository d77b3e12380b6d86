"""Gives literals back as the input wrote them. Reasoning knows only one literal for each value."""

import numpy as np

from owlbound.bounds.theory import Theory
from owlbound.facts.arrays import Numbers, among, distinct, distinct_rows, matching, matrix, pack
from owlbound.facts.structure import Goal


def as_written(rows: Numbers, goal: Goal, theory: Theory) -> Numbers:
    """A value with several spellings gets those stated for the subject of its atom, or else the first."""
    spellings = theory.stated.spellings
    if not spellings:
        return rows
    pairs = matrix([(value, written) for value, each in spellings.items() for written in each], 2)
    for column, variable in enumerate(goal.answer):
        atoms = [each for each in goal.conditions if each.kind == "rel" and each.terms[1] == variable]
        respelled = among(rows[:, column], distinct(pairs[:, 0]))
        if not atoms or not respelled.any():
            continue
        originals, options = matching(rows[respelled, column], pairs[:, 0])
        spelled = rows[respelled][originals]
        spelled[:, column] = pairs[options, 1]
        subject, stated = atoms[0].terms[0], _stated(theory, atoms[0].name)
        if isinstance(subject, int) or subject in goal.answer:
            subjects = subject if isinstance(subject, int) else spelled[:, goal.answer.index(subject)]
            image = theory.stated.facts.representative
            fits = among(
                pack(image[subjects], spelled[:, column]),
                distinct(pack(image[stated >> 32], stated & 0xFFFFFFFF)),
            )
        else:
            fits = among(spelled[:, column], distinct(stated & 0xFFFFFFFF))
        order = np.lexsort((options, ~fits, originals))
        keep = fits.copy()
        keep[order[np.unique(originals[order], return_index=True)[1]]] = True
        rows = distinct_rows(np.concatenate([rows[~respelled], spelled[keep]]))
    return rows


def _stated(theory: Theory, role: int) -> Numbers:
    """Keys (subject, literal as written) of the triples that use the role or one below it."""
    kb, roles = theory.kb, theory.form.roles
    names = [
        kb.terms.find(name) for sub in theory.hierarchy.below(role) if sub > 0 and (name := roles.name(sub))
    ]
    triples = kb.facts.take(np.isin(kb.facts.predicate, [name for name in names if name is not None]))
    return pack(triples.subject.astype(np.int64), triples.object.astype(np.int64))
