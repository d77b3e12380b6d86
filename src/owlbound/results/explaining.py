"""Explanations in the user's own prefixes."""

from collections.abc import Sequence

from owlbound.engine import Engine
from owlbound.model.atoms import ConjunctiveQuery
from owlbound.model.axioms import Axiom
from owlbound.model.terms import Term
from owlbound.results.targets import read_term, with_answer
from owlbound.results.verdicts import Explanation
from owlbound.sparql.output.result import to_rdflib
from owlbound.syntax.manchester import render, shorten
from owlbound.tasks.explain import explain


def explain_axioms(engine: Engine, conclusion: Sequence[Axiom] | None) -> Explanation:
    """Why the conclusion follows, or without one, why there is no model."""
    words = ("inconsistent", "consistent") if conclusion is None else ("entailed", "not entailed")
    return _explain(engine, conclusion, words)


def explain_answer(engine: Engine, query: ConjunctiveQuery, answer: Sequence[str] | None) -> Explanation:
    """Why this row is an answer. Without a row, the alphabetically first answer is taken."""
    kb = engine.kb
    if answer is not None or not query.answer:
        given = [answer] if isinstance(answer, str) else answer or ()
        row, label = [read_term(term, kb.prefixes) for term in given], "an answer"
    else:
        answers = engine.answer(query)
        if not len(answers.rows):
            return Explanation(False if answers.complete else None, ("", "no answers"), answers.reasons)
        row = min([kb.terms[number] for number in numbers] for numbers in answers.rows.tolist())
        label = f"the first answer of {len(answers.rows):,}"
    target = with_answer(query, row)
    engine.require_consistency()  # Otherwise every row is an answer.
    shown = " ".join(shorten(term, kb.prefixes) for term in row)
    words = (f"{shown} is {label}", f"{shown} is not an answer") if row else ("entailed", "not entailed")
    return _explain(engine, target, words, row)


def _explain(
    engine: Engine,
    target: Sequence[Axiom] | ConjunctiveQuery | None,
    words: tuple[str, str],
    row: Sequence[Term] = (),
) -> Explanation:
    found = explain(engine, target)
    lines = [(render(axiom, engine.kb.prefixes), file) for axiom, file in found.lines]
    return Explanation(found.holds, words, found.reasons, lines, found.minimal, map(to_rdflib, row))
