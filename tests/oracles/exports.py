"""Runs exported programs on stock clingo, and reads each result as the bound that its encoding promises."""

from contextlib import contextmanager
from unittest.mock import patch

import clingo
from oracles.judging import WITHOUT_HERMIT, Claim, Truth, disagreements, knowledge_base

from owlbound.asp.clingo import Clingo
from owlbound.model.atoms import ConjunctiveQuery
from owlbound.tasks.export import export
from owlbound.tasks.profile import profile

LOWER = "datalog", "rsa"
ENCODINGS = *LOWER, "models", "strengthened"


def faults_in_exports(axioms, questions, encodings, judge, tight):
    """Against the oracles and against the engine. `tight` counts the bounds that are just the answers."""
    queries = [each for each in questions if isinstance(each, ConjunctiveQuery)]
    truth, found = Truth(axioms, queries, None), []
    if not truth.has_model:
        return []
    by_stages = {"engine": judge.claims(axioms, queries, WITHOUT_HERMIT[-1])}
    judge.tally.add(by_stages)
    with _sharing(judge.solvers):
        is_rsa = not profile(knowledge_base(axioms)).violations["RSA"]
        for encoding in encodings:
            by_stages[encoding] = claims = {
                query: exported_claim(knowledge_base(axioms), query, encoding, is_rsa) for query in queries
            }
            found += truth.faults(claims, encoding)
            for query, claimed in claims.items():
                known = by_stages["engine"].get(query)
                bound = claimed.lower if encoding in LOWER else claimed.upper
                tight[encoding] += bool(known and known.exact and known.lower and bound == known.lower)
    return found or list(disagreements(by_stages))


@contextmanager
def _sharing(solvers):
    """Starting a worker for each export would take most of the time."""
    with patch("owlbound.engine.engine.Solvers", lambda: solvers), patch.object(Clingo, "close"):
        yield


def exported_claim(kb, query, encoding, is_rsa=False):
    exported = export(kb, encoding, query)
    rows = _answers(exported.text, "--enum-mode=cautious" if encoding == "models" else "--enum-mode=auto")
    if encoding in LOWER:
        return Claim(rows, rows if encoding == "rsa" and is_rsa and not exported.reasons else None)
    return Claim(frozenset(), None if exported.reasons else rows, reasons=exported.reasons)


def _answers(text, mode):
    control = clingo.Control(["--warn=none", "--solve-limit=20000", "--models=0", mode])
    control.add("base", [], text)
    control.ground([("base", [])])
    found = [None]
    control.solve(on_model=lambda model: found.append(model.symbols(shown=True)))
    if found[-1] is None:
        return None
    return frozenset(tuple(map(_term, each.arguments)) for each in found[-1] if each.name == "answer")


def _term(symbol):
    if symbol.type == clingo.SymbolType.String:
        return f"<{symbol.string}>"
    return "_:" * (symbol.name == "blank") + symbol.arguments[0].string
