"""A program that is grounded once, and then solved under many assumptions while it gains nogoods."""

import sys
import time
from collections.abc import Iterable, Sequence
from functools import cache
from typing import cast

import clingo

from owlbound.asp.loading import arguments_of, ground_atoms, load, shown
from owlbound.processes import OutOfTimeError

Atom = str
"""Without its element, as in `isa(7)`."""
Fact = tuple[Atom, int]
Literal = int

GUESSING = "guessing"

_CONFLICTS_BETWEEN_LOOKS_AT_THE_CLOCK = 5_000
_OPTIONS = "--warn=none", "--heuristic=Domain", "--sign-def=neg"


class Clock:
    """The end of the current job."""

    def __init__(self) -> None:
        self._end = 0.0

    def wind(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    def check(self) -> None:
        if time.monotonic() > self._end:
            raise OutOfTimeError


class Impossible(Exception):
    """No answer set has all of the assumptions in `core`."""

    def __init__(self, core: Iterable[Literal]) -> None:
        self.core = frozenset(core)


class _Nogoods:
    """Hands them straight to the solver. Each use of clingo's backend makes all later calls slower."""

    def __init__(self) -> None:
        self.waiting: list[Sequence[Literal]] = []

    def init(self, init: clingo.PropagateInit) -> None:
        init.check_mode = clingo.PropagatorCheckMode.Off
        while self.waiting and init.add_clause([-init.solver_literal(each) for each in self.waiting.pop()]):
            pass


class Ground:
    """It knows the atoms of the shown predicates, whose last argument is an element."""

    def __init__(self, text: str, shown_predicates: Iterable[tuple[str, int]], clock: Clock) -> None:
        clock.check()
        self._clock = clock
        self._control = clingo.Control([*_OPTIONS, f"--solve-limit={_CONFLICTS_BETWEEN_LOOKS_AT_THE_CLOCK}"])
        # Each of these would only make every call slower.
        self._control.enable_cleanup = self._control.enable_enumeration_assumption = False
        self._nogoods = _Nogoods()
        self._control.register_propagator(cast(clingo.Propagator, self._nogoods))
        self._spare_choices: list[Literal] = []
        self._choices_made = 0
        load(self._control, text)
        self._control.ground([("base", [])])
        self.facts: set[Fact] = set()
        self.literals: dict[Fact, Literal] = {}
        """Of the atoms that are no facts."""
        self._by_symbol: dict[int, Fact] = {}
        self._urgency = 10  # above the levels in the encodings
        for predicate, arity in shown_predicates:
            self._read(predicate, arity)

    def _read(self, predicate: str, arity: int) -> None:
        atoms = [each for each in ground_atoms(self._control, predicate, arity) if each[1] or each[2]]
        texts = arguments_of([symbol for symbol, _, _ in atoms], predicate)
        for text, (symbol, literal, is_fact) in zip(texts, atoms, strict=True):
            others, _, element = text.rpartition(",")
            fact = sys.intern(f"{predicate}({others})" if others else predicate), int(element)
            if is_fact:
                self.facts.add(fact)
            else:
                self.literals[fact], self._by_symbol[symbol] = literal, fact

    def switch(self, name: str) -> Literal:
        """The literal of an atom without arguments."""
        return int(next(ground_atoms(self._control, name, 0))[1])

    def table(self, predicate: str, arity: int) -> list[list[str]]:
        """The arguments of the facts of a predicate."""
        symbols = [symbol for symbol, _, _ in ground_atoms(self._control, predicate, arity)]
        return [_split(text) for text in arguments_of(symbols, predicate)]

    def free(self, literals: Sequence[Literal]) -> None:
        """Lets these atoms hold without a rule that derives them."""
        with self._control.backend() as backend:
            backend.add_rule(literals, choice=True)

    def new_choice(self) -> Literal:
        if not self._spare_choices:
            with self._control.backend() as backend:
                self._spare_choices = [backend.add_atom() for _ in range(64 + self._choices_made)]
                backend.add_rule(self._spare_choices, choice=True)
            self._choices_made += len(self._spare_choices)
        return self._spare_choices.pop()

    def forbid(self, nogoods: Iterable[Sequence[Literal]]) -> None:
        self._nogoods.waiting += nogoods

    def avoid(self, literals: Iterable[Literal]) -> None:
        """From now on, tries first of all to make these false."""
        self._urgency += 1
        with self._control.backend() as backend:
            for literal in literals:
                backend.add_heuristic(literal, clingo.HeuristicType.False_, self._urgency, self._urgency, [])

    def solve(self, assumptions: Sequence[Literal]) -> list[Fact]:
        """The atoms of an answer set that are no facts. Raises Impossible if there is none."""
        while True:
            self._clock.check()
            with self._control.solve(assumptions, yield_=True) as search:
                if (model := search.model()) is not None:
                    return list(filter(None, map(self._by_symbol.get, shown(model))))
                if search.get().unsatisfiable:
                    raise Impossible(search.core())


@cache
def parts_of(atom: Atom) -> tuple[str, tuple[int, ...]]:
    """The predicate and the arguments of an atom that has only numbers for arguments."""
    predicate, _, arguments = atom.partition("(")
    return predicate, tuple(map(int, arguments[:-1].split(","))) if arguments else ()


def _split(arguments: str) -> list[str]:
    """At the commas outside brackets.

    >>> _split("slot(1,2),7,isa(3)")
    ['slot(1,2)', '7', 'isa(3)']
    """
    parts: list[str] = []
    depth = 0
    for piece in arguments.split(","):
        if depth:
            parts[-1] += "," + piece
        else:
            parts.append(piece)
        depth += piece.count("(") - piece.count(")")
    return list(map(sys.intern, parts))
