"""Small cases that lie on the edge of one soundness argument each."""

import pytest
from oracles.judging import claim
from oracles.notation import PREFIXES, document, written

from owlbound import read, sparql
from owlbound.engine import STAGES, Engine

ALL = ",".join(STAGES)


@pytest.fixture
def ask(tmp_path, solvers):
    """The lower and the upper bound as sets of texts. Without a query, it asks for a contradiction."""

    def ask(axioms, query=None, stages=ALL):
        path = tmp_path / "case.ofn"
        path.write_text(document([], axioms), encoding="utf-8")
        kb = read.load([path])
        question = query and sparql.conjunctive(sparql.parse(query, PREFIXES), kb)
        claimed = claim(Engine(kb, stages=stages.split(","), solvers=solvers), question)
        return tuple(
            rows if rows is None else set(map(written, rows)) for rows in (claimed.lower, claimed.upper)
        )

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
