"""The value of an expression in every row of a table. A function runs once for each distinct input."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from random import random
from uuid import uuid4

import numpy as np

from owlbound.model.terms import XSD, Term, iri, is_iri, is_literal, is_variable, literal
from owlbound.sparql.algebra import Call, Exists, Expression, Node
from owlbound.sparql.evaluation import functions
from owlbound.sparql.evaluation.moment import Moment
from owlbound.sparql.parsing.tokens import resolve
from owlbound.sparql.solutions.lexicon import UNBOUND, Lexicon, Mask, Numbers, compact
from owlbound.sparql.solutions.tables import Table, group_rows, stack

_FRESH: dict[str, Callable[[], Term]] = {
    "RAND": lambda: literal(repr(random()), iri(XSD + "double")),
    "UUID": lambda: iri(uuid4().urn),
    "STRUUID": lambda: literal(str(uuid4())),
}


class Calculator:
    """Gives columns of term numbers, with UNBOUND where the expression is an error."""

    def __init__(self, lexicon: Lexicon, moment: Moment, exists: Callable[[Node, Table], Mask]) -> None:
        self.lexicon, self.moment, self.exists = lexicon, moment, exists
        self.true, self.false = lexicon.number(functions.TRUE), lexicon.number(functions.FALSE)
        self.now = literal(
            datetime.fromtimestamp(moment.now, UTC).isoformat().replace("+00:00", "Z"), iri(XSD + "dateTime")
        )
        self.blanks: dict[object, Term] = {}

    def holds(self, condition: Expression, table: Table) -> Mask:
        return np.equal(self._truth(condition, table), self.true)

    def column(self, expression: Expression, table: Table) -> Numbers:
        match expression:
            case str() if is_variable(expression):
                return table.column(expression)
            case str():
                return np.full(len(table), self.lexicon.number(expression))
            case Exists(pattern):
                return self._boolean(self.exists(pattern, table))
            case Call("BOUND", (variable,)):
                return self._boolean(self.column(variable, table) != UNBOUND)
            case Call("!", (operand,)):
                return self._choose(self._truth(operand, table), self.false, self.true)
            case Call("IF", (condition, then, otherwise)):
                truth = self._truth(condition, table)
                return self._choose(truth, self.column(then, table), self.column(otherwise, table))
            case Call("&&" | "||" as name, operands):
                return self._connect([self._truth(operand, table) for operand in operands], name, table)
        return self._call(expression.name, [self.column(each, table) for each in expression.arguments], table)

    def ranks(self, column: Numbers) -> Numbers:
        """Numbers that sort as ORDER BY sorts these terms. Equal values get equal ranks."""
        distinct, positions = compact(column)
        keys = [functions.order_key(term) for term in self.lexicon.texts(distinct)]
        ranks = {key: rank for rank, key in enumerate(sorted(set(keys)))}
        return np.array([ranks[key] for key in keys], np.int64)[positions]

    def _call(self, name: str, columns: list[Numbers], table: Table) -> Numbers:
        size = len(table)
        if name in _FRESH:
            return self.lexicon.numbers(_FRESH[name]() for _ in range(size))
        match name:
            case "NOW":
                return self.column(self.now, table)
            case "BNODE":
                labels = columns[0].tolist() if columns else [object() for _ in range(size)]
                return self.lexicon.numbers(map(self._blank, range(size), labels))
            case "IRI":
                return self._map(lambda rows: [self._iri(term) for (term,) in rows], columns, size)
            case "=" | "!=" if not all(map(self._has_literals, reversed(columns))):
                # Anything but a literal equals only itself.
                left, right = columns
                equal = self._boolean((left == right) == (name == "="))
                return np.where((left == UNBOUND) | (right == UNBOUND), UNBOUND, equal)
            case "IN":
                tests = [self._call("=", [columns[0], option], table) for option in columns[1:]]
                return self._connect(tests, "||", table)
            case "COALESCE":
                chosen = np.full(size, UNBOUND)
                for column in columns:
                    chosen = np.where(chosen == UNBOUND, column, chosen)
                return chosen
        return self._map(lambda rows: functions.apply(name, rows), columns, size)

    def _map(
        self,
        function: Callable[[Sequence[Sequence[Term]]], Sequence[Term | None]],
        columns: Sequence[Numbers],
        size: int,
    ) -> Numbers:
        arguments = stack(columns, size)
        first, groups = group_rows(arguments)
        bound = (arguments[first] != UNBOUND).all(axis=1)
        inputs = arguments[first[bound]]
        rows = list(zip(*map(self.lexicon.texts, inputs.T), strict=True)) if columns else [()] * len(inputs)
        values = np.full(len(first), UNBOUND)
        values[bound] = self.lexicon.numbers(function(rows))
        return values[groups]

    def _has_literals(self, column: Numbers) -> bool:
        return any(map(is_literal, filter(None, self.lexicon.texts(compact(column)[0]))))

    def _truth(self, expression: Expression, table: Table) -> Numbers:
        column = self.column(expression, table)
        return self._map(lambda rows: [functions.truth(term) for (term,) in rows], [column], len(table))

    def _boolean(self, mask: Mask) -> Numbers:
        return np.where(mask, self.true, self.false)

    def _choose(self, truth: Numbers, then: Numbers | int, otherwise: Numbers | int) -> Numbers:
        return np.where(truth == self.true, then, np.where(truth == self.false, otherwise, UNBOUND))

    def _connect(self, truths: Sequence[Numbers], name: str, table: Table) -> Numbers:
        """One false operand decides `&&`, and one true operand decides `||`, even beside an error."""
        decisive, neutral = (self.false, self.true) if name == "&&" else (self.true, self.false)
        result = np.full(len(table), neutral)
        for truth in truths:
            result = np.where((result == decisive) | (truth == neutral), result, truth)
        return result

    def _iri(self, term: Term) -> Term | None:
        reference = functions.simple_text(term)
        return term if is_iri(term) else None if reference is None else resolve(reference, self.moment.base)

    def _blank(self, row: int, label: object) -> Term | None:
        return (
            None
            if label == UNBOUND
            else self.blanks.setdefault((row, label), f"_:made{next(self.moment.blanks)}")
        )
