"""A seeded, nearly Horn ontology of any size, in OWL functional syntax."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from random import Random

BASE = "http://example.org/terminology#"

_BRANCHES = 6
_ROLES = "partOf", "directPartOf", "causes", "treats", "locatedIn"
_ROLE_AXIOMS = "TransitiveObjectProperty(:partOf)", "SubObjectPropertyOf(:directPartOf :partOf)"
_INDIVIDUALS = 20
# The share of the classes that get each kind of axiom.
_DEFINED, _EXISTENTIAL, _DISJOINT, _UNION, _MAXIMUM, _VALUE = 0.1, 0.4, 0.03, 0.02, 0.02, 0.02


def write(path: Path, classes: int, seed: int) -> int:
    """Returns the number of logical axioms."""
    axioms = [*_ROLE_AXIOMS, *_Terminology(classes, seed).axioms()]
    names = [f"Class(:C{number})" for number in range(classes)]
    names += [f"ObjectProperty(:{role})" for role in (*_ROLES, "hasForm", "definedBy")]
    names += ["DataProperty(:code)", *(f"NamedIndividual(:source{each})" for each in range(_INDIVIDUALS))]
    lines = [
        f"Prefix(:=<{BASE}>)",
        "Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)",
        f"Ontology(<{BASE[:-1]}>",
    ]
    path.write_text("\n".join([*lines, *(f"Declaration({name})" for name in names), *axioms, ")\n"]), "utf-8")
    return len(axioms)


class _Terminology:
    """The primitive classes form a tree and only siblings are disjoint, so that no class is empty."""

    def __init__(self, classes: int, seed: int) -> None:
        self._random = random = Random(seed)
        self._classes, self._primitive = classes, classes - int(classes * _DEFINED)
        self._parent: dict[int, int] = {}
        self._children: dict[int, list[int]] = defaultdict(list)
        self._forms = {0: None}
        """The branch with the fillers that a maximum merges. Nothing else is said of its classes."""
        self._existentials: list[tuple[int, str, int]] = []
        for number in range(_BRANCHES, self._primitive):
            # A parent about half as far down the list makes the depth grow with the logarithm.
            parent = self._parent[number] = random.randrange(number // 3 - 2, 2 * number // 3 + 2)
            self._children[parent].append(number)
            if parent in self._forms:
                self._forms[number] = None

    def axioms(self) -> Iterator[str]:
        forms = list(self._forms)
        for number, parent in self._parent.items():
            yield f"SubClassOf(:C{number} :C{parent})"
            if number not in self._forms:
                yield from (f"SubClassOf(:C{number} {each})" for each in self._restrictions(number, forms))
                yield from self._about_children(number)
        for number in range(self._primitive, self._classes) if self._existentials else ():
            # A little more general than some class, which reasoning must then put below it.
            example, role, filler = self._random.choice(self._existentials)
            differentia = f"ObjectSomeValuesFrom(:{role} :C{self._above(filler)})"
            genus = self._above(self._parent[example])
            yield f"EquivalentClasses(:C{number} ObjectIntersectionOf(:C{genus} {differentia}))"

    def _restrictions(self, number: int, forms: list[int]) -> Iterator[str]:
        random = self._random
        if random.random() < _EXISTENTIAL:
            role, filler = random.choice(_ROLES), random.randrange(number)
            self._existentials.append((number, role, filler))
            yield f"ObjectSomeValuesFrom(:{role} :C{filler})"
        if random.random() < _MAXIMUM:
            yield "ObjectMaxCardinality(1 :hasForm)"
            yield f"ObjectSomeValuesFrom(:hasForm :C{random.choice(forms)})"
        if random.random() < _VALUE / 2:
            yield f"ObjectHasValue(:definedBy :source{random.randrange(_INDIVIDUALS)})"
        if random.random() < _VALUE / 2:
            yield f'DataHasValue(:code "{random.randrange(100)}"^^xsd:integer)'

    def _about_children(self, number: int) -> Iterator[str]:
        children = [f":C{child}" for child in self._children[number]]
        if len(children) > 1:  # as about a third of the classes have
            if self._random.random() < 3 * _DISJOINT:
                yield f"DisjointClasses({' '.join(children)})"
            if self._random.random() < 3 * _UNION:
                yield f"SubClassOf(:C{number} ObjectUnionOf({' '.join(children)}))"

    def _above(self, number: int) -> int:
        for _ in range(self._random.randrange(3)):
            number = self._parent.get(number, number)
        return number
