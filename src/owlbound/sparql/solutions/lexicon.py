"""The term numbers of one query. Terms that the query brings are forgotten with it."""

from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import NDArray

from owlbound.model.terms import Term, Terms, is_literal

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]

UNBOUND = -1
"""The number of no term: an unbound variable, or an error in an expression. Its text is empty."""


def compact(numbers: Numbers) -> tuple[Numbers, Numbers]:
    """The distinct numbers in order, and an array of the given shape with their positions."""
    if numbers.size == 0:
        return numbers.ravel(), numbers
    low = int(numbers.min())
    span = int(numbers.max()) - low + 1
    if span > 8 * numbers.size:
        distinct, positions = np.unique(numbers, return_inverse=True)
        return distinct, positions.reshape(numbers.shape)
    # Numbers that lie close together need no sorting.
    offsets = numbers - low
    present = np.zeros(span, np.bool_)
    present[offsets] = True
    return np.flatnonzero(present) + low, (np.cumsum(present) - 1)[offsets]


class Lexicon:
    """The knowledge base's numbers, and negative ones for other terms."""

    def __init__(self, known: Terms, by_value: bool = True) -> None:
        self._known, self._by_value = known, by_value
        self._own = Terms([""])

    def number(self, term: Term | None) -> int:
        if not term:
            return UNBOUND
        known = self._known.find(term) if self._own.find(term) is None else None
        return UNBOUND - self._own.add(term) if known is None else known

    def numbers(self, terms: Iterable[Term | None]) -> Numbers:
        return np.fromiter(map(self.number, terms), np.int64)

    def texts(self, numbers: Numbers) -> list[Term]:
        known, own = self._known.texts, self._own.texts
        return [known[number] if number >= 0 else own[UNBOUND - number] for number in numbers.tolist()]

    def adopt(self, rows: Numbers) -> Numbers:
        """Rows from the engine, which may have numbered a term since the query did."""
        for position, term in enumerate(self._own.texts):
            if position and (number := self._known.find(term)) is not None:
                rows = np.where(rows == number, UNBOUND - position, rows)
        return rows

    def ranks(self, numbers: Numbers) -> Numbers:
        """Numbers that sort as the texts of these terms do."""
        distinct, positions = compact(numbers)
        texts = self.texts(distinct)
        ranks = np.empty(len(texts), np.int64)
        ranks[sorted(range(len(texts)), key=texts.__getitem__)] = np.arange(len(texts))
        return ranks[positions]

    def by_value(self, numbers: Numbers) -> Numbers:
        """The same array, with one number for all literals that denote one value, unless terms count."""
        if not self._by_value:
            return numbers
        distinct, positions = compact(numbers)
        literals = [(at, text) for at, text in enumerate(self.texts(distinct)) if text and is_literal(text)]
        if not any(text.endswith(">") for _, text in literals):
            return numbers
        from owlbound.datatypes.values import value_of

        first: dict[Hashable, int] = {}
        for at, text in literals:
            distinct[at] = first.setdefault(value_of(text), distinct[at])
        return distinct[positions]
