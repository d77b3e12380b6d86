"""What the datalog rules of a theory derive from a handful of atoms."""

from collections import defaultdict

from owlbound.rewrite.patterns import Atom, Node, edge, nodes_of
from owlbound.rewrite.theory import THING, Conjunction, Name, Role, Theory


class Closure:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._conjunctions: dict[Name, list[Conjunction]] = defaultdict(list)
        self._steps: dict[Name, list[tuple[Role, Name]]] = defaultdict(list)
        for rule in theory.conjunctions:
            for name in rule.body:
                self._conjunctions[name].append(rule)
        for role, filler, head in theory.steps:
            self._steps[filler].append((role, head))

    def of(self, atoms: frozenset[Atom]) -> frozenset[Atom]:
        """The atoms with their consequences."""
        vocabulary = self._theory.vocabulary
        derived: set[Atom] = set()
        sources: dict[tuple[Role, Node], list[Node]] = defaultdict(list)
        values: set[Node] = set()
        pending = [(THING, node) for node in nodes_of(atoms)]
        for name, left, right in atoms:
            if not vocabulary.is_property(name):
                pending.append((name, left))
                continue
            if vocabulary.is_data(name):
                values.add(right)
            for role in self._theory.roles.above(name):
                derived.add(edge(role, left, right))
                sources[role, right].append(left)
                sources[-role, left].append(right)
        classes: dict[Node, set[Name]] = defaultdict(set)
        while pending:
            name, node = pending.pop()
            known = classes[node]
            if name in known:
                continue
            known.add(name)
            for role, head in self._steps.get(name, ()):
                pending += [(head, source) for source in sources.get((role, node), ())]
            if node not in values:
                derived.add((name, node, node))
                pending += [(head, node) for body, head in self._conjunctions.get(name, ()) if body <= known]
        return frozenset(derived)
