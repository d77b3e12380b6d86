"""`stated` gives the rows of an independent SPARQL engine, copies included, and `certain` loses none."""

import random
import re
from collections import Counter

import pyoxigraph
import pytest
from sparql.support import PROLOGUE, ask, load, written

from owlbound.engine import Engine

NAMES = [":a", ":b", ":c", ":A", ":B"]
SCHEMA = [
    ":A rdfs:subClassOf :B .",
    ":A a owl:Class ; rdfs:label 'A' .",
    ":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom :B ] .",
    ":B rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :q ; owl:minCardinality 1 ] .",
    ":q rdfs:domain [ a owl:Class ; owl:unionOf ( :A :B ) ] .",
    ":p rdfs:subPropertyOf :q ; a owl:ObjectProperty .",
    ":p owl:inverseOf :q .",
    ":a owl:sameAs :b .",
    ":c a owl:NamedIndividual , [ owl:onProperty :p ; owl:someValuesFrom :A ] .",
    ":a :p ( :b 1 ) .",
    ":b :p 'text' .",
    "<urn:o> a owl:Ontology ; :p :a .",
    "[] a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty :p ; owl:annotatedTarget :c ; :v 1 .",
]
ENDS = ["?x", "?y", "?z"]
# pyoxigraph drops copies beneath an alternative or a negated set, so these are compared as sets.
SET_PATHS = ["(:p|^:q)", "!(:p|a)", "(:p/:v|:q)", "!^:q"]
PATHS = [":p+", ":p/:q", "(:p|:q)+", ":q/:p*", "rdfs:subClassOf+", "owl:unionOf/rdf:rest*/rdf:first"]
PREDICATES = [
    ":p",
    ":q",
    ":p",
    ":q",
    "a",
    "a",
    "?k",
    "?k",
    ":v",
    "rdfs:subClassOf",
    "rdfs:domain",
    "rdf:first",
]


def random_data(rng):
    """No triple is in two graphs, as pyoxigraph's union of graphs would have it twice."""
    triples = {
        f"{rng.choice(NAMES[:3])} {p} {rng.choice(NAMES[:3])} ." for p in (":p", ":q") for _ in range(4)
    }
    triples |= {f"{rng.choice(NAMES[:3])} a {rng.choice(NAMES[3:])} ." for _ in range(3)}
    triples |= {f"{rng.choice(NAMES)} :v {rng.randint(0, 2)} ." for _ in range(3)}
    triples = [*sorted(triples), *rng.sample(SCHEMA, 7)]
    return "\n".join(f"{rng.choice(['', ':g', ':h'])} {{ {triple} }}" for triple in triples)


def random_triple(rng):
    subject, target = rng.choice([*ENDS, "?x", "[]"]), rng.choice([*ENDS, "?y", "[]"])
    return rng.choice(
        [
            *[f"{subject} {rng.choice(PREDICATES)} {target} ."] * 4,
            f"{rng.choice(NAMES)} {rng.choice(PREDICATES)} {target} .",
            f"{subject} ?k {rng.choice([*NAMES, 'owl:Class', '1'])} .",
            f"{subject} a {rng.choice([':A', ':B', 'owl:Class', 'owl:Restriction', 'owl:Axiom'])} .",
            f"{subject} {rng.choice(PATHS + SET_PATHS)} {target} .",
            f"{subject} ?k [ owl:onProperty {target} {rng.choice(['', '; owl:someValuesFrom ?z'])} ] .",
            f"{subject} rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom {target} ] .",
        ]
    )


def random_group(rng, depth, monotone):
    parts = [random_triple(rng)]
    for _ in range(rng.randint(0, 2)):
        inner = random_group(rng, depth - 1, monotone) if depth else f"{{ {random_triple(rng)} }}"
        options = [
            random_triple(rng),
            f"FILTER({rng.choice(['isIRI(?x)', '?x != ?y', '!isBlank(?y)', 'isLiteral(?y) || ?x = :a'])})",
            f"FILTER EXISTS {{ {random_triple(rng)} }}",
            f"{inner} UNION {{ {random_triple(rng)} }}",
            f"{{ SELECT {rng.choice(['', 'DISTINCT'])} ?x ?y {inner} }}",
            f"GRAPH {rng.choice(['?g', ':g'])} {{ {random_triple(rng)} }}",
        ]
        if not monotone:
            options += [
                f"OPTIONAL {inner}",
                f"MINUS {inner}",
                f"FILTER NOT EXISTS {{ {random_triple(rng)} }}",
                f"GRAPH ?g {{ {random_triple(rng)} OPTIONAL {{ {random_triple(rng)} }} }}",
            ]
        parts.append(rng.choice(options))
    return "{ " + " ".join(parts) + " }"


def random_query(rng, monotone):
    dataset = rng.choice(["", "", "", "FROM :g FROM :h FROM NAMED :h"])
    group = random_group(rng, 1, monotone)
    if any(path in group for path in SET_PATHS):
        return f"SELECT DISTINCT ?x ?y ?g {dataset} {group}"
    if monotone or rng.random() < 0.7:
        return f"SELECT {rng.choice(['?x', '?x ?y ?g', '?y ?z ?k'])} {dataset} {group}"
    return f"SELECT ?x (COUNT(*) AS ?n) {dataset} {group} GROUP BY ?x"


def counted(rows):
    return Counter(tuple(re.sub(r"^_:.*", "[]", cell) for cell in row) for row in rows)


def ours(engine, text, semantics):
    result = ask(engine, text, semantics)
    assert result.complete, text
    return counted(line.split("\t") for line in written(result, "tsv").split("\n")[1:-1])


@pytest.mark.parametrize("seed", range(5))
def test_against_pyoxigraph(seed, tmp_path):
    rng = random.Random(seed)
    data, store = random_data(rng), pyoxigraph.Store()
    store.load(PROLOGUE + data, pyoxigraph.RdfFormat.TRIG)
    engine, with_rows, with_more = Engine(load(tmp_path, data)), 0, 0
    try:
        for monotone in [False, True] * 12:
            text = random_query(rng, monotone)
            solutions = store.query(PROLOGUE + text, use_default_graph_as_union="FROM" not in text)
            expected = counted(["" if term is None else str(term) for term in row] for row in solutions)
            assert ours(engine, text, "stated") == expected, text
            with_rows += bool(expected)
            if monotone:
                certain = ours(engine, text, "certain")
                assert certain.keys() >= expected.keys(), text
                with_more += certain.keys() > expected.keys()
    finally:
        engine.close()
    assert with_rows >= 4 and with_more >= 1
