"""One query's dealings with the engine: its time, and all that was left open on the way."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from owlbound.model.atoms import ConjunctiveQuery
from owlbound.model.axioms import Axiom
from owlbound.model.errors import InconsistentError
from owlbound.model.outcomes import Decision, StageReport, Subsumptions
from owlbound.model.terms import Term
from owlbound.processes import Deadline
from owlbound.sparql.matching.vocabulary import Vocabulary
from owlbound.sparql.solutions.lexicon import Lexicon
from owlbound.sparql.solutions.tables import Table

if TYPE_CHECKING:
    from owlbound.engine import Engine

Outcome = TypeVar("Outcome")

_SHORTEST_TIMEOUT = 0.05


class Session:
    def __init__(self, engine: Engine, ground: bool, compared: frozenset[Term]) -> None:
        self.kb = engine.kb
        self.ground = ground
        self.compared = compared
        """The constants of the query's VALUES and expressions."""
        self.lexicon = Lexicon(engine.kb.terms)
        self.vocabulary = Vocabulary.of(engine)
        self.warnings: list[str] = []
        self.reasons: list[str] = []
        """Why some table has undecided rows or no bound. They lapse if that does not reach the result."""
        self.lasting_reasons: list[str] = []
        self.guaranteed = True
        """No incomplete table has met an operator that is not monotone."""
        self._engine = engine
        self._deadline: Deadline | None = None
        self._answers: dict[ConjunctiveQuery, Table] = {}
        self._runs: list[tuple[StageReport, ...]] = []
        self._subsumptions: Subsumptions | None = None
        self._consistency: Decision | None = None

    def answer(self, query: ConjunctiveQuery) -> Table:
        if query not in self._answers:
            answers = self._in_time(lambda: self._engine.answer(query))
            self._runs.append(answers.stages)
            self.reasons += answers.reasons
            if answers.bounded and not len(answers.undecided):
                self.lasting_reasons += answers.reasons
            rows = self.lexicon.adopt(np.concatenate([answers.rows, answers.undecided], dtype=np.int64))
            proved = np.arange(len(rows)) < len(answers.rows)
            self._answers[query] = Table(query.answer, rows, proved, answers.bounded)
        return self._answers[query]

    def entails(self, axioms: Sequence[Axiom]) -> bool | None:
        from owlbound.tasks.entailment import entails

        decision = self._in_time(lambda: entails(self._engine, axioms))
        if decision.holds is None:
            self.reasons += decision.reasons
        return decision.holds

    def subsumptions(self) -> Subsumptions:
        if self._subsumptions is None:
            from owlbound.tasks.classification import classify

            self._subsumptions = self._in_time(lambda: classify(self._engine))
            self.reasons += self._subsumptions.reasons
        return self._subsumptions

    def consistency(self) -> Decision:
        """Yes or unknown. Raises InconsistentError for no."""
        if self._consistency is None:
            self._consistency = self._engine.check()
        if self._consistency.holds is False:
            raise InconsistentError("the knowledge base is inconsistent")
        return self._consistency

    def lose_guarantee(self, operator: str) -> None:
        """Notes that further answers beneath this operator could take rows away."""
        self.guaranteed = False
        self.lasting_reasons.append(
            f"the answers beneath {operator} may be incomplete, so the rows are not guaranteed"
        )

    def out_of_time(self) -> bool:
        return self._deadline is not None and not self._deadline.remaining

    def _in_time(self, call: Callable[[], Outcome]) -> Outcome:
        """All calls share one timeout. Checking consistency comes first and has its own."""
        self.consistency()
        timeout = self._engine.timeout
        if timeout is None:
            return call()
        if self._deadline is None:
            self._deadline = Deadline(timeout)
        self._engine.timeout = min(timeout, max(self._deadline.remaining, _SHORTEST_TIMEOUT))
        try:
            return call()
        finally:
            self._engine.timeout = timeout

    def stages(self) -> tuple[StageReport, ...]:
        """The stages of the one conjunctive query, or their sums over several."""
        if len(self._runs) == 1:
            return self._runs[0]
        runs = sorted(filter(None, self._runs), key=len, reverse=True)
        latest = [run[0] for run in runs]
        totals = []
        for name in dict.fromkeys(stage.name for run in runs for stage in run):
            own = [(at, stage) for at, run in enumerate(runs) for stage in run if stage.name == name]
            for at, stage in own:
                latest[at] = stage
            uppers = [stage.upper for stage in latest if stage.upper is not None]
            total = StageReport(
                name,
                lower=sum(stage.lower for stage in latest),
                upper=sum(uppers) if len(uppers) == len(latest) else None,
                seconds=sum(stage.seconds for _, stage in own),
                settled=sum(stage.settled for _, stage in own),
                checks=sum(stage.checks for _, stage in own),
            )
            totals.append(total)
        return tuple(totals)
