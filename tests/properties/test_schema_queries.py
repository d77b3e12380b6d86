"""Schema queries in bulk against one `entails` for each candidate, which the oracles test in turn."""

from random import Random
from unittest.mock import patch

import pytest
from oracles.hunt import small_case
from oracles.judging import knowledge_base
from oracles.notation import PREFIXES
from sparql.support import PROLOGUE, ask

from owlbound.engine import Engine


def on(property, kind, filler):
    return f"[ owl:onProperty {property} ; owl:{kind} {filler} ]"


def counted(property, bound, count, filler):
    return f"[ owl:onProperty {property} ; owl:{bound}QualifiedCardinality {count} ; owl:onClass {filler} ]"


SOME, ONLY = "someValuesFrom", "allValuesFrom"
PATTERNS = [
    "?p rdfs:domain ?c",
    "?p rdfs:range ?c",
    "?p rdfs:subPropertyOf ?q",
    "?p owl:equivalentProperty ?q",
    "?p owl:inverseOf ?q",
    "?p rdfs:subPropertyOf [ owl:inverseOf ?p ]",
    "?c owl:disjointWith ?d",
    "?c owl:disjointWith ?c",
    f"?c owl:disjointWith {on('?p', SOME, ':B')}",
    f"?p rdfs:domain {on(':r', SOME, '?c')}",
    f"?p rdfs:range {on(':r', ONLY, '?c')}",
    f"?c rdfs:subClassOf {on(':r', SOME, '?d')}",
    f":A rdfs:subClassOf {on('?p', SOME, '?d')}",
    f":A rdfs:subClassOf {on('?p', SOME, on(':r', SOME, '?d'))}",
    f":A rdfs:subClassOf [ owl:intersectionOf ( ?c {on(':r', SOME, '?d')} ) ]",
    f"?c rdfs:subClassOf {on('?p', SOME, '?c')}",
    f"?c rdfs:subClassOf {on(':r', ONLY, '?d')}",
    f"?c rdfs:subClassOf {on('?p', ONLY, ':B')}",
    f":A rdfs:subClassOf {on('?p', ONLY, '?d')}",
    f"?c rdfs:subClassOf {on('?p', 'hasValue', ':a')}",
    f"?c rdfs:subClassOf {on('?p', 'hasValue', '1')}",
    f"?c rdfs:subClassOf {on('?p', 'hasSelf', 'true')}",
    f"?c rdfs:subClassOf {on('?p', 'maxCardinality', 1)}",
    f"?c rdfs:subClassOf {on('?p', 'minCardinality', 0)}",
    f"?c rdfs:subClassOf {counted(':r', 'min', 2, '?d')}",
    f":A rdfs:subClassOf {counted('?p', 'max', 1, '?d')}",
    "?c rdfs:subClassOf [ owl:unionOf ( :B ?d ) ]",
    "?c rdfs:subClassOf [ owl:complementOf ?d ]",
    "?c rdfs:subClassOf [ owl:oneOf ( :a :unheard ) ]",
    "[ owl:oneOf ( :a ) ] rdfs:subClassOf ?c",
    f"{on('?p', SOME, '?c')} rdfs:subClassOf :B",
    f"{on(':r', ONLY, '?c')} rdfs:subClassOf ?d",
    f"?c owl:equivalentClass {on(':r', SOME, '?d')}",
    f"owl:Nothing owl:equivalentClass {on('?p', SOME, '?d')}",
    "?c owl:equivalentClass [ owl:intersectionOf ( :A ?d ) ]",
]
CASES = [("el", 2), ("horn", 1), ("nominals", 2), ("chains", 2), ("cases", 3), ("counting", 2), ("data", 3)]


def narrowing_always():
    """So that a few names take the ways that are meant for thousands."""
    return (
        patch.multiple("owlbound.tasks.schema.search", _FEW=0, _MOST_IN_BATCH=4),
        patch.multiple("owlbound.tasks.schema.overlaps", _FEWEST_BLOCKS=0, _WIDEST=2),
    )


def outcome(engine, pattern):
    result = ask(engine, f"{PROLOGUE} PREFIX : <{PREFIXES['']}> SELECT * {{ {pattern} }}", "ground")
    return sorted(map(tuple, result)), result.complete


def outcomes(engine, pattern):
    """By the search, in bulk, and in bulk with narrowing."""
    with patch("owlbound.sparql.matching.schema._INCLUSIONS", ()):
        expected = outcome(engine, pattern)
    first, second = narrowing_always()
    with first, second:
        narrowed = outcome(engine, pattern)
    return expected, outcome(engine, pattern), narrowed


@pytest.mark.oracle("entails")
@pytest.mark.parametrize("number", range(len(CASES)))
def test_bulk_gives_what_the_search_gives(solvers, number):
    engine = Engine(knowledge_base(small_case(*CASES[number])[1]), solvers=solvers, timeout=60)
    for pattern in Random(0).sample(PATTERNS, len(PATTERNS))[number :: len(CASES)]:
        expected, *found = outcomes(engine, pattern)
        assert expected[1], pattern
        assert found == [expected, expected], pattern
