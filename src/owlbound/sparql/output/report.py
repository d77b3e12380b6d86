"""Everything that a result holds, in the form that the writers take."""

from collections.abc import Mapping
from dataclasses import dataclass

from owlbound.model.outcomes import StageReport
from owlbound.model.terms import Term
from owlbound.sparql.algebra import Form
from owlbound.sparql.solutions.lexicon import Numbers


@dataclass(frozen=True)
class Report:
    form: Form
    variables: tuple[str, ...]
    """Without the question mark."""
    terms: list[Term]
    """Each term that occurs, once. The empty string stands for an unbound variable."""
    rows: Numbers
    """Positions in `terms`, as in `undecided`."""
    undecided: Numbers
    bounded: bool
    reasons: tuple[str, ...]
    warnings: tuple[str, ...]
    input_warnings: tuple[str, ...]
    stages: tuple[StageReport, ...]
    prefixes: Mapping[str, str]

    @property
    def all_warnings(self) -> tuple[str, ...]:
        return self.input_warnings + self.warnings

    @property
    def notes(self) -> list[str]:
        """What a reader of the rows should know."""
        return [
            *(f"incomplete: {reason}" for reason in self.reasons),
            *(f"warning: {warning}" for warning in self.all_warnings),
        ]
