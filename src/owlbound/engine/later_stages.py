"""The stages that follow the lower bounds, from the cheapest to the most costly."""

from collections.abc import Collection

from owlbound.bounds.models import ModelsStage
from owlbound.bounds.stage import Stage
from owlbound.bounds.workspace import Workspace
from owlbound.gap.checker import Checker, CheckerStage
from owlbound.gap.dependencies import DependenciesStage
from owlbound.gap.disjunctive import ClingoChecker, GlanceStage
from owlbound.gap.hermit import HermitChecker
from owlbound.gap.summary import SummaryStage
from owlbound.gap.tracking import StrengthenedStage
from owlbound.processes import Worker


def later_stages(workspace: Workspace, enabled: Collection[str], hermit: Worker) -> list[Stage]:
    known: list[Checker] = [ClingoChecker(workspace.clingo), HermitChecker(workspace.theory, hermit)]
    checkers = [checker for checker in known if checker.name in enabled]
    stages: list[Stage] = [
        ModelsStage(workspace, enriches="clingo" not in enabled),
        SummaryStage(workspace, checkers),
        GlanceStage(workspace),
        DependenciesStage(workspace, checkers, early=True),
        StrengthenedStage(workspace, tracks=bool(checkers)),
        SummaryStage(workspace, checkers),  # again, if tracking has given a smaller fragment
        DependenciesStage(workspace, checkers, early=False),
        *(CheckerStage(workspace, checker, checkers[i + 1 :]) for i, checker in enumerate(checkers)),
    ]
    return [stage for stage in stages if stage.name in enabled]
