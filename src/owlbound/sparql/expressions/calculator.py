"""The value of an expression in every row of a table.

It is computed once for each distinct input, a block at a time, and only its final value gets a number.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from uuid import uuid4

import numpy as np

from owlbound.model.terms import XSD, Term, iri, is_iri, is_variable, literal
from owlbound.sparql.algebra import Call, Exists, Expression, Node, descend, hidden, mentioned
from owlbound.sparql.expressions import bulk, functions, numeric
from owlbound.sparql.expressions.moment import Moment
from owlbound.sparql.expressions.vectors import ERROR, NO, YES, Truths, Vector, kind_of
from owlbound.sparql.parsing.tokens import resolve
from owlbound.sparql.solutions.lexicon import UNBOUND, Lexicon, Mask, Numbers, compact
from owlbound.sparql.solutions.tables import Table, group_rows

_ROWS_AT_ONCE = 8_192
_FRESH: dict[str, Callable[[int], Vector]] = {
    "RAND": lambda size: Vector.of_numerals(numeric.DOUBLE, np.random.default_rng().random(size)),
    "UUID": lambda size: Vector([iri(uuid4().urn) for _ in range(size)]),
    "STRUUID": lambda size: Vector.of_texts([str(uuid4()) for _ in range(size)]),
}


class Calculator:
    """Gives columns of term numbers, with UNBOUND where the expression is an error."""

    def __init__(self, lexicon: Lexicon, moment: Moment, exists: Callable[[Node, Table], Mask]) -> None:
        self.lexicon, self.moment, self.exists = lexicon, moment, exists
        now = datetime.fromtimestamp(moment.now, UTC).isoformat().replace("+00:00", "Z")
        self._now = literal(now, iri(XSD + "dateTime"))
        self._blanks: dict[object, Term] = {}

    def holds(self, condition: Expression, table: Table) -> Mask:
        return self._in_blocks(condition, table, lambda values: values.truths == YES).astype(np.bool_)

    def column(self, expression: Expression, table: Table) -> Numbers:
        if isinstance(expression, str) and is_variable(expression):
            return table.column(expression)
        return self._in_blocks(expression, table, lambda values: self.lexicon.numbers(values.terms))

    def ranks(self, column: Numbers) -> Numbers:
        """Numbers that sort as ORDER BY sorts these terms. Equal values get equal ranks."""
        distinct, positions = compact(column)
        is_bound = distinct != UNBOUND
        ranks = np.zeros(len(distinct), np.int64)
        if is_bound.any():
            ranks[is_bound] = 1 + bulk.ranks(Vector(self.lexicon.texts(distinct[is_bound])))
        return ranks[positions]

    def _in_blocks(
        self, expression: Expression, table: Table, keep: Callable[[Vector], Numbers | Mask]
    ) -> Numbers:
        columns: dict[Term, Numbers] = {}
        expression = self._with_columns(expression, table, columns)
        columns = {
            name: columns[name] if name in columns else table.column(name) for name in mentioned(expression)
        }
        if any(isinstance(part, Call) and part.name in _FRESH for part in descend(expression)):
            first = groups = np.arange(len(table))
        else:
            first, groups = group_rows(
                np.column_stack([*columns.values()] or [np.zeros(len(table), np.int64)])
            )
        results = np.empty(len(first), np.int64)
        for start in range(0, len(first), _ROWS_AT_ONCE):
            block = first[start : start + _ROWS_AT_ONCE]
            inputs = {name: Vector(self.lexicon.texts(column[block])) for name, column in columns.items()}
            for rows, alike in _by_kinds(inputs, len(block)):
                results[start + rows] = keep(self._values(expression, alike, len(rows)))
        return results[groups]

    def _with_columns(self, expression: Expression, table: Table, columns: dict[Term, Numbers]) -> Expression:
        """Puts a new column in the place of each part that needs the whole table, or no term's text."""
        match expression:
            case Exists(pattern):
                column = self._boolean(self.exists(pattern, table))
            case Call("BOUND", (variable,)):
                column = self._boolean(self.column(variable, table) != UNBOUND)
            case Call("BNODE", labels):
                keys = self.column(labels[0], table).tolist() if labels else [object() for _ in table.rows]
                column = self.lexicon.numbers(map(self._blank, range(len(table)), keys))
            case Call(name, arguments):
                functions.check_constants(name, arguments)
                return Call(name, tuple(self._with_columns(each, table, columns) for each in arguments))
            case _:
                return expression
        columns[name := hidden(f"column{len(columns)}")] = column
        return name

    def _values(self, expression: Expression, inputs: Mapping[Term, Vector], size: int) -> Vector:
        if isinstance(expression, str):
            return inputs[expression] if is_variable(expression) else Vector([expression])
        assert isinstance(expression, Call)
        name, arguments = expression.name, (self._values(each, inputs, size) for each in expression.arguments)
        if name in _FRESH:
            return _FRESH[name](size)
        match name:
            case "NOW":
                return Vector([self._now])
            case "!":
                return Vector.of_truths(np.array([YES, NO, ERROR])[next(arguments).truths])
            case "&&" | "||":
                return self._connect(name, expression.arguments, inputs, size)
            case "IN":
                member, truths = next(arguments), np.array([NO], np.int8)
                for option in arguments:
                    truths = _combine(truths, bulk.apply("=", [member, option]).truths, YES)
                return Vector.of_truths(truths)
            case "IF":
                truths, then, otherwise = next(arguments).truths, *map(_objects, arguments)
                return Vector(np.where(truths == YES, then, np.where(truths == NO, otherwise, "")).tolist())
            case "COALESCE":
                chosen = _objects(Vector([""]))
                for option in arguments:
                    chosen = np.where(chosen == "", _objects(option), chosen)
                return Vector(chosen.tolist())
            case "IRI":
                return Vector([term and (self._iri(term) or "") for term in next(arguments).terms])
        return bulk.apply(name, list(arguments))

    def _connect(
        self, name: str, operands: Sequence[Expression], inputs: Mapping[Term, Vector], size: int
    ) -> Vector:
        decisive, neutral = (NO, YES) if name == "&&" else (YES, NO)
        truths, rows = np.full(size, neutral, np.int8), np.arange(size)
        for operand in operands:
            # Fewer rows must be read again, so that pays only once most are decided.
            if len(left := np.flatnonzero(truths[rows] != decisive)) < len(rows) / 2:
                rows, inputs = rows[left], {key: each.take(left.tolist()) for key, each in inputs.items()}
            if len(rows):
                truths[rows] = _combine(
                    truths[rows], self._values(operand, inputs, len(rows)).truths, decisive
                )
        return Vector.of_truths(truths)

    def _boolean(self, mask: Mask) -> Numbers:
        return np.where(mask, self.lexicon.number(functions.TRUE), self.lexicon.number(functions.FALSE))

    def _iri(self, term: Term) -> Term | None:
        reference = functions.simple_text(term)
        return term if is_iri(term) else None if reference is None else resolve(reference, self.moment.base)

    def _blank(self, row: int, label: object) -> Term | None:
        if label == UNBOUND:
            return None
        return self._blanks.setdefault((row, label), f"_:made{next(self.moment.blanks)}")


def _by_kinds(inputs: Mapping[Term, Vector], size: int) -> Iterator[tuple[Numbers, Mapping[Term, Vector]]]:
    """The rows in groups in which each variable has one kind of value."""
    mixed = [vector for vector in inputs.values() if vector.kind is None]
    if not mixed:
        yield np.arange(size), inputs
        return
    groups: dict[Sequence[str], list[int]] = {}
    for row, kinds in enumerate(zip(*(map(kind_of, vector.terms) for vector in mixed), strict=True)):
        groups.setdefault(kinds, []).append(row)
    for rows in groups.values():
        yield (
            np.array(rows),
            {name: each.take(rows) for name, each in inputs.items()},
        )


def _combine(left: Truths, right: Truths, decisive: int) -> Truths:
    """One false operand decides `&&`, and one true operand decides `||`, even beside an error."""
    return np.where((left == decisive) | ((right != decisive) & (right != ERROR)), left, right)


def _objects(vector: Vector) -> np.ndarray:
    return np.array(vector.terms, object)
