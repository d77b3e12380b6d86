"""Writes the trees of functional syntax and OWL/XML as triples, after the W3C's mapping to RDF graphs.

Each use of a property or datatype also implies its declaration, which keeps the kinds that the syntax shows.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from owlbound.model.terms import RDF_TYPE, Term, is_blank, is_iri, is_literal, literal
from owlbound.read.limits import MAX_CARDINALITY
from owlbound.read.parsers.owl.writer import Annotation, Invalid, Writer
from owlbound.read.vocabulary import TRAITS, brief, owl, rdfs, swrl, xsd


class Node(NamedTuple):
    name: str
    """As in functional syntax. The bare brackets of HasKey have no name."""
    children: list[Tree]


Tree = Node | Term
"""A leaf is a term, or the digits of a cardinality."""

ENTITIES = {
    "Class": owl.Class,
    "Datatype": rdfs.Datatype,
    "ObjectProperty": owl.ObjectProperty,
    "DataProperty": owl.DatatypeProperty,
    "AnnotationProperty": owl.AnnotationProperty,
    "NamedIndividual": owl.NamedIndividual,
}

# A shape has a letter for each argument: Class expression, data Range, Object property expression,
# Data property, Annotation property, Individual, Literal, Name, or any Term.
_OPERATORS = {
    "ObjectIntersectionOf": ("C", "C", owl.intersectionOf),
    "ObjectUnionOf": ("C", "C", owl.unionOf),
    "ObjectOneOf": ("C", "I", owl.oneOf),
    "DataIntersectionOf": ("R", "R", owl.intersectionOf),
    "DataUnionOf": ("R", "R", owl.unionOf),
    "DataOneOf": ("R", "L", owl.oneOf),
}
_RESTRICTIONS = {
    "ObjectSomeValuesFrom": ("OC", owl.someValuesFrom),
    "ObjectAllValuesFrom": ("OC", owl.allValuesFrom),
    "ObjectHasValue": ("OI", owl.hasValue),
    "DataSomeValuesFrom": ("DR", owl.someValuesFrom),
    "DataAllValuesFrom": ("DR", owl.allValuesFrom),
    "DataHasValue": ("DL", owl.hasValue),
}
_CARDINALITIES = {
    f"{kind}{bound}Cardinality": (shape, plain, qualified, on)
    for kind, shape, on in (("Object", "OC", owl.onClass), ("Data", "DR", owl.onDataRange))
    for bound, plain, qualified in (
        ("Min", owl.minCardinality, owl.minQualifiedCardinality),
        ("Max", owl.maxCardinality, owl.maxQualifiedCardinality),
        ("Exact", owl.cardinality, owl.qualifiedCardinality),
    )
}
_PAIRS = {
    "SubClassOf": ("CC", rdfs.subClassOf),
    "SubObjectPropertyOf": ("OO", rdfs.subPropertyOf),
    "SubDataPropertyOf": ("DD", rdfs.subPropertyOf),
    "InverseObjectProperties": ("OO", owl.inverseOf),
    "ObjectPropertyDomain": ("OC", rdfs.domain),
    "ObjectPropertyRange": ("OC", rdfs.range),
    "DataPropertyDomain": ("DC", rdfs.domain),
    "DataPropertyRange": ("DR", rdfs.range),
    "DatatypeDefinition": ("RR", owl.equivalentClass),
}
_ANNOTATION_PAIRS = {
    "SubAnnotationPropertyOf": ("AA", rdfs.subPropertyOf),
    "AnnotationPropertyDomain": ("AN", rdfs.domain),
    "AnnotationPropertyRange": ("AN", rdfs.range),
}
_GROUPS = {
    "EquivalentClasses": ("C", owl.equivalentClass),
    "DisjointClasses": ("C", owl.disjointWith),
    "EquivalentObjectProperties": ("O", owl.equivalentProperty),
    "DisjointObjectProperties": ("O", owl.propertyDisjointWith),
    "EquivalentDataProperties": ("D", owl.equivalentProperty),
    "DisjointDataProperties": ("D", owl.propertyDisjointWith),
    "SameIndividual": ("I", owl.sameAs),
    "DifferentIndividuals": ("I", owl.differentFrom),
}
_TRAITS = {f"{trait}ObjectProperty": ("O", kind) for kind, trait in TRAITS.items()} | {
    "FunctionalDataProperty": ("D", owl.FunctionalProperty)
}
_ASSERTIONS = {"ObjectPropertyAssertion": "OII", "DataPropertyAssertion": "DIL"}
_BINARY = swrl.argument1, swrl.argument2
_ATOMS = {
    "ClassAtom": ("CI", swrl.ClassAtom, (swrl.classPredicate, swrl.argument1)),
    "DataRangeAtom": ("RL", swrl.DataRangeAtom, (swrl.dataRange, swrl.argument1)),
    "ObjectPropertyAtom": ("OII", swrl.IndividualPropertyAtom, (swrl.propertyPredicate, *_BINARY)),
    "DataPropertyAtom": ("DIL", swrl.DatavaluedPropertyAtom, (swrl.propertyPredicate, *_BINARY)),
    "SameIndividualAtom": ("II", swrl.SameIndividualAtom, _BINARY),
    "DifferentIndividualsAtom": ("II", swrl.DifferentIndividualsAtom, _BINARY),
}


class _Sort(NamedTuple):
    """What may stand for one letter of a shape."""

    description: str
    accepts: Callable[[Term], bool]
    entities: tuple[str, ...]
    declaration: Term | None = None


_SORTS = {
    "C": _Sort("a class expression", is_iri, ("Class",)),
    "R": _Sort("a data range", is_iri, ("Datatype",), rdfs.Datatype),
    "O": _Sort("an object property", is_iri, ("ObjectProperty",), owl.ObjectProperty),
    "D": _Sort("a data property", is_iri, ("DataProperty",), owl.DatatypeProperty),
    "A": _Sort("an annotation property", is_iri, ("AnnotationProperty",), owl.AnnotationProperty),
    "I": _Sort("an individual", lambda term: is_iri(term) or is_blank(term), ("NamedIndividual",)),
    "L": _Sort("a literal", is_literal, ()),
    "N": _Sort("an IRI", is_iri, tuple(ENTITIES)),
    "T": _Sort("an IRI or a literal", lambda term: not term.isdigit(), tuple(ENTITIES)),
}


class Translator:
    """Raises Invalid for a tree that the grammar of OWL 2 does not allow."""

    def __init__(self, writer: Writer, ontology: Term | None = None) -> None:
        self._writer = writer
        self._ontology = ontology or writer.node()
        self._in_rule = False

    def header(self, names: list[Term]) -> None:
        """Takes the ontology IRI and the version IRI, as far as they are given."""
        if len(names) > 2 or not all(map(is_iri, names)):
            raise Invalid("an ontology has at most an IRI and a version IRI before its axioms")
        self._ontology = names[0] if names else self._ontology
        self._writer.state(self._ontology, RDF_TYPE, owl.Ontology)
        for version in names[1:]:
            self._writer.state(self._ontology, owl.versionIRI, version)

    def statement(self, node: Node) -> None:
        """Takes an import, an annotation of the ontology, or an axiom."""
        self._in_rule = node.name == "DLSafeRule"
        if node.name == "Import":
            self._writer.state(self._ontology, owl.imports, self._arguments(node, "N")[0])
        elif node.name == "Annotation":
            self._writer.annotate(self._ontology, [self._annotation(node)])
        else:
            self._axiom(*self._without_annotations(node))

    def _without_annotations(self, node: Node) -> tuple[Node, list[Annotation]]:
        notes, others = [], []
        for child in node.children:
            if isinstance(child, Node) and child.name == "Annotation":
                notes.append(self._annotation(child))
            else:
                others.append(child)
        return Node(node.name, others), notes

    def _annotation(self, node: Node) -> Annotation:
        bare, notes = self._without_annotations(node)
        predicate, value = self._arguments(bare, "AT")
        return predicate, value, notes

    def _axiom(self, node: Node, notes: list[Annotation]) -> None:
        write, name = self._writer, node.name
        match node:
            case Node("Declaration", [Node(kind) as entity]) if kind in ENTITIES:
                write.declare(self._arguments(entity, "N")[0], ENTITIES[kind], notes)
            case Node("ClassAssertion"):
                expression, individual = self._arguments(node, "CI")
                write.state(individual, RDF_TYPE, expression, notes)
            case _ if shape := _ASSERTIONS.get(name.removeprefix("Negative")):
                predicate, subject, value = self._arguments(node, shape)
                (write.state if name in _ASSERTIONS else write.deny)(subject, predicate, value, notes)
            case Node("AnnotationAssertion"):
                predicate, subject, value = self._arguments(node, "AIT")
                write.state(subject, predicate, value, notes)
            case Node("SubObjectPropertyOf", [Node("ObjectPropertyChain", links), sup]) if links:
                write.state(self._term(sup, "O"), owl.propertyChainAxiom, self._list(links, "O"), notes)
            case _ if name in _PAIRS:
                left, right = self._arguments(node, _PAIRS[name][0])
                write.state(left, _PAIRS[name][1], right, notes)
            case _ if name in _ANNOTATION_PAIRS:
                left, right = self._arguments(node, _ANNOTATION_PAIRS[name][0])
                write.state(left, _ANNOTATION_PAIRS[name][1], right, notes)
            case Node(_, [_, *_] as members) if name in _GROUPS:
                sort, relation = _GROUPS[name]
                write.state_group(relation, [self._term(member, sort) for member in members], notes)
            case _ if name in _TRAITS:
                write.state(self._arguments(node, _TRAITS[name][0])[0], RDF_TYPE, _TRAITS[name][1], notes)
            case Node("DisjointUnion", [whole, *parts]) if parts:
                write.state(self._term(whole, "N"), owl.disjointUnionOf, self._list(parts, "C"), notes)
            case Node("HasKey", [expression, Node("", objects), Node("", data)]):
                keys = [self._term(key, "O") for key in objects] + [self._term(key, "D") for key in data]
                write.state(self._term(expression, "C"), owl.hasKey, write.sequence(keys), notes)
            case Node("DLSafeRule", [Node("Body", body), Node("Head", head)]):
                sides = [write.sequence(map(self._atom, atoms)) for atoms in (body, head)]
                write.state_node(swrl.Imp, (swrl.body, sides[0]), (swrl.head, sides[1]), notes=notes)
            case _:
                raise Invalid(f"{_show(node)} is not an axiom of OWL 2, or its arguments are wrong")

    def _atom(self, tree: Tree) -> Term:
        match tree:
            case Node("BuiltInAtom", [builtin, *arguments]):
                name, values = self._term(builtin, "N"), self._list(arguments, "T")
                return self._writer.node(
                    (RDF_TYPE, swrl.BuiltinAtom), (swrl.builtin, name), (swrl.arguments, values)
                )
            case Node(name) if name in _ATOMS:
                shape, kind, places = _ATOMS[name]
                return self._writer.node(
                    (RDF_TYPE, kind), *zip(places, self._arguments(tree, shape), strict=True)
                )
        raise Invalid(f"expected an atom of a rule, but found {_show(tree)}")

    def _arguments(self, node: Node, shape: str) -> list[Term]:
        if len(node.children) != len(shape):
            raise Invalid(f"{node.name} takes {len(shape)} arguments here, not {len(node.children)}")
        return list(map(self._term, node.children, shape))

    def _list(self, trees: list[Tree], letter: str) -> Term:
        return self._writer.sequence([self._term(tree, letter) for tree in trees])

    def _term(self, tree: Tree, letter: str) -> Term:
        sort = _SORTS[letter]
        if isinstance(tree, str):
            if sort.accepts(tree):
                if sort.declaration:
                    self._writer.use_as(tree, sort.declaration)
                return tree
        elif tree.name in sort.entities and len(tree.children) == 1:
            return self._term(tree.children[0], letter)
        elif term := self._compound(tree, letter):
            return term
        raise Invalid(f"expected {sort.description}, but found {_show(tree)}")

    def _compound(self, node: Node, letter: str) -> Term | None:
        write, (name, children) = self._writer, node
        typed = RDF_TYPE, rdfs.Datatype if letter == "R" else owl.Class
        match letter, name:
            case _ if name in _OPERATORS and _OPERATORS[name][0] == letter and children:
                return write.node(typed, (_OPERATORS[name][2], self._list(children, _OPERATORS[name][1])))
            case "C", "ObjectComplementOf":
                return write.node(typed, (owl.complementOf, self._arguments(node, "C")[0]))
            case "C", "ObjectHasSelf":
                on = self._arguments(node, "O")[0]
                return write.restriction((owl.onProperty, on), (owl.hasSelf, literal("true", xsd.boolean)))
            case "C", "DataSomeValuesFrom" | "DataAllValuesFrom" if len(children) > 2:
                on, filler = self._list(children[:-1], "D"), self._term(children[-1], "R")
                return write.restriction((owl.onProperties, on), (_RESTRICTIONS[name][1], filler))
            case "C", _ if name in _RESTRICTIONS:
                on, filler = self._arguments(node, _RESTRICTIONS[name][0])
                return write.restriction((owl.onProperty, on), (_RESTRICTIONS[name][1], filler))
            case "C", _ if name in _CARDINALITIES and len(children) in (2, 3):
                shape, plain, qualified, qualifier = _CARDINALITIES[name]
                number, (on, *fillers) = cardinality(children[0]), map(self._term, children[1:], shape)
                qualifiers = [(qualifier, filler) for filler in fillers]
                return write.restriction(
                    (owl.onProperty, on), (qualified if fillers else plain, number), *qualifiers
                )
            case "R", "DataComplementOf":
                return write.node(typed, (owl.datatypeComplementOf, self._arguments(node, "R")[0]))
            case "R", "DatatypeRestriction" if len(children) % 2:
                base, *parts = self._arguments(node, "R" + "NL" * (len(children) // 2))
                facets = map(write.node, zip(parts[::2], parts[1::2], strict=True))
                return write.node(
                    typed, (owl.onDatatype, base), (owl.withRestrictions, write.sequence(facets))
                )
            case "O", "ObjectInverseOf":
                return write.inverse(self._arguments(node, "O")[0])
            case "I" | "L" | "T", "Variable" if self._in_rule:
                return write.variable(self._arguments(node, "N")[0])
        return None


def cardinality(digits: Tree) -> Term:
    if not (isinstance(digits, str) and digits.isascii() and digits.isdigit()):
        raise Invalid(f"expected a cardinality, but found {_show(digits)}")
    if len(digits) > 20 or int(digits) > MAX_CARDINALITY:
        raise Invalid(f"the cardinality {brief(digits)} is above the limit of {MAX_CARDINALITY:,}")
    return literal(digits, xsd.nonNegativeInteger)


def _show(tree: Tree) -> str:
    return brief(tree) if isinstance(tree, str) else f"{tree.name[:80]}(...)"
