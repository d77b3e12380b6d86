"""Which predicates a shape reads and writes, and so which shapes can matter to which.

A predicate is a class, or the negated number of a role, or EQUALITY.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable

from owlbound.normalize import shapes as sh
from owlbound.normalize.shapes import NOTHING, THING, Shape

EQUALITY = 0


def of_role(role: int) -> int:
    return -abs(role)


def predicates_of(conditions: Iterable[sh.Condition]) -> list[int]:
    return [
        condition.name if condition.kind == "isa" else of_role(condition.name)
        for condition in conditions
        if condition.kind in ("isa", "rel")
    ]


def reads_and_writes(shape: Shape) -> tuple[list[int], list[int]]:
    match shape:
        case sh.SubClass(sub, sup):
            return [sub], [sup]
        case sh.Intersection(left, right, sup):
            return [left, right], [sup]
        case sh.SomeSub(role, filler, sup):
            return [of_role(role), filler], [sup]
        case sh.AtLeast(sub, _, role, filler):
            return [sub], [of_role(role), filler]
        case sh.Union(sub, left, right):
            return [sub], [left, right]
        case sh.RoleDomain(role, sup) | sh.LoopSub(role, sup):
            return [of_role(role)], [sup]
        case sh.AtMost(sub, _, role, filler):
            return [sub, of_role(role), filler], [EQUALITY]
        case sh.Nominal(sub):
            return [sub], [EQUALITY]
        case sh.EdgeTo(sub, role) | sh.Loop(sub, role):
            return [sub], [of_role(role)]
        case sh.SubRole(sub, sup):
            return [of_role(sub)], [of_role(sup)]
        case sh.Chain(first, second, sup):
            return [of_role(first), of_role(second)], [of_role(sup)]
        case sh.DisjointRoles(left, right):
            return [of_role(left), of_role(right)], [NOTHING]
        case sh.Clause(body, head):
            # "x ≠ y → head" is "x = y or head".
            writes = [EQUALITY] if any(condition.kind == "different" for condition in body) else []
            if head is None or head.kind == "different":
                return predicates_of(body), [*writes, NOTHING]
            return predicates_of(body), writes + (predicates_of([head]) or [EQUALITY])


class Influence:
    def __init__(self, shapes: Iterable[Shape]) -> None:
        self._shapes = {shape: reads_and_writes(shape) for shape in shapes}
        self._readers: dict[int, list[Shape]] = defaultdict(list)
        self._writers: dict[int, list[Shape]] = defaultdict(list)
        for shape, (reads, writes) in self._shapes.items():
            for predicate in reads:
                self._readers[predicate].append(shape)
            for predicate in writes:
                self._writers[predicate].append(shape)

    def affected(self, changed: Iterable[int], populated: Collection[int]) -> set[int]:
        """The predicates that may gain facts when `changed` do, given those that have facts already.

        With EQUALITY among them, every predicate may.
        """
        reached = set(changed)
        pending = list(reached)
        while pending:
            for shape in self._readers.get(pending.pop(), ()):
                reads, writes = self._shapes[shape]
                if all(predicate in reached or predicate in populated for predicate in reads):
                    pending.extend(predicate for predicate in writes if predicate not in reached)
                    reached.update(writes)
        return reached

    def live(self, populated: Collection[int]) -> list[Shape]:
        """The shapes that can ever fire."""
        unconditional = [each for reads, writes in self._shapes.values() if not reads for each in writes]
        possible = self.affected([*populated, *unconditional], ())
        return [shape for shape, (reads, _) in self._shapes.items() if possible.issuperset(reads)]

    def fired(self, populated: Iterable[int]) -> list[Shape]:
        """As `live`, for shapes that all read something. It takes time only for those that it finds."""
        possible = self.affected(populated, ())
        found = (shape for predicate in sorted(possible) for shape in self._readers.get(predicate, ()))
        return [shape for shape in dict.fromkeys(found) if possible.issuperset(self._shapes[shape][0])]

    def module(self, wanted: Iterable[int]) -> tuple[list[Shape], set[int]]:
        """The shapes that bear on `wanted` or on consistency, and the predicates that they need.

        A model of these becomes a model of all shapes when every other predicate holds everywhere.
        """
        needed = {*wanted, NOTHING, EQUALITY, THING}
        # Two successors need a domain with two elements, whatever the predicates.
        kept: set[Shape] = {
            shape for shape in self._shapes if isinstance(shape, sh.AtLeast) and shape.count > 1
        }
        needed.update(predicate for shape in kept for predicate in self._shapes[shape][0])
        pending = list(needed)
        while pending:
            for shape in self._writers.get(pending.pop(), ()):
                reads, writes = self._shapes[shape]
                if shape in kept or _only_types(shape):
                    continue
                if not isinstance(shape, sh.Union) or needed.issuperset(writes):
                    kept.add(shape)
                    pending.extend(predicate for predicate in reads if predicate not in needed)
                    needed.update(reads)
        return [shape for shape in self._shapes if shape in kept or _only_types(shape)], needed


def _only_types(shape: Shape) -> bool:
    """It says that a witness is an individual, which holds of any model."""
    return isinstance(shape, sh.RoleDomain) and shape.sup == THING
