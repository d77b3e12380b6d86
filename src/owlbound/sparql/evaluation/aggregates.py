"""GROUP BY and the aggregates."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial, reduce
from itertools import pairwise

import numpy as np

from owlbound.model.terms import Term, is_blank, is_iri, literal, split_literal
from owlbound.sparql.algebra import Aggregate, Group
from owlbound.sparql.evaluation import numeric
from owlbound.sparql.evaluation.expressions import Calculator
from owlbound.sparql.solutions.lexicon import UNBOUND, Numbers, compact
from owlbound.sparql.solutions.tables import Table, group_rows, stack


def aggregate(group: Group, table: Table, calculator: Calculator) -> Table:
    """One row for each group. Literals with equal values fall into one group."""
    lexicon = calculator.lexicon
    table = table.sorted(lexicon)
    keys = table.project(group.keys).rows
    first, groups = group_rows(lexicon.by_value(keys))
    result = Table.of(group.keys, keys[first]) if group.keys else Table.unit()
    for variable, function in group.aggregates:
        values = stack([calculator.column(argument, table) for argument in function.arguments], len(table))
        chosen = np.arange(len(table))
        if function.distinct:
            chosen = np.sort(group_rows(stack([groups, *lexicon.by_value(values).T], len(table)))[0])
        result = result.extend(
            variable, _column(function, values[chosen], groups[chosen], len(result), calculator)
        )
    return result


def _column(
    function: Aggregate, values: Numbers, groups: Numbers, size: int, calculator: Calculator
) -> Numbers:
    lexicon = calculator.lexicon
    if not function.star:
        # A row without a value is left out, as after an OPTIONAL that did not match.
        bound = values[:, 0] != UNBOUND
        values, groups = values[bound, 0], groups[bound]
    counts = np.bincount(groups, minlength=size)
    if function.name == "COUNT":
        distinct, positions = compact(counts)
        return lexicon.numbers(numeric.write(_integer(count)) for count in distinct.tolist())[positions]
    if function.name in ("MIN", "MAX", "SAMPLE"):
        ranks = calculator.ranks(values)
        order = np.lexsort((-ranks if function.name == "MAX" else ranks, groups))
        firsts = np.append(values[order], UNBOUND)[np.cumsum(counts) - counts]
        return np.where(counts > 0, firsts, UNBOUND)
    terms = lexicon.texts(values[np.argsort(groups, kind="stable")])
    folds: dict[str, Callable[[list[Term]], Term | None]] = {
        "SUM": lambda terms: numeric.write(_sum(terms)),
        "AVG": _average,
        "GROUP_CONCAT": partial(_concatenate, function.separator),
    }
    spans = pairwise([0, *np.cumsum(counts).tolist()])
    return lexicon.numbers(folds[function.name](terms[start:end]) for start, end in spans)


def _integer(count: int) -> numeric.Number:
    return numeric.Number(numeric.INTEGER, Decimal(count))


def _sum(terms: list[Term]) -> numeric.Number | None:
    start: numeric.Number | None = _integer(0)
    return reduce(partial(numeric.calculate, "+"), map(numeric.read, terms), start)


def _average(terms: list[Term]) -> Term | None:
    return numeric.write(numeric.calculate("/", _sum(terms), _integer(len(terms))) if terms else _integer(0))


def _concatenate(separator: str, terms: list[Term]) -> Term | None:
    if any(map(is_blank, terms)):
        return None
    return literal(separator.join(term[1:-1] if is_iri(term) else split_literal(term)[0] for term in terms))
