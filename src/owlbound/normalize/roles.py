"""The role hierarchy, closed under inverses."""

from collections import defaultdict
from collections.abc import Iterable

from owlbound.model.graphs import reachable
from owlbound.normalize.shapes import Chain, Shape, SubRole


class Hierarchy:
    def __init__(self, shapes: Iterable[Shape]) -> None:
        self._up: dict[int, list[int]] = defaultdict(list)
        self._down: dict[int, list[int]] = defaultdict(list)
        self._above: dict[int, set[int]] = {}
        self._below: dict[int, set[int]] = {}
        self.chains: dict[int, list[tuple[int, int]]] = defaultdict(list)
        """For each role and each inverse, the pairs of roles that compose into it."""
        for shape in shapes:
            if isinstance(shape, SubRole):
                for sign in 1, -1:
                    self._up[sign * shape.sub].append(sign * shape.sup)
                    self._down[sign * shape.sup].append(sign * shape.sub)
            elif isinstance(shape, Chain):
                self.chains[shape.sup].append((shape.first, shape.second))
                self.chains[-shape.sup].append((-shape.second, -shape.first))

    def above(self, role: int) -> set[int]:
        if role not in self._above:
            self._above[role] = reachable([role], self._up)
        return self._above[role]

    def below(self, role: int) -> set[int]:
        if role not in self._below:
            self._below[role] = reachable([role], self._down)
        return self._below[role]

    def equivalent(self, role: int, other: int) -> bool:
        return other in self.above(role) and other in self.below(role)

    def is_simple(self, role: int) -> bool:
        """No chain leads into it."""
        return not any(sub in self.chains for sub in self.below(role))

    def steps(self, roles: Iterable[int]) -> set[int]:
        """The roles and inverses that a path which implies one of `roles` may follow."""
        reached: set[int] = set()
        pending = list(roles)
        while pending:
            role = pending.pop()
            if role not in reached:
                reached.add(role)
                pending.extend(self._down.get(role, ()))
                pending.extend(link for pair in self.chains.get(role, ()) for link in pair)
        return reached

    def feeding(self, roles: Iterable[int]) -> set[int]:
        """The roles, never as inverses, whose edges can contribute to those of `roles`."""
        return {abs(role) for role in self.steps(roles)}
