"""Patterns about classes and properties: which names make an axiom follow."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from owlbound.model.axioms import SubPropertyOf
from owlbound.model.caching import cached_property
from owlbound.model.expressions import BOTTOM_OBJECT_PROPERTY, NOTHING, THING, ObjectProperty
from owlbound.model.terms import Term, is_iri, is_variable
from owlbound.sparql.matching.session import Session
from owlbound.sparql.matching.statements import Statement
from owlbound.sparql.matching.translation import to_axioms
from owlbound.sparql.matching.vocabulary import Kind, is_reserved, owl, rdfs
from owlbound.sparql.solutions.tables import Table, restrict, union
from owlbound.sparql.spelling import spell

Verdict = bool | None

_MOST_UNCHECKED = 10_000
_SUBCLASS, _EQUIVALENT, _DISJOINT = rdfs("subClassOf"), owl("equivalentClass"), owl("disjointWith")
_ABOUT_ANNOTATIONS = (rdfs("subPropertyOf"), rdfs("domain"), rdfs("range"))
_INCLUSIONS = (rdfs("subPropertyOf"), owl("equivalentProperty"), owl("inverseOf"))

# For the subject and the object: the verdict that a name inherits from any name above it.
_INHERITED = {
    _SUBCLASS: (True, False),
    _DISJOINT: (True, True),
    rdfs("subPropertyOf"): (True, False),
    owl("propertyDisjointWith"): (True, True),
    rdfs("domain"): (True, False),
    rdfs("range"): (True, False),
}


def asks_hierarchy(statement: Statement, session: Session) -> bool:
    """Whether the subclass relation among named classes answers the statement."""
    ends = (statement.subject, statement.object)
    return (
        statement.predicate in (_SUBCLASS, _EQUIVALENT)
        and not statement.structure
        and any(map(is_variable, ends))
        and all(is_variable(end) or is_iri(end) for end in ends)
        and all(session.vocabulary.kinds(end) & Kind.FILLER is not Kind.DATATYPE for end in ends)
    )


def solve(statement: Statement, candidates: Mapping[Term, Sequence[Term]], session: Session) -> Table:
    """The values of the statement's variables, among their candidates, with which it is entailed."""
    ends = (statement.subject, statement.object)
    if asks_hierarchy(statement, session):
        hierarchy = _Hierarchy(session)
        pairs = _table(
            ("?sub", "?sup"), dict(hierarchy.pairs(*ends, statement.predicate == _EQUIVALENT)), session
        )
        entailed = replace(restrict(pairs, ends, session.lexicon), bounded=hierarchy.is_complete)
        if statement.predicate == _EQUIVALENT and all(map(is_variable, ends)):
            is_datatype = set(session.vocabulary.names(Kind.DATATYPE)).__contains__
            datatypes = {end: list(filter(is_datatype, candidates[end])) for end in ends}
            entailed = union([entailed, _Search(statement, session).run(datatypes)])
    else:
        entailed = _Search(statement, session).run(candidates)
    if statement.structure or statement.predicate not in _ABOUT_ANNOTATIONS:
        return entailed
    # Axioms about annotation properties have no logical meaning, and match as stated.
    stated = Table.of(("?subject", "?object"), session.vocabulary.stated(statement.predicate))
    names = session.lexicon.numbers(session.vocabulary.names(Kind.ANNOTATION_PROPERTY))
    stated = stated.take(np.isin(stated.rows[:, 0], names))
    return union([entailed, restrict(stated, ends, session.lexicon)]).distinct()


def _table(
    variables: Sequence[Term], verdicts: Mapping[tuple[Term, ...], Verdict], session: Session
) -> Table:
    possible = {row: verdict for row, verdict in verdicts.items() if verdict is not False}
    rows = Table.of_terms(variables, list(possible), session.lexicon).rows
    return Table(tuple(variables), rows, np.array([bool(verdict) for verdict in possible.values()], np.bool_))


class _Hierarchy:
    def __init__(self, session: Session) -> None:
        self.known = session.subsumptions()
        self.classes = session.vocabulary.names(Kind.CLASS)
        self.names = set(self.classes)
        self.is_complete = not self.known.reasons
        """If not, even a pair that is not listed as undecided may follow from an unsupported axiom."""

    def pairs(self, sub: Term, sup: Term, both_ways: bool) -> Iterator[tuple[tuple[Term, ...], Verdict]]:
        for lower in self.classes if is_variable(sub) else [sub]:
            for upper in self._possibly_above(lower) if is_variable(sup) else [sup]:
                verdicts = {self.contains(upper, lower), self.contains(lower, upper) if both_ways else True}
                if False not in verdicts:
                    yield (lower, upper), True if verdicts == {True} else None

    def contains(self, upper: Term, lower: Term) -> Verdict:
        if lower == upper or self._is_empty(lower):
            return True
        above, undecided = self._around(lower)
        return True if upper in above else None if upper in undecided or NOTHING.name in undecided else False

    def disjoint(self, first: Term, second: Term) -> Verdict:
        """What the hierarchy alone shows."""
        if self._is_empty(first) or self._is_empty(second):
            return True
        overlap = not self._inhabited_below[first].isdisjoint(self._inhabited_below[second])
        return False if overlap and self.is_complete else None

    def _is_empty(self, name: Term) -> bool:
        return name == NOTHING.name or name in self.known.unsatisfiable

    def _around(self, name: Term) -> tuple[frozenset[Term], frozenset[Term]]:
        # Of a class that no axiom mentions, we know what we know of everything.
        name = name if name in self.known.above else THING.name
        return self.known.above[name], self.known.undecided.get(name, frozenset())

    def _possibly_above(self, name: Term) -> Sequence[Term]:
        above, undecided = self._around(name)
        if self._is_empty(name) or NOTHING.name in undecided:
            return self.classes
        return sorted((above | undecided | {name}) & self.names)

    @cached_property
    def _inhabited_below(self) -> dict[Term, set[Term]]:
        below = defaultdict(set)
        for name, above in self.known.above.items():
            for upper in above:
                below[upper].add(name)
        return below


class _Search:
    """Tries names from the top of the hierarchies down, so that one check can settle many candidates."""

    def __init__(self, statement: Statement, session: Session) -> None:
        self.statement, self.session, self.vocabulary = statement, session, session.vocabulary
        self.kinds = {
            variable: Kind.PROPERTY if kind & Kind.PROPERTY else Kind.CLASS
            for variable, kind in statement.schema_variables().items()
        }
        self.variables = tuple(self.kinds)
        self.verdicts: dict[tuple[Term, ...], Verdict] = {}
        self.empty_properties: dict[Term, Verdict] = {}
        self.unchecked = 0
        terms = [term for triple in statement.triples for term in triple]
        ends = zip(
            (statement.subject, statement.object), _INHERITED.get(statement.predicate, ()), strict=False
        )
        self.inherited = {
            end: verdict for end, verdict in ends if end in self.kinds and terms.count(end) == 1
        }

    def run(self, candidates: Mapping[Term, Sequence[Term]]) -> Table:
        self.session.consistency()
        columns = [
            self.vocabulary.top_down(candidates[variable], kind) for variable, kind in self.kinds.items()
        ]
        bounded = True
        for row in product(*columns):
            if self.unchecked >= _MOST_UNCHECKED:
                bounded = False
                break
            verdict = self._inherit(row)
            self.verdicts[row] = self._decide(row) if verdict is None else verdict
        if self.unchecked:
            left = f"{'' if bounded else 'over '}{self.unchecked:,} candidate{'s' * (self.unchecked > 1)}"
            self.session.reasons.append(
                f"time ran out with {left} left for {spell(self.statement.predicate)}"
            )
        return replace(_table(self.variables, self.verdicts, self.session), bounded=bounded)

    def _inherit(self, row: tuple[Term, ...]) -> Verdict:
        for variable, verdict in self.inherited.items():
            at = self.variables.index(variable)
            if self.vocabulary.kinds(row[at]) & Kind.DATATYPE:
                continue  # it does not lie below owl:Thing
            for ancestor in self.vocabulary.ancestors(row[at], self.kinds[variable]):
                if self.verdicts.get((*row[:at], ancestor, *row[at + 1 :])) is verdict:
                    return verdict
        return None

    def _decide(self, row: tuple[Term, ...]) -> Verdict:
        statement = self.statement.substitute(dict(zip(self.variables, row, strict=True)))
        ends = statement.subject, statement.object
        if statement.predicate == _EQUIVALENT and all(self._is_built_in_datatype(end) for end in ends):
            return ends[0] == ends[1]
        axioms = to_axioms(statement, self.vocabulary)
        if axioms is None:
            return False
        if row and not statement.structure and (verdict := self._shortcut(statement)) is not None:
            return verdict
        if row and self.session.out_of_time():
            self.unchecked += 1
            return None
        return self.session.entails(axioms)

    def _is_built_in_datatype(self, name: Term) -> bool:
        return is_reserved(name) and bool(self.vocabulary.kinds(name) & Kind.DATATYPE)

    def _shortcut(self, statement: Statement) -> Verdict:
        first, predicate, second = statement.triples[0]
        if predicate == _DISJOINT:
            return self._hierarchy.disjoint(first, second)
        if predicate == rdfs("subPropertyOf") and second in self.vocabulary.ancestors(first, Kind.PROPERTY):
            return True
        if predicate in _INCLUSIONS and self.vocabulary.unrelated(first, second):
            return False if self._is_empty(first) is False else None
        return None

    def _is_empty(self, name: Term) -> Verdict:
        if name in self.vocabulary.used_properties:
            return False
        if name not in self.empty_properties and not self.session.out_of_time():
            axiom = SubPropertyOf(ObjectProperty(name), BOTTOM_OBJECT_PROPERTY)
            self.empty_properties[name] = self.session.entails([axiom])
        return self.empty_properties.get(name)

    @cached_property
    def _hierarchy(self) -> _Hierarchy:
        return _Hierarchy(self.session)
