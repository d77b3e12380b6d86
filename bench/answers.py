"""Reads the rows that a system wrote, and says how they differ from owlbound's."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from pyoxigraph import BlankNode, Literal, QueryBoolean, QueryResultsFormat, parse_query_results

from owlbound.datatypes.values import value_of

Rows = frozenset[tuple[Hashable, ...]]


def rows_of(document: bytes, format: QueryResultsFormat) -> Rows:
    """Columns go by name and literals by value. Blank nodes are all alike, since labels are arbitrary."""
    result = parse_query_results(document, format)
    if isinstance(result, QueryBoolean):
        return frozenset([()] if result else [])
    names = sorted(variable.value for variable in result.variables)
    return frozenset(tuple(_comparable(solution[name]) for name in names) for solution in result)


def _comparable(term: object) -> Hashable:
    if isinstance(term, Literal):
        return "literal", value_of(str(term))
    return "_:" if isinstance(term, BlankNode) else str(term)


@dataclass(frozen=True)
class Agreement:
    same: list[str]
    missing: dict[str, int]
    """For a query, how many rows of the reference were not found."""
    extra: dict[str, int]


def agreement(reference: Mapping[str, Rows], found: Mapping[str, Rows]) -> Agreement:
    """Over the queries that both answered."""
    pairs = [(name, rows, found[name]) for name, rows in reference.items() if name in found]
    return Agreement(
        same=[name for name, expected, rows in pairs if expected == rows],
        missing={name: len(expected - rows) for name, expected, rows in pairs if expected - rows},
        extra={name: len(rows - expected) for name, expected, rows in pairs if rows - expected},
    )
