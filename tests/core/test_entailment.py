import pytest
from core.writing import axioms

from owlbound.tasks import entailment

X, Y = "Variable(:x)", "Variable(:y)"
SMALL = (
    'DatatypeRestriction(xsd:integer xsd:minInclusive "0"^^xsd:integer xsd:maxInclusive "{}"^^xsd:integer)'
)

# A premise, what follows from it without being stated, and a near miss.
CASES = {
    "large counts": (
        "SubClassOf(:A ObjectMinCardinality(60 :r :B)) SubClassOf(:B :C) SubObjectPropertyOf(:r :s) "
        "EquivalentClasses(:Q ObjectMinCardinality(40 :s :C)) ClassAssertion(:A :a)",
        "ClassAssertion(:Q :a)",
        "ClassAssertion(:C :a)",
    ),
    "large counts of values": (
        "SubClassOf(:A DataMinCardinality(30 :d xsd:integer))",
        "SubClassOf(:A DataMinCardinality(20 :d))",
        "SubClassOf(:A DataSomeValuesFrom(:d xsd:string))",
    ),
    "a key on a name that only the conclusion has": (
        'HasKey(:A () (:d)) ClassAssertion(:A :a) ClassAssertion(:B :a) DataPropertyAssertion(:d :a "1")',
        'SubClassOf(ObjectIntersectionOf(ObjectOneOf(:z) :A DataHasValue(:d "1")) :B)',
        'SubClassOf(ObjectIntersectionOf(:A DataHasValue(:d "1")) :B)',
    ),
    "subclass": (
        "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :C)",
        "SubClassOf(:A :C)",
        "SubClassOf(:A :B)",
    ),
    "equivalent classes": (
        "SubClassOf(:A :B) SubClassOf(:B :A) SubClassOf(:B :C)",
        "EquivalentClasses(:A :B)",
        "EquivalentClasses(:A :B :C)",
    ),
    "disjoint classes": (
        "SubClassOf(:A :B) DisjointClasses(:B :C :D)",
        "DisjointClasses(:A :C :D)",
        "DisjointClasses(:A :C :B)",
    ),
    "disjoint union": (
        "EquivalentClasses(:A ObjectUnionOf(:B :C)) DisjointClasses(:B :C) SubClassOf(:D :B)",
        "DisjointUnion(:A :B :C)",
        "DisjointUnion(:A :D :C)",
    ),
    "subproperty": (
        "SubObjectPropertyOf(:r :s) SubObjectPropertyOf(:s :t)",
        "SubObjectPropertyOf(:r :t)",
        "SubObjectPropertyOf(:t :r)",
    ),
    "chain": (
        "SubObjectPropertyOf(:r :t) TransitiveObjectProperty(:t)",
        "SubObjectPropertyOf(ObjectPropertyChain(:r :t :r) :t)",
        "SubObjectPropertyOf(ObjectPropertyChain(:r :r) :r)",
    ),
    "equivalent properties": (
        "InverseObjectProperties(:r :s) InverseObjectProperties(:s :t)",
        "EquivalentObjectProperties(:r :t)",
        "EquivalentObjectProperties(:r :s)",
    ),
    "inverse properties": (
        "InverseObjectProperties(:r :s) EquivalentObjectProperties(:s :t) SubObjectPropertyOf(:u :s)",
        "InverseObjectProperties(:r :t)",
        "InverseObjectProperties(:r :u)",
    ),
    "disjoint properties": (
        "ObjectPropertyRange(:r :A) ObjectPropertyRange(:s :B) DisjointClasses(:A :B)",
        "DisjointObjectProperties(:r :s)",
        "DisjointObjectProperties(:r ObjectInverseOf(:s))",
    ),
    "domain": (
        "InverseObjectProperties(:r :s) ObjectPropertyRange(:s :A)",
        "ObjectPropertyDomain(:r :A)",
        "ObjectPropertyDomain(:s :A)",
    ),
    "range": (
        "SubObjectPropertyOf(:r :s) ObjectPropertyRange(:s :A) ObjectPropertyRange(:r :B)",
        "ObjectPropertyRange(:r :A)",
        "ObjectPropertyRange(:s :B)",
    ),
    "functional": (
        "ObjectPropertyRange(:r ObjectOneOf(:a)) ObjectPropertyRange(:s ObjectOneOf(:a :b))",
        "FunctionalObjectProperty(:r)",
        "FunctionalObjectProperty(:s)",
    ),
    "inverse functional": (
        "InverseObjectProperties(:r :s) FunctionalObjectProperty(:s)",
        "InverseFunctionalObjectProperty(:r)",
        "InverseFunctionalObjectProperty(:s)",
    ),
    "reflexive": (
        "ReflexiveObjectProperty(:r) SubObjectPropertyOf(:r :s) SubObjectPropertyOf(:t :r)",
        "ReflexiveObjectProperty(:s)",
        "ReflexiveObjectProperty(:t)",
    ),
    "irreflexive": (
        "AsymmetricObjectProperty(:r) SubObjectPropertyOf(:r :s)",
        "IrreflexiveObjectProperty(:r)",
        "IrreflexiveObjectProperty(:s)",
    ),
    "symmetric": (
        "InverseObjectProperties(:r :r) SubObjectPropertyOf(:r :s)",
        "SymmetricObjectProperty(:r)",
        "SymmetricObjectProperty(:s)",
    ),
    "asymmetric": (
        "AsymmetricObjectProperty(:s) SubObjectPropertyOf(:r :s) IrreflexiveObjectProperty(:t)",
        "AsymmetricObjectProperty(:r)",
        "AsymmetricObjectProperty(:t)",
    ),
    "transitive": (
        "TransitiveObjectProperty(:s) InverseObjectProperties(:r :s) SubObjectPropertyOf(:t :s)",
        "TransitiveObjectProperty(:r)",
        "TransitiveObjectProperty(:t)",
    ),
    "data subproperty": (
        "SubDataPropertyOf(:d :e) SubDataPropertyOf(:e :f)",
        "SubDataPropertyOf(:d :f)",
        "SubDataPropertyOf(:f :d)",
    ),
    "equivalent data properties": (
        "SubDataPropertyOf(:d :e) SubDataPropertyOf(:e :d) SubDataPropertyOf(:e :f)",
        "EquivalentDataProperties(:d :e)",
        "EquivalentDataProperties(:d :f)",
    ),
    "disjoint data properties": (
        "DataPropertyRange(:d xsd:int) DataPropertyRange(:e xsd:string) DataPropertyRange(:f xsd:decimal)",
        "DisjointDataProperties(:d :e)",
        "DisjointDataProperties(:d :f)",
    ),
    "data domain": (
        "SubDataPropertyOf(:d :e) DataPropertyDomain(:e :A) DataPropertyDomain(:d :B)",
        "DataPropertyDomain(:d :A)",
        "DataPropertyDomain(:e :B)",
    ),
    "data range": (
        "DataPropertyRange(:d xsd:byte)",
        "DataPropertyRange(:d xsd:short)",
        "DataPropertyRange(:d xsd:unsignedByte)",
    ),
    "functional data property": (
        f"DataPropertyRange(:d {SMALL.format(0)}) DataPropertyRange(:e {SMALL.format(1)})",
        "FunctionalDataProperty(:d)",
        "FunctionalDataProperty(:e)",
    ),
    "datatype definition": (
        "Declaration(Datatype(:octet)) DatatypeDefinition(:octet xsd:unsignedByte)",
        f"DatatypeDefinition(:octet {SMALL.format(255)})",
        f"DatatypeDefinition(:octet {SMALL.format(256)})",
    ),
    "key": (
        "HasKey(:A (:r) ()) SubClassOf(:B :A) SubClassOf(:A :C)",
        "HasKey(:B (:r) ())",
        "HasKey(:C (:r) ())",
    ),
    "class assertion": (
        "ClassAssertion(:A :a) SubClassOf(:A ObjectMinCardinality(2 :r :B))",
        "ClassAssertion(ObjectMinCardinality(2 :r) :a)",
        "ClassAssertion(ObjectMinCardinality(3 :r) :a)",
    ),
    "property assertion": (
        "ClassAssertion(ObjectHasValue(:r :b) :a)",
        "ObjectPropertyAssertion(:r :a :b)",
        "ObjectPropertyAssertion(:r :b :a)",
    ),
    "data assertion": (
        'DataPropertyAssertion(:d :a "01"^^xsd:int)',
        'DataPropertyAssertion(:d :a "1.0"^^xsd:decimal)',
        'DataPropertyAssertion(:d :a "1.0"^^xsd:double)',
    ),
    "negative assertion": (
        "AsymmetricObjectProperty(:r) ObjectPropertyAssertion(:r :a :b)",
        "NegativeObjectPropertyAssertion(:r :b :a)",
        "NegativeObjectPropertyAssertion(:r :a :c)",
    ),
    "negative data assertion": (
        'FunctionalDataProperty(:d) DataPropertyAssertion(:d :a "x")',
        'NegativeDataPropertyAssertion(:d :a "y")',
        'NegativeDataPropertyAssertion(:d :b "y")',
    ),
    "same individual": (
        "FunctionalObjectProperty(:r) ObjectPropertyAssertion(:r :a :b) ObjectPropertyAssertion(:r :a :c)",
        "SameIndividual(:b :c)",
        "SameIndividual(:b :c :a)",
    ),
    "different individuals": (
        "DisjointClasses(:A :B) ClassAssertion(:A :a) ClassAssertion(:B :b) ClassAssertion(:B :c)",
        "DifferentIndividuals(:a :b)",
        "DifferentIndividuals(:a :b :c)",
    ),
    "blank nodes": (
        "ClassAssertion(ObjectSomeValuesFrom(:r :B) :a) ClassAssertion(:C :c)",
        "ObjectPropertyAssertion(:r :a _:x) ClassAssertion(:B _:x) ClassAssertion(:C _:y)",
        "ObjectPropertyAssertion(:r :a _:x) ClassAssertion(:B _:x) ClassAssertion(:C _:x)",
    ),
    "rule": (
        "SubClassOf(:A ObjectAllValuesFrom(:r :B))",
        f"DLSafeRule(Body(ClassAtom(:A {X}) ObjectPropertyAtom(:r {X} {Y})) Head(ClassAtom(:B {Y})))",
        f"DLSafeRule(Body(ClassAtom(:A {X}) ObjectPropertyAtom(:r {X} {Y})) Head(ClassAtom(:B {X})))",
    ),
}


def entails(engine, text):
    conclusion = axioms(text, engine.kb)
    assert conclusion
    return entailment.entails(engine, conclusion)


@pytest.mark.parametrize("kind", CASES)
def test_each_kind_of_axiom_both_ways(engine_for, kind):
    premise, follows, does_not = CASES[kind]
    engine = engine_for(premise)
    assert entails(engine, follows).holds is True
    assert entails(engine, does_not).holds is False


def test_one_axiom_that_does_not_follow_is_enough(engine_for):
    engine = engine_for("SubClassOf(:A :B) ClassAssertion(:A :a)")
    assert entails(engine, "ClassAssertion(:B :a) SubClassOf(:A :B) SubClassOf(:B :A)").holds is False


def test_an_inconsistent_premise_entails_anything(engine_for):
    assert entails(engine_for("ClassAssertion(owl:Nothing :a)"), "SubClassOf(:A :B)").holds is True


def test_a_key_on_data_can_be_refuted_but_not_proved(engine_for):
    engine = engine_for("HasKey(:A () (:d)) SubClassOf(:B :A) SubClassOf(:A :C)")
    assert entails(engine, "HasKey(:C () (:d))").holds is False
    unknown = entails(engine, "HasKey(:B () (:d))")
    assert unknown.holds is None and "no test for this conclusion" in unknown.reasons[0]
