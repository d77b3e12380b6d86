"""Compiles role chains into class shapes, so that classes are derived without listing long paths.

∃r.A ⊑ B for a role with chains becomes an automaton whose states are fresh classes (Horrocks and Sattler,
2004; Kazakov, 2008). The edges that chains imply are then needed only where a query asks for them.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from graphlib import CycleError, TopologicalSorter

from owlbound.model.graphs import reachable
from owlbound.normalize.form import NormalForm
from owlbound.normalize.roles import Hierarchy
from owlbound.normalize.shapes import (
    THING,
    AtMost,
    Chain,
    Clause,
    DisjointRoles,
    LoopSub,
    RoleDomain,
    Shape,
    SomeSub,
    SubClass,
)

_MOST_STATES = 50_000  # automata can be exponential in the nesting of chains


class AutomatonTooLargeError(Exception):
    pass


def compile_chains(
    form: NormalForm, hierarchy: Hierarchy, shapes: Collection[Shape]
) -> tuple[list[Shape], list[Chain]]:
    """The shapes to reason with in place of `shapes`, and the chains that those no longer need."""
    compiled = compilable_chains(shapes, hierarchy)
    if not compiled:
        return list(shapes), []
    dropped = set(compiled)
    try:
        automata = automata_for(shapes, compiled, hierarchy, form.classes)
    except AutomatonTooLargeError:
        return list(shapes), []
    return [shape for shape in dict.fromkeys([*shapes, *automata]) if shape not in dropped], compiled


def compilable_chains(shapes: Collection[Shape], hierarchy: Hierarchy) -> list[Chain]:
    chains = [shape for shape in shapes if isinstance(shape, Chain)]
    explicit = hierarchy.feeding(
        [*roles_read_as_edges(shapes), *_irregular_roles(hierarchy)] if chains else ()
    )
    return [chain for chain in chains if abs(chain.sup) not in explicit]


def automata_for(
    shapes: Collection[Shape], chains: list[Chain], hierarchy: Hierarchy, name: Callable[[Hashable], int]
) -> list[Shape]:
    """What makes `shapes` apply along the paths that `chains` describe. `name` numbers the states."""
    automata = _Automata(name, hierarchy, {abs(chain.sup) for chain in chains})
    superclasses: dict[int, list[int]] = defaultdict(list)
    domains: dict[int, list[int]] = defaultdict(list)
    for shape in shapes:
        if isinstance(shape, SubClass):
            superclasses[shape.sub].append(shape.sup)
        elif isinstance(shape, RoleDomain):
            domains[shape.role].append(shape.sup)

    def has_domain(role: int, domain: int) -> bool:
        return domain in reachable(
            (each for sup in hierarchy.above(role) for each in domains[sup]), superclasses
        )

    for shape in shapes:
        if isinstance(shape, SomeSub):
            automata.add(shape.role, shape.filler, shape.sup)
        elif isinstance(shape, RoleDomain) and shape.sup != THING:
            # A path needs no automaton for a domain that its first link has already.
            firsts = (
                first for sub in hierarchy.below(shape.role) for first, _ in hierarchy.chains.get(sub, ())
            )
            if not all(has_domain(first, shape.sup) for first in firsts):
                automata.add(shape.role, THING, shape.sup)
    return automata.shapes


def roles_read_as_edges(shapes: Iterable[Shape]) -> set[int]:
    """The roles for which it matters which element is at the other end, and not only its classes."""
    roles: set[int] = set()
    for shape in shapes:
        match shape:
            case AtMost(role=role) | LoopSub(role=role):
                roles.add(role)
            case DisjointRoles(left, right):
                roles.update((left, right))
            case Clause(body):
                roles.update(condition.name for condition in body if condition.kind == "rel")
    return roles


def _irregular_roles(hierarchy: Hierarchy) -> list[int]:
    """Roles that depend on themselves other than at one end of a chain. No automaton describes them."""
    complex_roles = {sup for role in hierarchy.chains for sup in hierarchy.above(role)}
    depends = {role: _parts(role, hierarchy) & complex_roles for role in complex_roles}
    irregular: list[int] = []
    while True:
        try:
            TopologicalSorter(depends).prepare()
        except CycleError as error:
            irregular += error.args[1]
            depends.update({role: set() for role in error.args[1]})
        else:
            return irregular


def _parts(role: int, hierarchy: Hierarchy) -> set[int]:
    same = hierarchy.below(role) & hierarchy.above(role)
    links = {link for equal in same for pair in hierarchy.chains.get(equal, ()) for link in pair}
    return (hierarchy.below(role) | links) - same


class _Automata:
    def __init__(self, name: Callable[[Hashable], int], hierarchy: Hierarchy, compiled: set[int]) -> None:
        self.name, self.hierarchy, self.compiled = name, hierarchy, compiled
        self.shapes: list[Shape] = []
        self._states: dict[tuple[int, int], int] = {}

    def add(self, role: int, target: int, sup: int) -> None:
        """∃role.target ⊑ sup"""
        if self._heads(role):
            self.shapes.append(SubClass(self._reaching(role, target), sup))

    def _heads(self, role: int) -> list[int]:
        """The roles below this one that are the head of a chain which is being compiled."""
        below = self.hierarchy.below(role)
        return [sub for sub in below if abs(sub) in self.compiled]

    def _reaching(self, role: int, target: int) -> int:
        """A class of whatever has a path to `target` that implies `role`."""
        same = self.hierarchy.below(role) & self.hierarchy.above(role)
        role = min(same)
        if (role, target) in self._states:
            return self._states[role, target]
        if len(self._states) > _MOST_STATES:
            raise AutomatonTooLargeError("the property chains nest too deeply")
        found = self._states[role, target] = self.name(("path", role, target))
        heads = self._heads(role)
        chains = [pair for head in heads if head in same for pair in self.hierarchy.chains[head]]

        # With role ∘ s ⊑ role, it is enough to reach something from which s leads to the target.
        goal = target
        if target != THING and any(first in same for first, _ in chains):
            goal = self.name(("path goal", role, target))
            self.shapes.append(SubClass(target, goal))
        self.shapes.append(RoleDomain(role, found) if goal == THING else SomeSub(role, goal, found))
        for head in heads:
            if head not in same:
                self.shapes.append(SubClass(self._reaching(head, goal), found))
        for first, second in chains:
            if first not in same:
                rest = found if second in same else self._reaching(second, goal)
                self.shapes.append(SubClass(self._reaching(first, rest), found))
            elif goal != THING and second not in same and self._is_only_transitive(second):
                self.shapes.append(SomeSub(second, goal, goal))  # this loop follows any number of steps
            elif goal != THING:
                self.shapes.append(SubClass(found if second in same else self._reaching(second, goal), goal))
        return found

    def _is_only_transitive(self, role: int) -> bool:
        return all(pair == (head, head) for head in self._heads(role) for pair in self.hierarchy.chains[head])
