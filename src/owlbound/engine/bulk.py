"""Many queries of one atom each, such as one for every class, all read off the same bounds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from owlbound.bounds.lower.filtering import filtered_answers
from owlbound.engine.doubts import Doubts
from owlbound.engine.pipeline import Pipeline
from owlbound.engine.spelling import as_written
from owlbound.engine.translation import goal_of, prepared
from owlbound.facts.arrays import Numbers, TooManyRowsError, matrix, rows_among
from owlbound.facts.structure import Goal, Structure
from owlbound.model.atoms import ConjunctiveQuery
from owlbound.normalize.influence import EQUALITY, of_role
from owlbound.processes import Deadline, InterruptedWorkError

if TYPE_CHECKING:
    from owlbound.checkers.tableau.data import Decided


def in_bulk(
    pipeline: Pipeline, queries: Sequence[ConjunctiveQuery], deadline: Deadline
) -> Iterator[tuple[Numbers, tuple[str, ...] | None]]:
    """For each query some answers, and if the bounds meet, the doubts about it. Otherwise None."""
    workspace = pipeline.strongest_lower_bound(deadline.share(1 / 2))
    theory, lower = workspace.theory, workspace.best.structure
    goals = [
        None if (plain := prepared(query, theory))[1] else goal_of(plain[0], theory) for query in queries
    ]
    bulk, doubts = _Bulk(pipeline, list(filter(None, goals)), deadline), Doubts(workspace)
    for query, goal in zip(queries, goals, strict=True):
        if goal is None:
            yield matrix([], len(query.answer)), None
            continue
        rows, is_exact = bulk.rows(goal)
        if len(rows):
            rows = as_written(lower.with_all_names(rows), goal, theory, lower)
        if is_exact:
            yield rows, doubts.about(goal) if goal.answer or len(rows) == 0 else ()
        else:
            yield rows, None


class _Bulk:
    """The lower bound where it is settled, and one job of the tableau for all the rest."""

    def __init__(self, pipeline: Pipeline, goals: list[Goal], deadline: Deadline) -> None:
        self._workspace, self._deadline = pipeline.workspace, deadline
        best = self._workspace.best
        self._lower = best.structure
        self._open = {goal for goal in goals if not all(best.settles(each, goal) for each in goal.conditions)}
        self._follow_detours()
        self._decided: Decided | None = None
        if self._open and (tableau := pipeline.tableau()):
            with suppress(InterruptedWorkError, TooManyRowsError):
                self._decided = tableau.decide(self._open, deadline.share(2 / 3))

    def _follow_detours(self) -> None:
        """A role that only its paths through witnesses keep open is settled once those are followed."""
        workspace, best = self._workspace, self._workspace.best
        roles = {
            goal: role
            for goal in self._open
            if goal.is_about_names
            for role in goal.roles
            if best.unsettled.isdisjoint([EQUALITY, of_role(role)]) and best.has_only_detours(role)
        }
        if roles:
            with suppress(InterruptedWorkError, TooManyRowsError):
                edges = best.detours({*roles.values()}, workspace.clingo, self._deadline.share(1 / 4))
                facts = self._lower.facts.extended(edges=edges)
                self._lower = Structure(facts, workspace.theory.hierarchy, self._lower.names)
                self._open -= roles.keys()

    def rows(self, goal: Goal) -> tuple[Numbers, bool]:
        """Answers, as representatives of the lower bound, and whether they are all."""
        rows = matrix([], len(goal.answer))
        with suppress(InterruptedWorkError, TooManyRowsError):
            workspace, decided = self._workspace, self._decided
            if goal.is_about_names:
                rows = self._lower.answers(goal)
            else:
                rows = filtered_answers(workspace.best, goal, workspace.clingo, self._deadline)
            if goal not in self._open or decided is None:
                return rows, goal not in self._open
            if goal.is_about_names:
                rows = self._in(decided.certain, goal)
            gap = None
            for model in reversed(decided.models):
                upper = self._in(model.structure_for(goal), goal)
                gap = upper[~rows_among(upper, rows)] if gap is None else gap[rows_among(gap, upper)]
                if len(gap) == 0:
                    return rows, True
        return rows, False

    def _in(self, structure: Structure, goal: Goal) -> Numbers:
        return self._workspace.originals(structure.answers(goal), structure)
