"""The triples that describe axioms, indexed for the mapping."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from owlbound.model.terms import RDF_TYPE, Term, is_blank
from owlbound.read.document import Triple
from owlbound.read.limits import MAX_SHARED_PARTS, TOO_SHARED
from owlbound.read.vocabulary import PART_PREDICATES, brief, owl, rdf


class Malformed(Exception):
    """Triples that were meant as an axiom but do not form one."""


class Meaningless(Malformed):
    """Triples from which nothing follows under any semantics of OWL, so that nothing is lost with them."""


class PastLimit(Exception):
    """An expression that is well formed but larger than the limits allow."""

    def __init__(self, cause: str, clue: str | None = None) -> None:
        super().__init__(cause)
        self.clue = clue
        """A regular expression that finds the place in the file."""


def _not_one(predicate: Term, values: Sequence[Term]) -> Malformed:
    if values:
        return Malformed(f"{brief(predicate)} is given more than once")
    return Meaningless(f"{brief(predicate)} is missing")


class Schema:
    def __init__(self, triples: Iterable[Triple]) -> None:
        self.parts: dict[Term, dict[Term, list[Term]]] = {}
        """For each node of a list, an expression, a rule or an n-ary axiom, its values by predicate."""
        self.instances: defaultdict[Term, dict[Term, None]] = defaultdict(dict)
        """For each object of rdf:type, its subjects in the order of the input."""
        self.pairs: defaultdict[Term, list[tuple[Term, Term]]] = defaultdict(list)
        """For each other predicate, its subjects and objects."""
        self.used: set[Term] = set()
        """The nodes whose parts went into an axiom."""
        self._cells_read = 0
        for subject, predicate, value in triples:
            if predicate == RDF_TYPE:
                self.instances[value][subject] = None
                continue
            self.pairs[predicate].append((subject, value))
            if predicate in PART_PREDICATES or (predicate == owl.inverseOf and is_blank(subject)):
                self.parts.setdefault(subject, {}).setdefault(predicate, []).append(value)

    def typed(self, types: Iterable[Term]) -> set[Term]:
        return {node for name in types for node in self.instances.get(name, ())}

    def subjects(self, *predicates: Term) -> list[Term]:
        return [subject for predicate in predicates for subject, _ in self.pairs.get(predicate, ())]

    def objects(self, *predicates: Term) -> list[Term]:
        return [value for predicate in predicates for _, value in self.pairs.get(predicate, ())]

    def values(self, node: Term, predicate: Term) -> list[Term]:
        parts = self.parts.get(node)
        return parts.get(predicate, []) if parts else []

    def one(self, node: Term, predicate: Term) -> Term:
        """The only value of a node for this predicate."""
        values = self.values(node, predicate)
        if len(values) != 1:
            raise _not_one(predicate, values)
        self.used.add(node)
        return values[0]

    def items(self, head: Term) -> list[Term]:
        """The members of an RDF list."""
        items: dict[Term, Term] = {}
        while head != rdf.nil:
            self._cells_read += 1
            if self._cells_read > MAX_SHARED_PARTS + 5 * len(self.parts):
                raise PastLimit(TOO_SHARED)
            if head in items:
                raise Meaningless("a list runs in a circle")
            if head not in self.parts:
                raise Meaningless(f"{brief(head)} is not a list")
            parts = self.parts[head]
            first, rest = parts.get(rdf.first, ()), parts.get(rdf.rest, ())
            if len(first) != 1 or len(rest) != 1:
                raise _not_one(rdf.rest, rest) if len(first) == 1 else _not_one(rdf.first, first)
            self.used.add(head)
            items[head], head = first[0], rest[0]
        return list(items.values())

    def items_if_list(self, head: Term) -> list[Term]:
        try:
            return self.items(head)
        except Malformed:
            return []
