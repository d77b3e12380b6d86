import pytest
from core.writing import BY_CASES, ENDLESS, ask, certain, names

# Each needs a checker to prove one candidate, and most also to refute another.
CASES = {
    "a union": (BY_CASES, "SELECT ?x { ?x a :Q }", {"a", "c"}),
    "a union in a witness": (
        """SubClassOf(:A ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C))) SubClassOf(ObjectUnionOf(:B :C) :D)
        ClassAssertion(:A :a) ClassAssertion(ObjectUnionOf(:A :B) :b)""",
        "SELECT ?x { ?x :r [ a :D ] }",
        {"a"},
    ),
    "a match that differs by case": (
        """ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :b :c) ClassAssertion(:B :a)
        ClassAssertion(:C :c) ClassAssertion(ObjectUnionOf(:B :C) :b)""",
        "ASK { _:x a :B ; :r [ a :C ] }",
        {""},
    ),
    "a pigeonhole": (
        """ClassAssertion(ObjectMaxCardinality(2 :r) :a) ObjectPropertyAssertion(:r :a :b)
        ObjectPropertyAssertion(:r :a :c) ObjectPropertyAssertion(:r :a :d) DifferentIndividuals(:b :c)
        ClassAssertion(:Q :b) ClassAssertion(:Q :c)""",
        "SELECT ?x { ?x a :Q }",
        {"b", "c", "d"},
    ),
    "nominals": (
        """ClassAssertion(ObjectOneOf(:b :c) :a) ClassAssertion(ObjectOneOf(:b :e) :d)
        ClassAssertion(:Q :b) ClassAssertion(:Q :c)""",
        "SELECT ?x { ?x a :Q }",
        {"a", "b", "c"},
    ),
    "a chain": (
        """SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) ObjectPropertyAssertion(:r :a :b)
        ClassAssertion(ObjectUnionOf(ObjectHasValue(:s :c) ObjectHasValue(:s :d)) :b)
        ClassAssertion(:B :c) ClassAssertion(:B :d)""",
        "SELECT ?x { ?x :t [ a :B ] }",
        {"a"},
    ),
    "a key": (
        """HasKey(:K () (:d)) DataPropertyAssertion(:d :a "1") DataPropertyAssertion(:d :b "1")
        ClassAssertion(:K :a) ClassAssertion(:Q :a) ClassAssertion(ObjectUnionOf(:K :Q) :b)
        ClassAssertion(ObjectUnionOf(:K :Q) :c)""",
        "SELECT ?x { ?x a :Q }",
        {"a", "b"},
    ),
    "data ranges": (
        """ClassAssertion(DataSomeValuesFrom(:d xsd:integer) :a) ClassAssertion(DataSomeValuesFrom(:d
        xsd:decimal) :b) SubClassOf(DataSomeValuesFrom(:d xsd:negativeInteger) :Q)
        SubClassOf(DataSomeValuesFrom(:d xsd:nonNegativeInteger) :Q)""",
        "SELECT ?x { ?x a :Q }",
        {"a"},
    ),
}


@pytest.mark.parametrize("checker", ["clingo", "hermit"])
@pytest.mark.parametrize("case", CASES)
def test_each_checker_alone(engine_for, case, checker):
    text, sparql, expected = CASES[case]
    for stages in checker, f"strengthened,{checker}":
        engine = engine_for(text, stages)
        answers = ask(engine, sparql)
        assert answers.complete and names(answers.rows, engine.kb) == expected
        assert answers.stages[0].lower < len(expected)
        assert answers.stages[-1].name == checker and answers.stages[-1].checks


def test_only_clingo_proves_a_cycle_among_unnamed_individuals(engine_for):
    text = """SubClassOf(:A ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C))) ClassAssertion(:A :a)
    SubClassOf(ObjectUnionOf(:B :C) ObjectSomeValuesFrom(:s owl:Thing)) SubObjectPropertyOf(:s :t)"""
    cycle = "ASK { _:x :s _:y . _:x :t _:y }"
    assert certain(engine_for(text, "strengthened,clingo"), cycle) == {""}
    answers = ask(engine_for(text, "strengthened,hermit"), cycle)
    assert not len(answers.rows) and len(answers.undecided) and "cycle" in " ".join(answers.reasons)


def test_only_hermit_shows_that_infinite_models_exist(engine_for):
    assert engine_for(ENDLESS, "strengthened,hermit").check().holds is True
    engine = engine_for(ENDLESS, "strengthened,clingo", timeout=0.5)
    assert engine.check().holds is None
    answers = ask(engine, "SELECT ?x { ?x a :A }")
    assert names(answers.rows, engine.kb) == {"a"} and not answers.bounded
    assert "consistency is not established" in answers.reasons[-1]


def checks(answers):
    return sum(report.checks for report in answers.stages)


def people(count, *classes):
    return " ".join(f"ClassAssertion(:{name} :{classes[0]}{i})" for i in range(count) for name in classes)


# An A is a Q if it is also a G. HermiT needs a test for each answer, and halves every batch that has one.
RULES = "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :Q) SubClassOf(ObjectIntersectionOf(:C :G) :Q) "


@pytest.mark.parametrize(
    ("stage", "data", "count"),
    [("summary", people(63, "A") + people(1, "G", "A"), 1), ("dependencies", people(20, "G", "A"), 20)],
    ids=["summary", "dependencies"],
)
def test_a_stage_saves_checker_calls(engine_for, monkeypatch, stage, data, count):
    monkeypatch.setattr(
        "owlbound.bounds.program.Program.patience", 60
    )  # so that a busy machine changes nothing
    plain, helped = (
        ask(engine_for(RULES + data, f"strengthened,{extra}hermit"), "SELECT ?x { ?x a :Q }")
        for extra in ("", f"{stage},")
    )
    assert plain.complete and helped.complete and len(plain.rows) == len(helped.rows) == count
    assert sum(report.settled for report in helped.stages if report.name == stage) >= 20
    assert 2 * checks(helped) < checks(plain)
