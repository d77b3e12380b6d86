"""Statements without class or property variables, as OWL axioms and as atoms of a conjunctive query."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import count

from owlbound.model.atoms import (
    ClassAtom,
    ConjunctiveQuery,
    DifferentAtom,
    PropertyAtom,
    QueryAtom,
    SameAtom,
)
from owlbound.model.axioms import Axiom, ClassAssertion, Unsupported
from owlbound.model.errors import InputError
from owlbound.model.expressions import THING, Class, DataProperty, ObjectProperty
from owlbound.model.graphs import reachable
from owlbound.model.knowledge import Signature
from owlbound.model.terms import DIFFERENT_FROM, RDF_TYPE, SAME_AS, Term, is_iri, is_literal
from owlbound.sparql.algebra import is_hidden
from owlbound.sparql.matching.statements import Statement
from owlbound.sparql.matching.vocabulary import Kind, Vocabulary, owl, rdfs
from owlbound.sparql.spelling import spell

NAMED_INDIVIDUAL = owl("NamedIndividual")

_OBJECTS = Kind.CLASS | Kind.OBJECT_PROPERTY
_DATA = Kind.DATATYPE | Kind.DATA_PROPERTY
_PROPERTY_LINKS = {rdfs("subPropertyOf"), owl("equivalentProperty"), owl("propertyDisjointWith")}
_FILLERS = set(map(owl, ("someValuesFrom", "allValuesFrom", "onClass", "onDataRange", "hasValue")))


class NoAxiomError(InputError):
    """The triples spell nothing that could be entailed."""


def to_axioms(statement: Statement, vocabulary: Vocabulary) -> list[Axiom] | None:
    """None if a name is of the wrong kind for its place, so that the statement cannot hold."""
    from owlbound.read import map_pattern

    signature = _signature(statement, vocabulary)
    if signature is None:
        return None
    blank = {node: f"_:n{number}" for number, node in enumerate(sorted(statement.nodes))}
    axioms = map_pattern(statement.substitute(blank).triples, signature)
    unsupported = [axiom.description for axiom in axioms if isinstance(axiom, Unsupported)]
    if unsupported or not axioms:
        cause = f": {unsupported[0]}" if unsupported else ""
        raise NoAxiomError(f"the pattern around {spell(statement.predicate)} is not an OWL 2 axiom{cause}")
    return axioms


def check_expression(statement: Statement, vocabulary: Vocabulary) -> None:
    """Refuses an expression that is ill-formed as written, which would otherwise just match nothing."""
    if statement.structure and not statement.schema_variables() and not _signature(statement, vocabulary):
        raise InputError(
            f"the expression beside {spell(statement.predicate)} is ill-formed: an object property goes "
            "with classes and individuals, and a data property with datatypes and literals"
        )


def _signature(statement: Statement, vocabulary: Vocabulary) -> Signature | None:
    """The kind of each name. One that occurs nowhere in the input takes the kind that fits."""
    properties: dict[Term, Kind] = {}
    fillers: dict[Term, Kind] = {}
    nodes = statement.nodes
    for term, allowed in statement.positions():
        if allowed and term not in nodes:
            role, kinds = (Kind.PROPERTY, properties) if allowed & Kind.PROPERTY else (Kind.FILLER, fillers)
            found = vocabulary.kinds(term)
            if not is_iri(term) or found is Kind.ANNOTATION_PROPERTY:
                return None
            kinds[term] = kinds.get(term, found & role or role) & allowed

    def sort_of(term: Term, kinds: dict[Term, Kind]) -> Kind:
        if term in kinds:
            return (_OBJECTS if kinds[term] & _OBJECTS else Kind(0)) | (
                _DATA if kinds[term] & _DATA else Kind(0)
            )
        return _DATA if _is_data_range(term, statement, fillers) else _OBJECTS

    for pair in _agreeing(statement, properties, fillers):
        common = sort_of(*pair[0]) & sort_of(*pair[1])
        for term, kinds in pair:
            if term in kinds:
                kinds[term] &= common
        if not common:
            return None
    if not all([*properties.values(), *fillers.values()]):
        return None
    return Signature(
        classes={name for name, kind in fillers.items() if kind & _OBJECTS},
        datatypes={name for name, kind in fillers.items() if not kind & _OBJECTS},
        object_properties={name for name, kind in properties.items() if kind & _OBJECTS},
        data_properties={name for name, kind in properties.items() if not kind & _OBJECTS},
    )


def _agreeing(
    statement: Statement, properties: dict[Term, Kind], fillers: dict[Term, Kind]
) -> Iterator[tuple[tuple[Term, dict[Term, Kind]], tuple[Term, dict[Term, Kind]]]]:
    """The pairs of places that are both about individuals or both about data, each with its table."""
    subject, predicate, value = statement.triples[0]
    if predicate in _PROPERTY_LINKS:
        yield (subject, properties), (value, properties)
    elif predicate == rdfs("range"):
        yield (subject, properties), (value, fillers)
    elif predicate == owl("equivalentClass"):
        yield (subject, fillers), (value, fillers)
    restricted = {node: name for node, link, name in statement.structure if link == owl("onProperty")}
    for node, link, filler in statement.structure:
        if link in _FILLERS and node in restricted:
            yield (restricted[node], properties), (filler, fillers)
        elif link in (owl("intersectionOf"), owl("unionOf")):
            yield from (((node, fillers), (member, fillers)) for member in statement.members(filler))


def _is_data_range(node: Term, statement: Statement, fillers: dict[Term, Kind]) -> bool:
    operands: dict[Term, list[Term]] = defaultdict(list)
    marked = {name for name, kind in fillers.items() if kind is Kind.DATATYPE}
    for subject, link, value in statement.structure:
        if link in (owl("intersectionOf"), owl("unionOf"), owl("oneOf")):
            operands[subject] += statement.members(value)
        elif link in (owl("onDatatype"), owl("datatypeComplementOf")) or value == rdfs("Datatype"):
            marked.add(subject)
    return any(part in marked or is_literal(part) for part in reachable([node], operands))


def _to_atom(statement: Statement, vocabulary: Vocabulary) -> QueryAtom | None:
    subject, predicate, value = statement.triples[0]
    if is_literal(subject):
        return None
    if statement.structure:
        axioms = to_axioms(statement, vocabulary)
        if axioms is None:
            return None
        if len(axioms) > 1 or not isinstance(axioms[0], ClassAssertion):
            raise InputError(f"the type of {spell(subject)} is not one class expression")
        return ClassAtom(axioms[0].expression, subject)
    kind = statement.half or vocabulary.kinds(predicate) & Kind.PROPERTY
    if kind is Kind.DATA_PROPERTY:
        return None if is_iri(value) else PropertyAtom(DataProperty(predicate), subject, value)
    if is_literal(value):
        is_unknown = not kind and predicate not in (RDF_TYPE, SAME_AS, DIFFERENT_FROM)
        return PropertyAtom(DataProperty(predicate), subject, value) if is_unknown else None
    if predicate == RDF_TYPE:
        return ClassAtom(THING if value == NAMED_INDIVIDUAL else Class(value), subject)
    if predicate in (SAME_AS, DIFFERENT_FROM):
        return (SameAtom if predicate == SAME_AS else DifferentAtom)(subject, value)
    return PropertyAtom(ObjectProperty(predicate), subject, value)


def to_query(
    statements: Sequence[Statement], answer: Sequence[Term], named: Collection[Term], vocabulary: Vocabulary
) -> ConjunctiveQuery | None:
    """The query of some assertions. None if it takes a literal for an individual or the other way round."""
    variables = dict.fromkeys(variable for statement in statements for variable in statement.variables)
    fresh = (name for name in map("?_b{}".format, count()) if name not in variables)
    spelled = {variable: next(fresh) if is_hidden(variable) else variable for variable in variables}
    atoms = []
    individuals: set[Term] = set()
    values: set[Term] = set()
    for statement in statements:
        atom = _to_atom(statement.substitute(spelled), vocabulary)
        if atom is None:
            return None
        atoms.append(atom)
        has_value = isinstance(atom, PropertyAtom) and isinstance(atom.property, DataProperty)
        individuals.add(statement.subject)
        (values if has_value else individuals).add(statement.object)
    if individuals & values:
        return None
    existential = frozenset(spelled[variable] for variable in variables if variable not in named)
    return ConjunctiveQuery(tuple(spelled[variable] for variable in answer), tuple(atoms), existential)
