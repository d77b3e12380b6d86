"""A user's conjunctive query, over numbered names and nodes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from owlbound.model import expressions as ex
from owlbound.model.atoms import ClassAtom, ConjunctiveQuery, PropertyAtom, QueryAtom, SameAtom
from owlbound.model.errors import InputError
from owlbound.model.terms import Term, is_literal, is_variable
from owlbound.rewrite.patterns import Atom, Node, Pattern, edge, nodes_of, without_idle_things
from owlbound.rewrite.theory import THING, Name, Vocabulary

_EMPTY = ex.NOTHING, ex.BOTTOM_OBJECT_PROPERTY, ex.BOTTOM_DATA_PROPERTY


@dataclass(frozen=True)
class Question:
    pattern: Pattern
    existential: frozenset[Node]
    constants: dict[Node, Term]
    possible: bool
    """False if no consistent data has an answer, as long as different names mean different things."""

    def names(self) -> set[Name]:
        return {atom[0] for atom in self.pattern.atoms}

    def inspected(self, vocabulary: Vocabulary) -> set[Name]:
        """The data properties of which the query wants more than that there is a value."""
        edges = [atom for atom in self.pattern.atoms if vocabulary.is_data(atom[0])]
        uses = Counter(value for _, _, value in edges)
        return {name for name, _, value in edges if value not in self.existential or uses[value] > 1}


def number_query(query: ConjunctiveQuery, vocabulary: Vocabulary) -> Question:
    """Raises InputError for an atom that no conjunction of classes and properties expresses."""
    numbering = _Numbering(vocabulary)
    head = tuple(map(numbering.node, query.answer))
    atoms = frozenset(part for atom in query.atoms for part in numbering.atoms(atom))
    named = {node for term, node in numbering.nodes.items() if term not in query.existential} | {*head}
    pattern = Pattern(head, atoms)
    possible = not any(vocabulary.entities[atom[0]] in _EMPTY for atom in atoms)
    same = numbering.same
    while same:
        kept, dropped = sorted(same.pop(), key=lambda node: (node not in named, node))
        possible &= dropped >= 0 or kept == dropped
        pattern = pattern.renamed({dropped: kept})
        same = [[kept if node == dropped else node for node in pair] for pair in same]

    constants = {node: term for term, node in numbering.nodes.items() if node < 0}
    values = {value for name, _, value in pattern.atoms if vocabulary.is_data(name)}
    individuals = nodes_of(atom for atom in pattern.atoms if not vocabulary.is_data(atom[0]))
    individuals.update(subject for _, subject, _ in pattern.atoms)
    for node, term in constants.items():
        (values if is_literal(term) else individuals).add(node)
    return Question(
        Pattern(pattern.head, without_idle_things(pattern.atoms)),
        frozenset(pattern.nodes() - named),
        constants,
        possible and values.isdisjoint(individuals),
    )


class _Numbering:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._variables = count()
        self.nodes: dict[Term, Node] = {}
        self.same: list[list[Node]] = []

    def node(self, term: Term) -> Node:
        if term not in self.nodes:
            self.nodes[term] = next(self._variables) if is_variable(term) else -1 - len(self.nodes)
        return self.nodes[term]

    def atoms(self, atom: QueryAtom) -> Iterator[Atom]:
        match atom:
            case ClassAtom(expression, term):
                yield from self._member(expression, self.node(term))
            case PropertyAtom(property_, subject, value):
                yield from self._related(property_, self.node(subject), self.node(value))
            case SameAtom(left, right):
                self.same.append([self.node(left), self.node(right)])
                yield from self._member(ex.THING, self.node(left))
            case _:
                raise InputError("a query with owl:differentFrom cannot be rewritten")

    def _member(self, expression: ex.Filler, node: Node) -> Iterator[Atom]:
        match expression:
            case ex.Class():
                yield self._vocabulary.name(expression), node, node
            case ex.And(operands):
                for operand in operands:
                    yield from self._member(operand, node)
            case ex.Some(property_, filler):
                successor = next(self._variables)
                yield from self._related(property_, node, successor)
                if filler != ex.ANY_LITERAL:
                    yield from self._member(filler, successor)
            case ex.HasValue(property_, value):
                yield from self._related(property_, node, self.node(value))
            case _:
                raise InputError(
                    "a class expression in the query cannot be rewritten: only and, some and value can"
                )

    def _related(self, property_: ex.Property, source: Node, target: Node) -> Iterator[Atom]:
        if property_ == ex.TOP_DATA_PROPERTY:
            raise InputError("a query with owl:topDataProperty cannot be rewritten")
        if property_.name == ex.TOP_OBJECT_PROPERTY.name:
            yield from [(THING, source, source), (THING, target, target)]
        else:
            yield edge(self._vocabulary.role(property_), source, target)
