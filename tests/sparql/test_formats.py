import csv
import io

import pyoxigraph
import pytest
from rdflib import Graph, URIRef
from sparql.support import BASE, FactEngine, as_json, ask, load, written

from owlbound.model.errors import InputError
from owlbound.model.terms import XSD
from owlbound.sparql.output import formats

DATA = r"""
:a :v "007"^^xsd:int , "a,\"b\"\r\n\t<&>]]>"@en , "x  y"^^xsd:token , "" , "日本" .
_:n :v "plain" . :b a :C . :c a :C .
"""
ALL = "SELECT ?v ?x ?none { { ?x :v ?v } UNION { ?x a :C } }"


@pytest.fixture(scope="module")
def kb(tmp_path_factory):
    return load(tmp_path_factory.mktemp("formats"), DATA)


def parsed(result, format):
    kind = pyoxigraph.QueryResultsFormat.from_extension(format)
    return pyoxigraph.parse_query_results(written(result, format), kind)


@pytest.mark.parametrize("format", ["json", "xml", "tsv"])
def test_another_parser_reads_back_the_same_terms(kb, format, monkeypatch):
    monkeypatch.setattr(formats, "_ROWS_AT_ONCE", 3)
    result = ask(FactEngine(kb, doubted=["c"]), ALL)
    rows = [tuple(term and str(term) for term in row) for row in parsed(result, format)]
    stated = {(value, subject, None) for subject, name, value in FactEngine(kb).facts if name == f"<{BASE}v>"}
    assert len(rows) == 7 and set(rows) == stated | {(None, f"<{BASE}b>", None)}


@pytest.mark.parametrize("format", ["json", "xml"])
def test_booleans_and_empty_results(kb, format):
    assert parsed(ask(FactEngine(kb), "ASK { :b a :C }"), format)
    assert not parsed(ask(FactEngine(kb), "ASK { :a a :C }"), format)
    assert list(parsed(ask(FactEngine(kb), "SELECT ?x { ?x :v 1 }"), format)) == []


def test_csv_has_bare_values(kb):
    header, *rows = csv.reader(io.StringIO(written(ask(FactEngine(kb), ALL), "csv"), newline=""))
    assert header == ["v", "x", "none"]
    assert ['a,"b"\r\n\t<&>]]>', BASE + "a", ""] in rows and ["007", BASE + "a", ""] in rows


def test_json_says_what_is_undecided(kb):
    assert as_json(ask(FactEngine(kb, doubted=["c"]), "SELECT ?x { ?x a :C }"))["owlbound"] == {
        "warnings": kb.warnings,
        "complete": False,
        "bounded": True,
        "undecided": [{"x": {"type": "uri", "value": BASE + "c"}}],
        "reasons": ["some candidates are left"],
        "stages": [{"name": "datalog", "lower": 1, "upper": None, "seconds": 0.0}],
    }


def test_the_table_uses_prefixes_and_marks_undecided_rows(kb):
    result = ask(FactEngine(kb, doubted=["c"]), "SELECT ?x (1 AS ?one) { ?x a :C }")
    assert written(result, "table") == "?x  ?one\n--  ----\n:b  1\n:c  1     (undecided)\n"
    assert written(ask(FactEngine(kb, doubted=["c"]), "ASK { :c a :C }"), "table") == "unknown\n"


def test_text_stays_text_in_the_terminal_and_the_notebook(kb):
    result = ask(FactEngine(kb), r"SELECT * { BIND('\u001b[2J\u009b\u202e<script>' AS ?v) }")
    assert written(result, "table").splitlines()[-1] == r'"\u001B[2J\u009B\u202E<script>"'
    assert "&lt;script&gt;" in result._repr_html_() and "<script>" not in result._repr_html_()


def test_rows_hold_rdflib_terms_as_written(kb):
    rows = list(ask(FactEngine(kb), "SELECT ?v ?none { :a :v ?v }"))
    spelled = {(str(row.v), row["v"].datatype, row.none) for row in rows}
    assert {("007", URIRef(XSD + "int"), None), ("x  y", URIRef(XSD + "token"), None)} <= spelled


@pytest.mark.parametrize("format", ["turtle", "ntriples"])
def test_construct_writes_rdf(kb, format):
    result = ask(FactEngine(kb, doubted=["c"]), "CONSTRUCT { ?x :p <urn:o> } { ?x a :C }")
    graph = Graph().parse(data=written(result, format), format=format)
    assert list(graph) == [(URIRef(BASE + "b"), URIRef(BASE + "p"), URIRef("urn:o"))]
    assert "# incomplete" in written(result, format)
    with pytest.raises(InputError, match="does not fit SELECT"):
        written(ask(FactEngine(kb), ALL), format)


def test_the_order_of_rows_does_not_depend_on_the_order_of_the_input(tmp_path):
    facts = [f":n{number} a :C ." for number in range(20)]
    outputs = {
        written(ask(FactEngine(load(tmp_path, "".join(order))), "SELECT * { ?x a :C }"), "tsv")
        for order in (facts, facts[::-1])
    }
    assert len(outputs) == 1


def test_warnings_reach_every_format_that_has_room_for_them(kb):
    result = ask(FactEngine(kb), "CONSTRUCT WHERE { ?x rdfs:subclassOf ?y }")
    (warning,) = result.warnings
    assert "did you mean rdfs:subClassOf?" in warning and warning in repr(result)
    for text in (str(result), result._repr_html_(), *(written(result, f) for f in ("json", "xml", "turtle"))):
        assert warning in text and "not valid for their datatype" in text
