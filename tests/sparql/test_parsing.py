import random
import subprocess
import sys

import pyoxigraph
import pytest
from rdflib import BNode, Graph, URIRef
from rdflib.compare import isomorphic
from sparql.support import PREFIXES, PROLOGUE

from owlbound.model.errors import InputError
from owlbound.sparql import parse
from owlbound.sparql.algebra import is_hidden
from owlbound.sparql.parsing.general import parse_general
from owlbound.sparql.parsing.plain import parse_plain
from owlbound.sparql.parsing.tokens import MAX_NESTING, scan

NAMES = [":a", ":b.c", ":", ":1", r":x\-y", ":%41", ":é", "<urn:x#y>", "owl:Thing"]
LITERALS = [
    *("1", "-01", "+2", "1.50", "-.5", "1e3", "-1.E-3", "true", "false", '""', "'#'", '"a\tb"', '"x"@en-GB'),
    *(
        '"007"^^xsd:int',
        '"a"^^xsd:string',
        r'"\"\\\n"',
        r'"\u00e9abcd"',
        '"""a\n"b" """',
        "'''it's'''",
        '","',
    ),
]
VARIABLES = ["?x", "$x", "?y", "?é1"]


def random_node(rng, depth, subject=False):
    if depth and rng.random() < 0.3:
        return f"[ {random_properties(rng, depth - 1)} ]"
    return rng.choice(
        rng.choice([NAMES, VARIABLES, ["[]", "_:b", "_:c.d"], VARIABLES if subject else LITERALS])
    )


def random_properties(rng, depth):
    lists = (
        rng.choice(["a", ":p", "<urn:q>", "?p"])
        + " "
        + " , ".join(random_node(rng, depth) for _ in range(rng.randint(1, 2)))
        for _ in range(rng.randint(1, 2))
    )
    return rng.choice([" ; ", " ;; ", " ; # why\n"]).join(lists) + rng.choice(["", "", " ;"])


def random_body(rng):
    statements = [
        f"{random_node(rng, 2, True)} {random_properties(rng, 2)}" for _ in range(rng.randint(0, 2))
    ]
    statements += [f"[ {random_properties(rng, 1)} ]"] * (rng.random() < 0.2)
    return "{ " + " . ".join(statements) + rng.choice([" }", " . }" if statements else "}"])


def random_query(rng):
    head = rng.choice(["ASK", "ask where", "SELECT *", "select distinct ?y ?x", "SELECT REDUCED ?z WHERE"])
    return f"{head} {random_body(rng)}"


def as_graph(triples):
    graph = Graph()
    for triple in triples:
        graph.add(tuple(BNode(t) if is_hidden(t) else URIRef("urn:" + t.encode().hex()) for t in triple))
    return graph


def assert_agree(plain, general):
    assert (plain.form, plain.select.variables) == (general.form, general.select.variables)
    assert isomorphic(as_graph(plain.select.source.triples), as_graph(general.select.source.triples))


@pytest.mark.parametrize("seed", range(60))
def test_both_parsers_read_a_plain_query_alike(seed):
    scanned = scan(random_query(random.Random(seed)), PREFIXES, "q")
    assert_agree(parse_plain(scanned), parse_general(scanned))


@pytest.mark.parametrize("text", NAMES + LITERALS)
def test_a_constant_is_read_as_a_turtle_parser_reads_it(text):
    (triple,) = pyoxigraph.parse(f"{PROLOGUE} :s :p {text} .", pyoxigraph.RdfFormat.TURTLE)
    assert parse(f"ASK {{ :s :p {text} }}", PREFIXES).select.source.triples[0][2] == str(triple.object)
    assert parse(f"ASK {{ VALUES ?v {{ {text} }} }}", PREFIXES).select.source.rows == ((str(triple.object),),)


RICH = (
    "SELECT ?x ( COUNT ( DISTINCT ?y ) AS ?n ) { ?x :p / ^ :q * | ! ( a | ^ :r ) ( 1 ?y ) . "
    "OPTIONAL { ?x :r ?z FILTER ( ?z IN ( 1 , -2 ) && NOT EXISTS { ?z a [] } ) } "
    "{ SELECT * { VALUES ( ?a ?b ) { ( 1 UNDEF ) } } } UNION { BIND ( xsd:integer ( 'a' ) AS ?c ) } "
    "MINUS { } } GROUP BY ?x HAVING ( ?n > 1 ) ORDER BY ?x LIMIT 3"
)


def damaged(rng):
    words = rng.choice([RICH, random_query(rng)]).split(" ")
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(words))
        words[at : at + rng.randint(0, 2)] = rng.choice([[], [rng.choice(words)], [rng.choice(RICH.split())]])
        words = words or ["ASK"]
    return " ".join(words)


@pytest.mark.parametrize("seed", range(150))
def test_a_damaged_query_is_parsed_or_refused(seed):
    text = damaged(random.Random(seed))
    try:
        query = parse(text, PREFIXES, "q.rq")
    except InputError as error:
        assert error.file == "q.rq" and error.line
    else:
        scanned = scan(text, PREFIXES, "q.rq")
        if parse_plain(scanned):
            assert_agree(query, parse_general(scanned))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "empty"),
        ("SELEC ?x { }", 1, "'SELEC'"),
        ("SELECT ?x {\n ?x a :A .\n ?x :p\n}", 4, "'}'"),
        ("SELECT ?x {\n ?x a :A\n ?x :p ?y }", 3, "'?x'"),
        ("SELECT ?x {\n OPTIONAL {\n ?x :p ?y\n FILTER(?y > ) } }", 4, "')'"),
        ("SELECT ?x {\n ?x a ex:A }", 2, "prefix 'ex:'"),
        ("SELECT ?x\n{ ?x a :A", 2, "'{' is never closed"),
        ('ASK {\n ?x :p "a }', 2, "string is never closed"),
        (r'ASK { ?x :p "\d" }', 1, "escape"),
        (r'ASK { ?x :p "\uD800" }', 1, "Unicode"),
        ("ASK {\n SERVICE :endpoint { ?x ?p ?y } }", 2, "SERVICE is not supported"),
        ("ASK { _:a :p ?x\n OPTIONAL { _:a :q ?y } }", 1, "_:a occurs in two basic graph patterns"),
        ("INSERT DATA { :a :p :b }", 1, "updates"),
        ("ASK {\n FILTER(:f(1)) }", 2, "function"),
        ("ASK { FILTER(COUNT(?x) > 1) }", 1, "COUNT belongs"),
        ("SELECT ?x (COUNT(?y) AS ?n) { ?x :p ?y }", 1, "?x is selected"),
        ("ASK { ?x :p ?y BIND(1 AS ?y) }", 1, "already in use"),
        ("ASK {\n VALUES (?x ?y) { (1) } }", 2, "one value for each"),
        ("ASK " + "{" * 5000 + "}" * 5000, 1, "nested"),
    ],
)
def test_a_bad_query_is_refused_with_its_place_and_cause(text, line, cause):
    with pytest.raises(InputError) as refusal:
        parse(text, PREFIXES, "q.rq")
    assert (refusal.value.file, refusal.value.line) == ("q.rq", line)
    assert cause in refusal.value.cause


def test_the_deepest_allowed_query_and_a_long_one_are_parsed():
    depth, frames = MAX_NESTING - 2, sys.getrecursionlimit()
    assert parse("ASK { FILTER(" + "ABS(" * depth + "1" + ")" * depth + ") }", {}).form == "ask"
    triples = " . ".join(f"?x :p ?y{number}" for number in range(200))
    assert len(parse(f"ASK {{ {triples} }} LIMIT 1", PREFIXES).select.source.triples) == 200
    assert sys.getrecursionlimit() == frames


def test_base_and_prefixes_of_the_query_come_first():
    query = parse("BASE <http://a.example/b/c> PREFIX : <d#> ASK { <../e> :p <#> }", PREFIXES)
    expected = "<http://a.example/e>", "<http://a.example/b/d#p>", "<http://a.example/b/c#>"
    assert query.select.source.triples == (expected,)


def test_a_plain_query_needs_no_rdflib():
    script = (
        "import sys, owlbound.sparql as s; s.parse('ASK { ?x a [] }', {}); sys.exit('rdflib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
