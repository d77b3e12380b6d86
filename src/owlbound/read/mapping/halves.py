"""Gives each axiom its effect on properties that have both names and literals as values.

Such a property is reasoned with as two halves of one name: an object property and a data property. The
mapping reads an axiom for one half. As soon as anything can fill the other half, it gets the axiom too:

    :author rdfs:domain :Work ; rdfs:range :Person .     :b :author "Cy" .

adds the domain for the data half. It adds no range, since a class says nothing about a literal.
An annotation property has halves for the values that it gets from the properties below it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from owlbound.model import atoms
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.expressions import DataProperty, ObjectProperty, Property
from owlbound.model.terms import Term, is_variable
from owlbound.read.mapping.kinds import Kind
from owlbound.read.vocabulary import BUILT_IN_PROPERTIES, is_built_in, is_syntax

Link = tuple[Term, Term, str]
"""A property, one above it, and the file that says so."""

_READ_FOR_OWN_HALF = ax.SubClassOf | ax.EquivalentClasses | ax.Domain | ax.Range


def other_half(half: Property) -> Property:
    return DataProperty(half.name) if isinstance(half, ObjectProperty) else ObjectProperty(half.name)


class Halves:
    """`restricted` names the properties that a restriction or an inverse looks at."""

    def __init__(
        self, axioms: dict[ax.Axiom, str], kinds: Mapping[Term, Kind], restricted: Collection[Term]
    ) -> None:
        self._axioms, self._kinds, self._restricted = axioms, kinds, restricted
        self.second: set[Property] = set()
        """The halves that can have values, but for those of a property's own kind."""
        self.classes: set[ex.Class] = set()
        """The ranges that were taken for datatypes, and turn out to be classes too."""
        self._pending: list[Property] = []
        self._above: defaultdict[Term, list[Link]] = defaultdict(list)
        self._about: defaultdict[Term, list[ax.Axiom]] | None = None

    def complete(self, filled: Iterable[tuple[Property, str]], links: Iterable[Link]) -> None:
        """Adds the axioms for the halves that facts or axioms fill, and for those that they fill in turn."""
        for link in links:
            self._above[link[0]].append(link)
        for name in list(self._above):
            if kind := {Kind.OBJECT: ObjectProperty, Kind.DATA: DataProperty}.get(self._kinds[name]):
                self._pass_up(kind(name))
        for half, file in filled:
            self._fill(half, file)
        while self._pending:
            self._pass_up(half := self._pending.pop())
            if self._kinds.get(half.name) is not Kind.ANNOTATION:
                self._copy_axioms(half)
                # A chain, say, is read for the object half even where the property's own is the other.
                self._copy_axioms(other_half(half))

    def _is_own(self, half: Property) -> bool:
        return self._kinds.get(half.name) is (Kind.DATA if isinstance(half, DataProperty) else Kind.OBJECT)

    def _can_have_values(self, half: Property) -> bool:
        return self._is_own(half) or half in self.second

    def _fill(self, half: Property, file: str) -> None:
        if self._can_have_values(half) or half.name in BUILT_IN_PROPERTIES or is_syntax(half.name):
            return
        self.second.add(half)
        self._pending.append(half)
        if half.name in self._restricted:
            # Whatever its kind, the value is a value, which is all that many restrictions ask for.
            self._axioms.setdefault(ax.Domain(half, has_a_value(other_half(half))), file)

    def _pass_up(self, half: Property) -> None:
        for _, name, file in self._above.get(half.name, ()):
            sup = type(half)(name)
            if not (self._is_own(half) and self._is_own(sup)):
                self._axioms.setdefault(ax.SubPropertyOf(half, sup), file)
                self._fill(sup, file)

    def _copy_axioms(self, half: Property) -> None:
        if self._about is None:
            self._about = defaultdict(list)
            for axiom in self._axioms:
                self._index(axiom, self._about)
        for axiom in list(self._about[half.name]):
            if self._is_own(half) and isinstance(axiom, _READ_FOR_OWN_HALF):
                continue
            file = self._axioms[axiom]
            for copy in _copies(axiom, half, self._can_have_values):
                if copy not in self._axioms:
                    self._axioms[copy] = file
                    self._index(copy, self._about)
                if isinstance(copy, ax.Range) and isinstance(copy.filler, ex.Class):
                    self.classes.add(copy.filler)
                for concluded in _concluded(copy):
                    self._fill(concluded, file)

    @staticmethod
    def _index(axiom: ax.Axiom, about: defaultdict[Term, list[ax.Axiom]]) -> None:
        for name in dict.fromkeys(each.name for each in _read_by(axiom)):
            about[name].append(axiom)


def has_a_value(half: Property) -> ex.Some:
    return ex.Some(half, _anything(half))


def _anything(half: Property) -> ex.Filler:
    return ex.ANY_LITERAL if isinstance(half, DataProperty) else ex.THING


def _maxima(
    axiom: ax.SubClassOf | ax.EquivalentClasses,
) -> Iterator[tuple[ex.ClassExpression, ex.Cardinality]]:
    """The limits on all values of a property that an axiom sets outright, each with the class it is for."""
    if isinstance(axiom, ax.SubClassOf):
        sides = [(axiom.sub, axiom.sup)]
    else:
        sides = [(axiom.operands[0], axiom.operands[-1]), (axiom.operands[-1], axiom.operands[0])]
    for sub, sup in sides:
        for part in sup.operands if isinstance(sup, ex.And) else (sup,):
            if isinstance(part, ex.Cardinality) and part.bound != "min":
                yield from [(sub, part)] if part.filler == _anything(part.property) else []


def _read_by(axiom: ax.Axiom) -> Iterable[Property]:
    """The properties for which `_copies` looks at an axiom."""
    match axiom:
        case ax.SubClassOf() | ax.EquivalentClasses():
            return [limit.property for _, limit in _maxima(axiom)]
        case ax.Domain(described) | ax.Range(described) | ax.Characteristic(_, described):
            return [described]
        case ax.DisjointProperties(properties) | ax.HasKey(_, properties):
            return properties
        case ax.PropertyChain(links):
            return links[-1:]
        case ax.Rule(body):
            return [atom.property for atom in body if isinstance(atom, atoms.PropertyAtom)]
    return ()


def _concluded(axiom: ax.Axiom) -> Iterable[Property]:
    match axiom:
        case ax.PropertyChain(_, sup):
            return [sup]
        case ax.Rule(_, head):
            heads = (atom.property for atom in head if isinstance(atom, atoms.PropertyAtom))
            return [type(each)(each.name) for each in heads]
    return ()


def _copies(axiom: ax.Axiom, half: Property, filled: Callable[[Property], bool]) -> Iterator[ax.Axiom]:
    """What an axiom about the other half says about this one."""
    other = other_half(half)
    match axiom:
        case ax.SubClassOf() | ax.EquivalentClasses():
            for sub, limit in _maxima(axiom):
                if limit.property == other:
                    yield ax.SubClassOf(sub, ex.Cardinality("max", limit.count, half, _anything(half)))
        case ax.Domain(described, domain) if described == other and domain != has_a_value(half):
            yield ax.Domain(half, domain)
        case ax.Range(described, ex.Datatype(name)) if described == other and not is_built_in(name):
            yield ax.Range(half, ex.Class(name))  # nothing need have said that it is a class
        case ax.Characteristic("Functional" | "InverseFunctional" as trait, described) if described == other:
            yield ax.Characteristic(trait, half)
        case ax.Characteristic("Transitive", ObjectProperty() as described) if described == other:
            yield ax.PropertyChain((described, half), half)
        case ax.PropertyChain((*links, last), ObjectProperty(name, False)) if last == other:
            yield ax.PropertyChain((*links, half), DataProperty(name))
        case ax.DisjointProperties(properties) if other in properties:
            named = (each for each in properties if not (isinstance(each, ObjectProperty) and each.inverse))
            if len(halves := tuple(filter(filled, map(other_half, named)))) > 1:
                yield ax.DisjointProperties(halves)
        case ax.HasKey(keyed, properties) if other in properties:
            yield ax.HasKey(keyed, tuple(half if each == other else each for each in properties))
        case ax.Rule(body):
            for atom in body:
                if isinstance(atom, atoms.PropertyAtom) and atom.property == other:
                    yield from _with_other_kind_of_value(axiom, atom.object, filled)


def _with_other_kind_of_value(
    rule: ax.Rule, value: Term, filled: Callable[[Property], bool]
) -> Iterator[ax.Rule]:
    """A rule that only passes a value on, or compares it with others, does so with either kind."""

    def is_value_of(atom: atoms.Atom) -> bool:
        if not isinstance(atom, atoms.PropertyAtom) or atom.object != value or atom.subject == value:
            return False
        return not (isinstance(atom.property, ObjectProperty) and atom.property.inverse)

    def changed(atom: atoms.Atom) -> atoms.Atom:
        if isinstance(atom, atoms.PropertyAtom) and is_value_of(atom):
            return replace(atom, property=other_half(atom.property))
        return atom

    uses = [atom for atom in (*rule.body, *rule.head) if value in atoms.terms_of(atom)]
    copy = ax.Rule(tuple(map(changed, rule.body)), tuple(map(changed, rule.head)))
    read = [each.property for each in copy.body if isinstance(each, atoms.PropertyAtom) and is_value_of(each)]
    is_literal = isinstance(read[0], DataProperty) if read else False
    fits = all(is_value_of(atom) or (is_literal and isinstance(atom, atoms.BuiltinAtom)) for atom in uses)
    if is_variable(value) and fits and all(map(filled, read)):
        yield copy
