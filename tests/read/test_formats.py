import bz2
import gzip
import lzma
import subprocess
import sys

import pytest
from read.reading import (
    EX,
    FORMATS,
    LIBRARY,
    PREFIXES,
    content,
    e,
    functional,
    library,
    rdf_xml,
    rows,
    short,
    write,
)

from owlbound import Reasoner, read
from owlbound.model import axioms as ax
from owlbound.model.expressions import Class
from owlbound.model.terms import OWL, RDF, XSD, literal


@pytest.fixture(scope="module")
def expected():
    kb = read.load([LIBRARY / "library.ttl"])
    assert (len(kb.axioms), len(kb.facts), len(kb.annotations), kb.warnings) == (23, 10, 4, [])
    return content(kb)


@pytest.mark.parametrize("suffix", FORMATS)
def test_nine_formats_give_one_knowledge_base(tmp_path, expected, suffix):
    assert content(read.load([write(tmp_path, "library.owl", library(suffix))])) == expected


@pytest.mark.parametrize("suffix", FORMATS)
def test_nine_formats_give_the_same_answers(tmp_path, suffix):
    query = """PREFIX : <http://example.org/library#>
        SELECT ?work ?who { ?work a :Leaflet ; :owesTo ?who . ?who a :Writer ; :wrote [ a :Tome ] }"""
    with Reasoner(write(tmp_path, "library.owl", library(suffix))) as reasoner:
        answers = {tuple(term.fragment for term in row) for row in reasoner.query(query)}
    assert answers == {("guide", "ann"), ("guide", "anna")}


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_windows_line_ends(tmp_path, expected, suffix, encoding):
    data = library(suffix).replace("\n", "\r\n").encode(encoding)
    assert content(read.load([write(tmp_path, "library", data)])) == expected


@pytest.mark.parametrize("suffix", ["ttl", "rdf"])
@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compression_is_told_from_the_content(tmp_path, expected, suffix, module):
    assert (
        content(read.load([write(tmp_path, "library", module.compress(library(suffix).encode()))]))
        == expected
    )


@pytest.mark.parametrize(("declared", "actual"), [("windows-1252", "cp1252"), ("UTF-16", "utf-8")])
def test_declared_xml_encoding(tmp_path, declared, actual):
    text = rdf_xml(
        f'<A rdf:about="{EX}a"><name>Œuf</name></A>', f'<?xml version="1.0" encoding="{declared}"?>'
    )
    kb = read.load([write(tmp_path, "kb.owl", text.encode(actual))])
    assert ':a :name "Œuf"' in short(kb, kb.facts)


def test_entities_expand_except_in_character_data(tmp_path):
    prolog = (
        """<!DOCTYPE rdf:RDF [<!ENTITY site 'http://example.org/'> <!ENTITY e "&site;e#"> <!ENTITY q '"'>]>"""
    )
    body = '<A rdf:about="&e;a" rdf:value="&q;"><name>&site; &amp;<!-- &e; --> <![CDATA[&e;]]></name></A>'
    kb = read.load([write(tmp_path, "kb.owl", rdf_xml(body, prolog))])
    assert short(kb, kb.facts) == {":a a :A", ':a :name "http://example.org/ & &e;"', r':a rdf:value "\""'}


@pytest.mark.parametrize(
    ("body", "facts"),
    [
        (
            '<A rdf:ID="1" xml:lang="en_GB"><d>x</d><d xml:lang="">y</d></A>',
            {":1 a :A", ':1 :d "x"@en-gb', ':1 :d "y"'},
        ),
        (
            '<rdf:Description about="#a" type="#A"><p resource="e#b"/></rdf:Description>',
            {":a a :A", ":a :p :b"},
        ),
        (
            '<A><p rdf:parseType="Resource"><d rdf:datatype="#t"/></p></A>',
            {"_:b0 a :A", "_:b0 :p _:b1", '_:b1 :d ""^^:t'},
        ),
        (
            '<A rdf:nodeID="x"><rdf:li rdf:nodeID="x"/></A>',
            {"_:b0 a :A", "_:b0 rdf:_1 _:b0", "_:b0 rdfs:member _:b0"},
        ),
        ('<A rdf:ID="a"><d rdf:parseType="Literal"/></A>', {":a a :A", ':a :d ""^^rdf:XMLLiteral'}),
        (
            '<A rdf:ID="a"><p rdf:ID="s" rdf:resource="#b"/></A>',
            {
                ":a a :A",
                ":a :p :b",
                ":s a rdf:Statement",
                ":s rdf:subject :a",
                ":s rdf:predicate :p",
                ":s rdf:object :b",
            },
        ),
    ],
)
def test_corners_of_rdf_xml(tmp_path, body, facts):
    text = rdf_xml(body).replace("<rdf:RDF", f'<rdf:RDF xml:base="{EX}"')
    kb = read.load([write(tmp_path, "kb.rdf", text)])
    assert (short(kb, kb.facts), kb.warnings) == (facts, [])


def test_xml_literals_are_canonical(tmp_path):
    body = """<A><d rdf:parseType="Literal">1 &lt; <b z='"' owl:a="2"><i/></b></d></A>"""
    kb = read.load([write(tmp_path, "kb.rdf", rdf_xml(body))])
    markup = f'1 &lt; <b xmlns="{EX}" xmlns:owl="{OWL}" z="&quot;" owl:a="2"><i></i></b>'
    assert literal(markup, f"<{RDF}XMLLiteral>") in kb.terms.texts


def test_json_ld_loses_nothing_silently(tmp_path):
    kb = read.load([write(tmp_path, "kb.json", f'{{"@id": "{EX}a b", "@type": "{EX}A", "colour": "red"}}')])
    assert short(kb, kb.facts) == {":a%20b a :A"}
    assert ["colour" in warning for warning in kb.warnings] == [True]


def test_the_format_shows_after_a_long_licence(tmp_path):
    assert len(read.load([write(tmp_path, "kb", "# licence\n" * 9000 + library("ofn"))]).axioms) == 23


def test_rdf_xml_whose_root_is_the_ontology(tmp_path):
    text = f'<owl:Ontology xmlns:owl="{OWL}" xmlns:rdf="{RDF}" rdf:about="{EX}o"/>'
    kb = read.load([write(tmp_path, "kb.owl", text)])
    assert short(kb, kb.annotations) == {":o a owl:Ontology"}


@pytest.mark.parametrize("graph", ["", "<urn:graph>"])
def test_empty_iri_in_line_formats(tmp_path, graph):
    path = write(tmp_path, "kb.nt", f"<> <{RDF}type> <{OWL}Ontology> {graph} .\n")
    kb = read.load([path])
    assert rows(kb, kb.annotations) == {(f"<{path.as_uri()}>", f"<{RDF}type>", f"<{OWL}Ontology>")}


def test_a_name_with_a_space_is_one_name_in_every_format(tmp_path):
    files = [
        write(tmp_path, "a.owl", rdf_xml(f'<A rdf:about="{EX}red wine"/>')),
        write(tmp_path, "b.ttl", f"{PREFIXES}<{EX}red wine> a :B ."),
        write(tmp_path, "c.ofn", f"Ontology(ClassAssertion(<{EX}C> <{EX}red wine>))"),
    ]
    kb = read.load(files)
    assert short(kb, kb.facts) == {f":red%20wine a :{name}" for name in "ABC"}
    assert "b.ttl, line 2" in kb.warnings[0]


@pytest.mark.parametrize(
    ("base", "reference", "comment"),
    [
        (EX, "A", ""),
        (EX[:-1], "#A", ""),
        ("http://example.org", "/e#A", ""),
        ("http://example.org/", "e#A", "<!-- Generated by the OWL API -->"),
        ("urn:other", "my:A", ""),
    ],
)
def test_short_iris_in_owl_xml(tmp_path, base, reference, comment):
    text = (
        f'<Ontology xmlns="{OWL}" xml:base="{base}"><Prefix name="my" IRI="{EX}"/>'
        f'<Declaration><Class IRI="{reference}"/></Declaration></Ontology>{comment}'
    )
    assert read.load([write(tmp_path, "kb.owx", text)]).signature.classes == {e("A")}


def test_functional_assertions_become_facts(tmp_path):
    kb = functional(
        tmp_path,
        """SameIndividual(:a :b :c) DataPropertyAssertion(:d :a "x@EN"^^rdf:PlainLiteral)
        AnnotationAssertion(:n :a "only a remark") SubClassOf(Annotation(:why "(#)") :A :B)""",
    )
    assert short(kb, kb.facts) == {":a owl:sameAs :b", ":b owl:sameAs :c", ':a :d "x"@en'}
    assert ':a :n "only a remark"' in short(kb, kb.annotations)
    assert list(kb.axioms) == [ax.SubClassOf(Class(e("A")), Class(e("B")))]


def test_manchester_takes_kinds_from_other_files(tmp_path):
    files = [
        write(
            tmp_path, "a.omn", f"Prefix: : <{EX}>\nClass: A SubClassOf: code exactly 1 (short or not long)"
        ),
        write(tmp_path, "b.ttl", PREFIXES + ":short a rdfs:Datatype ."),
    ]
    signature = read.load(files).signature
    assert (signature.data_properties, signature.datatypes) == ({e("code")}, {e("short"), e("long")})


def test_manchester_rules_and_general_axioms(tmp_path):
    text = f"""Prefix: : <{EX}>
    Class: A that r some B or C  SubClassOf: Annotations: rdfs:comment "general" D
    Rule: d(?x, ?<urn:swrl#v>), xsd:int[< 3](?<urn:swrl#v>), DifferentFrom(?x, a) -> (not A)(?x)
    DataProperty: d  Range: {{1.5, -2.0f}}"""
    same = functional(
        tmp_path,
        """SubClassOf(ObjectUnionOf(ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :B)) :C) :D)
        DLSafeRule(Body(DataPropertyAtom(:d Variable(:x) Variable(:v))
            DataRangeAtom(DatatypeRestriction(xsd:int xsd:maxExclusive "3"^^xsd:integer) Variable(:v))
            DifferentIndividualsAtom(Variable(:x) :a)) Head(ClassAtom(ObjectComplementOf(:A) Variable(:x))))
        DataPropertyRange(:d DataOneOf("1.5"^^xsd:decimal "-2.0"^^xsd:float))""",
    )
    assert list(read.load([write(tmp_path, "kb.omn", text)]).axioms) == list(same.axioms)


def test_the_first_file_to_declare_a_prefix_wins(tmp_path):
    files = [
        write(tmp_path, "a.owl", rdf_xml(f'<A rdf:about="{EX}a"/>')),
        write(tmp_path, "b.ofn", f"Prefix(:=<urn:b#>) Prefix(x:=<{XSD}>) Ontology()"),
        write(tmp_path, "c.json", '{"@context": {"c": "urn:c#"}, "@id": "c:a", "@type": "c:A"}'),
    ]
    assert read.load(files).prefixes == {"": EX, "rdf": RDF, "owl": OWL, "x": XSD, "c": "urn:c#"}


def test_folders(tmp_path):
    write(tmp_path, "b.ttl.gz", gzip.compress(f"{PREFIXES}:b a :A .".encode()))
    write(tmp_path, "deep/dump.txt", f"{e('c')} a {e('A')} .")
    write(tmp_path, ".hidden.ttl", "broken")
    write(tmp_path, "query.rq", "PREFIX : <urn:x> ASK {}")
    write(tmp_path, "table.csv", "a,b")
    kb = read.load([tmp_path, tmp_path / "b.ttl.gz"])
    assert short(kb, kb.facts) == {":b a :A", ":c a :A"}
    assert len(kb.files) == 2
    assert ["table.csv" in warning for warning in kb.warnings] == [True]


def test_rdflib_graphs(expected):
    import rdflib

    graph = rdflib.Graph().parse(LIBRARY / "library.ttl")
    kb = read.load([graph])
    assert (set(kb.axioms), kb.signature) == (expected[0], expected[3])
    assert "schema" not in kb.prefixes
    dataset = rdflib.Dataset()
    dataset.graph(rdflib.URIRef("urn:g")).add(
        (rdflib.URIRef(EX + "a"), rdflib.URIRef(EX + "d"), rdflib.Literal(7))
    )
    kb = read.load([dataset])
    assert short(kb, kb.facts) == {':a :d "7"^^xsd:integer'}


def test_owlready2_ontologies_bring_their_imports():
    import owlready2

    world = owlready2.World()
    base, main = world.get_ontology("http://example.org/base"), world.get_ontology(EX)
    main.imported_ontologies.append(base)
    with base:
        animal = type("Animal", (owlready2.Thing,), {})
        cat = type("Cat", (animal,), {})
    with main:
        cat("tom", namespace=main)
    kb = read.load([main])
    assert ax.SubClassOf(Class(f"<{cat.iri}>"), Class(f"<{animal.iri}>")) in kb.axioms
    assert rows(kb, kb.facts) == {(e("tom"), f"<{RDF}type>", f"<{cat.iri}>")}


def test_small_turtle_imports_nothing_heavy():
    script = "import sys; from owlbound import read; read.load(sys.argv[1:]); print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", script, LIBRARY / "library.ttl"], text=True)
    assert not {"rdflib", "owlready2", "xml", "urllib.request", "subprocess", "gzip"} & set(output.split())
