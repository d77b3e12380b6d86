"""Gives literals back as the input wrote them. Reasoning knows only one literal for each value."""

from dataclasses import replace

import numpy as np

from owlbound.bounds.theory import Theory
from owlbound.facts.arrays import (
    Numbers,
    among,
    distinct,
    distinct_rows,
    mask_of,
    matching,
    row_keys,
    rows_among,
)
from owlbound.facts.pairs import Pairs
from owlbound.facts.structure import Goal, Structure
from owlbound.normalize.shapes import Condition


def as_written(rows: Numbers, goal: Goal, theory: Theory, lower: Structure) -> Numbers:
    """A value with several spellings gets those stated for the subjects that match, or else just one."""
    pairs = theory.stated.spelling_pairs
    if len(pairs) == 0 or len(rows) == 0:
        return rows
    is_respelled = mask_of(pairs[:, 0], len(theory.kb.terms))
    if not is_respelled[rows].any():
        return rows
    elements = lower.facts.representative[rows]  # what each row means, whatever its names and spellings
    for column, variable in enumerate(goal.answer):
        atoms = [each for each in goal.conditions if each.kind == "rel" and each.terms[1] == variable]
        respelled = is_respelled[rows[:, column]]
        if not atoms or not respelled.any():
            continue
        originals, options = matching(rows[respelled, column], pairs[:, 0])
        originals = np.flatnonzero(respelled)[originals]
        literals, stated = pairs[options, 1], _stated(theory, atoms[0].name)
        matches = _matches_with_literal(goal, atoms[0], stated, pairs, lower)
        fits = rows_among(np.column_stack([elements[originals], literals]), matches)
        # Each row keeps at least one: a spelling that fits, or else one that the role has somewhere.
        order = np.lexsort((~among(literals, distinct(stated.second)), ~fits, originals))
        fits[order[np.unique(originals[order], return_index=True)[1]]] = True

        kept = np.append(np.flatnonzero(~respelled), originals[fits])
        written = np.append(rows[~respelled, column], literals[fits])
        rows, elements = rows[kept], elements[kept]
        rows[:, column] = written
    return distinct_rows(rows)


def _matches_with_literal(
    goal: Goal, atom: Condition, stated: Pairs, pairs: Numbers, lower: Structure
) -> Numbers:
    """The answers among named facts, each followed by a literal that is stated for its subject."""
    image, subject, column = lower.facts.representative, atom.terms[0], goal.answer.index(str(atom.terms[1]))
    if isinstance(subject, int):
        answers = lower.answers(goal)
        subjects = np.full(len(answers), image[subject])
    else:
        variables = tuple(dict.fromkeys([*goal.answer, subject]))
        answers = lower.answers(replace(goal, answer=variables))
        subjects = answers[:, variables.index(subject)]
    is_respelled = mask_of(pairs[:, 0], len(image))[answers[:, column]]
    answers, subjects = answers[is_respelled], subjects[is_respelled]
    owners, literals = stated.where(among(stated.second, pairs[:, 1])).columns
    values = pairs[pairs[:, 1].searchsorted(literals), 0]
    found, written = np.column_stack([subjects, answers[:, column]]), np.column_stack([image[owners], values])
    here, there = matching(*row_keys(found, written))
    return np.column_stack([answers[here, : len(goal.answer)], literals[there]])


def _stated(theory: Theory, role: int) -> Pairs:
    """Pairs (subject, literal as written) of the triples that use the role or one below it."""
    kb, roles = theory.kb, theory.form.roles
    names = (roles.name(abs(sub)) for sub in theory.hierarchy.below(role))
    numbers = (kb.terms.find(name) for name in names if name)
    triples = kb.facts.take(np.isin(kb.facts.predicate, [each for each in numbers if each is not None]))
    return Pairs.of(triples.subject, triples.object)
