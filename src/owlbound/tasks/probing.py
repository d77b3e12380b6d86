"""Decides possible subclass relations by putting a fresh individual, the probe, into one class at a time."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from owlbound.asp.vocabulary import facts_text
from owlbound.bounds.program import Program
from owlbound.bounds.searching import FEW_ANSWERS, ModelKind, Question
from owlbound.bounds.workspace import Workspace
from owlbound.checkers.checker import Check
from owlbound.checkers.disjunctive import ClingoChecker
from owlbound.checkers.hermit.checker import HermitChecker
from owlbound.facts.arrays import Numbers, among, mask_of, split_by
from owlbound.facts.factset import Facts
from owlbound.facts.pairs import Pairs
from owlbound.facts.structure import Goal
from owlbound.normalize import shapes as sh
from owlbound.processes import Deadline, InterruptedWorkError, Worker

_NO_GOAL = Goal((), (), frozenset())


class Probing:
    """`gap` has pairs (subclass, superclass), and `proved` and `refuted` say what became of each."""

    def __init__(self, workspace: Workspace, gap: Pairs) -> None:
        self._workspace = workspace
        self._subs, self._sups = gap.columns
        self.proved, self.refuted = np.zeros((2, len(gap)), np.bool_)
        self.obstacles: list[str] = []
        theory = workspace.theory
        if any(isinstance(shape, sh.Nominal | sh.EdgeTo) for shape in theory.shapes):
            program = workspace.program(theory.shapes, theory.visible.tolist())
        else:  # the data matters only if a nominal can lead the probe to it
            shapes = [shape for shape in theory.shapes if not isinstance(shape, sh.Clause)]
            program = Program(shapes, Facts.empty(theory.stated.facts.size))
        self._probe = program.facts.size
        self._program = self._with_probe(
            replace(program, facts=program.facts.grown(self._probe + 1)), sh.THING
        )

    def run(
        self, stages: Collection[str], hermit: Worker, deadline: Deadline, progress: Callable[[str], None]
    ) -> None:
        steps: list[Callable[[Program, Numbers, Deadline], None]] = []
        if "models" in stages or "clingo" in stages:
            with contextlib.suppress(InterruptedWorkError):
                self._refute_in_models(deadline.share(1 / 3))
        if "clingo" in stages:
            steps += [self._prove_nearby, self._search]
        if "hermit" in stages:
            steps.append(lambda *arguments: self._ask_hermit(hermit, *arguments))
        for step in steps:
            allowed = deadline if step is steps[-1] else deadline.share(1 / 2)
            for sub, positions in self._open().items():
                if not allowed.remaining or self.obstacles:
                    break
                progress(f"classifying: {np.count_nonzero(~(self.proved | self.refuted)):,} pairs left")
                with contextlib.suppress(InterruptedWorkError):
                    step(self._with_probe(self._program, sub), positions, allowed)

    def _open(self) -> dict[int, Numbers]:
        positions = np.flatnonzero(~(self.proved | self.refuted))
        return split_by(self._subs[positions], positions)

    def _with_probe(self, program: Program, name: int) -> Program:
        return replace(program, facts=program.facts.extended(Pairs.of(name, self._probe)))

    def _refute_in_models(self, deadline: Deadline) -> None:
        """One grounding serves every class. Any element that is in C and not in D refutes C ⊑ D."""
        program, clingo = self._program, self._workspace.clingo
        visible = facts_text("visible", self._workspace.theory.visible[:, None])
        # The subject is the probe, or a name where the class holds nothing else.
        rules = f"""
            {{ isa(C,{self._probe}) }} :- asked(C).
            may_stand_for(C,{self._probe}) :- asked(C).
            may_stand_for(C,Y) :- asked(C), narrows(C,Y).
            {{ subject(X) }} :- may_stand_for(_,X).
            :- not 1 {{ subject(X) }} 1.
            holds(C) :- visible(C), subject(X), isa(C,X).
            #show holds/1.
        """
        for kind in ModelKind(), ModelKind(nesting=1):
            classes = list(self._open())
            text = (
                program.text
                + visible
                + kind.settings
                + rules
                + "".join(f"asked({each})." for each in classes)
            )
            cases = [f"holds({each})" for each in classes]
            found = clingo.search_cases(kind.encodings, text, cases, deadline, *FEW_ANSWERS) if cases else []
            for name, atoms in zip(classes, found, strict=False):
                if atoms is not None:
                    start, end = self._subs.searchsorted([name, name + 1])
                    self.refuted[start:end] |= ~among(
                        self._sups[start:end], np.sort(atoms.rows("holds", 1)[:, 0])
                    )
            if len(found) == len(classes) and all(found):
                break

    def _question(self, positions: Numbers) -> Question:
        return Question(f"answer(I) :- candidate(I,D), isa(D,{self._probe}).", self._sups[positions, None])

    def _prove_nearby(self, program: Program, positions: Numbers, deadline: Deadline) -> None:
        facts = program.facts.about(program.constants | mask_of(np.array([self._probe]), program.facts.size))
        near, asked = replace(program, facts=replace(facts, edges={})), np.ones(len(positions), np.bool_)
        limit = deadline.share(at_most=program.patience / 2)
        self.proved[positions] = self._question(positions).proved(
            near, asked, 1, self._workspace.clingo, limit
        )

    def _search(self, program: Program, positions: Numbers, deadline: Deadline) -> None:
        check = Check(program, _NO_GOAL, self._sups[positions, None])
        limit = deadline.share(at_most=program.patience)
        ClingoChecker(self._workspace.clingo).deepen(check, self._question(positions), limit)
        self.proved[positions], self.refuted[positions] = check.proved, check.refuted

    def _ask_hermit(self, worker: Worker, program: Program, positions: Numbers, deadline: Deadline) -> None:
        checker = HermitChecker(self._workspace.theory, worker)
        verdicts = checker.memberships(
            program, self._probe, self._sups[positions].tolist(), deadline, self.obstacles
        )
        self.proved[positions] = [verdict is True for verdict in verdicts]
        self.refuted[positions] = [verdict is False for verdict in verdicts]
