"""Repeated steps of a path: walked between names, or defined as a property for the engine to follow."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from owlbound.facts.arrays import MOST_ROWS, TooManyRowsError
from owlbound.model.axioms import Axiom, Characteristic, PropertyChain, SubPropertyOf
from owlbound.model.expressions import ObjectProperty
from owlbound.model.terms import Term, iri
from owlbound.sparql.algebra import Path
from owlbound.sparql.matching.vocabulary import Kind, Vocabulary
from owlbound.sparql.solutions.lexicon import Lexicon, Numbers


def closure(edges: Numbers, starts: Numbers, lexicon: Lexicon) -> Numbers:
    """The pairs of a start and a node that one or more edges lead to. Literals are joined by value."""
    terms = np.concatenate([edges.ravel(), starts])
    values = lexicon.by_value(terms)
    value_of = dict(zip(terms[terms != values].tolist(), values[terms != values].tolist(), strict=True))
    successors = defaultdict(list)
    for source, target in edges.tolist():
        successors[value_of.get(source, source)].append(target)
    reached: list[int] = []
    sizes = []
    for start in starts.tolist():
        found: set[int] = set()
        pending = [start]
        while pending:
            last = pending.pop()
            for node in successors.get(value_of.get(last, last), ()):
                if node not in found:
                    found.add(node)
                    pending.append(node)
        reached += found
        sizes.append(len(found))
        if len(reached) > MOST_ROWS:
            raise TooManyRowsError(f"a path has more than {MOST_ROWS:,} matches, which is the limit")
    return np.column_stack([np.repeat(starts, sizes), np.array(reached, np.int64)])


def may_be_empty(path: Path | Term) -> bool:
    if not isinstance(path, Path) or path.operator == "!":
        return False
    combine = any if path.operator == "|" else all
    return path.operator in ("*", "?") or combine(map(may_be_empty, path.operands))


def other_steps(excluded: Path, names: list[Term]) -> Iterator[Path | Term]:
    """The steps along these properties that a negated property set allows."""
    forward = {step for step in excluded.operands if not isinstance(step, Path)}
    backward = {step.operands[0] for step in excluded.operands if isinstance(step, Path)}
    yield from (name for name in names if forward and name not in forward)
    yield from (Path("^", (name,)) for name in names if backward and name not in backward)


class Definitions:
    """Fresh properties that hold wherever a path of one or more steps along object properties leads."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.axioms: list[Axiom] = []
        self._vocabulary = vocabulary
        self._defined: dict[Path, ObjectProperty | None] = {}

    def property_for(self, path: Path | Term) -> ObjectProperty | None:
        if not isinstance(path, Path):
            return ObjectProperty(path) if self._vocabulary.kinds(path) & Kind.OBJECT_PROPERTY else None
        if path not in self._defined:
            self._defined[path] = self._define(path)
        return self._defined[path]

    def defines(self, name: Term) -> bool:
        return ObjectProperty(name) in self._defined.values()

    def _define(self, path: Path) -> ObjectProperty | None:
        steps = path.operands
        if path.operator == "!":
            steps = tuple(other_steps(path, self._vocabulary.names(Kind.OBJECT_PROPERTY)))
        elif path.operator == "/" and len(steps) > 2:
            steps = steps[0], Path("/", steps[1:])
        parts = list(map(self.property_for, steps))
        if not any(parts):
            return None
        before = len(self.axioms)
        fresh = ObjectProperty(iri(f"urn:owlbound:path:{before}"))
        if path.operator == "/":
            if parts[0] and parts[1]:
                self.axioms.append(PropertyChain((parts[0], parts[1]), fresh))
            parts = [part for part, other in zip(parts, steps[::-1], strict=True) if may_be_empty(other)]
        elif path.operator in ("+", "*"):
            self.axioms.append(Characteristic("Transitive", fresh))
        for part in filter(None, parts):
            inverse = part.inverse != (path.operator == "^")
            self.axioms.append(SubPropertyOf(ObjectProperty(part.name, inverse), fresh))
        return fresh if len(self.axioms) > before else None
