"""Joins of tables whose columns are named by variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from owlbound.facts.arrays import Mask, Numbers, distinct_rows, mask_of, matching, row_keys, rows_among


class Table(NamedTuple):
    variables: tuple[str, ...]
    rows: Numbers

    def column(self, variable: str) -> Numbers:
        return self.rows[:, self.variables.index(variable)]

    def columns(self, variables: Sequence[str]) -> Numbers:
        return self.rows[:, [self.variables.index(variable) for variable in variables]]

    def project(self, variables: Sequence[str]) -> Table:
        if tuple(variables) == self.variables:
            return self
        return Table(tuple(variables), distinct_rows(self.columns(variables)))


def bind(terms: Sequence[int | str], columns: Sequence[Numbers]) -> Table:
    """The rows of `columns` that fit `terms`, in which a number is a constant and a variable may repeat."""
    first: dict[str, Numbers] = {}
    fits: Mask | None = None
    for term, column in zip(terms, columns, strict=True):
        if isinstance(term, str) and term not in first:
            first[term] = column
        else:
            equal = column == (first[term] if isinstance(term, str) else term)
            fits = equal if fits is None else fits & equal
    kept = [column if fits is None else column[fits] for column in first.values()]
    if not kept:
        return Table((), np.empty((int(fits is not None and fits.any()), 0), np.int64))
    return Table(tuple(first), np.column_stack(kept))


def narrowed(tables: Sequence[Table], size: int) -> list[Table]:
    """Without most rows whose value for some variable occurs in no row of another table."""
    tables = list(tables)
    shared = Counter(variable for table in tables for variable in table.variables)
    allowed: dict[str, Mask] = {}
    for _ in range(3):
        before = sum(len(table.rows) for table in tables)
        for position in sorted(range(len(tables)), key=lambda each: len(tables[each].rows)):
            variables, rows = tables[position]
            for column, variable in enumerate(variables):
                if variable in allowed and not (fits := allowed[variable][rows[:, column]]).all():
                    rows = rows[fits]
            tables[position] = Table(variables, rows)
            for column, variable in enumerate(variables):
                if shared[variable] > 1:
                    allowed[variable] = mask_of(rows[:, column], size)
        if sum(len(table.rows) for table in tables) == before:
            break
    return tables


def join(tables: Sequence[Table], answer: Sequence[str], size: int) -> Numbers:
    """The distinct values of `answer` in the natural join, where each table has distinct rows."""
    tables = narrowed(tables, size) or [Table((), np.empty((1, 0), np.int64))]
    while all(len(table.rows) for table in tables):
        tables = _projected(tables, answer)
        if len(tables) == 1:
            return tables[0].project(answer).rows
        # Variables go as soon as they can, and the cheapest pair is next: a fork is never listed in full.
        first, second = min(
            combinations(range(len(tables)), 2), key=lambda pair: _cost(tables[pair[0]], tables[pair[1]])
        )
        tables[first] = _joined(tables[first], tables.pop(second))
    return np.empty((0, len(answer)), np.int64)


def _projected(tables: list[Table], answer: Collection[str]) -> list[Table]:
    uses = Counter(variable for table in tables for variable in table.variables)
    return [
        table.project([variable for variable in table.variables if uses[variable] > 1 or variable in answer])
        for table in tables
    ]


def _cost(left: Table, right: Table) -> tuple[int, float]:
    shared = [variable for variable in left.variables if variable in right.variables]
    if len(shared) == min(len(left.variables), len(right.variables)):
        return 0, len(left.rows) + len(right.rows)
    if not shared:
        return 2, len(left.rows) * len(right.rows)
    counts = np.bincount(left.column(shared[0]), minlength=right.column(shared[0]).max() + 1)
    return 1, float(counts[right.column(shared[0])].sum()) / len(shared) ** 4


def _joined(left: Table, right: Table) -> Table:
    if len(left.variables) < len(right.variables):
        left, right = right, left
    shared = [variable for variable in right.variables if variable in left.variables]
    added = [variable for variable in right.variables if variable not in left.variables]
    if not added:
        return Table(left.variables, left.rows[rows_among(left.columns(shared), right.rows)])
    here, there = matching(*row_keys(left.columns(shared), right.columns(shared)))
    return Table((*left.variables, *added), np.column_stack([left.rows[here], right.columns(added)[there]]))
