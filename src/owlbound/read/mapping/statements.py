"""Says what one schema triple means: some axioms, an annotation, or nothing at all."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import Enum, auto

from owlbound.model import axioms as ax
from owlbound.model.axioms import Axiom
from owlbound.model.expressions import NOTHING, Class, Datatype, Or, Property
from owlbound.model.knowledge import Triples
from owlbound.model.terms import RDF_TYPE, Term, is_blank, is_iri, is_literal
from owlbound.read import vocabulary
from owlbound.read.document import Triple
from owlbound.read.mapping.columns import Mask, TermTable
from owlbound.read.mapping.expressions import Expressions
from owlbound.read.mapping.halves import other_half
from owlbound.read.mapping.kinds import Kind, Names
from owlbound.read.mapping.rules import RuleReader
from owlbound.read.mapping.schema import Malformed, Meaningless, Schema
from owlbound.read.vocabulary import brief, owl, rdfs, swrl


class Aside(Enum):
    """Why a triple gives no axiom."""

    ANNOTATION = auto()
    STRAY = auto()


Meaning = Iterator[Axiom | Aside]

_HEADS = {
    swrl.body: swrl.Imp,
    swrl.head: swrl.Imp,
    owl.sourceIndividual: owl.NegativePropertyAssertion,
}
"""Parts that show what their node is, even when its rdf:type is missing."""


def may_mean_something(triples: Triples, table: TermTable) -> Mask:
    """Leaves out the schema triples for which `meaning` is empty, which are most of a large ontology."""
    among, predicate, has_name = table.among, triples.predicate, ~table.blank[triples.subject]
    types = among([*vocabulary.TRAITS, *vocabulary.AXIOM_TYPES, *vocabulary.STATED_TYPES])
    is_typing = among([RDF_TYPE])[predicate] & (types[triples.object] | table.blank[triples.object])
    is_definition = among(vocabulary.EXPRESSION_PARTS)[predicate] & has_name
    is_axiom: Mask = among([*vocabulary.AXIOM_PREDICATES, *_HEADS, owl.members])[predicate]
    return is_axiom | is_typing | is_definition


def _is_of_rule(triple: Triple) -> bool:
    return triple[1] in (swrl.body, swrl.head) or triple[2] == swrl.Imp


class Statements:
    def __init__(self, schema: Schema, names: Names, kinds: Mapping[Term, Kind], strict: bool) -> None:
        self._schema, self._names, self._kinds, self._strict = schema, names, kinds, strict
        self.expressions = Expressions(schema, names, kinds, strict)
        self._done: set[tuple[Term, Term]] = set()

    def meaning(self, triple: Triple) -> list[Axiom | Aside]:
        """Empty for declarations and for the parts of larger structures."""
        subject, predicate, value = triple
        try:
            if predicate in vocabulary.AXIOM_PREDICATES:
                return list(self._axiom(subject, predicate, value))
            if predicate == RDF_TYPE:
                return list(self._typing(subject, value))
            if predicate in vocabulary.EXPRESSION_PARTS and not is_blank(subject):
                return list(self._definition(subject))
            if predicate in _HEADS:
                return list(self._axiom_node(subject, _HEADS[predicate]))
            if predicate == owl.members and not self._is_axiom_node(subject):
                raise Meaningless("the node does not say whether its members are disjoint or different")
        except Malformed as fault:
            if isinstance(fault, Meaningless) and not self._strict and not _is_of_rule(triple):
                return [Aside.STRAY]
            return [ax.Unsupported(f"{' '.join(map(brief, triple))} ({fault})", *self._reach(triple))]
        return []

    def _reach(
        self, triple: Triple
    ) -> tuple[tuple[Class | Property, ...], tuple[Class | Property, ...] | None]:
        """What a malformed axiom reads and writes, as far as its well-formed side shows."""
        subject, predicate, value = triple
        read = self.expressions
        with suppress(Malformed):
            match predicate:
                case rdfs.subClassOf | owl.disjointWith | owl.hasKey if is_iri(subject):
                    return (Class(subject),), None
                case owl.disjointWith if is_iri(value):
                    return (Class(value),), None
                case rdfs.subClassOf if is_iri(value):
                    return (), (Class(value),)
                case owl.propertyChainAxiom if is_iri(subject):
                    return (), (read.property(subject),)
                case rdfs.domain | rdfs.range | rdfs.subPropertyOf if is_iri(subject):
                    return (read.property(subject), other_half(read.property(subject))), None
        return (), None

    def _is_axiom_node(self, node: Term) -> bool:
        return any(node in self._schema.instances[kind] for kind in vocabulary.AXIOM_TYPES)

    def _first_time(self, node: Term, kind: Term) -> bool:
        seen = (node, kind) in self._done
        self._done.add((node, kind))
        return not seen

    def _axiom(self, subject: Term, predicate: Term, value: Term) -> Meaning:
        read, is_datatype = self.expressions, self._names.is_datatype
        match predicate:
            case rdfs.subClassOf | owl.disjointWith if is_datatype(subject) or value == rdfs.Literal:
                yield Aside.STRAY  # OWL has no hierarchy of datatypes
            case _ if is_literal(value):
                yield Aside.STRAY  # such as a class name in quotes
            case rdfs.subClassOf:
                yield ax.SubClassOf(read.class_expression(subject), read.class_expression(value))
            case owl.equivalentClass:
                yield self._equivalence(subject, value)
            case owl.disjointWith:
                yield ax.DisjointClasses((read.class_expression(subject), read.class_expression(value)))
            case owl.disjointUnionOf:
                yield from self._disjoint_union(subject, value)
            case owl.hasKey:
                keys = tuple(map(read.property, self._schema.items(value)))
                yield ax.HasKey(read.class_expression(subject), keys)
            case owl.inverseOf:
                # The first such triple of a blank node only says which property it is.
                if not is_blank(subject) or self._schema.values(subject, predicate)[0] != value:
                    yield ax.InverseProperties(read.object_property(subject), read.object_property(value))
            case owl.propertyChainAxiom:
                yield self._chain(value, subject)
            case rdfs.subPropertyOf if self._schema.values(subject, owl.propertyChain):
                yield self._chain(self._schema.one(subject, owl.propertyChain), value)
            case _ if self._kinds.get(subject) is Kind.ANNOTATION:
                yield Aside.ANNOTATION
            case rdfs.domain | rdfs.range if vocabulary.is_reserved_predicate(subject):
                yield Aside.STRAY
            case rdfs.domain:
                yield ax.Domain(read.property(subject), read.class_expression(value))
            case rdfs.range:
                ranged = read.half_with_filler(subject, value, filled=False)
                yield ax.Range(ranged, read.filler(ranged, value))
            case _ if self._kinds.get(value) is Kind.ANNOTATION:
                yield Aside.ANNOTATION
            case rdfs.subPropertyOf:
                yield from self._inclusion(subject, value)
            case owl.equivalentProperty if self._kinds.get(subject) is self._kinds.get(value):
                yield ax.EquivalentProperties(self._alike([subject, value]))
            case owl.equivalentProperty:
                yield from self._inclusion(subject, value)
                yield from self._inclusion(value, subject)
            case owl.propertyDisjointWith:
                yield ax.DisjointProperties(self._alike([subject, value]))

    def _inclusion(self, sub: Term, sup: Term) -> Meaning:
        if (
            sup in (owl.topObjectProperty, owl.topDataProperty)
            and self._kinds.get(sub) is not self._kinds[sup]
        ):
            yield Aside.ANNOTATION
        else:
            yield ax.SubPropertyOf(*self._alike([sub, sup]))

    def _equivalence(self, left: Term, right: Term) -> Axiom:
        read = self.expressions
        for name, definition in ((left, right), (right, left)):
            if name in self._names.datatypes and not (is_blank(name) or vocabulary.is_built_in(name)):
                return ax.DatatypeDefinition(read.datatype(name), read.data_range(definition))
        return ax.EquivalentClasses((read.class_expression(left), read.class_expression(right)))

    def _disjoint_union(self, subject: Term, head: Term) -> Meaning:
        whole, parts = self.expressions.class_expression(subject), self.expressions.class_list(head)
        if len(parts) < 2:
            yield ax.EquivalentClasses((whole, *(parts or [NOTHING])))
        elif isinstance(whole, Class):
            yield ax.DisjointUnion(whole, parts)
        else:
            yield from (ax.EquivalentClasses((whole, Or(parts))), ax.DisjointClasses(parts))

    def _chain(self, head: Term, sup: Term) -> Axiom:
        links = tuple(map(self.expressions.object_property, self._schema.items(head)))
        if not links:
            raise Meaningless("the chain is empty")
        above = self.expressions.object_property(sup)
        return ax.PropertyChain(links, above) if len(links) > 1 else ax.SubPropertyOf(links[0], above)

    def _alike(self, nodes: list[Term]) -> tuple[Property, ...]:
        """The halves that are of the first one's kind, or of the only kind that one of them can have."""
        has_inverse = any(is_blank(node) or vocabulary.is_syntax(node) for node in nodes)
        kind = Kind.OBJECT if has_inverse else self._kinds.get(nodes[0])
        return tuple(self.expressions.property(node, kind) for node in nodes)

    def _definition(self, name: Term) -> Meaning:
        """OWL 1 lets a named class or datatype carry a constructor itself."""
        if not self._first_time(name, owl.equivalentClass):
            return
        read = self.expressions
        if vocabulary.is_built_in_datatype(name) and not self._strict:
            yield Aside.STRAY  # its meaning is fixed, however a file describes it
        elif read.is_data_range(name):
            read.datatypes.add(name)
            for data_range in read.range_definitions(name):
                yield ax.DatatypeDefinition(Datatype(name), data_range)
        else:
            for expression in read.class_definitions(name):
                yield ax.EquivalentClasses((read.class_expression(name), expression))

    def _typing(self, subject: Term, kind: Term) -> Meaning:
        if is_blank(kind):
            yield ax.ClassAssertion(self.expressions.class_expression(kind), subject)
        elif kind in vocabulary.TRAITS:
            yield from self._characteristic(subject, kind)
        elif kind in vocabulary.AXIOM_TYPES:
            yield from self._axiom_node(subject, kind)
        elif kind in vocabulary.STATED_TYPES and (kind != rdfs.Class or not is_blank(subject)):
            yield Aside.ANNOTATION

    def _characteristic(self, subject: Term, kind: Term) -> Meaning:
        read, trait = self.expressions, vocabulary.TRAITS[kind]
        match self._kinds.get(subject), trait:
            case Kind.ANNOTATION, _:
                yield Aside.STRAY
            case _, "Functional" | "InverseFunctional":
                yield ax.Characteristic(trait, read.property(subject))
            case _, "Irreflexive" | "Asymmetric" | "Symmetric":
                yield ax.Characteristic(trait, read.object_property(subject, filled=False))
            case _:
                yield ax.Characteristic(trait, read.object_property(subject))

    def _axiom_node(self, node: Term, kind: Term) -> Meaning:
        if not self._first_time(node, kind):
            return
        schema, read = self._schema, self.expressions
        if kind == swrl.Imp:
            yield from RuleReader(schema, read).rules(node)
        elif kind == owl.NegativePropertyAssertion:
            source = read.individual(schema.one(node, owl.sourceIndividual))
            link = owl.targetValue if schema.values(node, owl.targetValue) else owl.targetIndividual
            target = schema.one(node, link)
            denied = read.half_with_value(schema.one(node, owl.assertionProperty), target)
            yield ax.NegativePropertyAssertion(denied, source, read.value(denied, target))
        else:
            schema.used.add(node)
            for head in schema.values(node, owl.members) or [schema.one(node, owl.members)]:
                yield from self._pairwise(kind, schema.items(head))

    def _pairwise(self, kind: Term, members: list[Term]) -> Meaning:
        if len(members) < 2:
            return
        match kind:
            case owl.AllDisjointClasses:
                yield ax.DisjointClasses(tuple(map(self.expressions.class_expression, members)))
            case owl.AllDisjointProperties:
                yield ax.DisjointProperties(self._alike(members))
            case owl.AllDifferent:
                yield ax.DifferentIndividuals(tuple(map(self.expressions.individual, members)))
