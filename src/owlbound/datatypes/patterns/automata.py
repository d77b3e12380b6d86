r"""Runs several patterns at once as one deterministic automaton, built as far as it is needed.

A state holds what is left of each pattern (Antimirov's partial derivatives), so nothing backtracks
and a count such as `{1000000}` is never unrolled.

>>> sorted(Automaton([r"\i+", "[a-c]{3}", "x"]).matching("abc"))
[0, 1]
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from owlbound.datatypes.patterns import characters
from owlbound.datatypes.patterns.syntax import Choice, Node, OneCharacter, Repeat, parse_pattern

Rest = tuple[Node, ...]
Thread = tuple[int, Rest]
"""A pattern's number, and one way for it to go on."""
Threads = frozenset[Thread]

_MAX_REMEMBERED_THREADS = 200_000


class State:
    __slots__ = ("matched", "successors", "threads")

    def __init__(self, threads: Threads) -> None:
        self.threads = threads
        self.matched = frozenset(number for number, rest in threads if all(n.may_be_empty for n in rest))
        self.successors: dict[str, State] = {}


class Automaton:
    def __init__(self, patterns: Sequence[str]) -> None:
        parsed = [parse_pattern(pattern) for pattern in patterns]
        self.character_sets = [allowed for _, sets in parsed for allowed in sets]
        self.start = State(frozenset((number, (tree,)) for number, (tree, _) in enumerate(parsed)))
        self._states: dict[Threads, State] = {}
        self._remembered = 0

    def matching(self, text: str) -> frozenset[int]:
        """The numbers of the patterns that match the whole text."""
        state = self.start
        if state.threads:
            for character in text:
                state = state.successors.get(character) or self._learn(state, character)
        return state.matched

    def _learn(self, state: State, character: str) -> State:
        if self._remembered > _MAX_REMEMBERED_THREADS:
            self._states, self._remembered, self.start.successors = {}, 0, {}
        threads = advance(state.threads, ord(character))
        if threads not in self._states:
            self._states[threads] = State(threads)
            self._remembered += len(threads)
        successor = state.successors[character] = self._states[threads]
        return successor


def advance(threads: Threads, code: int) -> Threads:
    return frozenset((number, after) for number, rest in threads for after in _derivatives(rest, code))


def _derivatives(rest: Rest, code: int) -> Iterator[Rest]:
    for index, node in enumerate(rest):
        if isinstance(node, OneCharacter):
            if characters.contains(node.allowed, code):
                yield rest[index + 1 :]
        elif isinstance(node, Choice):
            for branch in node.branches:
                yield from (after + rest[index + 1 :] for after in _derivatives(branch, code))
        elif node.most > 0:
            again = (Repeat(node.body, max(node.least - 1, 0), node.most - 1),) if node.most > 1 else ()
            yield from (after + again + rest[index + 1 :] for after in _derivatives((node.body,), code))
        if not node.may_be_empty:
            return


@cache
def _automaton(pattern: str) -> Automaton:
    return Automaton([pattern])


def matches(pattern: str, text: str) -> bool:
    return bool(_automaton(pattern).matching(text))
