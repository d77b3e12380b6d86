"""Turns nodes of the graph into properties, class expressions and data ranges."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Literal, TypeVar

from owlbound.model import expressions as ex
from owlbound.model.expressions import ClassExpression, DataRange, Filler, Property
from owlbound.model.terms import Term, is_blank, is_literal, is_variable, split_literal
from owlbound.read import vocabulary
from owlbound.read.limits import MAX_CARDINALITY, MAX_NESTING, MAX_SHARED_PARTS, TOO_DEEP, TOO_SHARED
from owlbound.read.mapping.kinds import Kind, Names
from owlbound.read.mapping.schema import Malformed, PastLimit, Schema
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
    """Each method raises Malformed if the node is not what was asked for."""

    def __init__(self, schema: Schema, names: Names, kinds: Mapping[Term, Kind]) -> None:
        self._schema, self._names, self._kinds = schema, names, kinds
        self.classes: dict[Term, ex.Class] = {rdfs.Resource: ex.THING}
        """The named classes met so far."""
        self.datatypes: set[Term] = set()
        self._class_nodes: dict[Term, tuple[ClassExpression, int, int]] = {}
        self._range_nodes: dict[Term, tuple[DataRange, int, int]] = {}
        self._open: set[Term] = set()
        self._deepest = self._size = self._shared = 0

    # Properties and values

    def property(self, node: Term) -> Property:
        if is_blank(node):
            return self.object_property(node)
        kind = self._kinds.get(node)
        if vocabulary.is_reserved_predicate(node) or kind not in (Kind.OBJECT, Kind.DATA):
            raise Malformed(f"{brief(node)} is neither an object property nor a data property")
        return ex.DataProperty(node) if kind is Kind.DATA else ex.ObjectProperty(node)

    def object_property(self, node: Term) -> ex.ObjectProperty:
        inversions = 0
        while is_blank(node):
            inverses = self._schema.values(node, owl.inverseOf)
            inversions += 1
            if not inverses or inversions > MAX_NESTING:
                raise Malformed("a blank node that is not the inverse of a property stands for a property")
            node = inverses[0]
        named = self.property(node)
        if not isinstance(named, ex.ObjectProperty):
            raise Malformed(f"{brief(node)} is a data property, where an object property is needed")
        return named.inverted() if inversions % 2 else named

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
        if is_literal(node) or (self._names.is_datatype(node) and not self._is_declared_class(node)):
            raise Malformed(f"{brief(node)} is not a class")
        return self.classes.setdefault(node, ex.Class(node))

    def class_list(self, head: Term) -> tuple[ClassExpression, ...]:
        return tuple(map(self.class_expression, self._schema.items(head)))

    def class_definitions(self, node: Term) -> list[ClassExpression]:
        """One expression for each constructor that the node carries."""
        parts = self._schema.parts.get(node, {})
        self._schema.used.add(node)
        if not parts.keys().isdisjoint(vocabulary.DATA_RANGE_PARTS):
            raise Malformed("a data range stands where a class is needed")
        definitions = [
            self._boolean(predicate, value)
            for predicate, values in parts.items()
            if predicate in vocabulary.BOOLEANS
            for value in values
        ]
        if not parts.keys().isdisjoint(vocabulary.RESTRICTION_PARTS):
            definitions += self._restrictions(node, parts)
        return definitions

    def _is_declared_class(self, node: Term) -> bool:
        return node in self._schema.instances[owl.Class] and not vocabulary.is_built_in_datatype(node)

    def _anonymous_class(self, node: Term) -> ClassExpression:
        definitions = self.class_definitions(node)
        if not definitions:
            raise Malformed("a blank node that describes no class stands for a class")
        return _join(ex.And, tuple(definitions), ex.THING)

    def _boolean(self, predicate: Term, value: Term) -> ClassExpression:
        match predicate:
            case owl.complementOf:
                return ex.Not(self.class_expression(value))
            case owl.intersectionOf:
                return _join(ex.And, self.class_list(value), ex.THING)
            case owl.unionOf:
                return _join(ex.Or, self.class_list(value), ex.NOTHING)
        members = tuple(map(self.individual, self._schema.items(value)))
        self._size += len(members)
        return ex.OneOf(members) if members else ex.NOTHING

    def _restrictions(self, node: Term, parts: dict[Term, list[Term]]) -> Iterator[ClassExpression]:
        if owl.onProperties in parts:
            names = self._schema.items(self._schema.one(node, owl.onProperties))
            if len(names) != 1:
                raise Malformed("a restriction is on several data properties at once")
            on = self.property(names[0])
        else:
            on = self.property(self._schema.one(node, owl.onProperty))
        if parts.keys().isdisjoint(vocabulary.RESTRICTIONS):
            raise Malformed(f"a restriction on {brief(on.name)} has no filler, value or cardinality")
        for predicate, values in parts.items():
            for value in values:
                match predicate:
                    case owl.someValuesFrom:
                        yield ex.Some(on, self.filler(on, value))
                    case owl.allValuesFrom:
                        yield ex.Only(on, self.filler(on, value))
                    case owl.hasValue:
                        yield ex.HasValue(on, self.value(on, value))
                    case owl.hasSelf:
                        yield _has_self(on, value)
                    case _ if predicate in _BOUNDS:
                        filler = self._qualifier(on, predicate, parts)
                        yield ex.Cardinality(_BOUNDS[predicate], _count(value), on, filler)

    def _qualifier(self, on: Property, bound: Term, parts: dict[Term, list[Term]]) -> Filler:
        fillers = parts.get(owl.onClass, []) + parts.get(owl.onDataRange, [])
        # Drafts of OWL 2 qualified a plain cardinality by adding owl:onClass to it.
        if bound in vocabulary.UNQUALIFIED and not (
            fillers and parts.keys().isdisjoint(vocabulary.QUALIFIED)
        ):
            return ex.ANY_LITERAL if isinstance(on, ex.DataProperty) else ex.THING
        if len(fillers) != 1:
            raise Malformed(f"{brief(bound)} needs exactly one owl:onClass or owl:onDataRange")
        return self.filler(on, fillers[0])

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
            raise Malformed("a blank node that describes no data range stands for one")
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


def _has_self(on: Property, value: Term) -> ex.HasSelf:
    is_true = is_literal(value) and split_literal(value)[0].strip() in ("true", "1")
    if not (is_true and isinstance(on, ex.ObjectProperty)):
        raise Malformed("owl:hasSelf needs an object property and the value true")
    return ex.HasSelf(on)


def _count(value: Term) -> int:
    number = is_literal(value) and re.fullmatch(r"\+?([0-9]+)(?:\.0*)?", split_literal(value)[0].strip())
    if not number:
        raise Malformed(f"the cardinality {brief(value)} is not a non-negative integer")
    digits = number[1].lstrip("0") or "0"
    if len(digits) > 20 or int(digits) > MAX_CARDINALITY:
        cause = f"the cardinality {brief(digits)} is above the limit of {MAX_CARDINALITY:,}"
        raise PastLimit(cause, clue=rf"(?s)ardinality.{{0,200}}?{digits[:20]}")
    return int(digits)
