"""Small cases that lie on the edge of one soundness argument each.

Each expects one exact outcome. Where that is a limit listed in docs/completeness.md, the test names the
limit, and has a question beside it that must be decided.
"""

import pytest
from oracles.exports import exported_claim
from oracles.judging import claim, every_automaton_is_costly
from oracles.notation import PREFIXES, document, name, written

from owlbound import read, sparql
from owlbound.engine import STAGES, Engine
from owlbound.model.axioms import SubClassOf
from owlbound.model.errors import InconsistentError, InputError
from owlbound.model.expressions import Class, ObjectProperty, Some
from owlbound.tasks.classification import classify
from owlbound.tasks.entailment import entails

ALL = ",".join(STAGES)


@pytest.fixture
def engine_for(tmp_path, solvers):
    def engine_for(axioms, stages=ALL):
        path = tmp_path / "case.ofn"
        path.write_text(document([], axioms), encoding="utf-8")
        return Engine(read.load([path]), stages=stages.split(","), solvers=solvers)

    return engine_for


YES, NO = {""}, set()
UNNAMED_DIFFER = "owl:differentFrom was tried only on each name in turn"
BY_CASES = "built-ins may apply to values that hold only by cases"
NOT_EVALUATED = "a rule has a built-in or a value that cannot be evaluated"


def parsed(query, kb):
    return sparql.conjunctive(sparql.parse(query, PREFIXES), kb)


def cause(reasons):
    """The only reason, without the axiom that it cites."""
    assert len(reasons) == 1, reasons
    return reasons[0].partition(": ")[0]


@pytest.fixture
def ask(engine_for):
    """The complete answer as a set of texts, or else the limit that left it without any bound.

    `by` lists stages that must each prove or rule out a row.
    """

    def ask(axioms, query, stages=ALL, by=()):
        engine = engine_for(axioms, stages)
        assert engine.check().holds is True
        claimed = claim(engine, parsed(query, engine.kb))
        assert {report.name for report in claimed.reports if report.settled} >= {*by}
        if claimed.exact:
            return set(map(written, claimed.lower))
        assert (claimed.lower, claimed.upper) == (set(), None)
        return cause(claimed.reasons)

    return ask


@pytest.mark.parametrize(
    "roles",
    [
        "AsymmetricObjectProperty(:r) SubObjectPropertyOf(:s :r)",
        "DisjointObjectProperties(:r ObjectInverseOf(:s))",
    ],
)
def test_a_link_and_an_edge_back_to_a_nominal_clash(engine_for, roles):
    engine = engine_for(f"ClassAssertion(ObjectSomeValuesFrom(:r ObjectHasValue(:s :a)) :a) {roles}", "rsa")
    decision = engine.check()
    assert decision.holds is False and decision.stages[-1].name == "rsa"
    with pytest.raises(InconsistentError):
        engine.answer(parsed("ASK { :a :r [] }", engine.kb))


TWO_WITNESSES = "ClassAssertion(ObjectMinCardinality(2 :r) :a)"
TWO_DIFFER = "ASK { :a :r _:x, _:y . _:x owl:differentFrom _:y }"


def test_inequality_of_witnesses_is_not_denied(ask):
    assert ask(TWO_WITNESSES, TWO_DIFFER) == UNNAMED_DIFFER
    assert ask(TWO_WITNESSES, "ASK { :a a [ owl:onProperty :r ; owl:minCardinality 2 ] }") == YES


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
    assert ask(LATE_VALUE, "ASK { :a :e 3 }", by=["rsa"]) == YES
    assert ask(LATE_VALUE, "ASK { :a :e 3 }", "clingo") == BY_CASES


def test_a_summary_does_not_lend_a_satisfied_union_to_another_individual(ask):
    axioms = """
    SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:H ObjectUnionOf(:Q :Z))
    SubClassOf(ObjectIntersectionOf(:B :G) :Q) SubClassOf(ObjectIntersectionOf(:C :G) :Q)
    SubClassOf(ObjectIntersectionOf(:Z :G) :Q) ClassAssertion(:A :b) ClassAssertion(:G :b)
    """
    axioms += " ".join(f"ClassAssertion(:B :a{i}) ClassAssertion(:H :a{i})" for i in range(6))
    assert ask(axioms, "SELECT ?x { ?x a :Q }", "strengthened,summary,clingo", by=["summary"]) == {":b"}


def test_the_range_of_one_property_does_not_bind_the_values_of_its_relatives(ask):
    axioms = """
    SubDataPropertyOf(:d :e) DataPropertyRange(:d xsd:integer)
    SubClassOf(:A DataSomeValuesFrom(:d rdfs:Literal)) DataPropertyAssertion(:e :a "x")
    """
    assert ask(axioms, "SELECT ?v { :a :e ?v }") == {'"x"'}


def test_the_top_data_property_is_refused_and_not_denied(ask):
    axioms = 'DataPropertyAssertion(:d :a "1"^^xsd:integer)'
    assert ask(axioms, "ASK { :a :d 1 }") == YES
    with pytest.raises(InputError, match="topDataProperty"):
        ask(axioms, "ASK { :a owl:topDataProperty 1 }")


def test_an_unknown_built_in_in_the_only_rule_leaves_its_conclusion_open(ask):
    axioms = """
    DataPropertyAssertion(:d :a "1"^^xsd:integer) Declaration(Class(:Other))
    DLSafeRule(
        Body(DataPropertyAtom(:d Variable(:x) Variable(:v)) BuiltInAtom(:unknown Variable(:v)))
        Head(ClassAtom(:Q Variable(:x))))
    """
    assert ask(axioms, "ASK { :a a :Q }") == NOT_EVALUATED
    assert ask(axioms, "ASK { :a a :Other }") == NO


def test_a_rule_that_equates_values_is_not_ignored(ask, engine_for):
    facts = 'DataPropertyAssertion(:d :a "1"^^xsd:integer) DataPropertyAssertion(:d :a "2"^^xsd:integer)'
    both = "DataPropertyAtom(:d Variable(:x) Variable(:v)) DataPropertyAtom(:d Variable(:x) Variable(:w))"
    same = "SameIndividualAtom(Variable(:v) Variable(:w))"
    reading = f"DLSafeRule(Body({both} {same}) Head(ClassAtom(:Q Variable(:x))))"
    assert ask(f"{facts} {reading}", "ASK { :a a :Q }") == NOT_EVALUATED
    assert ask(f"{facts} {reading}", "ASK { :a :d 3 }") == NO
    decision = engine_for(f"{facts} DLSafeRule(Body({both}) Head({same}))").check()
    assert (decision.holds, cause(decision.reasons)) == (None, NOT_EVALUATED)


@pytest.mark.oracle("answer", "check", "classify")
@pytest.mark.parametrize("stages", ["rsa,models,clingo", "hermit"])
def test_a_class_within_nominals_has_their_common_classes(ask, engine_for, stages):
    axioms = """
    SubClassOf(:A ObjectOneOf(:a :b)) ClassAssertion(:B :a) ClassAssertion(:B :b) ClassAssertion(:C :b)
    """
    hierarchy = classify(engine_for(axioms, stages))
    assert not hierarchy.reasons
    assert set(map(written, hierarchy.above[name("A")])) == {":A", ":B", "owl:Thing"}
    supposed = f"{axioms} ClassAssertion(:A :x)"
    assert ask(supposed, "ASK { :x a :B }", stages, by=stages.split(",")[-1:]) == YES
    assert ask(supposed, "ASK { :x a :C }", stages) == NO


@pytest.mark.parametrize("pattern", ["?x a :A ; :d ?v", ":c :r [ :d ?v ]"])
def test_a_value_does_not_come_back_as_another_subject_spells_it(ask, pattern):
    axioms = """
    DataPropertyAssertion(:d :b "1.5"^^xsd:decimal) DataPropertyAssertion(:d :a "1.50"^^xsd:decimal)
    ObjectPropertyAssertion(:r :c :a) ClassAssertion(:A :a)
    """
    assert ask(axioms, f"SELECT ?v {{ {pattern} }}") == {'"1.50"^^xsd:decimal'}


def test_a_rule_puts_no_literal_into_a_class(ask):
    axioms = """
    DataPropertyAssertion(:d :a "1"^^xsd:integer)
    DLSafeRule(Body(DataPropertyAtom(:d Variable(:x) Variable(:v))) Head(ClassAtom(:Q Variable(:v))))
    """
    assert ask(axioms, "SELECT ?x { ?x a :Q }") == NOT_EVALUATED
    assert ask(axioms, "SELECT ?x { ?x :d 1 }") == {":a"}


def test_one_of_two_different_names_differs_from_a_third(ask):
    edges = " ".join(f"ObjectPropertyAssertion(:r :c :{each})" for each in "abd")
    axioms = f"DifferentIndividuals(:a :b) {edges}"
    assert ask(axioms, "ASK { :c :r [ owl:differentFrom :d ] }") == UNNAMED_DIFFER
    assert ask(axioms, "ASK { :c :r [ a [ owl:complementOf [ owl:oneOf (:d) ] ] ] }") == YES


@pytest.mark.parametrize("encoding", ["models", "strengthened"])
def test_an_exported_upper_bound_does_not_deny_two_different_witnesses(ask, engine_for, encoding):
    kb = engine_for(TWO_WITNESSES).kb
    claimed = exported_claim(kb, parsed(TWO_DIFFER, kb), encoding)
    assert (claimed.upper, cause(claimed.reasons)) == (None, UNNAMED_DIFFER)
    both = "SELECT ?z { ?z :r _:x, _:y }"
    upper = exported_claim(kb, parsed(both, kb), encoding).upper
    assert set(map(written, upper)) == ask(TWO_WITNESSES, both) == {":a"}


def test_an_unknown_built_in_may_make_the_literal_of_a_query(ask):
    axioms = """
    ClassAssertion(:A :a)
    DLSafeRule(
        Body(ClassAtom(:A Variable(:x)) BuiltInAtom(:unknown Variable(:v)))
        Head(DataPropertyAtom(:d Variable(:x) Variable(:v))))
    """
    assert ask(axioms, "ASK { :a :d 1 }") == NOT_EVALUATED
    assert ask(axioms, "SELECT ?x { ?x a :A }") == {":a"}


@pytest.mark.oracle("answer", "check", "entails")
def test_the_top_property_in_a_costly_definition_reaches_the_data(ask, engine_for):
    axioms = """
    TransitiveObjectProperty(:r) ClassAssertion(:B :b)
    EquivalentClasses(:A ObjectIntersectionOf(
        ObjectSomeValuesFrom(:r :C) ObjectSomeValuesFrom(owl:topObjectProperty :B)))
    """
    conclusion = SubClassOf(Some(ObjectProperty(name("r")), Class(name("C"))), Class(name("A")))
    with every_automaton_is_costly():
        assert entails(engine_for(axioms), [conclusion]).holds
        assert ask(f"{axioms} ClassAssertion(ObjectSomeValuesFrom(:r :C) :a)", "SELECT ?x { ?x a :A }") == {
            ":a"
        }


def test_names_differ_if_together_they_would_pass_a_forbidden_comparison(ask):
    axioms = """
    DataPropertyAssertion(:d :a "1"^^xsd:integer) DataPropertyAssertion(:e :b "2"^^xsd:integer)
    ClassAssertion(DataHasValue(:d "3"^^xsd:integer) :c)
    DLSafeRule(
        Body(DataPropertyAtom(:d Variable(:x) Variable(:v)) DataPropertyAtom(:e Variable(:x) Variable(:w))
             BuiltInAtom(swrlb:lessThan Variable(:v) Variable(:w)))
        Head())
    """
    assert ask(axioms, "ASK { :a owl:differentFrom :b }") == BY_CASES
    assert ask(axioms, "ASK { :a owl:sameAs :b }") == NO


@pytest.mark.oracle("answer", "check", "classify")
@pytest.mark.parametrize(
    ("builtin", "limit"),
    [("swrlb:lessThan", None), (":unknown", NOT_EVALUATED)],
    ids=["known", "unknown"],
)
def test_a_nominal_may_lead_a_class_into_a_rule_with_a_built_in(ask, engine_for, builtin, limit):
    axioms = f"""
    SubClassOf(:A ObjectOneOf(:a)) SubClassOf(:A DataHasValue(:d "1"^^xsd:integer))
    DLSafeRule(
        Body(DataPropertyAtom(:d Variable(:x) Variable(:v))
             BuiltInAtom({builtin} Variable(:v) "5"^^xsd:integer))
        Head(ClassAtom(:Q Variable(:x))))
    """
    hierarchy = classify(engine_for(axioms))
    assert (cause(hierarchy.reasons) if hierarchy.reasons else None) == limit
    assert limit or any(
        name.endswith("Q>") for sub, names in hierarchy.above.items() if sub.endswith("A>") for name in names
    )
    assert ask(f"{axioms} ClassAssertion(:A :b)", "SELECT ?x { ?x :d 1 }") == {":a", ":b"}


def test_the_spellings_of_one_row_do_not_double_another(ask):
    axioms = """
    DataPropertyAssertion(:d :a "1.50"^^xsd:decimal) DataPropertyAssertion(:d :b "1.5"^^xsd:decimal)
    ObjectPropertyAssertion(:r :c :a) ObjectPropertyAssertion(:r :e :b)
    """
    rows = ask(axioms, "SELECT ?x ?v { ?x :r [ :d ?v ] }")
    assert rows == {':c "1.50"^^xsd:decimal', ':e "1.5"^^xsd:decimal'}


def test_rules_apply_to_no_name_that_only_the_query_has(ask):
    axioms = """
    ClassAssertion(:B :a) DLSafeRule(Body(ClassAtom(owl:Thing Variable(:x))) Head(ClassAtom(:A Variable(:x))))
    """
    assert ask(axioms, "ASK { :z a :A }") == NO
    assert ask(axioms, "ASK { :z a :A . :a a [ owl:unionOf (:A :B) ] }") == NO
