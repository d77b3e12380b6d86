"""Patterns about classes and properties: which names make an axiom follow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from owlbound.model.expressions import NOTHING, THING
from owlbound.model.terms import Term, is_iri, is_variable
from owlbound.sparql.matching.session import Session
from owlbound.sparql.matching.statements import Statement
from owlbound.sparql.matching.translation import to_axioms
from owlbound.sparql.matching.vocabulary import Kind, owl, rdfs
from owlbound.sparql.solutions.tables import Table, restrict, union
from owlbound.sparql.spelling import spell

Verdict = bool | None

_MOST_UNCHECKED = 10_000
_SUBCLASS, _EQUIVALENT = rdfs("subClassOf"), owl("equivalentClass")
_DISJOINT_PROPERTIES = owl("propertyDisjointWith")
_ABOUT_ANNOTATIONS = (rdfs("subPropertyOf"), rdfs("domain"), rdfs("range"))
_INCLUSIONS = (
    *(_SUBCLASS, _EQUIVALENT, owl("disjointWith")),
    *(*_ABOUT_ANNOTATIONS, owl("equivalentProperty"), owl("inverseOf")),
)
"""The axioms that come down to inclusions between classes."""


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
            entailed = union([entailed, _by_reasoning(statement, datatypes, session)])
    else:
        entailed = _by_reasoning(statement, candidates, session)
    if statement.structure or statement.predicate not in _ABOUT_ANNOTATIONS:
        return entailed
    # Axioms about annotation properties have no logical meaning, and match as stated.
    stated = Table.of(("?subject", "?object"), session.vocabulary.stated(statement.predicate))
    names = session.lexicon.numbers(session.vocabulary.names(Kind.ANNOTATION_PROPERTY))
    stated = stated.take(np.isin(stated.rows[:, 0], names))
    return union([entailed, restrict(stated, ends, session.lexicon)]).distinct()


def _by_reasoning(statement: Statement, candidates: Mapping[Term, Sequence[Term]], session: Session) -> Table:
    if candidates and statement.predicate in _INCLUSIONS:
        from owlbound.sparql.matching.inclusions import in_bulk

        return in_bulk(statement, candidates, session)
    return _Search(statement, session).run(candidates)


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


class _Search:
    """For an axiom that is no inclusion between classes. It tries each candidate, the most general first."""

    def __init__(self, statement: Statement, session: Session) -> None:
        self.statement, self.session, self.vocabulary = statement, session, session.vocabulary
        self.kinds = {
            variable: Kind.PROPERTY if kind & Kind.PROPERTY else Kind.CLASS
            for variable, kind in statement.schema_variables().items()
        }
        self.variables = tuple(self.kinds)
        self.verdicts: dict[tuple[Term, ...], Verdict] = {}
        self.unchecked = 0
        terms = [term for triple in statement.triples for term in triple]
        ends = (statement.subject, statement.object) if statement.predicate == _DISJOINT_PROPERTIES else ()
        self.inheriting = [end for end in ends if end in self.kinds and terms.count(end) == 1]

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
            self.verdicts[row] = self._inherits(row) or self._decide(row)
        if self.unchecked:
            left = f"{'' if bounded else 'over '}{self.unchecked:,} candidate{'s' * (self.unchecked > 1)}"
            self.session.reasons.append(
                f"time ran out with {left} left for {spell(self.statement.predicate)}"
            )
        return replace(_table(self.variables, self.verdicts, self.session), bounded=bounded)

    def _inherits(self, row: tuple[Term, ...]) -> bool:
        return any(
            self.verdicts.get((*row[:at], ancestor, *row[at + 1 :]))
            for at in map(self.variables.index, self.inheriting)
            for ancestor in self.vocabulary.ancestors(row[at], Kind.PROPERTY)
        )

    def _decide(self, row: tuple[Term, ...]) -> Verdict:
        statement = self.statement.substitute(dict(zip(self.variables, row, strict=True)))
        axioms = to_axioms(statement, self.vocabulary)
        if axioms is None:
            return False
        if row and self.session.out_of_time():
            self.unchecked += 1
            return None
        return self.session.entails(axioms)
