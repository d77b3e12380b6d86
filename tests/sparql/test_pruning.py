"""Skipping candidates changes nothing: a variable's values are those with which the ASK is true."""

import random

import pytest
from sparql.support import ask, load, shown

from owlbound.engine import Engine

CLASSES, PROPERTIES = [":A", ":B", ":C"], [":p", ":q", ":r"]
AXIOMS = [
    "{c} rdfs:subClassOf {d}",
    "{c} owl:disjointWith {d}",
    "{c} owl:equivalentClass [ a owl:Restriction ; owl:onProperty {p} ; owl:someValuesFrom {d} ]",
    "{c} rdfs:subClassOf [ a owl:Restriction ; owl:onProperty {p} ; owl:allValuesFrom {d} ]",
    "{p} rdfs:subPropertyOf {q}",
    "{p} owl:inverseOf {q}",
    "{p} rdfs:domain {c}",
    "{p} rdfs:range {c}",
    "{p} a owl:FunctionalProperty",
    ":i a {c}",
    ":i {p} :j",
]
PATTERNS = {
    "{} rdfs:subClassOf :A": CLASSES,
    ":A owl:equivalentClass {}": CLASSES,
    "{} owl:disjointWith :B": CLASSES,
    ":p rdfs:domain {}": CLASSES,
    ":i a {}": CLASSES,
    "{} rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom owl:Thing ]": CLASSES,
    "{} rdfs:subPropertyOf :p": PROPERTIES,
    ":p owl:equivalentProperty {}": PROPERTIES,
    "{} owl:inverseOf :q": PROPERTIES,
    "{} rdfs:range :A": PROPERTIES,
}


def random_ontology(rng):
    lines = [f"{name} a owl:Class" for name in CLASSES] + [
        f"{name} a owl:ObjectProperty" for name in PROPERTIES
    ]
    for axiom in rng.choices(AXIOMS, k=7):
        (c, d), (p, q) = rng.sample(CLASSES, 2), rng.sample(PROPERTIES, 2)
        lines.append(axiom.format(c=c, d=d, p=p, q=q))
    return " .\n".join(lines) + " ."


def compare(engine, patterns):
    for pattern in patterns:
        names = PATTERNS[pattern]
        result = ask(engine, f"SELECT ?v {{ {pattern.format('?v')} }}")
        expected = [name for name in names if ask(engine, f"ASK {{ {pattern.format(name)} }}")]
        assert result.complete
        assert [name for name in shown(result) if name in names] == expected, pattern


@pytest.mark.oracle("answer", "check", "entails")
@pytest.mark.parametrize("seed", range(2))
def test_values_agree_with_one_question_for_each_name(seed, tmp_path):
    engine = Engine(load(tmp_path, random_ontology(random.Random(seed))))
    try:
        compare(engine, PATTERNS)
    finally:
        engine.close()
