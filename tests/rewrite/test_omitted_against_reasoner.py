"""Beyond ELHI a rewriting stays sound, and it is exact unless it names an axiom."""

import random
from collections import Counter

import pytest
from rewrite import generated
from rewrite.engines import knowledge, on_clingo

from owlbound.engine import Engine
from owlbound.model.atoms import ClassAtom, ConjunctiveQuery
from owlbound.rewrite import rewrite


def compare(seed):
    """Returns, for each query, whether the rewriting named an axiom and whether there were answers."""
    rng = random.Random(seed)
    axioms = generated.ontology(rng)[:4] + [generated.other_axiom(rng) for _ in range(2)]
    facts, cases = generated.data(rng), []
    engine = Engine(knowledge(axioms + facts), timeout=30)
    try:
        consistent = engine.check().holds
        assert consistent is not None, seed
        queries = [generated.query(rng) for _ in range(8)]  # few of these have answers
        queries += [ConjunctiveQuery(("?x",), (ClassAtom(each, "?x"),)) for each in generated.CLASSES]
        for query in queries if consistent else []:
            answers, rewriting = engine.answer(query), rewrite(knowledge(axioms), query, "asp")
            assert answers.complete, (seed, answers.reasons)
            certain = {tuple(engine.kb.terms[number] for number in row) for row in answers.rows.tolist()}
            found = on_clingo(rewriting.text, facts)
            assert found <= certain if rewriting.omitted else found == certain, seed
            cases.append((bool(rewriting.omitted), bool(certain)))
    finally:
        engine.close()
    return cases


@pytest.mark.oracle
def test_a_rewriting_that_names_no_axiom_is_exact():
    cases = [case for seed in range(5, 12) for case in compare(seed)]
    with_answers = Counter(named for named, has_answers in cases if has_answers)
    assert len(cases) >= 50 and with_answers[True] >= 10 and with_answers[False] >= 10, with_answers
