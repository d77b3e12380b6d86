"""Results that are yes, no or unknown, some with their evidence."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from owlbound.model.errors import OwlboundError
from owlbound.model.outcomes import StageReport
from owlbound.results.report import Report

if TYPE_CHECKING:
    from rdflib.term import Identifier


class Verdict(Report):
    """Yes, no or unknown. An unknown verdict has no truth value, so that it cannot pass for a no.

    >>> Verdict(False, ("entailed", "not entailed"))
    <Verdict: not entailed>
    """

    def __init__(
        self,
        holds: bool | None,
        words: tuple[str, str],
        reasons: Iterable[str] = (),
        stages: Iterable[StageReport] = (),
    ) -> None:
        super().__init__(reasons)
        self.holds = holds
        """True, False, or None if neither could be shown."""
        self.stages = tuple(stages)
        self._words = words

    @property
    def complete(self) -> bool:
        return self.holds is not None and not self.reasons

    def __bool__(self) -> bool:
        if self.holds is None:
            raise OwlboundError(f"the verdict is unknown, so test `.holds`: {'; '.join(self.reasons)}")
        return self.holds

    def _summary(self) -> str:
        yes, no = self._words
        return {True: yes, False: no, None: "unknown"}[self.holds]

    def __str__(self) -> str:
        return self._summary()

    def __repr__(self) -> str:
        return self._with_warnings(f"<{type(self).__name__}: {self._summary()}>")


class Explanation(Verdict):
    """Whether something follows, and if so from which of the user's axioms and facts."""

    def __init__(
        self,
        holds: bool | None,
        words: tuple[str, str],
        reasons: Iterable[str] = (),
        lines: Iterable[tuple[str, str]] = (),
        minimal: bool = True,
        answer: Iterable[Identifier] = (),
    ) -> None:
        super().__init__(holds, words, reasons)
        self.lines = list(lines)
        """Each axiom or fact in Manchester-like syntax, with the file that states it."""
        self.minimal = minimal
        """No line can be left out."""
        self.answer = tuple(answer)
        """The row that is explained, if the target was an answer to a query."""

    @property
    def complete(self) -> bool:
        return super().complete and (self.minimal or not self.holds)

    def _table(self) -> tuple[Sequence[str], Iterable[Sequence[str]]]:
        return ("axiom", "file"), self.lines

    def __str__(self) -> str:
        # One long axiom should not push every file name off the screen.
        width = max((len(axiom) for axiom, _ in self.lines if len(axiom) <= 80), default=0)
        return "\n".join([self._summary(), *(f"  {axiom:{width}}  # {file}" for axiom, file in self.lines)])


class Completeness(Verdict):
    """Whether an OWL 2 RL engine finds every answer to a query, whatever the data."""

    def __init__(
        self,
        holds: bool | None,
        reasons: Iterable[str],
        counterexample: Iterable[str],
        missed: Iterable[str],
    ) -> None:
        super().__init__(holds, ("complete", "incomplete"), reasons)
        self.counterexample = list(counterexample)
        """Facts, in Manchester-like syntax, on which such an engine misses an answer."""
        self.missed = tuple(missed)
        """The terms of that answer, written as in the facts."""

    def _table(self) -> tuple[Sequence[str], Iterable[Sequence[str]]]:
        return (self._lead(),), ((fact,) for fact in self.counterexample)

    def _lead(self) -> str:
        missed = f"the answer {' '.join(self.missed)}" if self.missed else "that the query holds"
        return f"OWL 2 RL misses {missed} on {'these facts:' if self.counterexample else 'empty data.'}"

    def __str__(self) -> str:
        if self.holds is not False:
            return self._summary()
        return "\n".join([self._summary(), self._lead(), *(f"  {fact}" for fact in self.counterexample)])
