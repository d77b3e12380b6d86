"""Reads the regular expressions of XML Schema, which have no anchors and always match a whole text."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from owlbound.datatypes.cells import UnsupportedRangeError
from owlbound.datatypes.patterns import characters
from owlbound.datatypes.patterns.characters import Characters

MAX_NESTING = 50

_QUANTIFIER = re.compile(r"[?*+]|\{([0-9]{1,18})(,([0-9]{0,18}))?\}")
_XPATH_OPERATOR = re.compile(r"\(\?:|\((?!\?)|[)|^$?*+]|\{[0-9]+(,[0-9]*)?\}|\\[1-9][0-9]?")
_PROPERTY = re.compile(r"\{([A-Za-z0-9-]+)\}")
_SINGLE_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"} | {mark: mark for mark in "\\|.?*+(){}-[]^$"}
_SET_ESCAPES: dict[str, Callable[[], Characters]] = {
    "s": lambda: characters.SPACES,
    "i": lambda: characters.NAME_START,
    "c": lambda: characters.NAME,
    "d": lambda: characters.named("Nd"),
    "w": lambda: characters.complement(characters.union(map(characters.named, "PZC"))),
}


class BeyondLimitsError(UnsupportedRangeError):
    """A pattern that may well be valid."""


# Nodes are compared by identity, so that hashing the states of an automaton is cheap.
@dataclass(frozen=True, eq=False)
class OneCharacter:
    allowed: Characters
    may_be_empty: bool = False


@dataclass(frozen=True, eq=False)
class Choice:
    branches: tuple[tuple[Node, ...], ...]
    may_be_empty: bool


class Repeat(NamedTuple):
    body: OneCharacter | Choice
    least: int
    most: float

    @property
    def may_be_empty(self) -> bool:
        return self.least == 0 or self.body.may_be_empty


Node = OneCharacter | Choice | Repeat


def parse_pattern(pattern: str) -> tuple[Choice, list[Characters]]:
    """The syntax tree, and the sets of characters in it."""
    parser = _Parser(pattern)
    tree = parser.choice(depth=0)
    if parser.at < len(pattern):
        parser.refuse("a ) has no (")
    return tree, parser.sets


def xpath_to_python(pattern: str, *, dot_all: bool, multiline: bool) -> str:
    """XPath adds anchors, lazy quantifiers and back-references, which Python has too."""
    anchors = {"^": r"(?m:^)", "$": r"(?m:$)"} if multiline else {"^": r"\A", "$": r"\Z"}
    parser, parts = _Parser(pattern), []
    while parser.at < len(pattern):
        if shared := _XPATH_OPERATOR.match(pattern, parser.at):
            parser.at = shared.end()
            parts.append(anchors.get(shared[0], shared[0]))
        elif dot_all and parser.takes("."):
            parts.append("(?s:.)")
        else:
            edges = parser.character(depth=0)
            spans = (
                rf"\U{start:08X}-\U{stop - 1:08X}"
                for start, stop in zip(edges[::2], edges[1::2], strict=True)
            )
            parts.append(f"[{''.join(spans)}]" if edges else "(?!)")
    return "".join(parts)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.sets: list[Characters] = []

    def refuse(self, cause: str, error: type[Exception] = UnsupportedRangeError) -> NoReturn:
        raise error(f"the pattern {self.text[:80]!r} cannot be used: {cause}")

    def sees(self, *expected: str) -> bool:
        return self.text.startswith(expected, self.at)

    def takes(self, expected: str) -> bool:
        found = self.sees(expected)
        self.at += len(expected) * found
        return found

    def next(self) -> str:
        if self.at == len(self.text):
            self.refuse("it ends too early")
        self.at += 1
        return self.text[self.at - 1]

    def choice(self, depth: int) -> Choice:
        branches: list[list[Node]] = [[]]
        while self.at < len(self.text) and not self.sees(")"):
            if self.takes("|"):
                branches.append([])
            else:
                branches[-1].append(self.quantified(self.atom(depth)))
        may_be_empty = any(all(node.may_be_empty for node in branch) for branch in branches)
        return Choice(tuple(map(tuple, branches)), may_be_empty)

    def quantified(self, body: OneCharacter | Choice) -> Node:
        match = _QUANTIFIER.match(self.text, self.at)
        if not match:
            return body
        self.at = match.end()
        if not match[1]:
            return Repeat(body, int(match[0] == "+"), 1 if match[0] == "?" else math.inf)
        least = int(match[1])
        most = least if not match[2] else int(match[3]) if match[3] else math.inf
        if most < least:
            self.refuse(f"{match[0]} is out of order")
        return Repeat(body, least, most)

    def atom(self, depth: int) -> OneCharacter | Choice:
        if depth > MAX_NESTING:
            self.refuse(f"it is nested more than {MAX_NESTING} deep", BeyondLimitsError)
        if self.takes("("):
            group = self.choice(depth + 1)
            self.next()
            return group
        self.sets.append(self.character(depth))
        return OneCharacter(self.sets[-1])

    def character(self, depth: int) -> Characters:
        if self.takes("["):
            return self.bracket(depth + 1)
        if self.takes("."):
            return characters.complement(characters.listed("\n\r"))
        if self.sees(*"?*+{}]("):
            self.refuse(f"{self.next()} is out of place")
        item = self.item()
        return characters.listed(item) if isinstance(item, str) else item

    def bracket(self, depth: int) -> Characters:
        if depth > MAX_NESTING:
            self.refuse(f"it is nested more than {MAX_NESTING} deep", BeyondLimitsError)
        is_negated = self.takes("^")
        parts = [self.bracket_part()]
        while not self.sees("]", "-["):
            parts.append(self.bracket_part())
        allowed = characters.union(parts)
        if is_negated:
            allowed = characters.complement(allowed)
        if self.takes("-["):
            allowed = characters.difference(allowed, self.bracket(depth + 1))
        if not self.takes("]"):
            self.refuse("a [ has no ]")
        return allowed

    def bracket_part(self) -> Characters:
        if self.sees("[", "]"):
            self.refuse(f"{self.next()} is out of place")
        first = self.item()
        if not isinstance(first, str):
            return first
        if self.sees("-]", "-[", "--[") or not self.takes("-"):
            return characters.listed(first)
        last = self.item()
        if not isinstance(last, str) or last < first:
            self.refuse(f"the range from {first!r} is out of order")
        return characters.spans((ord(first), ord(last)))

    def item(self) -> str | Characters:
        """One character, or the set that an escape names."""
        if not self.takes("\\"):
            return self.next()
        letter = self.next()
        if letter in _SINGLE_ESCAPES:
            return _SINGLE_ESCAPES[letter]
        if letter in "pP" and (match := _PROPERTY.match(self.text, self.at)):
            self.at = match.end()
            allowed = characters.named(match[1])
            if not allowed:
                self.refuse(f"{match[1]} is no known category or block", BeyondLimitsError)
        elif letter in "sicdwSICDW":
            allowed = _SET_ESCAPES[letter.lower()]()
        else:
            self.refuse(f"XML Schema has no escape {letter!r}")
        return characters.complement(allowed) if letter.isupper() else allowed
