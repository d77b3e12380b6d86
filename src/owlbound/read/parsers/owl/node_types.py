"""Tells class expressions from data ranges in Manchester syntax, which writes both alike."""

from collections import defaultdict

from owlbound.model.graphs import reachable
from owlbound.model.terms import RDF_TYPE, Term, is_literal
from owlbound.read.document import Triple
from owlbound.read.vocabulary import BOOLEANS, LIST_PARTS, is_built_in_datatype, owl, rdf, rdfs

_FILLERS = owl("someValuesFrom allValuesFrom onClass")
_FOR_DATA = {owl.onClass: owl.onDataRange, owl.complementOf: owl.datatypeComplementOf}


def with_node_types(triples: list[Triple]) -> tuple[list[Triple], list[Triple]]:
    """The triples as the W3C's mapping to RDF graphs spells them, and the types that it gives their nodes."""
    data = _data_ranges(triples)
    nodes = dict.fromkeys(node for node, link, _ in triples if link in BOOLEANS or link == owl.onDatatype)
    return (
        [(s, _FOR_DATA.get(p, p) if o in data else p, o) for s, p, o in triples],
        [(node, RDF_TYPE, rdfs.Datatype if node in data else owl.Class) for node in nodes],
    )


def _data_ranges(triples: list[Triple]) -> set[Term]:
    """An expression and its operands are all data ranges if one of them is."""
    data_properties = {s for s, p, o in triples if (p, o) == (RDF_TYPE, owl.DatatypeProperty)}
    on_data = {s for s, p, o in triples if p == owl.onProperty and o in data_properties}
    datatypes = {s for s, p, o in triples if (p, o) == (RDF_TYPE, rdfs.Datatype)}
    known = set(datatypes)
    parts: dict[Term, list[Term]] = defaultdict(list)
    for subject, predicate, value in triples:
        if predicate in BOOLEANS or (predicate in LIST_PARTS and value != rdf.nil):
            parts[subject].append(value)
            parts[value].append(subject)
        if predicate == owl.onDatatype:
            known.add(subject)
        if (
            is_built_in_datatype(value)
            or (predicate == rdf.first and is_literal(value))
            or (predicate == rdfs.range and subject in data_properties)
            or (predicate in _FILLERS and subject in on_data)
            or (predicate == owl.equivalentClass and subject in datatypes)
        ):
            known.add(value)
    # A name leads to the expressions around it only if it is itself known, as it may be punned.
    links = {term: near for term, near in parts.items() if term in known or term.startswith("_:n")}
    return reachable(known, links)
