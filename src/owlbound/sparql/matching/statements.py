"""A basic graph pattern as statements: triples, each with the triples that spell its class expressions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from owlbound.model.errors import InputError
from owlbound.model.graphs import components, reachable
from owlbound.model.terms import RDF_TYPE, Term, is_variable
from owlbound.sparql.algebra import Triple, is_hidden
from owlbound.sparql.matching.vocabulary import BUILT_IN_ANNOTATIONS, Kind, is_reserved, owl, rdf, rdfs
from owlbound.sparql.spelling import spell

_FIRST, _REST = rdf("first"), rdf("rest")
_NONE = Kind(0)

AXIOM_PREDICATES = {
    rdfs("subClassOf"): (Kind.CLASS, Kind.CLASS),
    owl("equivalentClass"): (Kind.FILLER, Kind.FILLER),
    owl("disjointWith"): (Kind.CLASS, Kind.CLASS),
    rdfs("subPropertyOf"): (Kind.PROPERTY, Kind.PROPERTY),
    owl("equivalentProperty"): (Kind.PROPERTY, Kind.PROPERTY),
    owl("propertyDisjointWith"): (Kind.PROPERTY, Kind.PROPERTY),
    owl("inverseOf"): (Kind.OBJECT_PROPERTY, Kind.OBJECT_PROPERTY),
    rdfs("domain"): (Kind.PROPERTY, Kind.CLASS),
    rdfs("range"): (Kind.PROPERTY, Kind.FILLER),
    owl("disjointUnionOf"): (Kind.CLASS, _NONE),
    owl("hasKey"): (Kind.CLASS, _NONE),
    owl("propertyChainAxiom"): (Kind.OBJECT_PROPERTY, _NONE),
}
"""What the subject and the object of each axiom can be."""

CHARACTERISTICS = {owl("FunctionalProperty"): Kind.PROPERTY} | {
    owl(f"{trait}Property"): Kind.OBJECT_PROPERTY
    for trait in ("InverseFunctional", "Reflexive", "Irreflexive", "Symmetric", "Asymmetric", "Transitive")
}
_LIST_MEMBERS = {
    owl("intersectionOf"): Kind.FILLER,
    owl("unionOf"): Kind.FILLER,
    owl("oneOf"): _NONE,
    owl("withRestrictions"): _NONE,
    owl("disjointUnionOf"): Kind.CLASS,
    owl("hasKey"): Kind.PROPERTY,
    owl("propertyChainAxiom"): Kind.OBJECT_PROPERTY,
}
_CONSTRUCTORS = {
    owl("onProperty"): Kind.PROPERTY,
    owl("someValuesFrom"): Kind.FILLER,
    owl("allValuesFrom"): Kind.FILLER,
    owl("onClass"): Kind.CLASS,
    owl("complementOf"): Kind.CLASS,
    owl("onDataRange"): Kind.DATATYPE,
    owl("onDatatype"): Kind.DATATYPE,
    owl("datatypeComplementOf"): Kind.DATATYPE,
} | dict.fromkeys(
    map(owl, ("intersectionOf", "unionOf", "oneOf", "withRestrictions", "hasValue", "hasSelf")), _NONE
)
_NODE_TYPES = {owl("Restriction"), owl("Class"), owl("ObjectProperty"), rdfs("Datatype"), rdf("List")}


@dataclass(frozen=True)
class Statement:
    subject: Term
    predicate: Term
    object: Term
    structure: tuple[Triple, ...] = ()
    stated: bool | None = None
    """Where it can match both as stated and by entailment: which of the two is meant."""
    half: Kind | None = None
    """For a property with both names and literals as values: which of them are meant."""

    @property
    def triples(self) -> tuple[Triple, ...]:
        return ((self.subject, self.predicate, self.object), *self.structure)

    @property
    def nodes(self) -> set[Term]:
        """The variables that only hold an expression or a list together."""
        return {subject for subject, _, _ in self.structure}

    @property
    def variables(self) -> tuple[Term, ...]:
        nodes = self.nodes
        terms = (term for triple in self.triples for term in triple)
        return tuple(dict.fromkeys(term for term in terms if is_variable(term) and term not in nodes))

    @property
    def is_axiom(self) -> bool:
        if self.predicate in _LIST_MEMBERS and not self.structure:
            return False
        return self.predicate in AXIOM_PREDICATES or (
            self.predicate == RDF_TYPE and self.object in CHARACTERISTICS
        )

    def substitute(self, names: Mapping[Term, Term]) -> Statement:
        main, *structure = ((names.get(s, s), names.get(p, p), names.get(o, o)) for s, p, o in self.triples)
        return Statement(*main, tuple(structure), self.stated, self.half)

    def members(self, head: Term) -> list[Term]:
        return _members(head, self.structure)

    def positions(self) -> Iterator[tuple[Term, Kind]]:
        """Each term that stands where a class, datatype or property belongs, with what it can be."""
        if is_variable(self.predicate):
            yield self.predicate, Kind.PROPERTY | Kind.ANNOTATION_PROPERTY
        elif self.predicate in AXIOM_PREDICATES:
            yield from zip((self.subject, self.object), AXIOM_PREDICATES[self.predicate], strict=True)
        elif self.is_axiom:
            yield self.subject, CHARACTERISTICS[self.object]
        elif self.predicate == RDF_TYPE:
            yield self.object, Kind.CLASS
        for _, predicate, value in self.structure:
            if predicate == owl("inverseOf"):
                yield value, Kind.OBJECT_PROPERTY
            elif predicate in _CONSTRUCTORS:
                yield value, _CONSTRUCTORS[predicate]
        for _, predicate, head in self.triples:
            if predicate in _LIST_MEMBERS:
                yield from ((member, _LIST_MEMBERS[predicate]) for member in self.members(head))

    def schema_variables(self) -> dict[Term, Kind]:
        variables = self.variables
        return {term: kind for term, kind in self.positions() if kind and term in variables}


def _cells(head: Term, triples: Sequence[Triple]) -> set[Term]:
    following = defaultdict(list)
    for cell, predicate, rest in triples:
        if predicate == _REST:
            following[cell].append(rest)
    return reachable([head], following)


def _members(head: Term, triples: Sequence[Triple]) -> list[Term]:
    cells = _cells(head, triples)
    return [member for cell, predicate, member in triples if predicate == _FIRST and cell in cells]


def split(triples: Sequence[Triple], kept: Collection[Term]) -> list[Statement]:
    """Refuses a pattern that asks for the parts of an expression, as only names can be answers."""
    triples = list(dict.fromkeys(triples))
    nodes = _structure_nodes(triples)
    for node in sorted(nodes):
        if node in kept or not is_variable(node):
            raise InputError(
                f"{spell(node)} stands for a class expression or a list, which cannot be an answer or have "
                "a name: write it as a blank node, as in ':A owl:equivalentClass [ ... ]'"
            )
    structure = [triple for triple in triples if triple[0] in nodes and _is_structure(triple)]
    parts = defaultdict(list)
    for node, _, part in structure:
        parts[node].append(part)
    statements, attached = [], set(structure)
    for subject, predicate, value in (triple for triple in triples if triple not in attached):
        below = reachable([subject], parts) | reachable([value], parts)
        statements.append(Statement(subject, predicate, value, tuple(t for t in structure if t[0] in below)))
    if attached - {triple for statement in statements for triple in statement.structure}:
        raise InputError("a class expression stands alone: use it as in '?x a [ ... ]'")
    for statement in statements:
        _check_structure(statement)
    return statements


def by_expression(triples: Sequence[Triple]) -> tuple[list[Triple], list[list[Triple]]]:
    """The triples that touch no class expression or list, and for each of those the triples that do."""
    nodes, links = _structure_nodes(triples), defaultdict(list)
    for subject, _, value in triples:
        if subject in nodes and value in nodes:
            links[subject].append(value)
            links[value].append(subject)
    leaders, groups, others = components(links), defaultdict(list), []
    for triple in dict.fromkeys(triples):
        node = next((end for end in triple[::2] if end in nodes), None)
        if node is None:
            others.append(triple)
        else:
            groups[leaders.get(node, node)].append(triple)
    return others, list(groups.values())


def _structure_nodes(triples: Sequence[Triple]) -> set[Term]:
    nodes = set()
    for triple in triples:
        subject, predicate, value = triple
        if predicate in _CONSTRUCTORS:
            nodes.add(subject)
        if predicate in _LIST_MEMBERS:
            nodes |= _cells(value, triples) - {rdf("nil")}
        if predicate == owl("withRestrictions"):
            nodes.update(_members(value, triples))
        if predicate == owl("inverseOf") and is_hidden(subject):
            uses = (other for other in triples if other != triple and subject in other[::2])
            if any(other[1] != RDF_TYPE or other[2] not in _NODE_TYPES for other in uses):
                nodes.add(subject)
    return nodes


def _is_structure(triple: Triple) -> bool:
    _, predicate, value = triple
    if predicate == RDF_TYPE:
        return value in _NODE_TYPES
    if predicate in AXIOM_PREDICATES:
        return predicate == owl("inverseOf")
    return is_reserved(predicate) and predicate not in BUILT_IN_ANNOTATIONS


def _check_structure(statement: Statement) -> None:
    nodes = statement.nodes
    if statement.predicate in _LIST_MEMBERS and statement.object not in nodes:
        raise InputError(f"write out the list after {spell(statement.predicate)}, as in ( ?a ?b )")
    if not nodes:
        return
    if not statement.is_axiom and (statement.predicate != RDF_TYPE or statement.subject in nodes):
        raise InputError(f"a class expression cannot be used with {spell(statement.predicate)}")
    names = statement.schema_variables()
    for _, predicate, value in statement.structure:
        for term in (predicate, value):
            if is_variable(term) and term not in nodes and term not in names:
                raise InputError(
                    f"{spell(term)} is not supported there: inside a class expression, a variable can "
                    "stand only for a class, a datatype or a property"
                )
