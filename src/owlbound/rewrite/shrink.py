"""Takes the unnamed individuals out of a query, which leaves goals that match named ones only.

Unnamed individuals form trees below the named ones. Two inferences remove an existential variable y:

    rolling up   R(x,y), B(y)                     ⟹  Q(x)   with ∃R.B ⊑ Q, if y has no other edge
    shrinking    R1(x1,y), …, Rn(xn,y), B(y)      ⟹  Q(x)   with x = x1 = … = xn

Rolling up gives an equivalent query. Shrinking covers the case that y is the deepest unnamed individual of
a match, so that all its neighbours are its parent; Q is then a demand for such a child. It is the n-shrinking
of Trivela et al., with the choice of side premises left to `saturate`, which makes it once for all goals.
"""

from collections import defaultdict
from typing import NamedTuple

from owlbound.rewrite.closure import Closure
from owlbound.rewrite.limits import Budget, LimitError
from owlbound.rewrite.patterns import Atom, Node, Pattern, core, without_idle_things
from owlbound.rewrite.theory import THING, Demand, Name, Role, Step, Theory

MAX_GOALS = 5_000
MAX_STEPS = 5_000_000


class Goal(NamedTuple):
    pattern: Pattern
    existential: frozenset[Node]


class _Star(NamedTuple):
    """The atoms of one variable."""

    atoms: frozenset[Atom]
    classes: frozenset[Name]
    edges: frozenset[tuple[Role, Node]]
    """Each role with the node from which it leads here."""


def simplify(query: Goal, theory: Theory) -> Goal:
    """An equivalent query without the atoms that follow from its others."""
    closure = Closure(theory)
    head, atoms = (
        core(query.pattern, Budget(MAX_STEPS, "simplifying the query")) if _uniform(query) else query[0]
    )
    for atom in sorted(atoms):
        rest = atoms - {atom} | {(THING, atom[1], atom[1])}
        if atom in closure.of(rest):
            atoms = without_idle_things(rest)
    return Goal(Pattern(head, atoms), query.existential)


def _uniform(query: Goal) -> bool:
    """Whether all hidden variables are existential, so that any of them may stand in for another."""
    return all(
        node < 0 or node in query.existential for node in query.pattern.nodes() - {*query.pattern.head}
    )


class Shrinker:
    """Adds the definitions of the goals' fresh classes to the theory."""

    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._generated = [theory.roles.above(role) for role in {rule.role for rule in theory.generators}]

    def goals(self, query: Goal) -> list[Pattern]:
        first = self._rolled_up(query)
        found = {first: None}
        pending = [first]
        while pending:
            goal = pending.pop()
            for node, star in self._stars(goal).items():
                shrunk = self._shrunk(goal, node, star)
                if shrunk and shrunk not in found:
                    found[shrunk] = None
                    pending.append(shrunk)
            if len(found) > MAX_GOALS:
                raise LimitError(f"the query can meet unnamed individuals in more than {MAX_GOALS:,} ways")
        return [Pattern(head, without_idle_things(atoms)) for (head, atoms), _ in found]

    def _stars(self, goal: Goal) -> dict[Node, _Star]:
        touching: dict[Node, set[Atom]] = defaultdict(set)
        for atom in sorted(goal.pattern.atoms):
            for node in goal.existential.intersection(atom[1:]):
                touching[node].add(atom)
        return {node: self._star(node, atoms) for node, atoms in touching.items()}

    def _star(self, node: Node, atoms: set[Atom]) -> _Star:
        classes, edges = set(), set()
        for name, left, right in atoms:
            if not self._theory.vocabulary.is_property(name):
                classes.add(name)
            else:
                edges.add((name, left) if right == node else (-name, right))
        return _Star(frozenset(atoms), frozenset(classes), frozenset(edges))

    def _rolled_up(self, goal: Goal) -> Goal:
        while leaf := next((item for item in self._stars(goal).items() if self._is_leaf(*item)), None):
            node, star = leaf
            filler = self._theory.all_of(star.classes)
            if star.edges:
                [(role, parent)] = star.edges
                name = self._theory.vocabulary.fresh(("some", role, filler))
                self._theory.steps.add(Step(role, filler, name))
            else:
                # Nothing ties the variable to the rest: it is at or below any individual.
                parent, name = node, self._theory.vocabulary.fresh(("somewhere", filler))
                self._theory.imply([filler], name)
                self._theory.demands.add(Demand(frozenset(), name, name))
            atoms = goal.pattern.atoms - star.atoms | {(name, parent, parent)}
            goal = Goal(Pattern(goal.pattern.head, atoms), goal.existential - {node})
        return goal

    def _is_leaf(self, node: Node, star: _Star) -> bool:
        is_data = self._theory.vocabulary.is_data
        return len(star.edges) <= 1 and not any(
            parent == node or (role < 0 and is_data(role)) for role, parent in star.edges
        )

    def _shrunk(self, goal: Goal, node: Node, star: _Star) -> Goal | None:
        roles = frozenset(role for role, _ in star.edges)
        parents = {parent for _, parent in star.edges}
        if node in parents or sum(parent < 0 for parent in parents) > 1:
            return None
        if not any(roles <= generated for generated in self._generated):
            return None
        filler = self._theory.all_of(star.classes)
        name = self._theory.vocabulary.fresh(("child", roles, filler))
        self._theory.demands.add(Demand(roles, filler, name))
        parent = min(parents, key=lambda other: (other in goal.existential, other))
        atoms = goal.pattern.atoms - star.atoms | {(name, parent, parent)}
        merged = Pattern(goal.pattern.head, atoms).renamed(dict.fromkeys(parents, parent))
        return self._rolled_up(Goal(merged, goal.existential - {node} - (parents - {parent})))
