"""Whether a conclusion follows: its axioms by reasoning, and its other triples as a query matches them."""

from owlbound.engine import Engine
from owlbound.model.outcomes import Decision
from owlbound.model.terms import is_blank
from owlbound.read.conclusions import Conclusion
from owlbound.results.report import counted
from owlbound.results.verdicts import Explanation, Verdict
from owlbound.sparql import evaluate
from owlbound.sparql.algebra import Pattern, Query, Select, hidden
from owlbound.tasks.entailment import entails

WORDS = "entailed", "not entailed"


def check_conclusion(engine: Engine, conclusion: Conclusion) -> Verdict:
    matched = _match_patterns(engine, conclusion)
    decision = matched if matched.holds is False else entails(engine, conclusion.axioms)
    if decision.holds is not False and matched.holds is None:
        decision = Decision(None, decision.reasons + matched.reasons, decision.stages)
    verdict = Verdict(decision.holds, WORDS, decision.reasons, decision.stages)
    verdict.warnings = _skipped(conclusion)
    return verdict


def explain_conclusion(engine: Engine, conclusion: Conclusion) -> Explanation:
    from owlbound.results.explaining import explain_axioms

    matched = _match_patterns(engine, conclusion)
    if matched.holds:
        found = explain_axioms(engine, conclusion.axioms)
    else:
        found = Explanation(matched.holds, WORDS, matched.reasons)
    found.warnings = _skipped(conclusion)
    if found.holds and conclusion.patterns:
        found.warnings += ("the conclusion's triples without a logical meaning match, and get no line",)
    return found


def _match_patterns(engine: Engine, conclusion: Conclusion) -> Decision:
    if not conclusion.patterns or engine.check().holds is False:
        return Decision(True)
    reasons: list[str] = []
    for triples in conclusion.patterns:
        variables = {term: hidden(term) for triple in triples for term in triple if is_blank(term)}
        pattern = Pattern(tuple((variables.get(s, s), p, variables.get(o, o)) for s, p, o in triples))
        result = evaluate(Query("ask", Select(pattern, ()), source="conclusion"), engine)
        if not result and result.complete:
            return Decision(False)
        if not result:
            reasons += result.reasons
        elif not conclusion.tangled.isdisjoint(variables):
            reasons.append(
                "there is no test for this conclusion: a blank node is in an axiom and an annotation"
            )
    return Decision(None if reasons else True, tuple(dict.fromkeys(reasons)))


def _skipped(conclusion: Conclusion) -> tuple[str, ...]:
    what = "the header, declarations, and built-in or declared annotation properties"
    return (f"skipped {counted(conclusion.skipped, 'triple')} of the conclusion: {what}",) * (
        conclusion.skipped > 0
    )
