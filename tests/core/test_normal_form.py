import pytest
from core.writing import knowledge
from oracles.generators import LANGUAGES, Generator
from oracles.judging import knowledge_base

from owlbound.normalize import normalize
from owlbound.normalize import shapes as sh


def choices(form):
    return [*form.all(sh.Union), *(limit for limit in form.all(sh.AtMost) if limit.count > 1)]


@pytest.mark.parametrize(
    "axiom",
    [
        "SubClassOf(ObjectUnionOf(:A :B) :C)",
        "SubClassOf(ObjectSomeValuesFrom(:r ObjectUnionOf(:A ObjectIntersectionOf(:B :C))) :D)",
        "SubClassOf(:A ObjectAllValuesFrom(:r ObjectSomeValuesFrom(:s ObjectComplementOf(:B))))",
        "SubClassOf(:A ObjectUnionOf(ObjectComplementOf(:B) :C))",
        "SubClassOf(:A ObjectUnionOf(ObjectAllValuesFrom(:r ObjectComplementOf(:B)) :C))",
        "SubClassOf(ObjectComplementOf(:A) ObjectComplementOf(:B))",
        "SubClassOf(:A ObjectComplementOf(ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r :C))))",
        "SubClassOf(ObjectSomeValuesFrom(:r ObjectOneOf(:a :b)) :A)",
        "SubClassOf(ObjectMinCardinality(1 :r :A) :B)",
        "SubClassOf(:A ObjectMaxCardinality(0 :r ObjectUnionOf(:B :C)))",
        "SubClassOf(:A ObjectExactCardinality(1 :r :B))",
        "SubClassOf(:A ObjectMinCardinality(3 :r :B))",
        "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectHasValue(:r :a) ObjectHasSelf(:s)))",
        "DisjointClasses(:A :B :C :D :E ObjectUnionOf(:F :G))",
        "NegativeObjectPropertyAssertion(:r :a :b)",
    ],
)
def test_a_horn_axiom_stays_horn(axiom):
    form = normalize(knowledge(axiom))
    assert form.shapes and not choices(form)


@pytest.mark.parametrize(
    "axiom",
    [
        "SubClassOf(:A ObjectUnionOf(:B :C))",
        "SubClassOf(ObjectAllValuesFrom(:r :A) :B)",
        "SubClassOf(ObjectComplementOf(:A) :B)",
        "SubClassOf(:A ObjectOneOf(:a :b))",
        "SubClassOf(:A ObjectMaxCardinality(2 :r))",
    ],
)
def test_a_real_choice_is_kept(axiom):
    assert choices(normalize(knowledge(axiom)))


@pytest.mark.parametrize("language", ["el", "ql", "horn", "nominals", "equality"])
def test_generated_horn_ontologies_stay_horn(language):
    for seed in range(100):
        assert not choices(normalize(knowledge_base(Generator(language, seed).axioms()))), seed


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_shape_has_a_source_among_the_axioms(language):
    for seed in range(50):
        kb = knowledge_base(Generator(language, seed).axioms())
        for shape, sources in normalize(kb).shapes.items():
            assert sources and kb.axioms.keys() >= set(sources), (seed, shape)


def test_a_shape_names_exactly_the_axioms_that_give_it():
    kb = knowledge("SubClassOf(:A :B)  SubClassOf(:A ObjectIntersectionOf(:B :C))  SubClassOf(:C :D)")
    form = normalize(kb)
    a, b, c = (form.classes(f"<http://example.org/{name}>") for name in "ABC")
    about_a = {axiom for axiom in kb.axioms if axiom.sub.name.endswith("A>")}
    assert len(about_a) == 2 and set(form.shapes[sh.SubClass(a, b)]) == about_a
    assert [len(axiom.sup.operands) for axiom in form.shapes[sh.SubClass(a, c)]] == [2]
