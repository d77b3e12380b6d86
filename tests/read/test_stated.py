"""The knowledge base keeps every triple as it was written, with its graph."""

import numpy as np
import pyoxigraph as ox
import pytest
import rdflib
from read.reading import EX, PREFIXES, e, functional_text, rows, turtle, write

from owlbound import read

TURTLE = """
:o a owl:Ontology . :A a owl:Class . :p a owl:ObjectProperty . :d a owl:DatatypeProperty . :x a owl:NamedIndividual .
:A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom [ a owl:Class ; owl:unionOf ( :B :C ) ] ] ,
  [ a owl:Restriction ; owl:onProperty :d ; owl:minQualifiedCardinality "2"^^xsd:nonNegativeInteger ;
    owl:onDataRange [ a rdfs:Datatype ; owl:datatypeComplementOf xsd:int ] ] .
:x a :A ; :undeclared :y ; :note "n" .
[ a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdf:type ; owl:annotatedTarget owl:Class ; rdfs:comment "c" ] .
"""  # noqa: E501
FUNCTIONAL = """:o Declaration(Annotation(rdfs:comment "c") Class(:A)) Declaration(ObjectProperty(:p))
Declaration(DataProperty(:d)) Declaration(NamedIndividual(:x))
SubClassOf(:A ObjectSomeValuesFrom(:p ObjectUnionOf(:B :C)))
SubClassOf(:A DataMinCardinality(2 :d DataComplementOf(xsd:int)))
ClassAssertion(:A :x) ObjectPropertyAssertion(:undeclared :x :y) AnnotationAssertion(:note :x "n")
"""
MANCHESTER = f"""Prefix: : <{EX}> Ontology: :o
Class: Annotations: rdfs:comment "c" :A SubClassOf: :p some (:B or :C), :d min 2 (not xsd:int)
ObjectProperty: :p DataProperty: :d
Individual: :x Types: :A Facts: :undeclared :y Annotations: :note "n"
"""


def stated(kb):
    return rows(kb, kb.stated.facts) | rows(kb, kb.stated.others)


def canonical(text, syntax):
    dataset = ox.Dataset(ox.parse(text, syntax))
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, dataset))


@pytest.mark.parametrize("text", [PREFIXES + TURTLE, functional_text(FUNCTIONAL), MANCHESTER])
def test_each_syntax_states_the_same_triples(tmp_path, text):
    lines = "".join(f"{' '.join(row)} .\n" for row in stated(read.load([write(tmp_path, "kb", text)])))
    assert canonical(lines, ox.RdfFormat.N_TRIPLES) == canonical(PREFIXES + TURTLE, ox.RdfFormat.TURTLE)


def test_an_old_spelling_stays_as_written(tmp_path):
    kb = turtle(tmp_path, ":a owl:sameIndividualAs :b . :a :p :b .")
    assert {predicate.rpartition("#")[2] for _, predicate, _ in stated(kb)} == {"sameIndividualAs>", "p>"}


def test_facts_are_kept_once(tmp_path):
    kb = turtle(tmp_path, TURTLE + ":lonely a owl:NamedIndividual . :x :p :y .")
    assert len(kb.stated.facts) >= 3
    assert np.shares_memory(kb.stated.facts.subject, kb.facts.subject)


TRIG = PREFIXES + ":a :p :b . :g { :a :p :c . :A a owl:Class } :h { :a :p :c }"


@pytest.mark.parametrize("suffix", ["trig", "nq", "jsonld", "dataset", "lenient"])
def test_triples_keep_their_graphs(tmp_path, suffix):
    if suffix == "dataset":
        source = rdflib.Dataset()
        source.parse(data=TRIG, format="trig")
    elif suffix == "lenient":
        source = write(tmp_path, "kb.trig", TRIG + " :a :p <http://example.org/%zz> .")
    else:
        text = ox.serialize(ox.parse(TRIG, ox.RdfFormat.TRIG), format=ox.RdfFormat.from_extension(suffix))
        source = write(tmp_path, f"kb.{suffix}", text)
    kb = read.load([source])

    def size(files):
        return sum(np.isin(part.file, files).sum() for part in (kb.stated.facts, kb.stated.others))

    assert {name: size(files) for name, files in kb.graphs.items()} == {e("g"): 2, e("h"): 1}
    assert size([0]) == 1 + (suffix == "lenient")
