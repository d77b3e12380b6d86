"""Gives literals back as the input wrote them. Reasoning knows only one literal for each value."""

import numpy as np

from owlbound.bounds.theory import Theory
from owlbound.facts.arrays import Numbers, among, distinct, distinct_rows, matching, matrix, pack, unpack
from owlbound.facts.structure import Goal, Structure


def as_written(rows: Numbers, goal: Goal, theory: Theory, lower: Structure) -> Numbers:
    """A value with several spellings gets those stated for the subjects that match, or else just one."""
    spellings = theory.stated.spellings
    if not spellings or len(rows) == 0:
        return rows
    pairs = matrix([(value, written) for value, each in spellings.items() for written in each], 2)
    image, by_value = lower.facts.representative, rows
    for column, variable in enumerate(goal.answer):
        atoms = [each for each in goal.conditions if each.kind == "rel" and each.terms[1] == variable]
        respelled = among(rows[:, column], distinct(pairs[:, 0]))
        if not atoms or not respelled.any():
            continue
        originals, options = matching(rows[respelled, column], pairs[:, 0])
        spelled = rows[respelled][originals]
        spelled[:, column] = pairs[options, 1]

        subject = atoms[0].terms[0]
        subjects, literals = unpack(_stated(theory, atoms[0].name))
        if isinstance(subject, str) and subject not in goal.answer:
            matched = lower.support(goal, by_value)[goal.conditions.index(atoms[0])].column(subject)
            fits = among(spelled[:, column], distinct(literals[among(image[subjects], distinct(matched))]))
        else:
            asked = subject if isinstance(subject, int) else spelled[:, goal.answer.index(subject)]
            fits = among(pack(image[asked], spelled[:, column]), distinct(pack(image[subjects], literals)))
        # Each row keeps at least one: a spelling that fits, or else one that the role has somewhere.
        order = np.lexsort((~among(spelled[:, column], distinct(literals)), ~fits, originals))
        fits[order[np.unique(originals[order], return_index=True)[1]]] = True
        rows = distinct_rows(np.concatenate([rows[~respelled], spelled[fits]]))
    return rows


def _stated(theory: Theory, role: int) -> Numbers:
    """Keys (subject, literal as written) of the triples that use the role or one below it."""
    kb, roles = theory.kb, theory.form.roles
    names = (roles.name(abs(sub)) for sub in theory.hierarchy.below(role))
    numbers = (kb.terms.find(name) for name in names if name)
    triples = kb.facts.take(np.isin(kb.facts.predicate, [each for each in numbers if each is not None]))
    return pack(triples.subject.astype(np.int64), triples.object.astype(np.int64))
