"""OWL 2 DL wants anonymous individuals to form trees, each with a root tied to at most one name."""

from collections import Counter, defaultdict

import numpy as np

from owlbound.model.axioms import Axiom, PropertyAssertion
from owlbound.model.expressions import ObjectProperty
from owlbound.model.graphs import components
from owlbound.model.knowledge import KnowledgeBase
from owlbound.model.terms import DIFFERENT_FROM, RDF_TYPE, SAME_AS, Term, is_blank, is_literal

_Edge = tuple[Term, Term, Term]


def tangled_assertions(kb: KnowledgeBase) -> dict[Axiom, str]:
    """At most one example of each way to break that rule, with the reason."""
    edges = _edges_at_anonymous_individuals(kb)
    neighbours: defaultdict[Term, list[Term]] = defaultdict(list)
    ties: Counter[Term] = Counter()
    for subject, _, target in edges:
        if is_blank(subject) and is_blank(target):
            neighbours[subject].append(target)
            neighbours[target].append(subject)
        else:
            ties[subject if is_blank(subject) else target] += 1
    group_of = components({node: [] for node in ties} | neighbours)
    sizes = Counter(group_of.values())
    ends = Counter(group_of[node] for node, others in neighbours.items() for _ in others)
    rooted = {group for node, group in group_of.items() if ties[node] <= 1}

    examples: dict[str, _Edge] = {}
    for edge in edges:
        group = group_of[edge[0] if is_blank(edge[0]) else edge[2]]
        if ends[group] // 2 >= sizes[group]:
            examples.setdefault("anonymous individuals that form a cycle", edge)
        elif group not in rooted:
            examples.setdefault("anonymous individuals that each have several links to named ones", edge)
    return {
        PropertyAssertion(ObjectProperty(property), subject, target): reason
        for reason, (subject, property, target) in examples.items()
    }


def _edges_at_anonymous_individuals(kb: KnowledgeBase) -> list[_Edge]:
    texts = kb.terms.texts
    blank = np.fromiter(map(is_blank, texts), bool, len(texts))
    facts = kb.facts.take(blank[kb.facts.subject] | blank[kb.facts.object])
    columns = (
        map(texts.__getitem__, column.tolist()) for column in (facts.subject, facts.predicate, facts.object)
    )
    edges: list[_Edge] = list(zip(*columns, strict=True))
    for axiom in kb.axioms:
        if isinstance(axiom, PropertyAssertion) and (is_blank(axiom.subject) or is_blank(axiom.object)):
            edge = axiom.subject, axiom.property.name, axiom.object
            is_inverse = isinstance(axiom.property, ObjectProperty) and axiom.property.inverse
            edges.append(edge[::-1] if is_inverse else edge)
    return [
        edge
        for edge in dict.fromkeys(edges)
        if edge[1] not in (RDF_TYPE, SAME_AS, DIFFERENT_FROM) and not is_literal(edge[2])
    ]
