"""The stage `tableau`: decides consistency and the goals about names alone, and bounds all others."""

from owlbound.bounds.workspace import Workspace
from owlbound.checkers.tableau.data import DataTableau
from owlbound.facts.arrays import matrix
from owlbound.facts.structure import CONTRADICTION
from owlbound.model.caching import cached_property
from owlbound.stages.stage import Bounds, Task


class TableauStage:
    name = "tableau"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    @cached_property
    def tableau(self) -> DataTableau:
        return DataTableau(self._workspace)

    def tighten(self, task: Task, bounds: Bounds) -> Bounds | None:
        goal, workspace, deadline = (
            task.goal,
            self._workspace,
            task.deadline.share(1 / 3 if task.goal is CONTRADICTION else 1 / 2),
        )
        if goal is CONTRADICTION and workspace.has_model:
            return bounds.closed()
        if goal is CONTRADICTION:
            decided = self.tableau.decide([], deadline)
            if decided.inconsistent or decided.models:
                return Bounds(matrix([()] * decided.inconsistent, 0)).closed()
            return bounds
        if any(each.kind == "different" for each in goal.conditions):
            return None
        decided = self.tableau.decide([goal], deadline)
        bounds = bounds.with_answers(workspace.originals(decided.certain.answers(goal), decided.certain))
        for model in reversed(decided.models):
            if not bounds.exact:
                bounds = bounds.within_answers(model.structure_for(goal), goal, workspace)
        return bounds
