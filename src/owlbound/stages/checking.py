"""The stages `clingo` and `hermit`, which hand the gap to a complete checker."""

import contextlib

from owlbound.bounds.searching import Question
from owlbound.bounds.workspace import Workspace
from owlbound.checkers.checker import Check, Checker, allowance
from owlbound.checkers.disjunctive import neighbourhood
from owlbound.processes import InterruptedWorkError
from owlbound.stages.stage import Bounds, Task

_MOST_FOR_A_GLANCE = 1_000  # candidates
_LARGEST_FOR_A_GLANCE = 10_000  # facts
_SECONDS_FOR_A_GLANCE = 2


class GlanceStage:
    """A first, shallow turn for the clingo checker. Most gaps close before a fragment is worth making."""

    name = "clingo"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def tighten(self, task: Task, bounds: Bounds) -> Bounds | None:
        if bounds.gap is None or len(bounds.gap) > _MOST_FOR_A_GLANCE:
            return None
        check = Check(task.fragment_in(self._workspace), task.goal.widened(), bounds.gap)
        question = Question.about(check.goal, check.candidates, check.fragment)
        deadline = task.deadline.share(1 / 8, _SECONDS_FOR_A_GLANCE)
        with contextlib.suppress(InterruptedWorkError):
            for radius in 1, 2:
                near = neighbourhood(check, radius)
                if check.open.any() and len(near.facts) <= _LARGEST_FOR_A_GLANCE:
                    task.checks += 1
                    check.proved |= question.proved(
                        near, check.open, radius, self._workspace.clingo, deadline
                    )
        return bounds.decided(check.proved) if task.checks else None


class CheckerStage:
    def __init__(self, workspace: Workspace, checker: Checker, later: list[Checker]) -> None:
        self.name = checker.name
        self._workspace, self._checker, self._later = workspace, checker, later

    def tighten(self, task: Task, bounds: Bounds) -> Bounds | None:
        if bounds.gap is None:
            bounds = bounds.within(self._workspace.all_rows(task.goal))
        check = Check(task.fragment_in(self._workspace), task.goal.widened(), bounds.candidates)
        self._checker.decide(check, allowance(self._later, check, task.deadline))
        task.checks += check.calls
        task.obstacles += check.obstacles
        return bounds.decided(check.proved, check.refuted)
