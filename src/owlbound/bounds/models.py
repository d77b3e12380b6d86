"""The stage `models`: whatever fails in some model of the knowledge base is no answer."""

from __future__ import annotations

import contextlib

import numpy as np

from owlbound.asp.clingo import Atoms
from owlbound.bounds.searching import ModelKind, Question, find_model
from owlbound.bounds.stage import Bounds, Task
from owlbound.bounds.workspace import Once, Workspace
from owlbound.facts.structure import Structure
from owlbound.processes import Deadline, InterruptedWorkError, OutOfTimeError

_KINDS = ModelKind(), ModelKind(merging=True), ModelKind(nesting=1), ModelKind(nesting=1, merging=True)


class ModelsStage:
    name = "models"

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._first_model = Once(self._find_model)

    def tighten(self, task: Task, bounds: Bounds) -> Bounds | None:
        found = self._first_model.get(task.deadline.share(1 / 2))
        if found is None:
            return None
        model, first_kind = found
        bounds = self.workspace.bounded_by(model, task, bounds)
        deadline = task.deadline.share(1 / 4)
        # That model serves all goals. If it leaves a gap, look for models in which these candidates fail.
        with contextlib.suppress(InterruptedWorkError):
            for kind in _KINDS[first_kind:]:
                if bounds.exact:
                    break
                program = self.workspace.fragment(task)
                question = Question.about(task.goal.widened(), bounds.candidates, program)
                asked = np.ones(len(bounds.candidates), np.bool_)
                limit = deadline.share(at_most=program.patience)
                bounds = bounds.decided(
                    refuted=question.refuted(program, asked, kind, self.workspace.clingo, limit)
                )
        return bounds

    def _find_model(self, deadline: Deadline) -> tuple[Structure, int] | None:
        program = self.workspace.whole()
        for position, kind in enumerate(_KINDS):
            search = find_model(
                program, kind, self.workspace.clingo, deadline.share(at_most=2 * program.patience)
            )
            if search.atoms:
                return self._structure(search.atoms), position
            if not search.finished:
                raise OutOfTimeError
        return None

    def _structure(self, atoms: Atoms) -> Structure:
        workspace = self.workspace
        facts = workspace.start.grown(atoms.size).with_rows(atoms.rows("isa", 2), atoms.rows("edge", 3))
        facts = facts.merged(*atoms.rows("same", 2).T)
        return Structure(facts, workspace.theory.hierarchy, workspace.named, apart_by_default=True)
