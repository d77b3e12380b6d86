"""Without an ontology and under ground semantics, the answers are those of any triple store."""

import random

import pyoxigraph
import pytest
from sparql.support import PROLOGUE, FactEngine, ask, load, written

PEOPLE = [":a", ":b", ":c", ":d"]
NODES = ["?x", "?y", "?z"]
NUMBERS = ["?m", "?n"]


def random_data(rng):
    facts = [f"{name} a {rng.choice([':A', ':B'])} ." for name in PEOPLE]
    facts += [f"{rng.choice(PEOPLE)} {p} {rng.choice(PEOPLE)} ." for p in (":p", ":q") for _ in range(4)]
    facts += [f"{rng.choice(PEOPLE)} :v {rng.randint(0, 3)} ." for _ in range(4)]
    return "\n".join([*facts, f"{rng.choice(PEOPLE)} rdfs:label 'one' ."])


def random_triple(rng):
    first, second = rng.choice(NODES), rng.choice([*NODES, *NODES, ":a", "[]"])
    path = rng.choice([":p+", "^:q", ":p/:q", "(:p/^:q)+", "(:p|:q)+"])
    return rng.choice(
        [
            f"{first} a {rng.choice([':A', ':B'])} .",
            f"{first} {rng.choice([':p', ':q'])} {second} .",
            f"{first} {rng.choice([':p', ':q'])} {second} .",
            f"{first} :v {rng.choice(NUMBERS)} .",
            f"{first} rdfs:label ?label .",
            f"{first} {path} {second} .",
        ]
    )


def random_condition(rng, depth):
    options = [
        " ".join(map(rng.choice, [NUMBERS, ["<", ">=", "=", "!="], [*NUMBERS, "1", "?m * 2 -1"]])),
        f"{rng.choice(NODES)} {rng.choice(['=', '!='])} {rng.choice([*NODES, ':b'])}",
        f"BOUND({rng.choice(NODES + NUMBERS)})",
        f"{rng.choice(NODES)} {rng.choice(['IN', 'NOT IN'])} (:a, :c)",
        f"COALESCE(?m, ?n, 2) > {rng.randint(0, 2)}",
    ]
    if depth:
        inner = f"{random_triple(rng)} {rng.choice(['', random_triple(rng), f'FILTER({options[0]})'])}"
        options += [f"{rng.choice(['', 'NOT'])} EXISTS {{ {inner} }}"] * 3
        options += [f"!({random_condition(rng, depth - 1)})"]
        options += [
            f"({random_condition(rng, depth - 1)}) {c} ({random_condition(rng, 0)})" for c in ("&&", "||")
        ]
    return rng.choice(options)


def random_group(rng, depth):
    parts = [random_triple(rng)]
    for _ in range(rng.randint(0, 2)):
        kind = rng.randrange(9 if depth else 3)
        inner = random_group(rng, depth - 1) if depth else ""
        parts += [
            [
                random_triple(rng),
                f"FILTER({random_condition(rng, 1)})",
                f"VALUES (?x ?m) {{ (:a UNDEF) ({rng.choice(PEOPLE)} 1) (UNDEF 2) }}",
                f"OPTIONAL {inner}",
                f"OPTIONAL {inner}",
                f"MINUS {inner}",
                f"{inner} UNION {{ {random_triple(rng)} }}",
                f"{{ SELECT {rng.choice(['', 'DISTINCT'])} ?x ?m {inner} }}",
                f"{{ SELECT ?x (COUNT(*) AS ?count) {inner} GROUP BY ?x }}",
            ][kind]
        ]
    return "{ " + " ".join(parts) + " }"


def random_query(rng):
    head, tail = rng.choice(
        [
            ("?x ?y ?m", ""),
            ("?x ?count ?label", ""),
            ("?z (IF(?m > 1, ?m + ?n, ?x) AS ?e)", ""),
            ("?x (COUNT(?y) AS ?c) (COUNT(DISTINCT ?z) AS ?d)", "GROUP BY ?x"),
            ("(SUM(COALESCE(?m, 1)) AS ?s) (MAX(COALESCE(?n, 0)) AS ?t)", ""),
            ("?x ?m", "ORDER BY DESC(?m) ?x LIMIT 3"),
        ]
    )
    return f"{PROLOGUE} SELECT DISTINCT {head} {random_group(rng, 2)} {tail}"


def cells(result):
    return {tuple(line.split("\t")) for line in written(result, "tsv").split("\n")[1:-1]}


@pytest.mark.parametrize("seed", range(60))
def test_the_rows_are_those_of_a_triple_store(seed, tmp_path):
    rng = random.Random(seed)
    data, text = random_data(rng), random_query(rng)
    store = pyoxigraph.Store()
    store.load(PROLOGUE + data, pyoxigraph.RdfFormat.TURTLE)
    expected = {tuple("" if term is None else str(term) for term in row) for row in store.query(text)}
    result = ask(FactEngine(load(tmp_path, data)), text, "ground")
    assert cells(result) == expected
    assert result.complete and len(result) == len(expected)


@pytest.mark.parametrize("seed", range(60))
def test_an_incomplete_result_claims_nothing_false(seed, tmp_path):
    rng = random.Random(seed)
    kb, text = load(tmp_path, random_data(rng)), random_query(rng)
    truth = set(ask(FactEngine(kb), text))
    result = ask(FactEngine(kb, doubted=[rng.choice("abcdqB")], bounded=rng.random() < 0.7), text)
    assert not result.complete or set(result) == truth
    assert not result.bounded or truth <= {*result, *result.undecided}
    assert set(result) <= truth or any("not guaranteed" in reason for reason in result.reasons)
