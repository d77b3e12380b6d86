import random

import numpy as np
import pytest

from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.graphs import components, reachable
from owlbound.model.knowledge import KnowledgeBase, Triples
from owlbound.model.terms import DIFFERENT_FROM, OWL, RDF_TYPE, SAME_AS, XSD, literal
from owlbound.syntax.profiles import in_rl, violations

A, B = ex.Class("<urn:A>"), ex.Class("<urn:B>")
R, S, T = (ex.ObjectProperty(f"<urn:{name}>") for name in "rst")
D, X, Y = ex.DataProperty("<urn:d>"), "<urn:x>", "<urn:y>"
INTEGER, INT, DATE = (ex.Datatype(f"<{XSD}{name}>") for name in ("integer", "int", "date"))
MINE, ONE = ex.Datatype("<urn:mine>"), literal("1", INTEGER.name)
ALL = "EL QL RL DL"


def knowledge(axioms=(), facts=()):
    kb = KnowledgeBase(axioms=dict.fromkeys(axioms, "file"))
    rows = [[*map(kb.terms.add, fact), 0] for fact in facts]
    kb.facts = Triples(*np.array(rows, np.int32).reshape(-1, 4).T)
    return kb


def profiles_of(kb):
    return " ".join(profile for profile, outside in violations(kb).items() if not outside)


@pytest.mark.parametrize(
    ("axiom", "profiles"),
    [
        (ax.SubClassOf(A, ex.And((A, B))), ALL),
        (ax.SubClassOf(ex.THING, A), "EL QL DL"),
        (ax.SubClassOf(A, ex.Some(R, B)), "EL QL DL"),
        (ax.SubClassOf(A, ex.Some(R, ex.Some(R, B))), "EL DL"),
        (ax.SubClassOf(ex.Some(R, B), A), "EL RL DL"),
        (ax.SubClassOf(ex.Some(R.inverted(), ex.THING), ex.Not(A)), "QL RL DL"),
        (ax.SubClassOf(ex.Some(D, INTEGER), A), ALL),
        (ax.SubClassOf(ex.Or((A, ex.OneOf((X, Y)))), ex.Only(R, B)), "RL DL"),
        (ax.SubClassOf(A, ex.Or((A, B))), "DL"),
        (ax.SubClassOf(ex.Not(A), B), "DL"),
        (ax.SubClassOf(A, ex.OneOf((X,))), "EL DL"),
        (ax.SubClassOf(A, ex.HasSelf(R)), "EL DL"),
        (ax.SubClassOf(A, ex.Cardinality("max", 1, R, ex.THING)), "RL DL"),
        (ax.SubClassOf(A, ex.Cardinality("max", 2, R, B)), "DL"),
        (ax.EquivalentClasses((A, ex.HasValue(D, ONE))), "EL RL DL"),
        (ax.EquivalentClasses((A, ex.Some(R, ex.THING))), "EL QL DL"),
        (ax.DisjointClasses((A, ex.And((A, B)))), "EL RL DL"),
        (ax.DisjointUnion(A, (A, B)), "DL"),
        (ax.HasKey(A, (D,)), "EL RL DL"),
        (ax.PropertyChain((R, S), R), "EL RL DL"),
        (ax.InverseProperties(R, S), "QL RL DL"),
        (ax.DisjointProperties((R, S)), "QL RL DL"),
        (ax.Characteristic("Functional", D), "EL RL DL"),
        (ax.Characteristic("InverseFunctional", R), "RL DL"),
        (ax.Characteristic("Reflexive", R), "EL QL DL"),
        (ax.Characteristic("Irreflexive", R), "QL RL DL"),
        (ax.Domain(D, ex.Some(R, A)), "EL QL DL"),
        (ax.Range(D, INT), "RL DL"),
        (ax.Range(D, ex.Datatype(f"<{OWL}real>")), "EL QL DL"),
        (ax.Range(D, ex.DataOneOf((ONE,))), "EL DL"),
        (ax.Range(D, ex.Restricted(INTEGER, ((f"<{XSD}minInclusive>", ONE),))), "DL"),
        (ax.SubPropertyOf(D, ex.TOP_DATA_PROPERTY), "EL QL DL"),
        (ax.ClassAssertion(ex.Not(A), X), "RL DL"),
        (ax.NegativePropertyAssertion(R, X, Y), "EL RL DL"),
        (ax.Rule((), ()), ""),
        (ax.Unsupported("something"), ""),
    ],
)
def test_grammars(axiom, profiles):
    assert profiles_of(knowledge([axiom])) == profiles
    assert in_rl(axiom) == ("RL" in profiles)


@pytest.mark.parametrize(
    ("context", "culprit", "reason"),
    [
        (
            [ax.Characteristic("Transitive", R), ax.InverseProperties(S, R), ax.SubPropertyOf(S, T)],
            ax.SubClassOf(A, ex.Some(R, ex.Cardinality("max", 1, T.inverted(), B))),
            "<urn:t> is not a simple property",
        ),
        ([ax.PropertyChain((R, R), S)], ax.DisjointProperties((S, T)), "not a simple"),
        ([], ax.PropertyChain((R, S, R), S), "irregular"),
        ([], ax.PropertyChain((R.inverted(), S), R), "irregular"),
        ([ax.SubPropertyOf(T, R)], ax.PropertyChain((R, S), T), "irregular"),
        ([], ax.Range(D, DATE), "xsd:date is outside"),
        ([], ax.Range(D, ex.Restricted(INT, ((f"<{XSD}length>", ONE),))), "facet"),
        ([], ax.Domain(ex.TOP_DATA_PROPERTY, A), "topDataProperty"),
        ([], ax.DatatypeDefinition(MINE, ex.DataNot(MINE)), "in terms of itself"),
        ([], ax.DatatypeDefinition(INT, INTEGER), "another definition"),
        ([ax.DatatypeDefinition(MINE, INT)], ax.PropertyAssertion(D, X, literal("1", MINE.name)), "defined"),
        ([], ax.SubClassOf(A, ex.HasValue(R, "_:b")), "anonymous"),
    ],
)
def test_restrictions_of_dl(context, culprit, reason):
    found = violations(knowledge([*context, culprit]))
    [(axiom, given)] = found["DL"]
    assert axiom == culprit and reason in given
    assert all(culprit in dict(outside) for outside in found.values())


def test_a_defined_datatype_is_in_every_profile():
    assert profiles_of(knowledge([ax.DatatypeDefinition(MINE, INTEGER), ax.Range(D, MINE)])) == ALL


def test_el_wants_the_range_of_a_chain_on_its_last_link():
    axioms = [ax.PropertyChain((R, S), R), ax.SubPropertyOf(R, T), ax.Range(T, A)]
    assert violations(knowledge(axioms))["EL"] == [
        (axioms[0], "the last link <urn:s> lacks the range <urn:A>")
    ]
    assert profiles_of(knowledge([*axioms, ax.SubPropertyOf(S, T)])) == "EL RL DL"


@pytest.mark.parametrize(
    ("facts", "profiles"),
    [
        ([(X, RDF_TYPE, ex.THING.name), (X, R.name, Y), (X, DIFFERENT_FROM, Y), (X, D.name, '"a"@en')], ALL),
        ([(X, R.name, Y), (X, SAME_AS, Y)], "EL RL DL"),
        ([(X, D.name, ONE), (X, D.name, literal("1", INT.name))], "RL DL"),
        ([(X, D.name, ONE), (X, D.name, literal("one", INTEGER.name))], ""),
        ([(X, D.name, literal("2020-01-01", DATE.name))], ""),
        ([(X, R.name, "_:a"), ("_:a", R.name, "_:b"), ("_:a", R.name, "_:b"), ("_:b", R.name, Y)], "RL DL"),
        ([("_:a", R.name, "_:b"), ("_:b", S.name, "_:a")], ""),
        ([(X, R.name, "_:a"), ("_:a", R.name, Y)], ""),
    ],
)
def test_facts(facts, profiles):
    assert profiles_of(knowledge(facts=facts)) == profiles


def test_one_example_stands_for_the_facts_of_its_kind():
    facts = [(X, SAME_AS, f"<urn:{number}>") for number in range(5)]
    assert [axiom for axiom, _ in violations(knowledge(facts=facts))["QL"]] == [
        ax.SameIndividual((X, "<urn:0>"))
    ]


def test_components_are_the_nodes_that_reach_each_other():
    generator, nodes = random.Random(4), range(9)
    for _ in range(100):
        graph = {node: generator.sample(nodes, generator.randrange(3)) for node in nodes}
        leader, reach = components(graph), {node: reachable([node], graph) for node in nodes}
        assert all(
            (leader[a] == leader[b]) == (a in reach[b] and b in reach[a]) for a in nodes for b in nodes
        )
