"""Which properties lie below which, by what a graph says on its face."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from owlbound.model.graphs import reachable
from owlbound.model.knowledge import Column, Triples
from owlbound.model.terms import Term, is_iri
from owlbound.read.document import Triple
from owlbound.read.mapping.columns import TermTable, reversed_triples, with_predicate
from owlbound.read.mapping.kinds import Kind
from owlbound.read.vocabulary import is_syntax, owl, rdfs

LINKS = rdfs.subPropertyOf, owl.equivalentProperty, owl.inverseOf

_Way = tuple[Term, bool]
"""A property, and whether it is read backwards."""


class PropertyHierarchy:
    """Built from triples whose predicates are `LINKS`."""

    def __init__(self, links: Iterable[Triple]) -> None:
        self._above: defaultdict[_Way, list[_Way]] = defaultdict(list)
        self._below: defaultdict[_Way, list[_Way]] = defaultdict(list)
        for left, link, right in links:
            for backwards in (False, True):
                sub, sup = (left, backwards), (right, backwards != (link == owl.inverseOf))
                self._include(sub, sup)
                if link != rdfs.subPropertyOf:
                    self._include(sup, sub)
        self.names = list(dict.fromkeys(name for name, _ in [*self._above, *self._below]))

    def _include(self, sub: _Way, sup: _Way) -> None:
        self._above[sub].append(sup)
        self._below[sup].append(sub)

    def above(self, name: Term) -> list[_Way]:
        """Without the property itself."""
        return sorted(reachable([(name, False)], self._above) - {(name, False)})

    def below(self, name: Term) -> list[_Way]:
        return sorted(reachable([(name, False)], self._below) - {(name, False)})

    def passed_up(self, triples: Triples, sources: Iterable[Term], table: TermTable) -> Iterator[Triples]:
        """The triples of each source, said with each property above it."""
        numbers: dict[Term, int] = {name: table.terms.add(name) for name in sources}
        triples = triples.take(table.among(numbers)[triples.predicate])
        order: Column = np.argsort(triples.predicate, kind="stable").astype(np.int32)
        predicates = triples.predicate[order]
        for name, number in numbers.items():
            start, end = np.searchsorted(predicates, [number, number + 1])
            for sup, backwards in self.above(name) if end > start else ():
                if is_iri(sup):
                    yield said_with(triples.take(order[start:end]), sup, backwards, table)


def inherited_annotations(
    annotations: Triples, inclusions: list[tuple[Term, Term]], kinds: Mapping[Term, Kind], table: TermTable
) -> Iterator[Triples]:
    """The annotations of the properties above those stated, and the inclusions that reasoning cannot see."""
    hierarchy = PropertyHierarchy((sub, rdfs.subPropertyOf, sup) for sub, sup in inclusions)
    names = [name for name in hierarchy.names if not is_syntax(name)]
    yield from hierarchy.passed_up(annotations, names, table)
    if any(kinds[sub] is not kinds[sup] or kinds[sub] is Kind.ANNOTATION for sub, sup in inclusions):
        number = table.terms.add
        pairs = [
            (number(sub), number(rdfs.subPropertyOf), number(sup), 0)
            for sub in hierarchy.names
            for sup, _ in hierarchy.above(sub)
            if kinds[sub] is not kinds[sup] or kinds[sub] is Kind.ANNOTATION
        ]
        yield Triples(*np.array(pairs, np.int32).T)


def said_with(triples: Triples, predicate: Term, backwards: bool, table: TermTable) -> Triples:
    if backwards:
        triples = reversed_triples(triples.take(~table.literal[triples.object]))
    return with_predicate(triples, table.terms.add(predicate))
