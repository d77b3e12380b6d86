"""Both definite verdicts, and the query base, hold up against the reasoner on generated ontologies."""

import random

import pytest
from rewrite import generated
from rewrite.engines import knowledge

from owlbound.completeness import completeness, query_base
from owlbound.completeness.rl import split
from owlbound.engine import Engine
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.atoms import ClassAtom, ConjunctiveQuery, PropertyAtom
from owlbound.model.errors import InconsistentError
from owlbound.syntax.profiles import in_rl


def answers(axioms, facts, queries, stages=None):
    engine = Engine(knowledge([*axioms, *facts]), stages=stages, timeout=30)
    try:
        assert engine.check().holds is not None
        found = [engine.answer(query) for query in queries]
        assert all(each.complete for each in found)
        tables = [each.rows.tolist() for each in found]
        return [{tuple(engine.kb.terms[number] for number in row) for row in rows} for rows in tables]
    finally:
        engine.close()


def missed(axioms, facts, queries):
    rl = [part for axiom in axioms for part in split(axiom) if in_rl(part)]
    pairs = zip(answers(axioms, facts, queries), answers(rl, facts, queries, ["datalog"]), strict=True)
    return [certain - found for certain, found in pairs]


def many_islands(rng):
    """Small data sets side by side: the fewer facts an individual has, the likelier is a miss."""
    facts = []
    for island in range(12):
        names = {name: name if island == 0 else f"{name[:-1]}{island}>" for name in generated.INDIVIDUALS}
        for fact in generated.data(rng):
            facts.append(type(fact)(*(names.get(value, value) for value in vars(fact).values())))
    return facts


def check(seed):
    rng = random.Random(seed)
    axioms = generated.ontology(rng, others=seed % 3)
    queries = [generated.query(rng) for _ in range(3)]
    engine = Engine(knowledge(axioms), timeout=10)
    verdicts, base = [completeness(engine, query) for query in queries], query_base(engine)
    engine.close()

    safe = [ConjunctiveQuery(("?x",), (ClassAtom(ex.Class(name), "?x"),)) for name in sorted(base.classes)]
    for name in sorted(base.properties):
        safe.append(ConjunctiveQuery(("?x", "?y"), (PropertyAtom(ex.ObjectProperty(name), "?x", "?y"),)))
    for query, verdict in zip(queries, verdicts, strict=True):
        if verdict.holds:
            safe.append(query)
        elif verdict.holds is False:
            assert verdict.missed in missed(axioms, verdict.counterexample, [query])[0], seed
    same = ax.SameIndividual(tuple(generated.INDIVIDUALS[:2]))
    compared = 0
    for facts in many_islands(rng), [*generated.data(rng), same]:
        try:
            assert missed(axioms, facts, safe) == [set()] * len(safe), seed
        except InconsistentError:
            continue
        compared += len(safe)
    return [verdict.holds for verdict in verdicts], compared


@pytest.mark.oracle
@pytest.mark.parametrize(("first", "undecided"), [(0, 2), (3, 4)])
def test_verdicts_agree_with_the_reasoner(first, undecided):
    found, compared = zip(*map(check, range(first, first + 3)), strict=True)
    verdicts = [verdict for each in found for verdict in each]
    assert {*verdicts} >= {True, False} and verdicts.count(None) <= undecided
    assert sum(compared) >= 15
