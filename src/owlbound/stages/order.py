"""The stages that follow the lower bounds, from the cheapest to the most costly."""

from collections.abc import Collection

from owlbound.bounds.workspace import Workspace
from owlbound.checkers.checker import Checker
from owlbound.checkers.disjunctive import ClingoChecker
from owlbound.checkers.hermit.checker import HermitChecker
from owlbound.processes import Worker
from owlbound.stages.checking import CheckerStage, GlanceStage
from owlbound.stages.dependencies import DependenciesStage
from owlbound.stages.models import ModelsStage
from owlbound.stages.stage import Stage
from owlbound.stages.strengthened import StrengthenedStage
from owlbound.stages.summary import SummaryStage
from owlbound.stages.tableau import TableauStage


def later_stages(
    workspace: Workspace, enabled: Collection[str], hermit: Worker, tableau_first: bool
) -> list[Stage]:
    known: list[Checker] = [ClingoChecker(workspace.clingo), HermitChecker(workspace.theory, hermit)]
    checkers = [checker for checker in known if checker.name in enabled]
    first: list[Stage] = [TableauStage(workspace), ModelsStage(workspace, enriches="clingo" not in enabled)]
    stages: list[Stage] = [
        *(first if tableau_first else reversed(first)),
        SummaryStage(workspace, checkers),
        GlanceStage(workspace),
        DependenciesStage(workspace, checkers, early=True),
        StrengthenedStage(workspace, tracks=bool(checkers)),
        SummaryStage(workspace, checkers),  # again, if tracking has given a smaller fragment
        DependenciesStage(workspace, checkers, early=False),
        *(CheckerStage(workspace, checker, checkers[i + 1 :]) for i, checker in enumerate(checkers)),
    ]
    return [stage for stage in stages if stage.name in enabled]
