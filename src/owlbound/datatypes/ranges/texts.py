"""Value spaces of texts, cut by patterns, lengths and language ranges."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

from owlbound.datatypes.cells import Cell, UnsupportedRangeError
from owlbound.datatypes.patterns.automata import Automaton
from owlbound.datatypes.ranges.census import Census, TooComplexError
from owlbound.datatypes.values import LANGUAGE_TAG
from owlbound.model.terms import LANG_STRING, Term, literal

MAX_GUESSED_PATTERNS = 12
MAX_LISTED_LENGTH = 10_000


class TextConstraint(NamedTuple):
    shortest: int
    longest: float
    patterns: frozenset[str]
    tag_patterns: frozenset[str]


class _Patterns:
    """The patterns of numbered constraints. A constraint is met when all of its patterns match."""

    def __init__(self, needed: Mapping[int, frozenset[str]], *more: str) -> None:
        self.texts = list(dict.fromkeys([*more, *sorted(frozenset().union(*needed.values()))]))
        self.automaton = Automaton(self.texts)
        self._needed = needed
        self._met: dict[frozenset[int], frozenset[int]] = {}

    def met(self, matched: frozenset[int]) -> frozenset[int]:
        if matched not in self._met:
            texts = {self.texts[number] for number in matched}
            self._met[matched] = frozenset(key for key, needed in self._needed.items() if needed <= texts)
        return self._met[matched]

    def met_by(self, text: str) -> frozenset[int]:
        return self.met(self.automaton.matching(text))

    def census(self) -> Census | None:
        try:
            return Census(self.automaton)
        except TooComplexError:
            return None

    def guesses(self, census: Census | None) -> Iterable[frozenset[int]]:
        """Every set of patterns that some text may match."""
        if census:
            return set(census.matched)
        numbers = range(len(self.texts))
        if len(numbers) > MAX_GUESSED_PATTERNS:
            raise UnsupportedRangeError(f"{len(numbers)} patterns overlap in too many ways to work out")
        return (frozenset(some) for size in range(len(numbers) + 1) for some in combinations(numbers, size))


class CutTexts:
    """Strings, strings with a language tag, or URIs, under numbered constraints."""

    def __init__(self, datatype: Term, constraints: Mapping[int, TextConstraint]) -> None:
        self._datatype, self._constraints = datatype, constraints
        self._texts = _Patterns({key: each.patterns for key, each in constraints.items()})
        self._tags = _Patterns({key: each.tag_patterns for key, each in constraints.items()}, LANGUAGE_TAG)
        self._met_by_length: dict[int, frozenset[int]] = {}

    def met_at(self, position: tuple[str, str]) -> frozenset[int]:
        text, tag = position
        met = self._fitting(len(text)) & self._texts.met_by(text)
        return met & self._tags.met_by(tag) if tag else met

    def cells(self) -> Iterator[Cell]:
        if self._datatype != LANG_STRING:
            yield from self._untagged_cells()
            return
        census = self._tags.census()
        tag_cells = {self._tags.met(matched) for matched in self._tags.guesses(census) if 0 in matched}
        for cell in self._untagged_cells():
            # A tag can always be made longer without changing the language ranges that it is in.
            yield from (Cell(cell.met & met, math.inf, sure=cell.sure and bool(census)) for met in tag_cells)

    def _fitting(self, length: int) -> frozenset[int]:
        if length not in self._met_by_length:
            self._met_by_length[length] = frozenset(
                key for key, each in self._constraints.items() if each.shortest <= length <= each.longest
            )
        return self._met_by_length[length]

    def _untagged_cells(self) -> Iterator[Cell]:
        census = self._texts.census()
        cuts = {cut for each in self._constraints.values() for cut in (each.shortest, each.longest + 1)}
        for start, stop in pairwise(sorted({0, math.inf, *cuts})):
            first, last, fitting = int(start), stop - 1, self._fitting(int(start))
            try:
                sizes = census.count(first, last) if census else None
            except TooComplexError:
                sizes = None
            if census is None or sizes is None:
                for matched in self._texts.guesses(census):
                    yield Cell(fitting & self._texts.met(matched), math.inf, sure=False)
                continue
            for matched, size in sizes.items():
                met = fitting & self._texts.met(matched)
                if size < math.inf and first > MAX_LISTED_LENGTH:
                    yield Cell(met, math.inf, sure=False)  # few texts, but too long to write out
                else:
                    yield Cell(met, size, partial(self._literals, census, matched, first, last))

    def _literals(self, census: Census, matched: frozenset[int], first: int, last: float) -> Iterator[Term]:
        return (literal(text, self._datatype) for text in census.texts(matched, first, last))
