import pytest
from core.writing import axioms, knowledge, local
from oracles.generators import Generator
from oracles.judging import knowledge_base

from owlbound.tasks.profile import profile

# The restriction looks back along :r, which makes :r unsafe.
LOOKS_BACK = "SubClassOf(:M ObjectAllValuesFrom(:r :N))  ClassAssertion(:A :a)"


def needs(*pairs):
    return " ".join(f"SubClassOf(:{sub} ObjectSomeValuesFrom(:r :{filler}))" for sub, filler in pairs)


def profiles(text):
    return " ".join(name for name, found in profile(knowledge(text)).violations.items() if not found)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SubClassOf(:A :B)", "EL QL RL Horn DL RSA"),
        ("SubClassOf(ObjectSomeValuesFrom(:r :A) ObjectSomeValuesFrom(:r :B))", "EL Horn DL RSA"),
        ("SubClassOf(:A ObjectSomeValuesFrom(ObjectInverseOf(:r) :B))", "QL Horn DL RSA"),
        ("ReflexiveObjectProperty(:r) DisjointObjectProperties(:r :s)", "QL Horn DL RSA"),
        ("FunctionalObjectProperty(:r)", "RL Horn DL RSA"),
        ("TransitiveObjectProperty(:r)", "EL RL Horn DL"),
        ("SubClassOf(:A ObjectMinCardinality(2 :r))", "Horn DL"),
        ("SubClassOf(:A ObjectUnionOf(:B :C))", "DL"),
        ("TransitiveObjectProperty(:r) FunctionalObjectProperty(:r)", "Horn"),
    ],
)
def test_each_profile(text, expected):
    assert profiles(text) == expected


def test_only_the_axiom_at_fault_is_blamed():
    culprit = "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C)))"
    kb = knowledge(f"SubClassOf(:B :D) {culprit} SubClassOf(:D ObjectSomeValuesFrom(:r :B))")
    found = profile(kb).violations
    for name in "Horn", "RSA":
        assert [axiom for axiom, _ in found[name]] == axioms(culprit, kb)


@pytest.mark.parametrize(
    ("text", "unsafe"),
    [
        ("SubClassOf(ObjectSomeValuesFrom(:r :B) :C)", []),
        ("ObjectPropertyRange(:r :C)", []),
        ("FunctionalObjectProperty(:s)", []),
        ("SubClassOf(:C ObjectAllValuesFrom(:r :D))", ["r"]),
        ("InverseObjectProperties(:r :s) SubClassOf(ObjectSomeValuesFrom(:s :C) :D)", ["r"]),
        ("SubObjectPropertyOf(:r :s) FunctionalObjectProperty(:s)", ["r"]),
        ("InverseFunctionalObjectProperty(:r)", ["r"]),
    ],
)
def test_unsafe_roles(text, unsafe):
    assert [local(role.name) for role in profile(knowledge(needs("AB") + text)).unsafe_roles] == unsafe


@pytest.mark.parametrize(
    ("text", "is_rsa"),
    [
        pytest.param(needs("AB", "BC", "BD") + LOOKS_BACK, True, id="a tree"),
        pytest.param(needs("AB", "BA") + "ClassAssertion(:A :a)", True, id="a cycle of safe roles"),
        pytest.param(needs("BC", "CB") + LOOKS_BACK, True, id="a cycle that no data reaches"),
        pytest.param(needs("AA") + LOOKS_BACK, False, id="a loop"),
        pytest.param(needs("AB", "BA") + LOOKS_BACK, False, id="a cycle"),
        pytest.param(needs("AB", "BC", "BD", "CE", "DE") + LOOKS_BACK, False, id="a diamond"),
    ],
)
def test_dependencies_must_form_an_oriented_forest(text, is_rsa):
    found = profile(knowledge(text)).violations["RSA"]
    assert ["cycle" in why for _, why in found][:1] == ([] if is_rsa else [True])


@pytest.mark.parametrize(
    ("base", "equality"),
    [
        (needs("AB") + "InverseFunctionalObjectProperty(:r)", "SubClassOf(:A ObjectOneOf(:b))"),
        (
            needs("AB") + "SubClassOf(:B ObjectSomeValuesFrom(ObjectInverseOf(:r) :C))",
            "SubClassOf(:C ObjectOneOf(:a))",
        ),
    ],
    ids=["a merged parent is counted", "a grandchild is the named parent"],
)
def test_equality_safety(base, equality):
    base += " ClassAssertion(:A :a) "
    assert "RSA" in profiles(base)
    found = profile(knowledge(base + equality)).violations["RSA"]
    assert found and all("equality-safe" in why for _, why in found)


def test_ql_passes_the_rsa_test():
    for seed in range(8):
        found = profile(knowledge_base(Generator("ql", seed).axioms()))
        assert not found.violations["RSA"] and not found.unsafe_roles, seed
