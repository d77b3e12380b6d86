"""The clingo checker: a chase that proves and a model search that refutes, each deepening in turn."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from owlbound.asp.clingo import Clingo
from owlbound.bounds.program import Program
from owlbound.bounds.searching import ModelKind, Question
from owlbound.checkers.checker import Check
from owlbound.facts.arrays import Mask, mask_of
from owlbound.normalize import shapes as sh
from owlbound.processes import Deadline, InterruptedWorkError, OutOfTimeError

_DEPTHS = 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32
_MOST_ELEMENTS_FOR_SPARES = 60  # the free search grounds every role between every two elements
_MODEL_SIZES = (1, 2), (2, 4), (3, 8), (4, 12), (6, 20), (8, 32)  # nesting, and spares
_HUB_DEGREE = 50

Attempt = Callable[[Deadline], None]


class ClingoChecker:
    name = "clingo"
    start_up = 0.0

    def __init__(self, clingo: Clingo) -> None:
        self._clingo = clingo

    def can_decide(self, check: Check) -> bool:
        return False  # some knowledge bases have only infinite models

    def decide(self, check: Check, deadline: Deadline) -> None:
        self.deepen(check, Question.about(check.goal, check.candidates, check.fragment), deadline)

    def deepen(self, check: Check, question: Question, deadline: Deadline) -> None:
        searches = [self._refutations(check, question)]
        if not check.refute_only:
            searches.insert(0, self._proofs(check, question))
        # A search that outgrows its patience waits until the others have too, and then gets more.
        patience = check.fragment.patience / 2
        waiting: list[tuple[Attempt, Iterator[Attempt]]] = []
        active = [(next(search), search) for search in searches]
        while check.open.any() and deadline.remaining and (active or waiting):
            if not active:
                active, waiting, patience = waiting, [], 4 * patience
            attempt, search = active.pop(0)
            check.calls += 1
            limit = deadline.share(at_most=patience)
            try:
                attempt(limit)
            except OutOfTimeError:
                waiting.append((attempt, search))
            except InterruptedWorkError as error:
                check.obstacles.append(str(error))
            else:
                if (following := next(search, None)) is not None:
                    active.append((following, search))
        if check.open.any() and not (active or waiting):
            check.obstacles.append("clingo found neither a proof nor a finite counter-model")

    def _proofs(self, check: Check, question: Question) -> Iterator[Attempt]:
        def prove(program: Program, depth: int, deadline: Deadline) -> None:
            check.proved |= question.proved(program, check.open, depth, self._clingo, deadline)

        depths = _DEPTHS if check.fragment.has(sh.AtLeast) else _DEPTHS[:1]
        # Any part of the knowledge base can prove an answer, so what lies near the candidates goes first.
        for radius in (1, 2) if check.goal.conditions and len(check.fragment.facts) > 500 else ():
            near = neighbourhood(check, radius)
            if 2 * len(near.facts) < len(check.fragment.facts):
                yield partial(prove, near, radius)
        for depth in depths:
            yield partial(prove, check.fragment, depth)

    def _refutations(self, check: Check, question: Question) -> Iterator[Attempt]:
        def refute(kind: ModelKind, deadline: Deadline) -> None:
            check.refuted |= question.refuted(check.fragment, check.open, kind, self._clingo, deadline)

        fragment = check.fragment
        merging = fragment.has(sh.AtMost, sh.Nominal, sh.Clause) or any(
            condition.kind == "different" for condition in check.goal.conditions
        )
        yield partial(refute, ModelKind())
        if merging:
            yield partial(refute, ModelKind(merging=True))
        if fragment.has(sh.AtLeast):
            free = np.count_nonzero(fragment.facts.mentioned) <= _MOST_ELEMENTS_FOR_SPARES
            # A summary that has no small model most likely has none, and is not worth a deeper search.
            for nesting, spares in _MODEL_SIZES[: 1 if check.refute_only else None]:
                yield partial(refute, ModelKind(nesting, merging))
                if free:
                    yield partial(refute, ModelKind(int(spares > 4), merging, spares))


def neighbourhood(check: Check, radius: int) -> Program:
    """The facts within `radius` edges of the open candidates, not going on through crowded elements."""
    facts = check.fragment.facts
    subjects, objects = facts.ends_of_edges()
    quiet = np.bincount(np.append(subjects, objects), minlength=facts.size) <= _HUB_DEGREE
    reached: Mask = mask_of(facts.representative[check.candidates[check.open].ravel()], facts.size)
    expanding = reached.copy()
    reached[facts.representative[check.goal.constants]] = True
    for _ in range(radius):
        reached[objects[expanding[subjects]]] = reached[subjects[expanding[objects]]] = True
        expanding |= reached & quiet
    return replace(check.fragment, facts=facts.about(reached | check.fragment.constants))
