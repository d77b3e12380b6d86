"""ELHI clauses over numbered classes and properties."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from owlbound.model.expressions import THING as OWL_THING
from owlbound.model.expressions import Class, DataProperty, Property
from owlbound.model.graphs import reachable

Name = int
"""A class or a property. No number is both."""

Role = int
"""A property `p`, or its inverse `-p`."""

THING: Name = 0


class Vocabulary:
    """Numbers the user's classes and properties, and hands out fresh names that never hold in the data."""

    def __init__(self) -> None:
        self.entities: dict[Name, Class | Property] = {THING: OWL_THING}
        self._numbers: dict[Hashable, Name] = {OWL_THING: THING}

    def name(self, entity: Class | Property) -> Name:
        number = self.fresh(entity)
        self.entities[number] = entity
        return number

    def role(self, property_: Property) -> Role:
        if isinstance(property_, DataProperty) or not property_.inverse:
            return self.name(property_)
        return -self.name(property_.inverted())

    def fresh(self, meaning: Hashable) -> Name:
        """The same name for the same meaning."""
        return self._numbers.setdefault(meaning, len(self._numbers))

    def __len__(self) -> int:
        return len(self._numbers)

    def is_property(self, name: Name) -> bool:
        return isinstance(self.entities.get(name), Property)

    def is_data(self, role: Role) -> bool:
        return isinstance(self.entities.get(abs(role)), DataProperty)

    def is_class(self, name: Name) -> bool:
        """Whether this is a class of the user's."""
        return isinstance(self.entities.get(name), Class)


class Conjunction(NamedTuple):
    """A1 ⊓ … ⊓ An ⊑ head, with n ≥ 1."""

    body: frozenset[Name]
    head: Name


class Step(NamedTuple):
    """∃role.filler ⊑ head. For a data property the filler is THING, and stands for any value."""

    role: Role
    filler: Name
    head: Name


class Generator(NamedTuple):
    """trigger ⊑ ∃role.filler: the only clause that makes something unnamed, a child of the trigger."""

    trigger: Name
    role: Role
    filler: Name


class Demand(NamedTuple):
    """`head` holds of whatever has an unnamed child in `filler` to which it is related by all of `roles`."""

    roles: frozenset[Role]
    filler: Name
    head: Name


class Roles:
    """The role hierarchy: reflexive, transitive and closed under inverses."""

    def __init__(self, inclusions: Iterable[tuple[Role, Role]] = ()) -> None:
        self._parents: dict[Role, list[Role]] = defaultdict(list)
        self._children: dict[Role, list[Role]] = defaultdict(list)
        self._above: dict[Role, set[Role]] = {}
        for sub, sup in inclusions:
            for sign in (1, -1):
                self._parents[sign * sub].append(sign * sup)
                self._children[sign * sup].append(sign * sub)

    def above(self, role: Role) -> set[Role]:
        if role not in self._above:
            self._above[role] = reachable([role], self._parents)
        return self._above[role]

    def below(self, role: Role) -> set[Role]:
        return reachable([role], self._children)


@dataclass
class Theory:
    """Without generators and demands, this is a datalog program."""

    vocabulary: Vocabulary
    roles: Roles = field(default_factory=Roles)
    conjunctions: set[Conjunction] = field(default_factory=set)
    steps: set[Step] = field(default_factory=set)
    generators: set[Generator] = field(default_factory=set)
    demands: set[Demand] = field(default_factory=set)

    def copy(self) -> Theory:
        return replace(
            self,
            conjunctions=set(self.conjunctions),
            steps=set(self.steps),
            generators=set(self.generators),
            demands=set(self.demands),
        )

    def imply(self, body: Iterable[Name], head: Name) -> None:
        classes = frozenset(body) - {THING} or frozenset({THING})
        if head != THING and head not in classes:
            self.conjunctions.add(Conjunction(classes, head))

    def all_of(self, classes: Iterable[Name]) -> Name:
        """A class that holds exactly where all of these do."""
        parts = frozenset(classes) - {THING}
        if len(parts) <= 1:
            return min(parts, default=THING)
        whole = self.vocabulary.fresh(("all of", parts))
        self.imply(parts, whole)
        return whole

    def any_of(self, classes: Iterable[Name]) -> Name:
        """A class that holds exactly where one of these does."""
        parts = frozenset(classes)
        if len(parts) == 1 or THING in parts:
            return min(parts)
        whole = self.vocabulary.fresh(("any of", parts))
        for part in parts:
            self.imply([part], whole)
        return whole

    def premises(self) -> dict[Name, set[Name]]:
        """For each class, those in the bodies of the datalog rules that derive it."""
        premises: dict[Name, set[Name]] = defaultdict(set)
        for body, head in self.conjunctions:
            premises[head] |= body
        for _, filler, head in self.steps:
            premises[head].add(filler)
        return premises
