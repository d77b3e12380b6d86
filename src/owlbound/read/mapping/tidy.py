"""Rewrites a graph so that each statement has one spelling."""

from dataclasses import replace

import numpy as np

from owlbound.model.knowledge import Triples
from owlbound.model.terms import Terms
from owlbound.read.mapping.columns import TermTable
from owlbound.read.vocabulary import OLD_SPELLINGS, owl, rdf


def respell(triples: Triples, terms: Terms) -> Triples:
    """Replaces predicates of OWL 1 and of drafts."""
    for old, new in OLD_SPELLINGS.items():
        if (number := terms.find(old)) is not None:
            predicate = np.where(triples.predicate == number, terms.add(new), triples.predicate)
            triples = replace(triples, predicate=predicate)
    return triples


def with_annotated_axioms(triples: Triples, table: TermTable) -> Triples:
    """Adds the triple that an owl:Axiom node annotates, where the file does not state it."""
    find = table.terms.find
    parts = [find(part) for part in (owl.annotatedSource, owl.annotatedProperty, owl.annotatedTarget)]
    if None in parts or find(owl.Axiom) is None:
        return triples
    nodes = triples.take((triples.predicate == find(rdf.type)) & (triples.object == find(owl.Axiom)))
    columns = []
    for part in parts:
        stated = triples.take(triples.predicate == part)
        value_of_node = np.full(len(table.terms), -1, np.int32)
        value_of_node[stated.subject] = stated.object
        columns.append(value_of_node[nodes.subject])
    source, predicate, target = columns
    whole = (source >= 0) & (predicate >= 0) & (target >= 0)
    whole &= ~(table.literal[source] | table.literal[predicate] | table.blank[predicate])
    whole &= ~(table.triple_term[source] | table.triple_term[predicate])
    annotated = Triples(source, predicate, target, nodes.file).take(whole)

    near = (
        table.occurring(annotated.subject)[triples.subject]
        & table.occurring(annotated.object)[triples.object]
    )
    present = set(table.rows(triples.take(near)))
    missing = np.array([row not in present for row in table.rows(annotated)], np.bool_)
    return Triples.concatenate([triples, annotated.take(missing)])
