"""Rolls a query up into shapes that make the knowledge base inconsistent exactly if the query is entailed.

This works for a part of the query whose existential variables form a tree. An edge to a name is no
obstacle: the name gets a marker class of its own, which the shapes test for.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from owlbound.normalize import shapes as sh
from owlbound.normalize.shapes import NOTHING, Condition, Shape, variables_of


@dataclass
class Denial:
    """Says that a part of a query has no match."""

    shapes: list[Shape] = field(default_factory=list)
    members: list[tuple[int, int]] = field(default_factory=list)
    equal: list[tuple[int, int]] = field(default_factory=list)
    different: list[tuple[int, int]] = field(default_factory=list)


def is_tree(part: Sequence[Condition], existential: frozenset[str], simple: Callable[[int], bool]) -> bool:
    """For conditions that are connected through existential variables."""
    variables = existential.intersection(variables_of(list(part)))
    inner = [each for each in set(part) if len(each.terms) == 2 and variables.issuperset(each.terms)]
    loops = [each for each in inner if each.terms[0] == each.terms[1]]
    if any(each.kind == "rel" and not simple(each.name) for each in loops):
        return False
    return not variables or len(inner) - len(loops) == len(variables) - 1


def deny(part: Sequence[Condition], simple: Callable[[int], bool], fresh: Callable[[], int]) -> Denial:
    """All variables of `part` are existential. An edge that closes a cycle is led to a fresh variable.

    So for a part that is no tree, the denial is of something weaker, and can only refute it.
    """
    denial = Denial()
    unvisited = list(dict.fromkeys(part))
    visited: set[str] = set()

    def marker(element: int) -> int:
        denial.members.append((name := fresh(), element))
        return name

    def both(tests: list[int]) -> int:
        result, *others = tests
        for test in others:
            denial.shapes.append(sh.Intersection(result, test, result := fresh()))
        return result

    def along(role: int, filler: int | None) -> int:
        name = fresh()
        denial.shapes.append(sh.RoleDomain(role, name) if filler is None else sh.SomeSub(role, filler, name))
        return name

    def rolled(term: int | str) -> int | None:
        """A class of whatever can stand for `term`, or None if anything can."""
        if isinstance(term, int):
            return marker(term)
        if term in visited:
            return None
        visited.add(term)
        tests = []
        while condition := next((each for each in unvisited if term in each.terms), None):
            unvisited.remove(condition)
            tests.append(test_at(term, condition))
        return both(tests) if tests else None

    def test_at(term: int | str, condition: Condition) -> int:
        kind, name, terms = condition
        other = terms[-1] if terms[0] == term else terms[0]
        if kind == "isa":
            return name
        if kind == "same":
            return rolled(other) or sh.THING
        if other == term and isinstance(term, str) and simple(name):
            denial.shapes.append(sh.LoopSub(name, looping := fresh()))
            return looping
        return along(name if terms[0] == term else -name, rolled(other))

    variables = variables_of(list(part))
    if variables:
        root = rolled(variables[0])
        assert root is not None
        denial.shapes.append(sh.SubClass(root, NOTHING))
        return denial
    ((kind, _, terms),) = unvisited
    first, last = int(terms[0]), int(terms[-1])
    if kind in ("same", "different"):
        (denial.different if kind == "same" else denial.equal).append((first, last))
    else:
        denial.shapes.append(sh.Intersection(marker(first), test_at(first, part[0]), NOTHING))
    return denial
