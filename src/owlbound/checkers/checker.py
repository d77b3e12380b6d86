"""What a complete checker is."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from owlbound.bounds.program import Program
from owlbound.facts.arrays import Mask, Numbers
from owlbound.facts.structure import Goal
from owlbound.processes import Deadline


@dataclass
class Check:
    """Candidates to be checked against a fragment, and the verdicts so far."""

    fragment: Program
    goal: Goal
    candidates: Numbers
    refute_only: bool = False
    """Proofs are of no use, as the fragment is stronger than the knowledge base."""
    proved: Mask = field(init=False)
    refuted: Mask = field(init=False)
    calls: int = 0
    obstacles: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.proved, self.refuted = np.zeros((2, len(self.candidates)), np.bool_)

    @property
    def open(self) -> Mask:
        return ~(self.proved | self.refuted)


class Checker(Protocol):
    name: str
    start_up: float
    """The seconds that it may need before it can look at anything."""

    def decide(self, check: Check, deadline: Deadline) -> None:
        """Fills in the verdicts that it reaches in time, and the reasons for those that it does not."""

    def can_decide(self, check: Check) -> bool:
        """Whether it would reach every verdict, given the time."""


def consult(checkers: list[Checker], check: Check, deadline: Deadline) -> None:
    for position, checker in enumerate(checkers):
        if check.open.any():
            checker.decide(check, allowance(checkers[position + 1 :], check, deadline))


def allowance(later: list[Checker], check: Check, deadline: Deadline) -> Deadline:
    """A checker gives up early if one that comes after it is sure to finish the job."""
    if any(checker.can_decide(check) for checker in later):
        return deadline.share(1 / 3, check.fragment.patience)
    return deadline.share(3 / 4) if later else deadline
