"""Unfolds datalog rules into unions of conjunctive queries over the names that data can use.

Each class gets its minimal union from those of the classes in its rules' bodies. Pruning by subsumption at
every class keeps the unions small, and brings a cycle of rules to an end as soon as it adds nothing new.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

from owlbound.model.graphs import reachable
from owlbound.rewrite.limits import Budget, LimitError
from owlbound.rewrite.patterns import (
    PATTERN_STEPS,
    Atom,
    Pattern,
    core,
    edge,
    minimal,
    nodes_of,
    without_idle_things,
)
from owlbound.rewrite.theory import THING, Name, Theory

MAX_ATOMS = 100
MAX_UNION = 100_000


def rules_by_head(rules: Theory) -> dict[Name, list[Pattern]]:
    """The body of each rule, as a query for the members of its head."""
    bodies: dict[Name, list[Pattern]] = defaultdict(list)
    for body, head in rules.conjunctions:
        bodies[head].append(Pattern((0,), frozenset((name, 0, 0) for name in body)))
    for role, filler, head in rules.steps:
        atoms = frozenset({edge(role, 0, 1), (filler, 1, 1)})
        bodies[head].append(Pattern((0,), without_idle_things(atoms)))
    for patterns in bodies.values():
        patterns.sort(key=lambda pattern: (len(pattern.atoms), sorted(pattern.atoms)))
    return bodies


def recursive_class(rules: Theory) -> Name | None:
    """One of the user's classes, if possible, whose members depend on members of it elsewhere."""
    premises = rules.premises()
    harmless: set[Name] = set()
    for _, filler, head in sorted(rules.steps):
        if filler in harmless:
            continue
        below = reachable([filler], premises)
        if head in below:
            on_cycle = (name for name in sorted(below) if head in reachable([name], premises))
            return next(filter(rules.vocabulary.is_class, on_cycle), head)
        if all(step.head not in below for step in rules.steps):
            harmless |= below
    return None


class Unfolding:
    def __init__(self, rules: Theory, budget: Budget, max_atoms: int = MAX_ATOMS) -> None:
        self.rules, self.budget, self._max_atoms = rules, budget, max_atoms
        self.unions: dict[Name, list[Pattern]] = {}
        """For each class, queries with the head (0,) that together find its members."""
        self._bodies = rules_by_head(rules)
        self._premises = rules.premises()

    def union(self, queries: Iterable[Pattern]) -> list[Pattern]:
        """The minimal union that finds in the data what the queries find in its consequences."""
        queries = list(queries)
        self.complete_classes(atom[0] for query in queries for atom in query.atoms)
        return self._cores(self._minimal([found for query in queries for found in self.unfolded(query)]))

    def complete_classes(self, names: Iterable[Name]) -> None:
        order = list(self._premises_first(names))
        position = {name: number for number, name in enumerate(order)}
        users: dict[Name, list[tuple[Name, Pattern]]] = defaultdict(list)
        for name in order:
            self.unions[name] = self.stored(name)
            for body in self._bodies[name]:
                for atom in body.atoms:
                    users[atom[0]].append((name, body))
        stale = {name: dict.fromkeys(self._bodies[name]) for name in order}
        agenda = list(range(len(order)))
        while agenda:
            name = order[heappop(agenda)]
            if not self.extend(name, list(stale.pop(name))):
                continue
            for user, body in users[name]:
                if user not in stale:
                    heappush(agenda, position[user])
                stale.setdefault(user, {})[body] = None

    def stored(self, name: Name) -> list[Pattern]:
        """The queries for what the data says directly."""
        return [Pattern((0,), frozenset({(name, 0, 0)}))] if self.rules.vocabulary.is_class(name) else []

    def extend(self, name: Name, bodies: list[Pattern]) -> bool:
        """Adds what these rules give to the union of a class, and tells whether any of it was new."""
        return self.merge(name, [found for body in bodies for found in self.unfolded(body)])

    def merge(self, name: Name, found: list[Pattern]) -> bool:
        old = self.unions[name]
        known = set(old)
        merged = self._minimal(old + found)
        new = self._cores(pattern for pattern in merged if pattern not in known)
        self.unions[name] = [pattern for pattern in merged if pattern in known] + new
        return bool(new)

    def unfolded(self, query: Pattern) -> list[Pattern]:
        """Replaces one atom after another, and prunes as far as the atoms still to come allow."""
        choices = sorted(((self.choices(atom), atom) for atom in query.atoms), key=lambda pair: len(pair[0]))
        partial: list[frozenset[Atom]] = [frozenset()]
        unused = max(query.nodes() | {0}) + 1
        for done, (options, atom) in enumerate(choices):
            if done > 1:
                shared = (*query.head, *nodes_of(atom for _, atom in choices[done:]))
                shared = tuple(nodes_of(atom for _, atom in choices[:done]).intersection(shared))
                partial = [each.atoms for each in self._minimal(Pattern(shared, atoms) for atoms in partial)]
            self.budget.spend(PATTERN_STEPS * len(partial) * len(options))
            placed = [_placed(option, atom, unused) for option in options]
            unused = max((unused, *(node + 1 for atoms in placed for node in nodes_of(atoms))))
            partial = [atoms | more for atoms in partial for more in placed]
        if any(len(atoms) > self._max_atoms + len(query.atoms) for atoms in partial):
            raise LimitError(f"a query of the union grows by more than the limit of {self._max_atoms} atoms")
        return [Pattern(query.head, without_idle_things(atoms)) for atoms in partial]

    def choices(self, atom: Atom) -> list[Pattern]:
        """Queries for an atom, with 0 for its subject and, for a property, 1 for its object."""
        name = atom[0]
        if name in self.unions:
            return self.unions[name]
        roles = sorted(
            role for role in self.rules.roles.below(name) if abs(role) in self.rules.vocabulary.entities
        )
        return [Pattern((0, 1), frozenset({edge(role, 0, 1)})) for role in roles]

    def _premises_first(self, names: Iterable[Name]) -> Iterator[Name]:
        """The classes that these depend on and that have no union yet, in depth-first postorder."""
        seen = set(self.unions)
        stack = [(name, False) for name in sorted({THING, *names})]
        while stack:
            name, finished = stack.pop()
            if finished:
                yield name
            elif name not in seen and not self.rules.vocabulary.is_property(name):
                seen.add(name)
                stack += [(name, True), *((premise, False) for premise in sorted(self._premises[name]))]

    def _minimal(self, patterns: Iterable[Pattern]) -> list[Pattern]:
        kept = minimal(patterns, self.budget)
        if len(kept) > MAX_UNION:
            raise LimitError(f"the union has more than the limit of {MAX_UNION:,} queries")
        return kept

    def _cores(self, patterns: Iterable[Pattern]) -> list[Pattern]:
        return [core(pattern, self.budget).renumbered() for pattern in patterns]


def _placed(option: Pattern, atom: Atom, unused: int) -> frozenset[Atom]:
    """The option's atoms, with its head on the terms of the atom and its other variables new."""
    images = {node: node + unused for node in option.nodes()}
    images.update(zip(option.head, atom[1:], strict=False))
    return option.renamed(images).atoms
