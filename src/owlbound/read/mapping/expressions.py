"""Turns nodes of the graph into properties, class expressions and data ranges."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Literal, TypeVar

from owlbound.model import expressions as ex
from owlbound.model.expressions import ClassExpression, DataRange, Filler, Property
from owlbound.model.terms import RDF_TYPE, Term, is_blank, is_iri, is_literal, is_variable, split_literal
from owlbound.read import vocabulary
from owlbound.read.limits import MAX_CARDINALITY, MAX_NESTING, MAX_SHARED_PARTS, TOO_DEEP, TOO_SHARED
from owlbound.read.mapping.kinds import Kind, Names
from owlbound.read.mapping.schema import Malformed, Meaningless, PastLimit, Schema
from owlbound.read.vocabulary import brief, owl, rdfs

T = TypeVar("T")

_BOUNDS: dict[Term, Literal["min", "max", "exactly"]] = {
    owl.minCardinality: "min",
    owl.minQualifiedCardinality: "min",
    owl.maxCardinality: "max",
    owl.maxQualifiedCardinality: "max",
    owl.cardinality: "exactly",
    owl.qualifiedCardinality: "exactly",
}
_NO_LITERAL = ex.DataNot(ex.ANY_LITERAL)


class Expressions:
    """Each method raises Malformed if the node is not what was asked for.

    A blank node that describes no class is, as in RDFS, just some class. With `strict` it is malformed.
    """

    def __init__(self, schema: Schema, names: Names, kinds: Mapping[Term, Kind], strict: bool) -> None:
        self._schema, self._names, self._kinds, self._strict = schema, names, kinds, strict
        self.halves: list[Property] = []
        """The halves of the other kind than their property's that an axiom may give values."""
        self.reserved: set[Term] = set()
        """The reserved predicates that were used as properties."""
        self.undescribed: dict[Term, str] = {}
        """The blank nodes that were taken for some class or datatype, each with what it lacks."""
        self.classes: dict[Term, ex.Class] = {rdfs.Resource: ex.THING}
        """The named classes met so far."""
        self.datatypes: set[Term] = set()
        self._class_nodes: dict[Term, tuple[ClassExpression, int, int]] = {}
        self._range_nodes: dict[Term, tuple[DataRange, int, int]] = {}
        self._properties: dict[tuple[Term, Kind | None], Property] = {}
        self._open: set[Term] = set()
        self._deepest = self._size = self._shared = 0

    # Properties and values

    def property(self, node: Term, kind: Kind | None = None, filled: bool = True) -> Property:
        """The half of this kind, or else of the property's own. `filled`: the use may give it values."""
        if known := self._properties.get((node, kind)):
            return known
        if is_blank(node):
            return self.object_property(node)
        own = self._kinds.get(node)
        if own not in (Kind.OBJECT, Kind.DATA) or (self._strict and vocabulary.is_syntax(node)):
            raise Malformed(f"{brief(node)} is neither an object property nor a data property")
        if vocabulary.is_reserved_predicate(node):
            self.reserved.add(node)
        half = ex.DataProperty(node) if (kind or own) is Kind.DATA else ex.ObjectProperty(node)
        if kind and kind is not own:
            if node in vocabulary.BUILT_IN_PROPERTIES or vocabulary.is_syntax(node):
                raise Malformed(f"{brief(node)} is not {kind.value}")
            if filled:
                self.halves.append(half)
        else:
            self._properties[node, kind] = half
        return half

    def object_property(self, node: Term, filled: bool = True) -> ex.ObjectProperty:
        inversions = 0
        while is_blank(node):
            inverses = self._schema.values(node, owl.inverseOf)
            inversions += 1
            if not inverses or inversions > MAX_NESTING:
                raise Meaningless("a blank node that is not the inverse of a property stands for a property")
            node = inverses[0]
        return ex.ObjectProperty(self.property(node, Kind.OBJECT, filled).name, bool(inversions % 2))

    def half_with_value(self, node: Term, value: Term) -> Property:
        if is_variable(value):
            return self.property(node)
        return self.property(node, Kind.DATA if is_literal(value) else Kind.OBJECT)

    def half_with_filler(self, node: Term, filler: Term, filled: bool = True) -> Property:
        """A class is about the values that are names, and a data range about those that are literals."""
        if filler in (owl.Thing, rdfs.Resource):
            return self.property(node)
        is_mixed = is_blank(filler) and self._names.is_mixed(filler)
        kind = Kind.OBJECT if is_mixed else self._names.filler_kind(filler)
        if (
            kind is Kind.DATA
            and is_iri(filler)
            and self._is_declared_class(filler)
            and self._kinds.get(node) is Kind.OBJECT
        ):
            kind = Kind.OBJECT  # the name may also be declared a datatype
        return self.property(node, kind, filled)

    def individual(self, node: Term) -> Term:
        if is_literal(node):
            raise Malformed(f"{brief(node)} is a literal, where an individual is needed")
        return node

    def literal(self, node: Term) -> Term:
        if not (is_literal(node) or is_variable(node)):
            raise Malformed(f"{brief(node)} is not a literal")
        return node

    def value(self, of: Property, node: Term) -> Term:
        return self.literal(node) if isinstance(of, ex.DataProperty) else self.individual(node)

    def filler(self, of: Property, node: Term) -> Filler:
        return self.data_range(node) if isinstance(of, ex.DataProperty) else self.class_expression(node)

    # Classes

    def class_expression(self, node: Term) -> ClassExpression:
        self._size += 1
        if node in self.classes:
            return self.classes[node]
        if is_blank(node):
            return self._anonymous(node, self._class_nodes, self._anonymous_class)
        if is_literal(node):
            raise Meaningless(f"{brief(node)} is not a class")
        if self._names.is_datatype(node) and not self._is_declared_class(node):
            if self._strict:
                raise Malformed(f"{brief(node)} is not a class")
            return ex.Class(node)  # as in RDFS, where a datatype is a class
        return self.classes.setdefault(node, ex.Class(node))

    def class_list(self, head: Term) -> tuple[ClassExpression, ...]:
        return tuple(map(self.class_expression, self._schema.items(head)))

    def class_definitions(self, node: Term) -> list[ClassExpression]:
        """One expression for each constructor that the node carries."""
        parts = self._schema.parts.get(node, {})
        self._schema.used.add(node)
        if not vocabulary.DATA_RANGE_PARTS.isdisjoint(parts):
            self._lacks(node, "a data range stands where a class is needed")
            return []
        definitions: list[ClassExpression] = []
        for predicate, values in parts.items():
            for value in values if predicate in vocabulary.BOOLEANS else ():
                try:
                    definitions.append(self._boolean(predicate, value))
                except Meaningless as fault:
                    self._lacks(node, str(fault))
        if not vocabulary.RESTRICTION_PARTS.isdisjoint(parts):
            definitions += self._restrictions(node, parts)
        return definitions

    def _is_declared_class(self, node: Term) -> bool:
        return node in self._schema.instances[owl.Class] and not vocabulary.is_built_in_datatype(node)

    def _anonymous_class(self, node: Term) -> ClassExpression:
        definitions = self.class_definitions(node)
        if definitions:
            return _join(ex.And, tuple(definitions), ex.THING)
        self._lacks(node, "a blank node that describes no class stands for a class")
        return ex.Class(node)

    def _lacks(self, node: Term, fault: str) -> None:
        if self._strict:
            raise Malformed(fault)
        self.undescribed.setdefault(node, fault)

    def _boolean(self, predicate: Term, value: Term) -> ClassExpression:
        match predicate:
            case owl.complementOf:
                return ex.Not(self.class_expression(value))
            case owl.intersectionOf:
                return _join(ex.And, self.class_list(value), ex.THING)
            case owl.unionOf:
                return _join(ex.Or, self.class_list(value), ex.NOTHING)
        members = tuple(self._schema.items(value))
        if any(map(is_literal, members)):
            raise Meaningless("an enumeration of literals stands where a class is needed")
        self._size += len(members)
        return ex.OneOf(members) if members else ex.NOTHING

    def _restrictions(self, node: Term, parts: dict[Term, list[Term]]) -> Iterator[ClassExpression]:
        """As in the OWL 2 RL rules, each constraint of a node goes with each of its properties."""
        names = parts.get(owl.onProperty, [])
        if owl.onProperties in parts:
            names = self._schema.items(self._schema.one(node, owl.onProperties))
            if len(names) != 1:
                raise Malformed("a restriction is on several data properties at once")
        if not names:
            self._lacks(node, "a restriction has no owl:onProperty")
        elif vocabulary.RESTRICTIONS.isdisjoint(parts):
            self._lacks(node, f"a restriction on {brief(names[0])} has no filler, value or cardinality")
        for name in names:
            for predicate, values in parts.items():
                for value in values if predicate in vocabulary.RESTRICTIONS else ():
                    try:
                        yield from self._restriction(node, name, predicate, value)
                    except Meaningless as fault:
                        self._lacks(node, str(fault))

    def _restriction(self, node: Term, name: Term, predicate: Term, value: Term) -> Iterator[ClassExpression]:
        match predicate:
            case owl.someValuesFrom:
                yield self._some(name, value)
            case owl.allValuesFrom:
                on = self.half_with_filler(name, value, filled=False)
                yield ex.Only(on, self.filler(on, value))
            case owl.hasValue if name == RDF_TYPE and not self._strict:
                yield self.class_expression(value)
            case owl.hasValue:
                on = self.half_with_value(name, value)
                yield ex.HasValue(on, self.value(on, value))
            case owl.hasSelf:
                yield _has_self(self.object_property(name), value)
            case _:
                yield from self._cardinality(node, name, predicate, _count(value))

    def _some(self, name: Term, filler: Term) -> ClassExpression:
        on = self.half_with_filler(name, filler)
        some = ex.Some(on, self.filler(on, filler))
        unions = self._schema.values(filler, owl.unionOf) if self._names.is_mixed(filler) else []
        if isinstance(on, ex.DataProperty) or len(unions) != 1:
            return some
        members = self._schema.items(unions[0])
        ranges = [each for each in members if self.is_data_range(each) and not self._names.is_mixed(each)]
        options = (ex.Some(self.property(name, Kind.DATA), self.data_range(each)) for each in ranges)
        return ex.Or((some, *options)) if ranges else some

    def _cardinality(self, node: Term, name: Term, bound: Term, count: int) -> Iterator[ex.Cardinality]:
        parts = self._schema.parts[node]
        fillers = parts.get(owl.onClass, []) + parts.get(owl.onDataRange, [])
        # Drafts of OWL 2 qualified a plain cardinality by adding owl:onClass to it.
        if bound in vocabulary.UNQUALIFIED and not (
            fillers and parts.keys().isdisjoint(vocabulary.QUALIFIED)
        ):
            fillers = [owl.Thing]
        if not fillers:
            self._lacks(node, f"{brief(bound)} has no owl:onClass or owl:onDataRange")
        for filler in fillers:
            on = self.half_with_filler(name, filler, filled=_BOUNDS[bound] != "max")
            is_any = filler == owl.Thing and isinstance(on, ex.ObjectProperty)
            yield ex.Cardinality(_BOUNDS[bound], count, on, ex.THING if is_any else self.filler(on, filler))

    # Data ranges

    def is_data_range(self, node: Term) -> bool:
        return self._names.filler_kind(node) is Kind.DATA

    def data_range(self, node: Term) -> DataRange:
        self._size += 1
        if is_blank(node):
            return self._anonymous(node, self._range_nodes, self._anonymous_range)
        if node in (rdfs.Resource, owl.Thing):
            return ex.ANY_LITERAL
        return self.datatype(node)

    def datatype(self, node: Term) -> ex.Datatype:
        is_class = node in self._names.classes and not self._names.is_datatype(node)
        if is_literal(node) or is_blank(node) or is_class:
            raise Malformed(f"{brief(node)} is not a datatype")
        self.datatypes.add(node)
        return ex.Datatype(node)

    def range_definitions(self, node: Term) -> Iterator[DataRange]:
        """One data range for each constructor that the node carries."""
        parts, items = self._schema.parts.get(node, {}), self._schema.items
        self._schema.used.add(node)
        for predicate, values in parts.items():
            for value in values:
                match predicate:
                    case owl.intersectionOf:
                        yield _join(ex.DataAnd, tuple(map(self.data_range, items(value))), ex.ANY_LITERAL)
                    case owl.unionOf:
                        yield _join(ex.DataOr, tuple(map(self.data_range, items(value))), _NO_LITERAL)
                    case owl.datatypeComplementOf | owl.complementOf:
                        yield ex.DataNot(self.data_range(value))
                    case owl.oneOf:
                        literals = tuple(map(self.literal, items(value)))
                        self._size += len(literals)
                        yield ex.DataOneOf(literals) if literals else _NO_LITERAL
                    case owl.onDatatype:
                        yield self._restricted(node, value)
                    case owl.withRestrictions:
                        self._schema.one(node, owl.onDatatype)
                    case _ if predicate in vocabulary.RESTRICTION_PARTS:
                        raise Malformed("a class stands where a data range is needed")

    def _anonymous_range(self, node: Term) -> DataRange:
        definitions = tuple(self.range_definitions(node))
        if not definitions:
            self._lacks(node, "a blank node that describes no data range stands for one")
            return ex.Datatype(node)
        return _join(ex.DataAnd, definitions, ex.ANY_LITERAL)

    def _restricted(self, node: Term, base: Term) -> DataRange:
        schema = self._schema
        # Drafts of OWL 2 put the facets on the node itself.
        holders = [node] if schema.parts[node].keys() & vocabulary.FACETS else []
        if owl.withRestrictions in schema.parts[node] or not holders:
            holders += schema.items(schema.one(node, owl.withRestrictions))
        facets = []
        for holder in holders:
            parts = schema.parts.get(holder, {})
            found = [(f, self.literal(v)) for f in parts if f in vocabulary.FACETS for v in parts[f]]
            if not found:
                raise Malformed(f"a restriction of {brief(base)} has an unknown facet")
            schema.used.add(holder)
            facets += found
        datatype = self.datatype(base)
        return ex.Restricted(datatype, tuple(facets)) if facets else datatype

    # Sharing and limits

    def _anonymous(self, node: Term, done: dict[Term, tuple[T, int, int]], build: Callable[[Term], T]) -> T:
        """Builds a blank node's expression once, keeping its height and size for later uses."""
        depth = len(self._open)
        if node in done:
            expression, height, size = done[node]
            self._size += size
            self._shared += size
            if self._shared > MAX_SHARED_PARTS:
                raise PastLimit(TOO_SHARED)
            if depth + height > MAX_NESTING:
                raise PastLimit(TOO_DEEP)
            self._deepest = max(self._deepest, depth + height)
            return expression
        if node in self._open:
            raise Malformed("an expression contains itself")
        if depth >= MAX_NESTING:
            raise PastLimit(TOO_DEEP)
        outer_deepest, size_before, self._deepest = self._deepest, self._size, depth + 1
        self._open.add(node)
        try:
            expression = build(node)
        finally:
            self._open.remove(node)
        done[node] = expression, self._deepest - depth, self._size - size_before
        self._deepest = max(self._deepest, outer_deepest)
        return expression


def _join(connective: Callable[[tuple[T, ...]], T], operands: tuple[T, ...], neutral: T) -> T:
    """OWL 1 allows lists of one operand and of none."""
    if len(operands) > 1:
        return connective(operands)
    return operands[0] if operands else neutral


def _has_self(on: ex.ObjectProperty, value: Term) -> ex.HasSelf:
    is_true = is_literal(value) and split_literal(value)[0].strip() in ("true", "1")
    if not is_true:
        raise Malformed("owl:hasSelf needs the value true")
    return ex.HasSelf(on)


def _count(value: Term) -> int:
    number = is_literal(value) and re.fullmatch(r"\+?([0-9]+)(?:\.0*)?", split_literal(value)[0].strip())
    if not number:
        raise Meaningless(f"the cardinality {brief(value)} is not a non-negative integer")
    digits = number[1].lstrip("0") or "0"
    if len(digits) > 20 or int(digits) > MAX_CARDINALITY:
        cause = f"the cardinality {brief(digits)} is above the limit of {MAX_CARDINALITY:,}"
        raise PastLimit(cause, clue=rf"(?s)ardinality.{{0,200}}?{digits[:20]}")
    return int(digits)
