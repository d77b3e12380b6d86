"""SPARQL's functions on terms. None stands for an error.

Those that see how a literal is written, and those on numbers, are here. pyoxigraph computes the rest, on
strings, dates and hashes, many rows at a time. Its regular expressions take linear time.
"""

import operator
import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import Any

import pyoxigraph

from owlbound.datatypes.values import value_of
from owlbound.model.errors import InputError
from owlbound.model.terms import (
    LANG_STRING,
    XSD,
    XSD_STRING,
    Term,
    iri,
    is_blank,
    is_iri,
    is_literal,
    literal,
    split_direction,
    split_literal,
)
from owlbound.sparql.evaluation import numeric

BOOLEAN = iri(XSD + "boolean")
TRUE, FALSE = literal("true", BOOLEAN), literal("false", BOOLEAN)

_DELEGATE = "delegate"
_ROWS_AT_ONCE = 5_000
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_MOMENTS = {iri(XSD + name) for name in ("dateTime", "dateTimeStamp", "date")}
_STRINGS = {
    iri(XSD + name) for name in ("normalizedString", "token", "language", "Name", "NCName", "NMTOKEN")
}
_LANGUAGE = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")


def boolean(holds: bool) -> Term:
    return TRUE if holds else FALSE


def truth(term: Term) -> Term | None:
    """The effective boolean value."""
    if not is_literal(term):
        return None
    lexical, datatype, _ = split_literal(term)
    if datatype == BOOLEAN:
        return boolean(lexical in ("true", "1"))
    if datatype in numeric.TYPES:
        number = numeric.read(term)
        return boolean(number is not None and number.value != 0 and not numeric.is_nan(number))
    return boolean(lexical != "") if datatype in (XSD_STRING, LANG_STRING) else None


def order_key(term: Term) -> tuple[Any, ...]:
    """Unbound, blank nodes, IRIs, then literals by value where they have an order."""
    if not term or not is_literal(term):
        return (0 if not term else 1 if is_blank(term) else 2), term.removesuffix(">")
    if (number := numeric.read(term)) and not numeric.is_nan(number):
        return 3, number.value
    lexical, datatype, language = split_literal(term)
    if datatype == BOOLEAN:
        return 4, lexical in ("true", "1")
    if datatype in _MOMENTS and (moment := _moment(lexical)):
        return 5, moment
    return 6, lexical, datatype, language


def _moment(lexical: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(
            lexical if "T" in lexical else f"{lexical[:10]}T00:00:00{lexical[10:]}"
        )
    except ValueError:
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def simple_text(term: Term) -> str | None:
    """The text of a literal that has neither a language nor a datatype."""
    return split_literal(term)[0] if term.endswith('"') else None


def _compare(name: str, left: Term, right: Term) -> Term | None:
    compare, is_equality = _COMPARISONS[name], name in ("=", "!=")
    if not (is_literal(left) and is_literal(right)):
        return boolean(compare(left, right)) if is_equality else None
    first, second = numeric.read(left), numeric.read(right)
    if first and second:
        return boolean(compare(*numeric.promote(first, second)))
    if left.endswith('"') and right.endswith('"'):
        return boolean(compare(simple_text(left), simple_text(right)))
    return boolean(name == "=") if is_equality and value_of(left) == value_of(right) else _DELEGATE


def _calculate(name: str, *operands: Term) -> Term | None:
    numbers = [numeric.read(operand) for operand in operands]
    if len(numbers) == 1:
        return numeric.write(numeric.transform(name, numbers[0]))
    return numeric.write(numeric.calculate(name, *numbers)) if all(numbers) else _DELEGATE


def to_string(term: Term) -> Term | None:
    return literal(term[1:-1]) if is_iri(term) else term[: term.rindex('"') + 1] if is_literal(term) else None


def _with_datatype(text: Term, datatype: Term) -> Term | None:
    lexical = simple_text(text)
    return literal(lexical, datatype) if lexical is not None and is_iri(datatype) else None


def _with_language(text: Term, tag: Term) -> Term | None:
    lexical, language = simple_text(text), simple_text(tag) or ""
    return (
        literal(lexical, language=language) if lexical is not None and _LANGUAGE.fullmatch(language) else None
    )


_OWN: dict[str, Callable[..., Term | None]] = {
    "STR": to_string,
    XSD_STRING: lambda term: _DELEGATE if is_literal(term) else to_string(term),
    "LANG": lambda term: literal(split_direction(split_literal(term)[2])[0]) if is_literal(term) else None,
    "DATATYPE": lambda term: split_literal(term)[1] if is_literal(term) else None,
    "STRDT": _with_datatype,
    "STRLANG": _with_language,
    "SAMETERM": lambda left, right: boolean(left == right),
    "ISIRI": lambda term: boolean(is_iri(term)),
    "ISBLANK": lambda term: boolean(is_blank(term)),
    "ISLITERAL": lambda term: boolean(is_literal(term)),
    "ISNUMERIC": lambda term: boolean(numeric.read(term) is not None),
    **{name: partial(_compare, name) for name in _COMPARISONS},
    **{name: partial(_calculate, name) for name in ("+", "-", "*", "/", "ABS", "CEIL", "FLOOR", "ROUND")},
}


def apply(name: str, rows: Sequence[Sequence[Term]]) -> list[Term | None]:
    """The function's value for each row of arguments."""
    own = _OWN.get(name)
    values: list[Term | None] = [own(*row) for row in rows] if own else [_DELEGATE] * len(rows)
    if name in ("REGEX", "REPLACE"):
        _check_patterns({(row[1], *row[2 if name == "REGEX" else 3 :]) for row in rows})
    open_rows = [position for position, value in enumerate(values) if value is _DELEGATE]
    for position, value in zip(open_rows, _delegate(name, [rows[at] for at in open_rows]), strict=True):
        values[position] = value
    return values


def _check_patterns(patterns: set[tuple[Term, ...]]) -> None:
    """A pattern that cannot be compiled would otherwise just match nothing."""
    rows = [('""', *pattern) for pattern in sorted(patterns) if all(term.endswith('"') for term in pattern)]
    for row, value in zip(rows, _delegate("REGEX", rows), strict=True):
        if value is None:
            raise InputError(f"the regular expression {' '.join(row[1:])} is malformed or not supported")


def _delegate(name: str, rows: Sequence[Sequence[Term]]) -> list[Term | None]:
    values: list[Term | None] = [None] * len(rows)
    usable = [(at, list(map(_standard, row))) for at, row in enumerate(rows) if all(map(is_literal, row))]
    for first in range(0, len(usable), _ROWS_AT_ONCE):
        for position, value in _run(name, usable[first : first + _ROWS_AT_ONCE]):
            values[position] = value
    return values


def _standard(term: Term) -> Term:
    """pyoxigraph does not know that an xsd:token is a string."""
    cut = term.rindex('"') + 1
    return term[:cut] if term[cut + 2 :] in _STRINGS else term


def _run(name: str, rows: Sequence[tuple[int, list[Term]]]) -> list[tuple[int, Term]]:
    # An argument that is the same in all rows goes in as a constant, so a pattern is compiled once.
    columns = list(zip(*(row for _, row in rows), strict=True))
    varying = [at for at, column in enumerate(columns) if len(set(column)) > 1]
    arguments = [f"?a{at}" if at in varying else column[0] for at, column in enumerate(columns)]
    is_operator = name in _COMPARISONS or name in ("+", "-", "*", "/")
    call = f" {name} ".join(arguments) if is_operator else f"{name}({', '.join(arguments)})"
    header = " ".join(f"?a{at}" for at in varying)
    table = "".join(f"({position} {' '.join(row[at] for at in varying)})" for position, row in rows)
    try:
        solutions = pyoxigraph.Store().query(
            f"SELECT ?n ({call} AS ?v) {{ VALUES (?n {header}) {{{table}}} }}"
        )
    except SyntaxError:
        # Some literal has a language tag or datatype that pyoxigraph refuses. Only its row is an error.
        half = len(rows) // 2
        return _run(name, rows[:half]) + _run(name, rows[half:]) if half else []
    assert isinstance(solutions, pyoxigraph.QuerySolutions)
    return [(int(solution[0].value), str(solution[1])) for solution in solutions if solution[1] is not None]
