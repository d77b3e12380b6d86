import pytest

from bench.translate import NotTakenError, Pattern, pattern_of, roll_up
from owlbound.model.atoms import ConjunctiveQuery, PropertyAtom
from owlbound.model.expressions import ObjectProperty
from owlbound.model.terms import RDF_TYPE


def pattern(text):
    triples = [tuple(RDF_TYPE if term == "a" else term for term in part.split()) for part in text.split(".")]
    return Pattern(("?x",), triples, {"<age>"})


def test_only_existential_variables_become_blank_nodes():
    atoms = PropertyAtom(ObjectProperty("<r>"), "?x", "?y"), PropertyAtom(ObjectProperty("<r>"), "?y", "?z")
    text = pattern_of(ConjunctiveQuery(("?x",), atoms, frozenset({"?z"}))).sparql()
    assert text == "SELECT DISTINCT ?x WHERE { ?x <r> ?hidden0 . ?hidden0 <r> _:hidden1 . }"


@pytest.mark.parametrize(
    ("text", "root", "expression"),
    [
        ("?x <r> _:a . _:a a <A>", "?x", "ObjectSomeValuesFrom(<r> <A>)"),
        ("<c> <r> _:a . _:a a <A>", "<c>", "ObjectSomeValuesFrom(<r> <A>)"),
        (
            "_:a <s> <c> . _:a <r> ?x . _:a a <A>",
            "?x",
            "ObjectSomeValuesFrom(ObjectInverseOf(<r>) "
            "ObjectIntersectionOf(ObjectSomeValuesFrom(<s> ObjectOneOf(<c>)) <A>))",
        ),
        ('?x <r> _:a . _:a <age> "4"', "?x", 'ObjectSomeValuesFrom(<r> DataHasValue(<age> "4"))'),
    ],
)
def test_a_tree_becomes_a_class_of_its_root(text, root, expression):
    classes = {}
    rolled = roll_up(pattern(f"?x <s> ?y . {text}"), classes)
    assert rolled.triples == [("?x", "<s>", "?y"), (root, RDF_TYPE, classes[expression])]


@pytest.mark.parametrize(
    "text",
    [
        "?x <r> _:a . ?y <r> _:a",
        "?x <r> _:a . _:a <r> _:b . _:b <r> _:a",
        "?x <r> _:a . _:a <r> _:a",
        "?x <r> _:a . _:a <age> ?y",
        "?x <age> _:a . ?y <age> _:a",
        "?x a <A> . _:a a <A>",
    ],
)
def test_other_shapes_are_not_taken(text):
    with pytest.raises(NotTakenError):
        roll_up(pattern(text), {})
