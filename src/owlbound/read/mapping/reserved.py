"""What follows under RDFS and the OWL 2 RL rules when a graph describes the language's own vocabulary.

Stated triples are copied to what they imply, and the mapping then reads the copies like any others:

    :alsoA rdfs:subPropertyOf rdf:type .            :x :alsoA :C .    gives   :x a :C .
    :Order rdfs:subClassOf owl:TransitiveProperty . :p a :Order .     gives   :p a owl:TransitiveProperty .
    :bag rdf:_1 :x .                                                  gives   :bag rdfs:member :x .

What only reasoning concludes cannot be copied. `gaps` says where that may lose something.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from owlbound.model import axioms as ax
from owlbound.model.expressions import Class, ObjectProperty
from owlbound.model.graphs import reachable
from owlbound.model.knowledge import Triples
from owlbound.model.terms import RDF, Term, is_iri
from owlbound.read import vocabulary
from owlbound.read.document import Triple
from owlbound.read.mapping.columns import (
    TermTable,
    reversed_triples,
    with_predicate,
    with_values,
    without_repeats,
)
from owlbound.read.mapping.hierarchy import LINKS, PropertyHierarchy, said_with
from owlbound.read.mapping.schema import Schema
from owlbound.read.vocabulary import brief, is_syntax, owl, rdf, rdfs, swrl

_MEMBERSHIP = re.compile(rf"<{re.escape(RDF)}_[1-9][0-9]*>")
_CONTAINERS = rdf("Bag Seq Alt")
_METACLASSES = (
    frozenset(vocabulary.TRAITS)
    | owl("Class ObjectProperty DatatypeProperty AnnotationProperty")
    | rdfs("Class Datatype")
    | rdf("Property")
)
_TRANSITIVE = rdfs("subClassOf subPropertyOf") | owl("sameAs equivalentClass equivalentProperty")

_Described = dict[Term, set[Term]]


def with_consequences(graph: Triples, table: TermTable) -> Triples:
    """The graph and the copies. A copy may itself describe the vocabulary, so this runs to a fixpoint."""
    copies = Triples()
    while True:
        whole = Triples.concatenate([graph, copies]) if len(copies) else graph
        found = without_repeats(Triples.concatenate([copies, *_copies(whole, table)]))
        if len(table.literal) < len(table.terms):
            table.refresh()
        if len(found) == len(copies):
            return whole
        copies = found


def _copies(graph: Triples, table: TermTable) -> Iterator[Triples]:
    def having(*predicates: Term) -> Triples:
        return graph.take(table.among(predicates)[graph.predicate])

    def typings(classes: Iterable[Term]) -> Triples:
        about = graph.take(table.among(classes)[graph.object])
        return about.take(about.predicate == table.terms.add(rdf.type))

    def typed(triples: Triples, name: Term) -> Triples:
        return with_values(triples, table.terms.add(rdf.type), table.terms.add(name))

    schema = having(*LINKS, rdfs.subClassOf, owl.equivalentClass, rdfs.domain, rdfs.range)

    def stated(*predicates: Term) -> Triples:
        return schema.take(table.among(predicates)[schema.predicate])

    properties = PropertyHierarchy(table.rows(stated(*LINKS)))
    for reserved in filter(is_syntax, properties.names):
        yield from properties.passed_up(graph, [reserved], table)
        for sub, backwards in properties.below(reserved):
            yield said_with(having(sub), reserved, backwards, table)

    inclusions = stated(rdfs.subClassOf, owl.equivalentClass)
    if table.among(_METACLASSES)[np.append(inclusions.subject, inclusions.object)].any():
        for metaclass, below in _below(_METACLASSES, table.rows(inclusions)).items():
            yield typed(typings(below - {metaclass}), metaclass)
        traits = _below(vocabulary.TRAITS, table.rows(inclusions))
    else:
        traits = {name: {name} for name in vocabulary.TRAITS}
    ends = stated(rdfs.domain, rdfs.range)
    ends = ends.take(table.among(set().union(*traits.values()))[ends.object])
    for name, end, kind in table.rows(ends):
        for sub, backwards in [(name, False), *properties.below(name)]:
            uses = having(sub) if backwards == (end == rdfs.range) else reversed_triples(having(sub))
            yield typed(uses.take(~table.literal[uses.subject]), kind)

    members = [name for name in table.texts(table.occurring(graph.predicate)) if _MEMBERSHIP.fullmatch(name)]
    if table.terms.find(rdfs.ContainerMembershipProperty) is not None:
        members += table.spell(typings([rdfs.ContainerMembershipProperty]).subject)
    if members:
        below_members = [
            sub for name in members for sub, backwards in properties.below(name) if not backwards
        ]
        yield with_predicate(having(*members, *below_members), table.terms.add(rdfs.member))
    if any(table.terms.find(name) is not None for name in _CONTAINERS) and len(bags := typings(_CONTAINERS)):
        yield typed(bags, rdfs.Container)


def _below(tops: Iterable[Term], inclusions: Iterable[Triple]) -> _Described:
    """Each top class with itself and the classes that are stated to lie below it."""
    subclasses: defaultdict[Term, list[Term]] = defaultdict(list)
    for sub, link, sup in inclusions:
        subclasses[sup].append(sub)
        if link == owl.equivalentClass:
            subclasses[sub].append(sup)
    return {top: reachable([top], subclasses) for top in sorted(tops)}


def gaps(schema: Schema, used: Iterable[Term], classes: Iterable[Term]) -> Iterator[tuple[ax.Axiom, Term]]:
    """What the copies may miss, each with the name that it is about.

    `used` are the reserved predicates that axioms treat as properties, and `classes` the named classes.
    """
    traits = sorted(vocabulary.TRAITS.keys() & classes)
    if not used and not traits:
        return
    properties = PropertyHierarchy((s, link, o) for link in LINKS for s, o in schema.pairs[link])
    concluded = _concluded_properties(schema)
    transitive = schema.instances[owl.TransitiveProperty]

    def beyond_stated(name: Term) -> list[ObjectProperty]:
        below = [name, *(sub for sub, _ in properties.below(name))]
        derived = concluded if name in _TRANSITIVE else concluded.union(transitive)
        return [ObjectProperty(sub) for sub in dict.fromkeys(below) if sub in derived and is_iri(sub)]

    for name in sorted(used):
        description = f"{brief(name)} is used as a property, and only its stated triples count"
        yield ax.Unsupported(description, writes=(ObjectProperty(name),)), name
        if sources := beyond_stated(name):
            description = f"axioms may conclude triples of {brief(name)}, and only stated ones count"
            yield ax.Unsupported(description, reads=tuple(sources)), name

    links = rdfs.subClassOf, owl.equivalentClass
    below_traits = _below(traits, ((s, link, o) for link in links for s, o in schema.pairs[link]))
    for trait, below in below_traits.items():
        fillers = {*schema.objects(owl.allValuesFrom, swrl.classPredicate, rdf.first), *schema.parts}
        causes: list[Class | ObjectProperty] = [Class(trait)] if below & fillers else []
        for name, kind in [*schema.pairs[rdfs.domain], *schema.pairs[rdfs.range]]:
            causes += beyond_stated(name) if kind in below else []
        if causes:
            description = f"axioms may conclude that something is an {brief(trait)}"
            yield ax.Unsupported(description, reads=tuple(causes)), trait


def _concluded_properties(schema: Schema) -> set[Term]:
    """The properties that axioms other than `LINKS` and transitivity may give named values."""
    valued = set(schema.subjects(owl.hasValue, owl.hasSelf))
    concluded = {name for node, name in schema.pairs[owl.onProperty] if node in valued}
    for head in schema.objects(swrl.head):
        for atom in schema.items_if_list(head):
            concluded.update(schema.values(atom, swrl.propertyPredicate))
    concluded.update(schema.subjects(owl.propertyChainAxiom), schema.instances[owl.ReflexiveProperty])
    return concluded | set(schema.instances[owl.SymmetricProperty]) - _TRANSITIVE
