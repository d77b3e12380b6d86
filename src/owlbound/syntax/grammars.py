"""The grammars of OWL 2 EL, QL and RL (OWL 2 Profiles, sections 2.2, 3.2 and 4.2).

Each check gives the first reason why an axiom is outside the grammar, or None.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from owlbound.datatypes.numerals import DECIMAL, INTEGER, RATIONAL, REAL
from owlbound.datatypes.times import DATE_TIME, DATE_TIME_STAMP
from owlbound.datatypes.values import OWL_DATATYPES
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.terms import RDF, RDFS, XSD, Term, split_literal
from owlbound.syntax.manchester import shorten

Reason = str | None
Parts = Sequence[object]
"""Everything inside an axiom, as `walk` gives it."""

_EL_AND_QL_DATATYPES = {
    *(f"<{RDFS}Literal>", f"<{RDF}PlainLiteral>", f"<{RDF}XMLLiteral>"),
    *(REAL, RATIONAL, DECIMAL, INTEGER, f"<{XSD}nonNegativeInteger>", DATE_TIME, DATE_TIME_STAMP),
    *(f"<{XSD}{name}>" for name in ("string", "normalizedString", "token", "Name", "NCName", "NMTOKEN")),
    *(f"<{XSD}{name}>" for name in ("hexBinary", "base64Binary", "anyURI")),
}
_NOT_EL_OR_QL_DATATYPES = OWL_DATATYPES - _EL_AND_QL_DATATYPES
_NOT_RL_DATATYPES = frozenset({REAL, RATIONAL})
TOP_AND_BOTTOM = {
    property.name
    for property in (
        ex.TOP_OBJECT_PROPERTY,
        ex.BOTTOM_OBJECT_PROPERTY,
        ex.TOP_DATA_PROPERTY,
        ex.BOTTOM_DATA_PROPERTY,
    )
}

_NAMES: dict[type, str] = {
    ex.And: "an intersection",
    ex.Or: "a union",
    ex.Not: "a complement",
    ex.OneOf: "an enumeration of individuals",
    ex.Some: "an existential restriction",
    ex.Only: "a universal restriction",
    ex.HasValue: "a value restriction",
    ex.HasSelf: "a self restriction",
    ex.Cardinality: "a cardinality restriction",
    ex.Restricted: "a datatype with facets",
    ex.DataOr: "a union of data ranges",
    ex.DataNot: "a complement of a data range",
    ex.DataOneOf: "an enumeration of literals",
    ax.DisjointUnion: "a disjoint union",
    ax.HasKey: "a key",
    ax.PropertyChain: "a property chain",
    ax.DisjointProperties: "disjoint properties",
    ax.InverseProperties: "inverse properties",
    ax.NegativePropertyAssertion: "a negative assertion",
    ax.SameIndividual: "an equality of individuals",
    ax.Rule: "a SWRL rule",
    ax.Unsupported: "not an OWL 2 axiom",
}
_NEVER = {ax.DisjointUnion, ax.Rule, ax.Unsupported, ex.Restricted, ex.DataOr, ex.DataNot}
_NEVER_IN_EL = _NEVER | {ex.Or, ex.Not, ex.Only, ex.Cardinality, ax.DisjointProperties, ax.InverseProperties}
_NEVER_IN_QL = (
    _NEVER
    | {ex.Or, ex.OneOf, ex.Only, ex.HasValue, ex.HasSelf, ex.Cardinality, ex.DataOneOf}
    | {ax.HasKey, ax.PropertyChain, ax.NegativePropertyAssertion, ax.SameIndividual}
)
_NEVER_IN_RL = _NEVER | {ex.HasSelf, ex.DataOneOf}


def outside_el(axiom: ax.Axiom, parts: Parts) -> Reason:
    match axiom:
        case ax.Characteristic(trait, ex.ObjectProperty()) if trait not in ("Reflexive", "Transitive"):
            return _trait(axiom)
    for part in parts:
        if isinstance(part, ex.ObjectProperty) and part.inverse:
            return "an inverse property"
        if isinstance(part, ex.OneOf) and len(part.individuals) != 1:
            return "an enumeration of other than one individual"
        if isinstance(part, ex.DataOneOf) and len(part.literals) != 1:
            return "an enumeration of other than one literal"
    return _forbidden(parts, _NEVER_IN_EL, _NOT_EL_OR_QL_DATATYPES) or _anonymous(parts)


def outside_ql(axiom: ax.Axiom, parts: Parts) -> Reason:
    if reason := _forbidden(parts, _NEVER_IN_QL, _NOT_EL_OR_QL_DATATYPES) or _anonymous(parts):
        return reason
    match axiom:
        case ax.SubClassOf(sub, sup):
            return _ql_subclass(sub) or _ql_superclass(sup)
        case ax.EquivalentClasses(operands) | ax.DisjointClasses(operands):
            return _first(_ql_subclass, operands)
        case ax.Domain(_, filler) | ax.Range(ex.ObjectProperty(), filler):
            return _ql_superclass(filler)
        case ax.Characteristic("Functional" | "InverseFunctional" | "Transitive"):
            return _trait(axiom)
        case ax.ClassAssertion(expression) if not isinstance(expression, ex.Class):
            return "an assertion of a class expression"
    return None


def outside_rl(axiom: ax.Axiom, parts: Parts) -> Reason:
    if reason := _forbidden(parts, _NEVER_IN_RL, _NOT_RL_DATATYPES):
        return reason
    for part in parts:
        if isinstance(part, str) and part in TOP_AND_BOTTOM:
            return f"the property {shorten(part, {})}"
    match axiom:
        case ax.SubClassOf(sub, sup):
            return _rl_subclass(sub) or _rl_superclass(sup)
        case ax.EquivalentClasses(operands):
            return _first(_rl_equivalent, operands)
        case ax.DisjointClasses(operands):
            return _first(_rl_subclass, operands)
        case ax.HasKey(expression):
            return _rl_subclass(expression)
        case ax.ClassAssertion(ex.THING):
            return None  # this is how an individual is declared
        case ax.Domain(_, filler) | ax.Range(ex.ObjectProperty(), filler) | ax.ClassAssertion(filler):
            return _rl_superclass(filler)
        case ax.Characteristic("Reflexive"):
            return _trait(axiom)
    return None


def datatype_in(part: object) -> Term | None:
    """The datatype that a part names, or that it carries as a typed literal."""
    if isinstance(part, ex.Datatype):
        return part.name
    if isinstance(part, str) and part.startswith('"') and part.endswith(">"):
        return split_literal(part)[1]
    return None


def _forbidden(parts: Parts, kinds: set[Any], datatypes: frozenset[Term]) -> Reason:
    for part in parts:
        if type(part) in kinds:
            return _NAMES[type(part)]
        if (datatype := datatype_in(part)) and datatype in datatypes:
            return f"the datatype {shorten(datatype, {})}"
    return None


def _anonymous(parts: Parts) -> Reason:
    found = any(isinstance(part, str) and part.startswith("_:") for part in parts)
    return "an anonymous individual" if found else None


def _trait(axiom: ax.Characteristic) -> str:
    trait = axiom.trait.replace("eF", "e-f").lower()
    return f"{'an' if trait[0] in 'ai' else 'a'} {trait} property"


def _first(check: Callable[[ex.Filler], Reason], operands: Iterable[ex.Filler]) -> Reason:
    return next(filter(None, map(check, operands)), None)


def _misplaced(expression: ex.Filler, place: str) -> str:
    return f"{'owl:Thing' if expression == ex.THING else _NAMES[type(expression)]} {place}"


def _ql_subclass(expression: ex.Filler) -> Reason:
    match expression:
        case ex.Class() | ex.Some(ex.DataProperty()) | ex.Some(_, ex.THING):
            return None
        case ex.Some():
            return "a qualified existential restriction as a subclass"
    return _misplaced(expression, "as a subclass")


def _ql_superclass(expression: ex.Filler) -> Reason:
    match expression:
        case ex.And(operands):
            return _first(_ql_superclass, operands)
        case ex.Not(operand):
            return _ql_subclass(operand)
        case ex.Some(ex.ObjectProperty(), filler) if not isinstance(filler, ex.Class):
            return "an existential restriction to a class expression"
    return None


def _rl_subclass(expression: ex.Filler) -> Reason:
    match expression:
        case ex.Class() if expression != ex.THING:
            return None
        case ex.OneOf() | ex.HasValue() | ex.Some(ex.DataProperty()) | ex.Some(_, ex.THING):
            return None
        case ex.Some(_, filler):
            return _rl_subclass(filler)
        case ex.And(operands) | ex.Or(operands):
            return _first(_rl_subclass, operands)
    return _misplaced(expression, "as a subclass")


def _rl_superclass(expression: ex.Filler) -> Reason:
    match expression:
        case ex.Class() if expression != ex.THING:
            return None
        case ex.HasValue() | ex.Only(ex.DataProperty()):
            return None
        case ex.And(operands):
            return _first(_rl_superclass, operands)
        case ex.Not(operand):
            return _rl_subclass(operand)
        case ex.Only(_, filler):
            return _rl_superclass(filler)
        case ex.Cardinality("max", 0 | 1, property, filler):
            return (
                None if isinstance(property, ex.DataProperty) or filler == ex.THING else _rl_subclass(filler)
            )
        case ex.Cardinality():
            return "a cardinality restriction other than max 0 or max 1"
    return _misplaced(expression, "as a superclass")


def _rl_equivalent(expression: ex.Filler) -> Reason:
    if isinstance(expression, ex.And):
        return _first(_rl_equivalent, expression.operands)
    if isinstance(expression, ex.Class | ex.HasValue) and expression != ex.THING:
        return None
    return _misplaced(expression, "in an equivalence")
