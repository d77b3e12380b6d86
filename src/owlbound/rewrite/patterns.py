"""Conjunctive queries over numbered names, and subsumption between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from owlbound.rewrite.limits import Budget
from owlbound.rewrite.theory import THING, Name, Role

Node = int
"""A variable, or a constant if it is negative."""

Atom = tuple[Name, Node, Node]
"""A property with its subject and object, or a class with its member twice."""

Feature = tuple[int, int, int]

PATTERN_STEPS = 25
"""Making or filing a pattern costs about as much as matching this many atoms."""


class Pattern(NamedTuple):
    head: tuple[Node, ...]
    atoms: frozenset[Atom]

    def nodes(self) -> set[Node]:
        return nodes_of(self.atoms).union(self.head)

    def renamed(self, images: dict[Node, Node]) -> Pattern:
        image = images.get
        return Pattern(
            tuple(image(node, node) for node in self.head),
            frozenset((name, image(left, left), image(right, right)) for name, left, right in self.atoms),
        )

    def renumbered(self) -> Pattern:
        """The same pattern with the variables 0, 1, …, those of the head first."""
        variables = dict.fromkeys(node for node in (*self.head, *sorted(self.nodes())) if node >= 0)
        return self.renamed({node: number for number, node in enumerate(variables)})


def edge(role: Role, source: Node, target: Node) -> Atom:
    return (role, source, target) if role > 0 else (-role, target, source)


def nodes_of(atoms: Iterable[Atom]) -> set[Node]:
    return {node for atom in atoms for node in atom[1:]}


def without_idle_things(atoms: frozenset[Atom]) -> frozenset[Atom]:
    """owl:Thing says something only about a variable that is in no other atom."""
    things = [atom for atom in atoms if atom[0] == THING]
    if not things:
        return atoms
    bound = nodes_of(atoms.difference(things))
    return atoms.difference(atom for atom in things if atom[1] < 0 or atom[1] in bound)


def subsumes(general: Pattern, special: Pattern, budget: Budget) -> bool:
    """Whether a homomorphism maps `general` into `special`, head to head.

    >>> one, two = Pattern((0,), frozenset({(7, 0, 1)})), Pattern((0,), frozenset({(7, 0, 1), (7, 1, 2)}))
    >>> subsumes(one, two, Budget(99, "this")), subsumes(two, one, Budget(99, "this"))
    (True, False)
    """
    images = {node: node for atom in general.atoms for node in atom[1:] if node < 0}
    for node, image in zip(general.head, special.head, strict=True):
        if images.setdefault(node, node if node < 0 else image) != image:
            return False
    pairs: dict[Name, list[tuple[Node, Node]]] = defaultdict(list)
    for name, left, right in special.atoms:
        pairs[name].append((left, right))
    if any(atom[0] == THING for atom in general.atoms):
        pairs[THING] = [(node, node) for node in special.nodes()]
    return _extends(images, list(general.atoms), pairs, budget)


def _extends(
    images: dict[Node, Node], atoms: list[Atom], pairs: dict[Name, list[tuple[Node, Node]]], budget: Budget
) -> bool:
    """Backtracks over the atom with the fewest images, after taking all atoms that have just one."""
    while atoms:
        budget.spend(len(atoms))
        open_atoms: list[Atom] = []
        fewest: tuple[Atom, list[tuple[Node, Node]]] | None = None
        for atom in atoms:
            name, left, right = atom
            fitting = [
                (source, target)
                for source, target in pairs[name]
                if images.get(left, source) == source
                and images.get(right, target) == target
                and (left != right or source == target)
            ]
            if not fitting:
                return False
            if len(fitting) == 1:
                images[left], images[right] = fitting[0]
                continue
            open_atoms.append(atom)
            if fewest is None or len(fitting) < len(fewest[1]):
                fewest = atom, fitting
        if fewest and len(open_atoms) == len(atoms):
            (_, left, right), fitting = fewest
            return any(
                _extends({**images, left: source, right: target}, atoms, pairs, budget)
                for source, target in fitting
            )
        atoms = open_atoms
    return True


def core(pattern: Pattern, budget: Budget) -> Pattern:
    """An equivalent pattern from which no atom can be dropped."""
    names = [atom[0] for atom in pattern.atoms]
    if len(set(names)) == len(names):
        return pattern
    for atom in sorted(pattern.atoms, reverse=True):
        smaller = Pattern(pattern.head, pattern.atoms - {atom})
        if names.count(atom[0]) > 1 and atom[0] != THING and subsumes(pattern, smaller, budget):
            pattern = smaller
    return pattern


def minimal(patterns: Iterable[Pattern], budget: Budget) -> list[Pattern]:
    """Drops each pattern that another subsumes. Of equivalent patterns the first stays."""
    groups: dict[tuple[Feature, ...], list[Pattern]] = defaultdict(list)
    for pattern in dict.fromkeys(patterns):
        budget.spend(PATTERN_STEPS + len(pattern.atoms))
        groups[_features(pattern)].append(pattern)
    index = _SubsetIndex()
    kept: list[Pattern] = []
    # A pattern has all the features of any that subsumes it, so an earlier group never has to be revisited.
    for features in sorted(groups, key=len):
        group: list[Pattern] = []
        for pattern in groups[features]:
            if any(subsumes(other, pattern, budget) for other in index.within(features)):
                continue
            if not any(subsumes(other, pattern, budget) for other in group):
                group = [other for other in group if not subsumes(pattern, other, budget)]
                group.append(pattern)
        if group:
            index.add(features, group)
            kept += group
    return kept


def _features(pattern: Pattern) -> tuple[Feature, ...]:
    """What every homomorphism preserves: the names, and which of them touch each column of the head."""
    features: set[Feature] = set()
    for name, left, right in pattern.atoms:
        if name == THING:
            continue
        features.add((name, -1, 0))
        for column, node in enumerate(pattern.head):
            if left == node:
                features.add((name, column, 1))
            if right == node:
                features.add((name, column, 2))
    return tuple(sorted(features))


class _SubsetIndex:
    """A trie over sorted features, which finds the patterns whose features are all among given ones."""

    __slots__ = ("branches", "patterns")

    def __init__(self) -> None:
        self.branches: dict[Feature, _SubsetIndex] = {}
        self.patterns: list[Pattern] = []

    def add(self, features: tuple[Feature, ...], patterns: list[Pattern]) -> None:
        node = self
        for feature in features:
            if feature not in node.branches:
                node.branches[feature] = _SubsetIndex()
            node = node.branches[feature]
        node.patterns = patterns

    def within(self, features: tuple[Feature, ...]) -> Iterator[Pattern]:
        wanted = set(features)
        pending = [self]
        while pending:
            node = pending.pop()
            yield from node.patterns
            branches = node.branches
            for feature in branches.keys() & wanted:
                pending.append(branches[feature])
