"""Counts, paths, named graphs and descriptions, where reasoning adds to what a triple store gives."""

import re

import pytest
from sparql.support import ask, load, shown

from owlbound.engine import Engine
from owlbound.model.errors import InconsistentError
from owlbound.results.assertions import materialize


def some(role, filler):
    return f"[ a owl:Restriction ; owl:onProperty {role} ; owl:someValuesFrom {filler} ]"


KITCHEN = f"""
:Cook rdfs:subClassOf {some(":makes", ":Dish")} .
:Dish rdfs:subClassOf {some(":needs", ":Sauce")} , [ owl:onProperty :price ; owl:hasValue 3 ] ,
    [ owl:onProperty :servedAt ; owl:hasValue :inn ] .
:Sauce rdfs:subClassOf [ owl:onProperty :needs ; owl:hasValue :salt ] .
:ann a :Cook ; :makes :pie , :soup . :bo a :Cook . :pie :weight 5 . :soup :weight 5 .
:bo :age 30 . :kid :age 30 . :jar :size 1 . :pot :size "01"^^xsd:int , 2.0 . :pan :size 2 .
:bo a [ owl:onProperty :likes ; owl:minCardinality 2 ] .
:likes a owl:DatatypeProperty ; rdfs:range xsd:boolean .
"""
TOWN = f"""
:Mill rdfs:subClassOf :Site , {some(":on", ":River")} . :Mill rdfs:label "mill" .
:m0 a :Mill ; :address [ :street [ :name "High" ] ] ; owl:sameAs :old .
:north {{ :m1 a :Mill ; rdfs:label "one" . :near a owl:SymmetricProperty . :Barn a owl:Class }}
:south {{ :m2 a :Mill ; :near :m1 . :m3 a {some(":on", ":River")} }}
"""


@pytest.fixture(scope="module")
def engines(tmp_path_factory):
    made = {text: Engine(load(tmp_path_factory.mktemp("kb"), text)) for text in (KITCHEN, TOWN)}
    yield made
    for engine in made.values():
        engine.close()


def rows(engine, text, semantics="certain"):
    result = ask(engine, text, semantics)
    assert result.complete
    return ", ".join(re.sub(r"_:\w+", "[]", row) for row in shown(result))


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT (COUNT(*) AS ?n) { [] a :Cook }", "2"),
        ("SELECT ?x (COUNT(*) AS ?n) { ?x :makes [] } GROUP BY ?x", ":ann 2, :bo 1"),
        ("SELECT (COUNT(?x) AS ?n) { ?x :makes ?dish }", "3"),
        ("SELECT (COUNT(*) AS ?n) { ?x :makes ?dish }", "2"),
        ("SELECT (SUM(?w) AS ?n) { :ann :makes/:weight ?w }", "10"),
        ("SELECT (SUM(?w) AS ?n) { :ann (:makes/:weight|:size) ?w }", "10"),
        ("SELECT (SUM(?w) AS ?n) { ?x :makes/(:weight|:price) ?w }", "13"),
        ("SELECT (SUM(?w) AS ?n) { SELECT DISTINCT ?w { ?x :weight ?w } }", "5"),
        ("SELECT ?w { ?x :weight ?w }", "5"),
    ],
)
def test_each_named_match_counts_and_an_answer_without_one_counts_once(engines, query, expected):
    assert rows(engines[KITCHEN], query) == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (":jar (:size|^:size)+ ?x FILTER(isIRI(?x))", ":jar, :pan, :pot"),
        ("?x :makes/(:servedAt|:size) :inn", ":ann, :bo"),
        ("?x :makes/!:needs :inn", ":ann, :bo"),
        ("?x :makes/:servedAt? :inn", ":ann, :bo"),
        ("?x :makes/:needs? [ a :Dish ]", ":ann, :bo"),
        ("?x :makes/:needs+ :salt", ":ann, :bo"),
        ("?x :makes/:needs*/:price 3", ":ann, :bo"),
        (":bo (:makes|:needs)+ ?x", ":salt"),
        (":bo (:makes|:price)+ ?x", "3"),
        (":bo (:makes/:needs*)* ?x", ":bo, :salt"),
        (":salt (^:needs|^:makes)+ ?x", ":ann, :bo"),
        ("?x (:age|^:age|:makes)+ [ a :Dish ]", "30, :ann, :bo, :kid"),
        ("?x :needs+ [ a :Dish ]", ""),
        (":bo (:makes/:needs)+ ?x", ""),
    ],
)
def test_paths_join_by_value_and_pass_through_unnamed_individuals(engines, pattern, expected):
    assert rows(engines[KITCHEN], f"SELECT ?x {{ {pattern} }}") == expected


def test_values_that_the_axioms_force_are_answers(engines):
    assert rows(engines[KITCHEN], "SELECT ?v { ?x :likes ?v }") == "false, true"
    assert {str(o) for _, p, o in materialize(engines[KITCHEN], True, None) if "likes" in p} == {
        "false",
        "true",
    }


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?g ?x { GRAPH ?g { ?x a :Site } }", ":north :m1, :south :m2"),
        ("SELECT ?x FROM :north { ?x :on [] }", ":m1"),
        ("SELECT ?x FROM :south { ?x :on [] }", ":m2, :m3"),
        ("SELECT ?x FROM :north FROM :south { ?x :near :m2 ; a :Site }", ":m1"),
        ("SELECT ?g { GRAPH ?g { :m1 :near :m2 } }", ":south"),
        ("SELECT ?g { GRAPH ?g { ?x rdfs:label ?label } }", ":north"),
        ("SELECT ?g { GRAPH ?g { :Barn a owl:Class } }", ":north"),
        ("SELECT ?x FROM NAMED :south { { ?x a :Site } UNION { GRAPH ?g { ?x a :Site } } }", ":m2"),
        ("SELECT ?x FROM :north { GRAPH :north { ?x a :Site } }", ""),
        ("SELECT ?g ?n { GRAPH ?g { SELECT (COUNT(*) AS ?n) { [] :on [] } } }", ":north 1, :south 1"),
        ("SELECT ?g ?x { GRAPH ?g { ?x :on [] FILTER NOT EXISTS { ?x a :Site } } }", ":south :m3"),
    ],
)
def test_a_graph_has_its_own_facts_and_all_axioms(engines, query, expected):
    assert rows(engines[TOWN], query) == expected


def test_a_graph_that_is_not_there_gets_a_warning(engines):
    result = ask(engines[TOWN], "SELECT * FROM :m1 { ?s :near ?o }")
    assert not result and result.warnings == ("the input has no graph named :m1",)


def test_graphs_that_there_was_no_time_for_give_their_stated_rows(engines, monkeypatch):
    monkeypatch.setattr("owlbound.sparql.matching.session.Session.out_of_time", lambda _: True)
    result = ask(engines[TOWN], "SELECT ?x { GRAPH ?g { ?x :near [] } }")
    assert shown(result) == [":m2"] and not result.bounded and "2 of the named graphs" in result.reasons[0]


@pytest.mark.parametrize(
    ("query", "semantics", "present", "absent"),
    [
        ("DESCRIBE :m0", "certain", [":m0 rdf:type :Site", '[] :name "High"', ":m0 owl:sameAs :old"], ":m1"),
        ("DESCRIBE :old", "certain", ['[] :name "High"', ":old owl:sameAs :m0"], ":old owl:sameAs :old"),
        ("DESCRIBE :m0", "stated", [":m0 rdf:type :Mill", '[] :name "High"'], ":Site"),
        ("DESCRIBE :Mill", "certain", ["[] owl:onProperty :on", ":Mill rdfs:subClassOf owl:Thing"], ":m0"),
        ("DESCRIBE ?x { ?x :near :m2 }", "certain", [":m1 :near :m2", ':m1 rdfs:label "one"'], ":m2 :near"),
        ("DESCRIBE * { ?x a owl:Thing }", "certain", [":m1 :near :m2", ":m2 rdf:type :Site"], '"mill"'),
        ("DESCRIBE :m1 FROM :north", "certain", [":m1 rdf:type :Site"], ":near"),
        ("DESCRIBE :unheard", "certain", [], ":"),
    ],
)
def test_describe(engines, query, semantics, present, absent):
    triples = rows(engines[TOWN], query, semantics)
    assert set(present) <= set(triples.split(", ")) and absent not in triples


def test_stated_triples_need_no_model(tmp_path):
    engine = Engine(load(tmp_path, ":a a :A , :B , owl:Nothing ; :v 1 , 01 ."))
    try:
        assert rows(engine, "SELECT ?x { ?x a [] }", "stated") == ":a, :a, :a"
        assert rows(engine, "SELECT (COUNT(*) AS ?n) { ?x :v 1 }", "stated") == "1"
        with pytest.raises(InconsistentError):
            ask(engine, "ASK { GRAPH ?g {} }")
    finally:
        engine.close()


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?x :n 2 ; a :B", ":g2 :a2"),
        (":a3 ?x :B", ":g3 rdf:type"),
        ("?x :p :b1", ":g1 :a1, :more :a1"),
        ("?x a :Hub", ", ".join(f":g{n} :hub" for n in range(6))),
        ("[] a :B", ", ".join(f":g{n} -" for n in range(6))),
        ("[] :q :b1", ":more -"),
        ("?x :q :b2", ""),
    ],
)
def test_among_many_graphs_none_with_an_answer_is_skipped(tmp_path, pattern, expected):
    schema = """:A rdfs:subClassOf :B , [ owl:onProperty :at ; owl:hasValue :hub ] . :at rdfs:range :Hub .
        :q rdfs:subPropertyOf :p . :more { :a1 :q :b1 }"""
    graphs = "".join(f":g{n} {{ :a{n} a :A ; :n {n} ; :p :b{n} }}" for n in range(6))
    engine = Engine(load(tmp_path, schema + graphs))
    try:
        assert rows(engine, f"SELECT ?g ?x {{ GRAPH ?g {{ {pattern} }} }}") == expected
    finally:
        engine.close()
