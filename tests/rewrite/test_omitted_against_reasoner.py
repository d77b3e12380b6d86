"""Beyond ELHI a rewriting stays sound, and it is exact unless it names an axiom."""

import random

from rewrite import generated
from rewrite.engines import knowledge, on_clingo

from owlbound.engine import Engine
from owlbound.rewrite import rewrite


def compare(seed):
    """Returns, for each query that the reasoner settled, whether the rewriting named an axiom."""
    rng = random.Random(seed)
    axioms = generated.ontology(rng)[:4] + [generated.other_axiom(rng) for _ in range(2)]
    facts, named = generated.data(rng), []
    engine = Engine(knowledge(axioms + facts), timeout=10)
    try:
        for query in [generated.query(rng) for _ in range(8)] if engine.check().holds else []:
            answers, rewriting = engine.answer(query), rewrite(knowledge(axioms), query, "asp")
            if answers.complete:
                certain = {tuple(engine.kb.terms[number] for number in row) for row in answers.rows.tolist()}
                found = on_clingo(rewriting.text, facts)
                assert found <= certain if rewriting.omitted else found == certain, seed
                named.append(bool(rewriting.omitted))
    finally:
        engine.close()
    return named


def test_a_rewriting_that_names_no_axiom_is_exact():
    assert {named for seed in range(6) for named in compare(seed)} == {True, False}
