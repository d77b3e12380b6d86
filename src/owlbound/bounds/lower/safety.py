"""The RSA test, and the weakening that makes any ontology pass it. See `rsa_test.lp`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from owlbound.asp.clingo import Clingo
from owlbound.bounds.lower.saturation import ABSTRACT_FROM
from owlbound.bounds.program import MET, Program
from owlbound.bounds.theory import Theory
from owlbound.facts.factset import Facts
from owlbound.normalize import shapes as sh
from owlbound.processes import Deadline

_MOST_COPIES = 8  # own witnesses for a larger minimum would multiply with each level of nesting


@dataclass(frozen=True)
class Safety:
    """Existentials are given by their classes."""

    unsafe: frozenset[int]
    counted: frozenset[int]
    """The unsafe ones whose witness an at-most restriction may merge with something else."""
    dependencies: tuple[tuple[int, int], ...]
    equality_unsafe: frozenset[int]

    def forest(self, existentials: Collection[int]) -> set[int]:
        """Many of `existentials`, with no cycle among their dependencies, even with directions ignored."""
        neighbours: dict[int, list[int]] = {each: [] for each in existentials}
        for parent, child in self.dependencies:
            if parent in neighbours and child in neighbours:
                neighbours[parent].append(child)
                neighbours[child].append(parent)
        tree: dict[int, int] = {}

        def root(node: int) -> int:
            while tree[node] != node:
                tree[node] = tree[tree[node]]
                node = tree[node]
            return node

        # Those with few neighbours close the fewest cycles, so they go first.
        for node in sorted(neighbours, key=lambda each: (len(neighbours[each]), each)):
            roots = Counter(root(other) for other in neighbours[node] if other in tree)
            if node not in neighbours[node] and all(times == 1 for times in roots.values()):
                tree.update(dict.fromkeys([node, *roots], node))
        return set(tree)


def rsa_test(theory: Theory, facts: Facts, clingo: Clingo, deadline: Deadline) -> Safety:
    """Large data is tested with elements of equal type merged, which can only add dependencies."""
    # A chain is outside RSA: over shared witnesses it would derive false edges.
    shapes = [shape for shape in theory.shapes if not isinstance(shape, sh.Chain | sh.Clause)]
    facts = facts.over([name for name in facts.classes if 0 < name < MET], facts.edges)
    if len(facts) >= ABSTRACT_FROM:
        facts = facts.summarised(Program(shapes, facts).constants)
    atoms = clingo.derive(["rsa_test"], Program(shapes, facts).text, facts.size, deadline)
    unsafe = atoms.rows("unsafe", 2)
    return Safety(
        frozenset(unsafe[:, 0].tolist()),
        frozenset(unsafe[unsafe[:, 1] == 2, 0].tolist()),
        tuple(map(tuple, atoms.rows("depends", 2).tolist())),
        frozenset(atoms.rows("equality_unsafe", 1)[:, 0].tolist()),
    )


def own_witnesses(theory: Theory, safety: Safety, wanted: Iterable[int]) -> set[int]:
    """Those of `wanted` that can have a witness for each element. The rest are weakened to a shared one."""
    few = {shape.sub for shape in theory.all(sh.AtLeast) if shape.count <= _MOST_COPIES}
    return safety.forest(few.intersection(wanted))
