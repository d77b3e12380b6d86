"""RDF 1.2 as input, and RDF/XML as output."""

import io
import json

import pyoxigraph as ox
import pytest
from read.reading import EX, PREFIXES, e, rdf_xml, rows, short, turtle, write

import owlbound
from owlbound import read
from owlbound.model.errors import InputError
from owlbound.model.iris import resolve
from owlbound.model.terms import RDF, literal
from owlbound.sparql.output.rdfxml import UnwritableError, to_rdfxml


def stated(kb):
    return rows(kb, kb.stated.facts) | rows(kb, kb.stated.others)


def test_an_annotated_triple_is_asserted_and_a_reified_one_is_not(tmp_path):
    kb = turtle(tmp_path, ":a :p :b ~ :r {| :since 1 |} . << :c :p :d ~ :s >> :by :e .")
    assert short(kb, kb.facts) == {":a :p :b", ':r :since "1"^^xsd:integer', ":s :by :e"}
    assert (e("s"), f"<{RDF}reifies>", f"<<( {e('c')} {e('p')} {e('d')} )>>") in stated(kb)


def test_blank_nodes_in_a_triple_term_are_those_of_its_file(tmp_path):
    text = "_:x a :A . :a :p <<( _:x :q <<( :a :q _:x )>> )>> ."
    kb = turtle(tmp_path, text, text)
    blanks = {subject for subject, _, _ in rows(kb, kb.facts)} - {e("a")}
    terms = {f"<<( {x} {e('q')} <<( {e('a')} {e('q')} {x} )>> )>>" for x in blanks}
    assert len(blanks) == 2
    assert {value for _, name, value in stated(kb) if name == e("p")} == terms


def test_a_triple_term_is_a_value(tmp_path):
    text = """VERSION "1.2" :says rdfs:domain :A ; rdfs:range :B ; rdfs:subPropertyOf :tells .
        :a :says <<( :b a :B )>> , <<( :b :p "<b> x"@ar--rtl )>> ."""
    query = "SELECT ?x ?t { ?x a :A ; :tells ?t FILTER(!isLiteral(?t) && !isIRI(?t) && !isBlank(?t)) }"
    expected = {quad.object for quad in ox.parse(PREFIXES + text, ox.RdfFormat.TURTLE)}
    with owlbound.Reasoner(write(tmp_path, "kb.ttl", PREFIXES + text)) as reasoner:
        result = reasoner.query(query)
        assert result.complete and len(list(result)) == 2
        assert not list(reasoner.query("SELECT ?x { ?x a :B }"))
        assert not list(reasoner.query("CONSTRUCT { ?t a :B } { :a :says ?t }"))
    for format in ("json", "xml", "tsv"):
        result.write(buffer := io.BytesIO(), format)
        solutions = ox.parse_query_results(buffer.getvalue(), ox.QueryResultsFormat.from_extension(format))
        assert {row["t"] for row in solutions} == {term for term in expected if isinstance(term, ox.Triple)}


def test_a_direction_is_part_of_a_literal(tmp_path):
    text = ":d rdfs:range rdf:dirLangString . :a :d 'x'@en--ltr , 'x'@en--rtl ."
    with owlbound.Reasoner(write(tmp_path, "kb.ttl", PREFIXES + text)) as reasoner:
        reasoner.query("SELECT ?v { :a :d ?v FILTER(LANG(?v) = 'en') }").write(buffer := io.BytesIO(), "json")
    bindings = json.loads(buffer.getvalue())["results"]["bindings"]
    assert sorted(row["v"]["its:dir"] for row in bindings) == ["ltr", "rtl"]


def test_reifiers_in_rdf_xml(tmp_path):
    body = '<A rdf:about="urn:a"><p rdf:annotation="urn:r" rdf:resource="urn:b"/></A>'
    triples = stated(read.load([write(tmp_path, "kb.rdf", rdf_xml(body))]))
    assert {("<urn:r>", f"<{RDF}reifies>", f"<<( <urn:a> {e('p')} <urn:b> )>>")} < triples
    assert len(triples) == 3
    with pytest.raises(InputError, match="must be one triple"):
        read.load([write(tmp_path, "two.rdf", rdf_xml(f'<A><q rdf:parseType="Triple">{body}</q></A>'))])


def test_a_nul_in_a_literal_is_no_binary_data(tmp_path):
    kb = read.load([write(tmp_path, "kb.nt", '<urn:a> <urn:p> "x\0y" .\n')])
    assert stated(kb) == {("<urn:a>", "<urn:p>", literal("x\0y"))}


@pytest.mark.parametrize("base", ["s3://bucket/a/b;c?q", "platform:/a/b", "http://h/w/http://e/o", "x://h"])
def test_relative_iris_resolve_as_in_turtle(base):
    for reference in [
        "",
        "#f",
        "?r",
        "g",
        "./g/",
        "/g",
        "//k/g",
        "g//h",
        "../g",
        "g/../h?y/../x",
        ".",
        "g..",
    ]:
        (quad,) = ox.parse(f"<{reference}> a <a:> .", ox.RdfFormat.TURTLE, base_iri=base)
        assert resolve(reference, base) == quad.subject.value


@pytest.mark.parametrize(
    ("predicate", "value"),
    [
        (e("p"), literal(' a\r\nb\t<&"]]> \x85 ')),
        (e("p"), literal("")),
        (e("p"), literal("<a></b>", f"<{RDF}XMLLiteral>")),
        (e("p"), literal("x", language="ar--rtl")),
        (e("p"), f"<<( <urn:b> <urn:q> <<( <urn:c> <urn:q> {literal('x y', language='en')} )>> )>>"),
        ("<http://e/C/1a.b>", "<http://e/?a&b>"),
        ("<http://e/größe>", "<urn:b>"),
        ("<http://www.w3.org/2000/xmlns/ab>", "<urn:b>"),
        (f"<{RDF}_1>", "<urn:b>"),
    ],
)
def test_rdf_xml_reads_back_the_same(tmp_path, predicate, value):
    triples = {("<urn:a>", predicate, value), ("_:b0", e("q"), "_:b0")}
    written = to_rdfxml(triples)
    assert stated(read.load([write(tmp_path, "kb.rdf", written)])) == triples
    expected = next(ox.parse(f"<urn:a> {predicate} {value} .", ox.RdfFormat.N_TRIPLES))
    assert expected in list(ox.parse(written, ox.RdfFormat.RDF_XML))


@pytest.mark.parametrize(
    ("predicate", "value", "cause"),
    [
        ("<http://e/C/1>", "<urn:b>", "does not end in an XML name"),
        (f"<{EX}>", "<urn:b>", "does not end in an XML name"),
        (f"<{RDF}li>", "<urn:b>", "keeps the name"),
        (e("p"), literal("a\x01"), r"U\+0001"),
    ],
)
def test_what_rdf_xml_cannot_hold_is_refused(predicate, value, cause):
    with pytest.raises(UnwritableError, match=cause):
        to_rdfxml([("<urn:a>", predicate, value)])
