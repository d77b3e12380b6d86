"""Properties, data ranges and class expressions of OWL 2.

A restriction is about objects or about data according to the kind of its property.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from owlbound.model.terms import OWL, RDFS, Term

# Properties


@dataclass(frozen=True)
class ObjectProperty:
    name: Term
    inverse: bool = False

    def inverted(self) -> ObjectProperty:
        return ObjectProperty(self.name, not self.inverse)


@dataclass(frozen=True)
class DataProperty:
    name: Term


Property = ObjectProperty | DataProperty

# Data ranges


@dataclass(frozen=True)
class Datatype:
    name: Term


@dataclass(frozen=True)
class Restricted:
    """A datatype narrowed by pairs of a facet's IRI and a literal."""

    datatype: Datatype
    facets: tuple[tuple[Term, Term], ...]


@dataclass(frozen=True)
class DataAnd:
    operands: tuple[DataRange, ...]


@dataclass(frozen=True)
class DataOr:
    operands: tuple[DataRange, ...]


@dataclass(frozen=True)
class DataNot:
    operand: DataRange


@dataclass(frozen=True)
class DataOneOf:
    literals: tuple[Term, ...]


DataRange = Datatype | Restricted | DataAnd | DataOr | DataNot | DataOneOf

# Class expressions


@dataclass(frozen=True)
class Class:
    name: Term


@dataclass(frozen=True)
class And:
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True)
class Or:
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True)
class Not:
    operand: ClassExpression


@dataclass(frozen=True)
class OneOf:
    individuals: tuple[Term, ...]


@dataclass(frozen=True)
class Some:
    property: Property
    filler: Filler


@dataclass(frozen=True)
class Only:
    property: Property
    filler: Filler


@dataclass(frozen=True)
class HasValue:
    property: Property
    value: Term


@dataclass(frozen=True)
class HasSelf:
    property: ObjectProperty


@dataclass(frozen=True)
class Cardinality:
    """An unqualified cardinality has the filler THING or ANY_LITERAL."""

    bound: Literal["min", "max", "exactly"]
    count: int
    property: Property
    filler: Filler


ClassExpression = Class | And | Or | Not | OneOf | Some | Only | HasValue | HasSelf | Cardinality
Filler = ClassExpression | DataRange

THING = Class(f"<{OWL}Thing>")
NOTHING = Class(f"<{OWL}Nothing>")
ANY_LITERAL = Datatype(f"<{RDFS}Literal>")
TOP_OBJECT_PROPERTY = ObjectProperty(f"<{OWL}topObjectProperty>")
BOTTOM_OBJECT_PROPERTY = ObjectProperty(f"<{OWL}bottomObjectProperty>")
TOP_DATA_PROPERTY = DataProperty(f"<{OWL}topDataProperty>")
BOTTOM_DATA_PROPERTY = DataProperty(f"<{OWL}bottomDataProperty>")
