"""Finds the domains of a property, for triples whose value is of the wrong kind."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations

from owlbound.model import axioms as ax
from owlbound.model.expressions import ANY_LITERAL, THING, ClassExpression, ObjectProperty, Property, Some


class Domains:
    def __init__(self, axioms: Iterable[ax.Axiom]) -> None:
        self._above: defaultdict[Property, list[Property]] = defaultdict(list)
        self._stated: defaultdict[Property, list[ClassExpression]] = defaultdict(list)
        for axiom in axioms:
            self._note(axiom)

    def of(self, start: Property) -> list[ClassExpression]:
        """The stated domains of a property and of the properties above it."""
        reached, seen = [start], {start}
        for current in reached:
            fresh = [above for above in self._above[current] if above not in seen]
            seen.update(fresh)
            reached += fresh
        return list(dict.fromkeys(domain for current in reached for domain in self._stated[current]))

    def _note(self, axiom: ax.Axiom) -> None:
        match axiom:
            case ax.Domain(described, domain):
                self._stated[described].append(domain)
            case ax.Range(ObjectProperty() as described, filler) if isinstance(filler, ClassExpression):
                self._stated[described.inverted()].append(filler)
            case ax.SubClassOf(Some(described, filler), domain) if filler in (THING, ANY_LITERAL):
                self._stated[described].append(domain)
            case ax.SubPropertyOf(sub, sup):
                self._link(sub, sup)
            case ax.EquivalentProperties(operands):
                for sub, sup in permutations(operands, 2):
                    self._link(sub, sup)
            case ax.InverseProperties(left, right):
                self._link(left, right.inverted())
                self._link(right.inverted(), left)
            case ax.Characteristic("Symmetric", ObjectProperty() as described):
                self._link(described, described.inverted())

    def _link(self, sub: Property, sup: Property) -> None:
        self._above[sub].append(sup)
        if isinstance(sub, ObjectProperty) and isinstance(sup, ObjectProperty):
            self._above[sub.inverted()].append(sup.inverted())
