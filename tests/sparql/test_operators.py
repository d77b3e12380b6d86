import pytest
from sparql.support import BASE, FactEngine, ask, load, shown, written

from owlbound.facts import arrays
from owlbound.model.errors import InconsistentError, InputError
from owlbound.sparql import conjunctive, parse

LIBRARY = """
:ann a :Reader ; :age 30 ; :knows :bo ; :borrowed :atlas , :novel ; rdfs:label "Ann"@en .
:bo a :Reader ; :age "030"^^xsd:int ; :knows :cy ; :borrowed :atlas .
:cy a :Reader ; :age 9 .
"""


@pytest.fixture(scope="module")
def kb(tmp_path_factory):
    return load(tmp_path_factory.mktemp("library"), LIBRARY)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("SELECT ?x { ?x :borrowed ?b }", [":ann", ":bo"]),
        ("SELECT ?x ?no { ?x :age 9 }", [":cy -"]),
        ("SELECT * { ?x :age 9 FILTER(!BOUND(?f)) MINUS { ?m :knows ?n } }", [":cy"]),
        ("SELECT ?x { ?x a :Reader FILTER(false) }", []),
        ("SELECT ?x { ?x a :Reader VALUES ?x { } }", []),
        ("SELECT ?x { ?x :age 9 VALUES () { () } }", [":cy"]),
        ("SELECT ?a { VALUES ?a { 30 } :bo :age ?a }", ['"030"^^xsd:int']),
        ("SELECT ?x { ?x :age ?a } ORDER BY ?a DESC(?x)", [":cy", ":bo", ":ann"]),
        ("SELECT ?x { ?x :borrowed ?b } ORDER BY ?x OFFSET 1 LIMIT 1", [":bo"]),
        ("SELECT ?x { ?x a :Reader } VALUES ?x { :bo :other }", [":bo"]),
        ("SELECT (COUNT(?x) AS ?n) { ?x :age ?a } GROUP BY ?a", ["1", "2"]),
        ("SELECT (COUNT(*) AS ?n) (?n * 2 AS ?m) { ?x :borrowed ?b }", ["3 6"]),
        ("SELECT (COUNT(*) AS ?n) (SUM(?a) AS ?s) (MIN(?a) AS ?m) { :atlas :age ?a }", ["0 0 -"]),
        ("SELECT ?x (COUNT(*) AS ?n) { ?x :age 1 } GROUP BY ?x", []),
        ("SELECT (COUNT(?x) AS ?n) { ?x :age ?a } GROUP BY (?a > 10) HAVING (?n > 1)", ["2"]),
        ("SELECT ?x { ?x :borrowed ?b } GROUP BY ?x ORDER BY COUNT(?b)", [":bo", ":ann"]),
        ("SELECT (AVG(?a) AS ?m) { { SELECT ?x ?a { ?x :age ?a } } }", ['"23"^^xsd:decimal']),
        ("SELECT (GROUP_CONCAT(?v; SEPARATOR=',') AS ?all) { VALUES ?v { 'b' 'a' } }", ['"a,b"']),
        ("SELECT (GROUP_CONCAT(?a) AS ?all) { SELECT ?a { VALUES ?a { 10 9 } } ORDER BY ?a }", ['"9 10"']),
        ("SELECT ?x (EXISTS { ?x :knows [] } AS ?e) { ?x :age 9 }", [":cy false"]),
        ("SELECT ?x { ?x :age ?a FILTER NOT EXISTS { ?y :age ?b FILTER(?b < ?a) } }", [":cy"]),
        ("SELECT ?y { :bo :knows* ?y }", [":bo", ":cy"]),
        ("SELECT ?x { ?x :knows? :bo }", [":ann", ":bo"]),
        ("SELECT ?y { :stranger :knows* ?y }", [":stranger"]),
        ("SELECT ?x { ?x (:knows|:age)+ 09 }", [":ann", ":bo", ":cy"]),
        ("SELECT ?y { :bo !(a|:age|:knows|^:borrowed) ?y }", [":ann", ":atlas"]),
        ("SELECT ?p { :ann ?p ?o }", [":age", ":borrowed", ":knows", "rdf:type", "rdfs:label"]),
        ("SELECT ?x { ?x :knows 'bo' }", []),
        (
            "CONSTRUCT { ?b :lentTo ?x . ?no :p 1 . 1 :p ?x } { ?x :knows :cy ; :borrowed ?b }",
            [":atlas :lentTo :bo"],
        ),
        ("CONSTRUCT WHERE { :ann :knows ?y }", [":ann :knows :bo"]),
    ],
)
def test_rows(kb, text, rows):
    result = ask(FactEngine(kb), text)
    assert shown(result) == rows
    assert result.complete and result.bounded


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("2 * 3 -1", "5"),
        ("1 / 4", "0.25"),
        ("1 / 0", "-"),
        ("1e0 / 0", '"INF"^^xsd:double'),
        ("-1.50", "-1.50"),
        ("100000000000000000000 * 10 + 1", "1000000000000000000001"),
        ("ROUND(-2.5)", '"-2"^^xsd:decimal'),
        ("STR('007'^^xsd:int)", '"007"'),
        ("DATATYPE('007'^^xsd:int)", "xsd:int"),
        ("sameTerm(1, 01)", "false"),
        ("1 IN (1.0, ?unbound)", "true"),
        ("2 IN (1, ?unbound)", "-"),
        ("1 NOT IN ()", "true"),
        ("?unbound && false", "false"),
        ("?unbound || false", "-"),
        ("1 < 'a'", "-"),
        ("'a'^^xsd:token = 'a'", "true"),
        ("'2030-01-01T01:00:00+01:00'^^xsd:dateTime < '2030-01-01T00:30:00Z'^^xsd:dateTime", "true"),
        ("YEAR('2030-01-02'^^xsd:date)", "2030"),
        ("REPLACE('aAa', 'a', 'b', 'i')", '"bbb"'),
        ("REGEX(:ann, 'a')", "-"),
        ("UCASE('a'@en)", '"A"@en'),
        ("CONCAT()", '""'),
        (r"""CONCAT('") } #', '\\u0041')""", r'"\") } #\\u0041"'),
        ("SUBSTR('hello', 2, 3)", '"ell"'),
        ("xsd:integer('12')", "12"),
        ("xsd:integer(4 / 3)", "1"),
        ("xsd:integer(-2.5e0)", "-2"),
        ("xsd:integer('1.5')", "-"),
        ("xsd:double(100000000000000000000) > xsd:float(1 / 3)", "true"),
        ("xsd:boolean(1 / 3)", "true"),
        ("STRLEN(xsd:string(1 / 3))", "36"),
        ("xsd:byte(' 12')", '"12"^^xsd:byte'),
        ("xsd:byte(300)", "-"),
        ("isNumeric('1200'^^xsd:byte)", "false"),
        ("true > '0'^^xsd:boolean", "true"),
        ("REPLACE('2020-01', '(.+)-(.+)', '$2_$10')", '"01_20200"'),
        (r"REPLACE('a-b', '-', '\\$\\\\')", r'"a$\\b"'),
        ("REPLACE('a-b', '-', '$')", "-"),
        ("REPLACE('a.b', '.', '$1', 'q')", '"a$1b"'),
        ("REGEX('a', CONCAT('(', ''))", "-"),
        ("STRDT('01', xsd:int)", '"01"^^xsd:int'),
        (f"IRI(CONCAT('{BASE}', 'ann'))", ":ann"),
        ("IRI('a> b')", "-"),
        ("isBLANK(BNODE()) && RAND() < 1 && NOW() = NOW() && UUID() != UUID()", "true"),
    ],
)
def test_expressions(kb, expression, value):
    assert shown(ask(FactEngine(kb), f"SELECT ({expression} AS ?v) {{ }}")) == [value]


def test_a_bad_regular_expression_is_refused(kb):
    with pytest.raises(InputError, match="regular expression"):
        ask(FactEngine(kb), "ASK { ?x rdfs:label ?l FILTER REGEX(?l, '(') }")


def test_a_join_past_the_limit_is_refused(kb, monkeypatch):
    monkeypatch.setattr(arrays, "MOST_ROWS", 8)
    with pytest.raises(InputError, match="9 rows"):
        ask(FactEngine(kb), "SELECT * { { ?x a :Reader } { ?y a :Reader } }")


def test_a_template_gets_new_blank_nodes_for_each_solution(kb):
    result = ask(FactEngine(kb), "CONSTRUCT { ?x :card [] } { ?x a :Reader }")
    assert len({card for _, _, card in result}) == 3


@pytest.mark.parametrize(
    ("text", "existential"),
    [
        ("SELECT ?x { ?x :knows ?y }", {"?y"}),
        ("SELECT * { ?x :knows ?y , [] }", {"?_b0"}),
        ("SELECT ?x { ?x :knows/:borrowed :atlas }", {"?_b0"}),
        ("SELECT ?x { ?x :knows ?y FILTER(?x != :bo) ?y :borrowed ?b }", {"?y", "?b"}),
        ("SELECT ?x { ?x :knows ?y FILTER(?y != :bo) }", set()),
        ("SELECT ?x { ?x :knows ?y } ORDER BY ?y", set()),
        ("SELECT ?x { ?x :knows ?y . ?y rdfs:label ?l }", set()),
        ("SELECT ?x { ?x :knows ?y OPTIONAL { ?y :age ?a } }", {"?a"}),
        ("SELECT ?y { { SELECT ?x { ?x :knows ?y } } ?x :borrowed ?y }", {"?y"}),
        ("SELECT (COUNT(*) AS ?n) { ?x :knows ?y }", set()),
    ],
)
def test_which_variables_are_existential(kb, text, existential):
    for semantics, expected in (("certain", existential), ("ground", set())):
        engine = FactEngine(kb)
        ask(engine, text, semantics)
        assert set().union(*(query.existential for query in engine.asked)) == expected


def test_each_pattern_goes_to_the_engine_once(kb):
    engine = FactEngine(kb)
    ask(engine, "SELECT ?x { ?x a :Reader OPTIONAL { ?x :age ?a } FILTER NOT EXISTS { ?x :knows ?y } }")
    assert len(engine.asked) == 3


@pytest.mark.parametrize(
    ("text", "undecided"),
    [
        ("SELECT ?x { ?x a :Reader FILTER(?x != :ann) }", [":cy"]),
        ("SELECT ?x { { ?x :age 9 } UNION { ?x :age 30 } }", [":cy"]),
        ("SELECT ?x { ?x a :Reader FILTER EXISTS { ?x :knows ?y } }", [":bo"]),
        ("SELECT ?x ?l { ?x a :Reader OPTIONAL { ?x rdfs:label ?l } }", [":cy -"]),
        ("SELECT ?y { :ann :knows+ ?y }", [":cy"]),
    ],
)
def test_monotone_operators_carry_undecided_rows(kb, text, undecided):
    result = ask(FactEngine(kb, doubted=["cy"]), text)
    assert shown(result.undecided) == undecided
    assert result.bounded and result.reasons == ("some candidates are left",)


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { ?x :borrowed :atlas OPTIONAL { ?x :knows ?y } }",
        "SELECT * { ?x :borrowed :atlas MINUS { ?x :knows ?y } }",
        "SELECT * { ?x :borrowed :atlas FILTER NOT EXISTS { ?x :knows ?y } }",
        "SELECT (COUNT(*) AS ?n) { ?x a :Reader }",
        "SELECT * { ?x a :Reader } LIMIT 1",
        "ASK { :bo a :Reader FILTER NOT EXISTS { :bo :knows ?y } }",
    ],
)
@pytest.mark.parametrize("bounded", [True, False])
def test_other_operators_lose_the_guarantee(kb, text, bounded):
    result = ask(FactEngine(kb, doubted=["cy"], bounded=bounded), text)
    assert not result.complete and not result.bounded
    assert "not guaranteed" in result.reasons[-1]


def test_doubt_that_cannot_reach_the_result_leaves_it_complete(kb):
    assert ask(FactEngine(kb, doubted=["cy"]), "SELECT * { ?x a :Reader FILTER(?x != :cy) }").complete
    assert ask(
        FactEngine(kb, doubted=["cy"], bounded=False), "ASK { ?x a :Reader FILTER(isIRI(?x)) }"
    ).complete


@pytest.mark.parametrize("text", ["ASK { }", "SELECT * { ?x rdfs:label ?l }", "SELECT * { ?c a owl:Class }"])
def test_consistency_matters_even_if_no_pattern_reaches_the_engine(kb, text):
    assert "no model was found" in ask(FactEngine(kb, consistent=None), text).reasons
    with pytest.raises(InconsistentError):
        ask(FactEngine(kb, consistent=False), text)


def test_a_property_that_is_also_used_as_an_annotation_matches_both_ways(tmp_path):
    engine = FactEngine(
        load(tmp_path, ":by a owl:ObjectProperty . :a a :B ; :by :x . :c a :B ; :by 'Anon' .")
    )
    assert shown(ask(engine, "SELECT * { ?b a :B ; :by ?w }")) == [":a :x", ':c "Anon"']
    assert shown(ask(engine, "SELECT ?b { ?b :by [] }")) == [":a", ":c"]


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        (":Raeder", ":Reader"),
        (":reader", ":Reader"),
        (":atlsa", ":atlas"),
        ("<urn:x:novel>", ":novel"),
        (":hasBorrowed", ":borrowed"),
    ],
)
def test_an_unknown_name_gets_a_suggestion(kb, name, meant):
    (warning,) = ask(FactEngine(kb), f"ASK {{ ?x :knows {name} }}").warnings
    assert warning == f"{name} occurs nowhere in the input; did you mean {meant}?"


def test_a_query_leaves_no_terms_behind(kb):
    size = len(kb.terms)
    result = ask(FactEngine(kb), "SELECT * { VALUES ?v { :new 'text' } BIND(STRLEN(?v) AS ?n) }")
    assert "text" in written(result, "csv") and len(kb.terms) == size


def test_a_plain_query_is_a_conjunctive_query(kb):
    query = parse("SELECT ?_b0 { ?_b0 :knows [ :age ?a ] }", kb.prefixes)
    certain = conjunctive(query, kb)
    assert (certain.answer, len(certain.atoms), certain.existential) == (("?_b0",), 2, {"?_b1", "?a"})
    assert not conjunctive(query, kb, "ground").existential


@pytest.mark.parametrize(
    "text",
    [
        "ASK { ?x a ?c }",
        "ASK { ?x rdfs:label ?l }",
        "ASK { :A rdfs:subClassOf :B }",
        "SELECT ?y { ?x a :Reader }",
        "SELECT ?x { ?x a :Reader } LIMIT 1",
        "ASK { ?x :knows+ ?y }",
    ],
)
def test_other_queries_are_not(kb, text):
    with pytest.raises(InputError) as refusal:
        conjunctive(parse(text, kb.prefixes, "q.rq"), kb)
    assert refusal.value.file == "q.rq"
