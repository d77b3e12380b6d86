"""Each format finds exactly the answers of an independent chase, on generated ELHI ontologies."""

import random

import pytest
from rewrite import generated
from rewrite.chase import Chase
from rewrite.engines import knowledge, run

from owlbound.model.errors import InputError
from owlbound.rewrite import rewrite, rewriting


def compare(seed):
    """Returns whether the case needed an unnamed individual, and whether it had a finite union."""
    rng = random.Random(seed)
    axioms, datasets = generated.ontology(rng), [generated.data(rng) for _ in range(3)]
    query = generated.planted_query(rng, Chase(axioms, datasets[0], 3)) if seed % 3 else generated.query(rng)
    rewritings = {"asp": rewrite(knowledge(axioms), query, "asp")}
    for format in "ucq", "sparql":
        try:
            rewritings[format] = rewrite(knowledge(axioms), query, format)
        except InputError as error:
            assert "recursive" in str(error), seed
    unnamed = False
    for facts in datasets:
        found = run("asp", rewritings["asp"].text, facts)
        # The chase finds more as it deepens. It must never pass the rewriting, and must reach it.
        for depth in range(3, 9):
            expected = Chase(axioms, facts, depth).answers(query)
            if not expected < found:
                break
        for format, each in rewritings.items():
            assert (run(format, each.text, facts), each.omitted) == (expected, ()), (seed, format)
        unnamed |= expected != Chase(axioms, facts, 0).answers(query)
    return unnamed, "ucq" in rewritings


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_rewritings_agree_with_the_chase(first, monkeypatch):
    monkeypatch.setattr(rewriting, "MAX_RECURSIVE_STEPS", 50_000)
    unnamed, finite = zip(*map(compare, range(first, first + 50)), strict=True)
    assert sum(unnamed) >= 10
    assert 10 <= sum(finite) < 50
