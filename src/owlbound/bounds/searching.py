"""The two searches by cases, `models.lp` and `chase.lp`, asked about many candidates at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from owlbound.asp.clingo import Clingo, Search
from owlbound.asp.vocabulary import atom, facts_text, rule
from owlbound.bounds.program import Program
from owlbound.facts.arrays import Mask, Numbers, mask_of
from owlbound.facts.structure import Goal
from owlbound.processes import Deadline

HEURISTIC = "--heuristic=Domain", "--eq=0"  # preprocessing costs more than it saves, and ignores deadlines
FEW_ANSWERS = ("--enum-mode=cautious", "--models=0", *HEURISTIC, "--dom-mod=false,show")


@dataclass(frozen=True)
class ModelKind:
    """The kind of finite model to look for. See `models.lp`."""

    nesting: int = 0
    merging: bool = False
    spares: int = 0

    @property
    def encodings(self) -> list[str]:
        return ["models", "equality"] if self.merging else ["models"]

    @property
    def settings(self) -> str:
        return (
            f"nesting({self.nesting})."
            + "merging." * self.merging
            + f"spares({self.spares})." * bool(self.spares)
        )


class Question:
    """Candidates as rules that derive answer(I) where the I-th of them holds."""

    def __init__(self, rules: str, candidates: Numbers) -> None:
        self._rules, self.candidates = rules, candidates

    @staticmethod
    def about(goal: Goal, candidates: Numbers, program: Program) -> Question:
        spelling = program.spelling
        guard = atom("candidate", "I", *map(spelling.term, goal.answer))
        rules = spelling.query("answer(I)", goal.conditions, goal.answer, guard)
        named = "".join(f"given({spelling.term(constant)})." for constant in goal.constants)
        return Question("\n".join(rules) + named, program.facts.representative[candidates])

    @staticmethod
    def about_classes(element: int, classes: Numbers) -> Question:
        return Question(rule("answer(I)", [atom("candidate", "I", "C"), atom("isa", "C", element)]), classes)

    def text(self, asked: Mask) -> str:
        positions = np.flatnonzero(asked)
        rows = np.column_stack([positions, self.candidates[positions]])
        return f"{self._rules}\n{facts_text('candidate', rows)}#show answer/1."

    def _holding(self, search: Search) -> Mask:
        assert search.atoms is not None
        return mask_of(search.atoms.rows("answer", 1)[:, 0], len(self.candidates))

    def refuted(
        self, program: Program, asked: Mask, kind: ModelKind, clingo: Clingo, deadline: Deadline
    ) -> Mask:
        """Those that fail in some finite model of this kind. A search that is cut short still counts."""
        search = self._cautious(kind.encodings, program, kind.settings + self.text(asked), clingo, deadline)
        return asked & ~self._holding(search) if search.atoms else np.zeros_like(asked)

    def proved(self, program: Program, asked: Mask, depth: int, clingo: Clingo, deadline: Deadline) -> Mask:
        """Those that hold in every branch of the chase to this depth."""
        search = self._cautious(["chase"], program, f"nesting({depth})." + self.text(asked), clingo, deadline)
        if not search.finished:
            return np.zeros_like(asked)
        return asked & self._holding(search) if search.atoms else asked.copy()

    @staticmethod
    def _cautious(
        encodings: list[str], program: Program, text: str, clingo: Clingo, deadline: Deadline
    ) -> Search:
        return clingo.search(encodings, program.text + text, program.facts.size, deadline, *FEW_ANSWERS)


def find_model(
    program: Program, kind: ModelKind, visible: Numbers, clingo: Clingo, deadline: Deadline
) -> Search:
    """One model with few members in the `visible` classes, which are the only ones that it shows."""
    text = program.text + facts_text("visible", visible[:, None]) + kind.settings + program.derivable(True)
    encodings = [*kind.encodings, "few_members", "model_readback"]
    return clingo.search(encodings, text, program.facts.size, deadline, *HEURISTIC)
