import pytest
from core.writing import BY_CASES, ENDLESS, local

from owlbound.model.errors import InconsistentError
from owlbound.model.expressions import THING
from owlbound.tasks.classification import classify


def pairs(relation):
    found = {(sub, sup) for sub, above in relation.items() for sup in above if sup not in (sub, THING.name)}
    return {f"{'T' if sub == THING.name else local(sub)}<{local(sup)}" for sub, sup in found}


CASES = {
    "told": ("SubClassOf(:A :B) EquivalentClasses(:B :C)", "A<B A<C B<C C<B", ""),
    "through a witness": (
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(ObjectSomeValuesFrom(:r :B) :C)",
        "A<C",
        "",
    ),
    "there and back": (
        """SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:C ObjectSomeValuesFrom(:r :B))
        SubClassOf(:A ObjectAllValuesFrom(:r :D)) SubClassOf(ObjectSomeValuesFrom(:r :D) :E)""",
        "A<E",
        "",
    ),
    "along a transitive role": (
        """TransitiveObjectProperty(:r) SubClassOf(:A ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:r :B)))
        SubClassOf(ObjectSomeValuesFrom(:r :B) :C)""",
        "A<C",
        "",
    ),
    "by cases": (
        "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(ObjectUnionOf(:B :C) :D)",
        "A<D B<D C<D",
        "",
    ),
    "everything": ("SubClassOf(:A :B) SubClassOf(ObjectComplementOf(:A) :B)", "A<B T<B", ""),
    "behind a nominal": ("SubClassOf(:A ObjectOneOf(:b)) ClassAssertion(:B :b)", "A<B", ""),
    "not from the data": ("ClassAssertion(:A :a) ClassAssertion(:B :a)", "", ""),
    "by value": (
        """EquivalentClasses(:A DataSomeValuesFrom(:d xsd:byte))
        EquivalentClasses(:B DataSomeValuesFrom(:d xsd:decimal))""",
        "A<B",
        "",
    ),
    "an empty witness": (
        """SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B owl:Nothing)
        SubClassOf(:C ObjectUnionOf(:A :D))""",
        "C<D",
        "A B",
    ),
    "too many successors": (
        "SubClassOf(:A ObjectMinCardinality(3 :r :B)) SubClassOf(:A ObjectMaxCardinality(2 :r))",
        "",
        "A",
    ),
}


@pytest.mark.parametrize("stages", ["rsa,models,clingo", "hermit"])
@pytest.mark.parametrize("case", CASES)
def test_the_hierarchy(engine_for, case, stages):
    text, expected, empty = CASES[case]
    hierarchy = classify(engine_for(text, stages))
    assert not hierarchy.reasons and not hierarchy.undecided
    assert pairs(hierarchy.above) == set(expected.split())
    assert set(map(local, hierarchy.unsatisfiable)) == set(empty.split())


def test_a_class_with_only_infinite_models_is_satisfiable(engine_for):
    hierarchy = classify(engine_for(ENDLESS))
    assert not hierarchy.reasons and not hierarchy.unsatisfiable


def test_without_a_checker_a_pair_is_left_undecided(engine_for):
    hierarchy = classify(engine_for(BY_CASES + "SubClassOf(:A :G)", "rsa"))
    assert pairs(hierarchy.above) == {"A<G", "B<Q"}
    assert "A<Q" in pairs(hierarchy.undecided) and "undecided" in hierarchy.reasons[0]


def test_an_inconsistent_knowledge_base_has_no_hierarchy(engine_for):
    with pytest.raises(InconsistentError):
        classify(engine_for("ClassAssertion(:A :a) SubClassOf(:A owl:Nothing)"))
