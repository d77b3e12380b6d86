"""The shapes of the normal form.

Classes and roles are positive numbers, and the inverse of role `r` is `-r`. An element (an individual or
a data value) is the number of a term. THING holds the individuals and no data value.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

THING, NOTHING, NAMED = 1, 2, 3  # NAMED holds what keys and rules apply to: IRIs and literals


@dataclass(frozen=True)
class SubClass:
    """sub ⊑ sup"""

    sub: int
    sup: int


@dataclass(frozen=True)
class Intersection:
    """left ⊓ right ⊑ sup"""

    left: int
    right: int
    sup: int


@dataclass(frozen=True)
class Union:
    """sub ⊑ left ⊔ right, where `sub` is a fresh class that stands for this union alone"""

    sub: int
    left: int
    right: int


@dataclass(frozen=True)
class RoleDomain:
    """∃role.⊤ ⊑ sup, which for an inverse role is a range"""

    role: int
    sup: int


@dataclass(frozen=True)
class SomeSub:
    """∃role.filler ⊑ sup, which is also filler ⊑ ∀role⁻.sup"""

    role: int
    filler: int
    sup: int


@dataclass(frozen=True)
class AtLeast:
    """sub ⊑ ≥count role.filler, where `sub` is a fresh class that stands for this restriction alone"""

    sub: int
    count: int
    role: int
    filler: int


@dataclass(frozen=True)
class AtMost:
    """sub ⊑ ≤count role.filler, with count ≥ 1"""

    sub: int
    count: int
    role: int
    filler: int


@dataclass(frozen=True)
class Nominal:
    """sub ⊑ {element}"""

    sub: int
    element: int


@dataclass(frozen=True)
class EdgeTo:
    """sub ⊑ ∃role.{element}"""

    sub: int
    role: int
    element: int


@dataclass(frozen=True)
class Loop:
    """sub ⊑ ∃role.Self"""

    sub: int
    role: int


@dataclass(frozen=True)
class LoopSub:
    """∃role.Self ⊑ sup"""

    role: int
    sup: int


@dataclass(frozen=True)
class SubRole:
    """sub ⊑ sup, where only `sup` may be an inverse"""

    sub: int
    sup: int


@dataclass(frozen=True)
class Chain:
    """first ∘ second ⊑ sup"""

    first: int
    second: int
    sup: int


@dataclass(frozen=True)
class DisjointRoles:
    """left ⊓ right ⊑ ⊥"""

    left: int
    right: int


class Condition(NamedTuple):
    """An atom of a rule or query. A term is an element, or a variable if it is a string.

    `name` is the class of `isa`, the role of `rel` (never an inverse), or the number of a `table` of
    values that pass the built-ins. Things that are `alike` on the terms after the first are equal.
    """

    kind: Literal["isa", "rel", "same", "different", "table", "alike"]
    name: int
    terms: tuple[int | str, ...]


@dataclass(frozen=True)
class Clause:
    """body → head, from a key or a SWRL rule. No head means falsehood."""

    body: tuple[Condition, ...]
    head: Condition | None


Shape = (
    SubClass
    | Intersection
    | Union
    | RoleDomain
    | SomeSub
    | AtLeast
    | AtMost
    | Nominal
    | EdgeTo
    | Loop
    | LoopSub
    | SubRole
    | Chain
    | DisjointRoles
    | Clause
)


def variables_of(conditions: Iterable[Condition]) -> list[str]:
    """In order of first occurrence."""
    terms = (term for condition in conditions for term in condition.terms)
    return list(dict.fromkeys(term for term in terms if isinstance(term, str)))


def elements_of(shape: Shape) -> list[int]:
    """The individuals and values that a shape names."""
    if isinstance(shape, Nominal | EdgeTo):
        return [shape.element]
    if isinstance(shape, Clause):
        conditions = (*shape.body, shape.head) if shape.head else shape.body
        return [term for condition in conditions for term in condition.terms if isinstance(term, int)]
    return []
