"""The restrictions that look at a whole ontology: those of OWL 2 DL, and the one that EL adds.

Sources: OWL 2 Structural Specification, section 11, and OWL 2 Profiles, section 2.2.6.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from owlbound.datatypes.ranges.regions import UnsupportedRangeError, membership
from owlbound.datatypes.values import OWL_DATATYPES, is_ill_typed
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.graphs import components, reachable
from owlbound.model.knowledge import Signature
from owlbound.model.terms import Term, is_blank
from owlbound.syntax.grammars import Parts, Reason, datatype_in
from owlbound.syntax.manchester import render, shorten

_NEEDS_SIMPLE = ("Functional", "InverseFunctional", "Irreflexive", "Asymmetric")
_NEEDS_NAMES = (
    ax.SameIndividual | ax.DifferentIndividuals | ax.NegativePropertyAssertion | ex.OneOf | ex.HasValue
)


class Restrictions:
    def __init__(
        self, axioms: Collection[ax.Axiom], prefixes: Mapping[str, str], signature: Signature
    ) -> None:
        self._prefixes, self._signature = prefixes, signature
        # A property and its inverse are alike in simplicity and in order, so these graphs are over names.
        self._above: defaultdict[Term, list[Term]] = defaultdict(list)
        self._ranges: defaultdict[Term, list[ex.Filler]] = defaultdict(list)
        self._definitions: Counter[Term] = Counter()
        defined_from: defaultdict[Term, list[Term]] = defaultdict(list)
        order: defaultdict[Term, list[Term]] = defaultdict(list)
        composite = {ex.TOP_OBJECT_PROPERTY.name, ex.BOTTOM_OBJECT_PROPERTY.name}
        for axiom in axioms:
            for sub, sup in _inclusions(axiom):
                self._above[sub.name].append(sup.name)
                order[sub.name].append(sup.name)
            match axiom:
                case ax.Characteristic("Transitive", property):
                    composite.add(property.name)
                case ax.PropertyChain(links, sup) if len(links) > 1:
                    composite.add(sup.name)
                    for link in _must_come_first(axiom):
                        order[link.name].append(sup.name)
                case ax.Range(ex.ObjectProperty(name, inverse=False), filler) if filler != ex.THING:
                    self._ranges[name].append(filler)
                case ax.DatatypeDefinition(datatype, definition):
                    self._definitions[datatype.name] += 1
                    used = (part.name for part in ax.walk(definition) if isinstance(part, ex.Datatype))
                    defined_from[datatype.name].extend(used)
        self._not_simple = reachable(composite, self._above)
        self._order_cycles = components(order)
        cycles = components(defined_from)
        self._circular = {
            name for name, used in defined_from.items() if any(cycles[name] == cycles[each] for each in used)
        }
        self._inherited: dict[Term, dict[ex.Filler, None]] = {}

    def outside_dl(self, axiom: ax.Axiom, parts: Parts) -> Reason:
        return next(self._faults(axiom, parts), None)

    def outside_el(self, axiom: ax.Axiom) -> Reason:
        """The last link of a chain must already have every range of the property that the chain implies."""
        if isinstance(axiom, ax.PropertyChain) and len(axiom.links) > 1 and self._ranges:
            last = axiom.links[-1].name
            for filler in self._all_ranges(axiom.sup.name):
                if filler not in self._all_ranges(last):
                    return (
                        f"the last link {self._name(last)} lacks the range {render(filler, self._prefixes)}"
                    )
        return None

    def _all_ranges(self, name: Term) -> dict[ex.Filler, None]:
        if name not in self._inherited:
            above = sorted(reachable([name], self._above))
            self._inherited[name] = {filler: None for sup in above for filler in self._ranges.get(sup, ())}
        return self._inherited[name]

    def _name(self, term: Term) -> str:
        return shorten(term, self._prefixes)

    def _faults(self, axiom: ax.Axiom, parts: Parts) -> Iterator[str]:
        match axiom:
            case ax.Rule():
                yield "a SWRL rule"
            case ax.Unsupported():
                yield "not an OWL 2 axiom"
            case ax.PropertyChain(_, sup):
                for link in _must_come_first(axiom):
                    if self._order_cycles[link.name] == self._order_cycles[sup.name]:
                        yield f"an irregular chain: {self._name(link.name)} depends on {self._name(sup.name)}"
            case ax.DatatypeDefinition(ex.Datatype(name)):
                if name in OWL_DATATYPES or self._definitions[name] > 1:
                    yield f"the datatype {self._name(name)} has another definition"
                if name in self._circular:
                    yield f"the datatype {self._name(name)} is defined in terms of itself"
            case ax.SubPropertyOf(sub, ex.TOP_DATA_PROPERTY) if sub != ex.TOP_DATA_PROPERTY:
                return
            case ax.Characteristic("InverseFunctional", ex.DataProperty()):
                yield "an inverse-functional data property"
        if isinstance(axiom, ax.PropertyChain) and isinstance(axiom.sup, ex.DataProperty):
            yield "a chain that ends in a data property"
        for part in parts:
            if isinstance(part, ex.Property) and self._signature.is_second_half(part):
                yield f"{self._name(part.name)} is used as two kinds of property"
            if isinstance(part, str | ex.Datatype):
                if fault := self._name_fault(part):
                    yield fault
            elif not isinstance(part, ex.Class | ex.ObjectProperty):
                yield from self._part_faults(part)

    def _name_fault(self, part: str | ex.Datatype) -> Reason:
        if part == ex.TOP_DATA_PROPERTY.name:
            return "owl:topDataProperty other than as a superproperty"
        datatype = datatype_in(part)
        if datatype is None:
            return None
        if datatype in OWL_DATATYPES:
            return "an ill-typed literal" if isinstance(part, str) and is_ill_typed(part) else None
        if datatype not in self._definitions:
            return f"the datatype {self._name(datatype)} is outside the OWL 2 datatype map"
        return f"a literal of the defined datatype {self._name(datatype)}" if isinstance(part, str) else None

    def _part_faults(self, part: object) -> Iterator[str]:
        for property in _must_be_simple(part):
            if isinstance(property, ex.ObjectProperty) and property.name in self._not_simple:
                yield f"{self._name(property.name)} is not a simple property"
        if isinstance(part, _NEEDS_NAMES) and any(isinstance(t, str) and is_blank(t) for t in ax.walk(part)):
            yield "an anonymous individual where a name is needed"
        if isinstance(part, ex.Restricted):
            try:
                membership([part])
            except UnsupportedRangeError:
                yield f"a facet that does not fit {self._name(part.datatype.name)}"


def _inclusions(axiom: ax.Axiom) -> Iterator[tuple[ex.Property, ex.Property]]:
    match axiom:
        case ax.SubPropertyOf(sub, sup) | ax.PropertyChain((sub,), sup):
            yield sub, sup
        case ax.EquivalentProperties(operands):
            yield from pairwise(operands + operands[:1])
        case ax.InverseProperties(left, right):
            yield from ((left, right), (right, left))


def _must_come_first(chain: ax.PropertyChain) -> tuple[ex.Property, ...]:
    """The links that a regular order must put strictly before the implied property."""
    links, sup = chain.links, chain.sup
    if len(links) < 2 or sup == ex.TOP_OBJECT_PROPERTY or links == (sup, sup):
        return ()
    return links[1:] if links[0] == sup else links[:-1] if links[-1] == sup else links


def _must_be_simple(part: object) -> tuple[ex.Property, ...]:
    if isinstance(part, ex.Cardinality | ex.HasSelf):
        return (part.property,)
    if isinstance(part, ax.Characteristic) and part.trait in _NEEDS_SIMPLE:
        return (part.property,)
    return part.operands if isinstance(part, ax.DisjointProperties) else ()
