"""How much the engine decided, and how. No oracle can fault an engine that claims nothing."""

from collections import Counter
from dataclasses import dataclass, field

from owlbound.model.atoms import ConjunctiveQuery


@dataclass
class Tally:
    """The first three count questions by kind: "consistency", "query" or "axiom"."""

    decided: Counter = field(default_factory=Counter)
    """The bounds met with some choice of stages."""
    open: Counter = field(default_factory=Counter)
    """They met with none."""
    proved: Counter = field(default_factory=Counter)
    """The lower bound had a row."""
    proving: Counter = field(default_factory=Counter)
    """For each stage, how often it raised a lower bound."""
    refuting: Counter = field(default_factory=Counter)
    """For each stage, how often it gave the first upper bound, or lowered one."""

    def add(self, by_stages):
        """The claims about one knowledge base, for each choice of stages."""
        for question in {question for claims in by_stages.values() for question in claims}:
            claims = [each[question] for each in by_stages.values() if question in each]
            kind = _kind(question)
            (self.decided if any(each.exact for each in claims) else self.open)[kind] += 1
            self.proved[kind] += any(each.lower for each in claims)
            for each in claims:
                self._add_stages(each.reports)

    def _add_stages(self, reports):
        lower, upper = 0, None
        for report in reports:
            if report.name == "datalog":  # an entailment may take several runs
                lower, upper = 0, None
            if report.lower > lower:
                self.proving[report.name] += 1
            if report.upper is not None and (upper is None or report.upper < upper):
                self.refuting[report.name] += 1
            lower, upper = report.lower, report.upper

    def __str__(self):
        return "; ".join(f"{name} {dict(+counts)}" for name, counts in vars(self).items())


def _kind(question):
    return (
        "consistency" if question is None else "query" if isinstance(question, ConjunctiveQuery) else "axiom"
    )
