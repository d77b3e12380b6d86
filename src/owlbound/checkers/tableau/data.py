"""What the tableau finds about the data: facts that are certain, and models."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

from owlbound.asp.tableau.messages import Job, Programs
from owlbound.bounds.workspace import Workspace
from owlbound.checkers.tableau.models import Unfolding, with_assertions
from owlbound.checkers.tableau.programs import Module, Nameless
from owlbound.facts.structure import Goal, Structure
from owlbound.model.caching import cached_property
from owlbound.normalize.shapes import THING
from owlbound.processes import Deadline, InterruptedWorkError, OutOfTimeError


@dataclass(frozen=True)
class Decided:
    """It is good for the goals that were asked about, and for no others."""

    inconsistent: bool
    certain: Structure
    models: list[Unfolding]


class DataTableau:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._nameless = Nameless(workspace)
        self._spent_in_vain = 0.0
        """After a job that found no model, it is tried again only with much more time."""

    @cached_property
    def _programs(self) -> Programs:
        return self._nameless.programs(Module(self._nameless.shapes, self._nameless.for_names))

    def decide(self, goals: Collection[Goal], deadline: Deadline) -> Decided:
        """Given time, each fact about names that a goal could use is certain or fails in some model."""
        workspace, hierarchy = self._workspace, self._workspace.theory.hierarchy
        classes = {each.name for goal in goals for each in goal.conditions if each.kind == "isa"}
        roles = hierarchy.feeding(role for goal in goals for role in goal.roles)
        job = Job(self._programs, frozenset(classes | {THING} if goals else ()), frozenset(roles))
        allowed = deadline.share(3 / 4)
        if allowed.remaining <= 3 * self._spent_in_vain:
            raise OutOfTimeError
        try:
            findings = workspace.clingo.tableau(job, allowed)
        except InterruptedWorkError:
            self._spent_in_vain = allowed.elapsed
            raise
        if not (findings.has_model or findings.inconsistent):
            self._spent_in_vain = allowed.elapsed

        certain = with_assertions(workspace.start, findings.certain)
        between_names = {role for goal in goals if goal.is_about_names for role in goal.roles}
        models: list[Unfolding] = []
        with suppress(InterruptedWorkError):
            for model in findings.models:
                unfolding = Unfolding(self._nameless, certain, model, between_names, deadline)
                models += [unfolding] * unfolding.obeys_rules
        with suppress(InterruptedWorkError):
            found = workspace.best.detours(between_names, workspace.clingo, deadline).items()
            certain = certain.extended(
                edges={role: each.mapped(certain.representative) for role, each in found}
            )
        return Decided(findings.inconsistent, Structure(certain, hierarchy, workspace.named), models)
