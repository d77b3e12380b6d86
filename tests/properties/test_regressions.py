"""Small cases that lie on the edge of one soundness argument each."""

import pytest
from oracles.judging import claim
from oracles.notation import PREFIXES, document, name, written

from owlbound import read, sparql
from owlbound.engine import STAGES, Engine
from owlbound.model.errors import InputError

ALL = ",".join(STAGES)


@pytest.fixture
def engine_for(tmp_path, solvers):
    def engine_for(axioms, stages=ALL):
        path = tmp_path / "case.ofn"
        path.write_text(document([], axioms), encoding="utf-8")
        return Engine(read.load([path]), stages=stages.split(","), solvers=solvers)

    return engine_for


@pytest.fixture
def ask(engine_for):
    """The lower and the upper bound as sets of texts. Without a query, it asks for a contradiction."""

    def ask(axioms, query=None, stages=ALL):
        engine = engine_for(axioms, stages)
        claimed = claim(engine, query and sparql.conjunctive(sparql.parse(query, PREFIXES), engine.kb))
        return tuple(rows and set(map(written, rows)) for rows in (claimed.lower, claimed.upper))

    return ask


YES, NO = ({""}, {""}), (set(), set())


@pytest.mark.parametrize(
    "roles",
    [
        "AsymmetricObjectProperty(:r) SubObjectPropertyOf(:s :r)",
        "DisjointObjectProperties(:r ObjectInverseOf(:s))",
    ],
)
def test_a_link_and_an_edge_back_to_a_nominal_clash(ask, roles):
    assert (
        ask(f"ClassAssertion(ObjectSomeValuesFrom(:r ObjectHasValue(:s :a)) :a) {roles}", stages="rsa") == YES
    )


def test_inequality_of_witnesses_is_not_denied(ask):
    query = "ASK { :a :r _:x, _:y . _:x owl:differentFrom _:y }"
    assert ask("ClassAssertion(ObjectMinCardinality(2 :r) :a)", query) != NO


def test_a_name_that_only_the_query_has_is_no_answer(ask):
    assert ask("ClassAssertion(:A :a)", "SELECT ?x { ?x a [ owl:oneOf (:z) ] }") == NO


LATE_VALUE = """
ClassAssertion(ObjectSomeValuesFrom(:r :B) :a)
SubClassOf(ObjectSomeValuesFrom(:r :B) DataHasValue(:d "1"^^xsd:integer))
DLSafeRule(
    Body(DataPropertyAtom(:d Variable(:x) Variable(:v))
        BuiltInAtom(swrlb:add Variable(:w) Variable(:v) "2"^^xsd:integer))
    Head(DataPropertyAtom(:e Variable(:x) Variable(:w))))
"""


def test_a_query_may_name_a_value_that_is_computed_only_after_witnesses(ask):
    assert ask(LATE_VALUE, "ASK { :a :e 3 }") == YES
    assert ask(LATE_VALUE, "ASK { :a :e 3 }", "clingo") != NO


def test_a_summary_does_not_lend_a_satisfied_union_to_another_individual(ask):
    axioms = """
    SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:H ObjectUnionOf(:Q :Z))
    SubClassOf(ObjectIntersectionOf(:B :G) :Q) SubClassOf(ObjectIntersectionOf(:C :G) :Q)
    SubClassOf(ObjectIntersectionOf(:Z :G) :Q) ClassAssertion(:A :b) ClassAssertion(:G :b)
    """
    axioms += " ".join(f"ClassAssertion(:B :a{i}) ClassAssertion(:H :a{i})" for i in range(6))
    assert ask(axioms, "SELECT ?x { ?x a :Q }", "strengthened,summary,clingo") == ({":b"}, {":b"})


def test_the_range_of_one_property_does_not_bind_the_values_of_its_relatives(ask):
    axioms = """
    SubDataPropertyOf(:d :e) DataPropertyRange(:d xsd:integer)
    SubClassOf(:A DataSomeValuesFrom(:d rdfs:Literal)) DataPropertyAssertion(:e :a "x")
    """
    assert ask(axioms) == NO


def test_the_top_data_property_is_refused_and_not_denied(ask):
    with pytest.raises(InputError, match="topDataProperty"):
        ask('DataPropertyAssertion(:d :a "1"^^xsd:integer)', "ASK { :a owl:topDataProperty 1 }")


def test_an_unknown_built_in_in_the_only_rule_leaves_its_conclusion_open(ask):
    axioms = """
    DataPropertyAssertion(:d :a "1"^^xsd:integer) Declaration(Class(:Other))
    DLSafeRule(
        Body(DataPropertyAtom(:d Variable(:x) Variable(:v)) BuiltInAtom(:unknown Variable(:v)))
        Head(ClassAtom(:Q Variable(:x))))
    """
    assert ask(axioms, "ASK { :a a :Q }") == (set(), None)
    assert ask(axioms, "ASK { :a a :Other }") == NO


def test_a_rule_that_equates_values_is_not_ignored(ask):
    facts = 'DataPropertyAssertion(:d :a "1"^^xsd:integer) DataPropertyAssertion(:d :a "2"^^xsd:integer)'
    both = "DataPropertyAtom(:d Variable(:x) Variable(:v)) DataPropertyAtom(:d Variable(:x) Variable(:w))"
    same = "SameIndividualAtom(Variable(:v) Variable(:w))"
    reading = f"DLSafeRule(Body({both} {same}) Head(ClassAtom(:Q Variable(:x))))"
    assert ask(f"{facts} {reading}", "ASK { :a a :Q }") != NO
    assert ask(f"{facts} DLSafeRule(Body({both}) Head({same}))") != NO


@pytest.mark.parametrize("stages", ["rsa,models,clingo", "hermit"])
def test_a_class_within_nominals_has_their_common_classes(engine_for, stages):
    axioms = """
    SubClassOf(:A ObjectOneOf(:a :b)) ClassAssertion(:B :a) ClassAssertion(:B :b) ClassAssertion(:C :b)
    """
    hierarchy = engine_for(axioms, stages).subsumptions()
    assert not hierarchy.reasons
    assert set(map(written, hierarchy.above[name("A")])) == {":A", ":B", "owl:Thing"}
