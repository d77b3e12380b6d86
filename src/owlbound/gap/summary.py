"""The stage `summary`: a model of the fragment with like individuals merged is a model of the fragment.

Source: Dolby et al., "Scalable semantic retrieval through summarization and refinement".
"""

from dataclasses import replace

import numpy as np

from owlbound.bounds.program import Program
from owlbound.bounds.stage import Bounds, Task
from owlbound.bounds.workspace import Workspace
from owlbound.facts.arrays import Mask, pack, row_keys
from owlbound.facts.structure import Goal
from owlbound.gap.checker import Check, Checker, consult

_CANDIDATE = 2**25  # a class that no shape mentions


class SummaryStage:
    name = "summary"

    def __init__(self, workspace: Workspace, checkers: list[Checker]) -> None:
        self._workspace, self._checkers = workspace, checkers

    def tighten(self, task: Task, bounds: Bounds) -> Bounds | None:
        if bounds.gap is None or not self._checkers or task.summarised is self._workspace.fragment(task):
            return None
        fragment, goal = self._workspace.fragment(task), task.goal.widened()
        task.summarised = fragment
        # Merging would hide that two things differ, and a rule or query may depend on just that.
        if any(condition.kind == "different" for condition in goal.conditions):
            return None
        # Candidates are merged only with each other, lest they inherit the match of a true answer.
        marked = fragment.facts.extended(pack(_CANDIDATE, bounds.gap.ravel()))
        summary = replace(fragment, facts=marked.summarised(fixed_elements(fragment, goal)))
        if 2 * len(summary.facts) > len(fragment.facts):
            return None
        images = summary.facts.representative[bounds.gap]
        _, first, position = np.unique(row_keys(images)[0], return_index=True, return_inverse=True)
        check = Check(summary, goal, images[first], refute_only=True)
        consult(self._checkers[:1], check, task.deadline.share(1 / 6, summary.patience))
        task.checks, task.worked_on = check.calls, summary.size
        return bounds.decided(refuted=check.refuted[position])


def fixed_elements(fragment: Program, goal: Goal) -> Mask:
    """Those that no other element can stand in for: nominals, the goal's constants, and members of groups."""
    fixed = fragment.constants.copy()
    fixed[fragment.facts.representative[goal.constants]] = True
    fixed[fragment.facts.groups[:, 2]] = True
    return fixed
