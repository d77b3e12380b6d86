"""Counts and lists texts by their length and by the patterns that they match."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import Generic, TypeVar

from owlbound.datatypes.cells import COUNTLESS, Size, capped
from owlbound.datatypes.patterns import characters
from owlbound.datatypes.patterns.automata import Automaton, State, Thread, advance
from owlbound.model.caching import cached_property

MAX_STATES = 20_000
MAX_THREAD_STEPS = 3_000_000
MAX_COUNTING_STEPS = 1_000_000

Item = TypeVar("Item")
Layer = dict[int, int]
"""How many texts of one length lead to each state, up to COUNTLESS."""


class TooComplexError(Exception):
    """The count would take too long."""


class _Numbering(Generic[Item]):
    def __init__(self) -> None:
        self.items: list[Item] = []
        self._numbers: dict[Item, int] = {}

    def number(self, item: Item) -> int:
        number = self._numbers.setdefault(item, len(self.items))
        if number == len(self.items):
            self.items.append(item)
        return number


def _explore(automaton: Automaton, codes: list[int]) -> tuple[list[list[int]], list[frozenset[int]]]:
    """For each state, where each character leads and which patterns have matched."""
    threads, states = _Numbering[Thread](), _Numbering[frozenset[int]]()

    @cache
    def moves(thread: int) -> list[list[int]]:
        alone = frozenset([threads.items[thread]])
        return [list(map(threads.number, advance(alone, code))) for code in codes]

    @cache
    def matched_by(thread: int) -> frozenset[int]:
        return State(frozenset([threads.items[thread]])).matched

    states.number(frozenset(map(threads.number, automaton.start.threads)))
    targets, matched, work = [], [], 0
    nothing: frozenset[int] = frozenset()
    for state in states.items:
        work += len(state) * len(codes)
        if work > MAX_THREAD_STEPS or max(len(states.items), len(threads.items)) > MAX_STATES:
            raise TooComplexError
        by_code = zip([[]] * len(codes), *map(moves, state), strict=True)
        targets.append([states.number(nothing.union(*successors)) for successors in by_code])
        matched.append(nothing.union(*map(matched_by, state)))
    return targets, matched


class Census:
    """The whole automaton as a graph. State 0 is the start."""

    def __init__(self, automaton: Automaton) -> None:
        self._alphabet = characters.alphabet(automaton.character_sets)
        self._targets, self.matched = _explore(automaton, [group[0] for group in self._alphabet])

        sizes = [characters.size(group) for group in self._alphabet]
        self._weights: list[Counter[int]] = [Counter() for _ in self._targets]
        for weights, targets in zip(self._weights, self._targets, strict=True):
            for target, size in zip(targets, sizes, strict=True):
                weights[target] += size
        self._longest = self._longest_paths()
        self._layers: list[Layer] = [{0: 1}]
        self._length_of: dict[frozenset[tuple[int, int]], int] = {}
        self._period = self._work = 0

    def count(self, first: int, last: float) -> dict[frozenset[int], Size]:
        """For each set of patterns, how many texts with a length in this range match just those."""
        totals: dict[frozenset[int], Size] = {}
        if last == math.inf:
            totals = {met: math.inf for state, met in enumerate(self.matched) if state not in self._longest}
        for length, repeats in self._lengths(first, last):
            for state, count in self._layer(length).items():
                met = self.matched[state]
                totals[met] = capped(totals.get(met, 0) + count * repeats)
        return totals

    def texts(self, matched: frozenset[int], first: int, last: float) -> Iterator[str]:
        """The texts behind a small count."""
        for length, repeats in self._lengths(first, last):
            for state in self._layer(length):
                if self.matched[state] == matched:
                    for repeat in range(repeats):
                        yield from self._texts_to(state, length + repeat * self._period)

    def _longest_paths(self) -> dict[int, int]:
        """The greatest length of a text for each state that only finitely many texts lead to."""
        waiting = Counter(target for weights in self._weights for target in weights)
        depth: Counter[int] = Counter()
        ready = [] if waiting[0] else [0]
        for state in ready:
            for target in self._weights[state]:
                depth[target] = max(depth[target], depth[state] + 1)
                waiting[target] -= 1
                if not waiting[target]:
                    ready.append(target)
        return {state: depth[state] for state in ready}

    def _lengths(self, first: int, last: float) -> Iterator[tuple[int, int]]:
        """Lengths, each with how many lengths of the range it stands for, one period apart."""
        end = max(self._longest.values(), default=-1) if last == math.inf else int(last)
        if first > end:
            return
        self._layer(end)
        periodic = max(first, len(self._layers) - self._period) if self._period else end + 1
        for length in range(first, min(periodic, end + 1)):
            yield length, 1
        for length in range(periodic, min(periodic + self._period, end + 1)):
            yield length, (end - length) // self._period + 1

    def _layer(self, length: int) -> Layer:
        while length >= len(self._layers) and not self._period:
            self._add_layer()
        if length >= len(self._layers):
            length = len(self._layers) - self._period + (length - len(self._layers)) % self._period
        return self._layers[length]

    def _add_layer(self) -> None:
        """Counts stop at COUNTLESS, so the layers soon repeat unless they grow only polynomially."""
        if self._work > MAX_COUNTING_STEPS:
            raise TooComplexError
        layer: Layer = {}
        for state, count in self._layers[-1].items():
            self._work += len(self._weights[state]) + 1
            for target, weight in self._weights[state].items():
                layer[target] = min(layer.get(target, 0) + count * weight, COUNTLESS)
        length = len(self._layers)
        self._period = length - self._length_of.setdefault(frozenset(layer.items()), length)
        if not self._period:
            self._layers.append(layer)

    @cached_property
    def _sources(self) -> list[list[tuple[int, characters.Characters]]]:
        sources: list[list[tuple[int, characters.Characters]]] = [[] for _ in self._targets]
        for state, targets in enumerate(self._targets):
            for group, target in zip(self._alphabet, targets, strict=True):
                sources[target].append((state, group))
        return sources

    def _texts_to(self, state: int, length: int) -> Iterator[str]:
        pending = [(state, "")]
        while pending:
            state, ending = pending.pop()
            if len(ending) == length:
                yield ending
                continue
            layer = self._layer(length - len(ending) - 1)
            for source, group in self._sources[state]:
                if source in layer:
                    pending.extend((source, character + ending) for character in characters.members(group))
