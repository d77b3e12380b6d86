"""Short ways to write literals and data ranges."""

from owlbound.model.expressions import Datatype, Restricted
from owlbound.model.terms import OWL, RDF, RDFS, XSD, literal

NAMESPACES = {"real": OWL, "rational": OWL, "Literal": RDFS, "other": "urn:test:"} | dict.fromkeys(
    ["PlainLiteral", "langString", "XMLLiteral", "langRange"], RDF
)


def name(local):
    return f"<{NAMESPACES.get(local, XSD)}{local}>"


def lit(text):
    """`int 4` is "4"^^xsd:int, and a term stays as it is."""
    if text[0] in '"<':
        return text
    datatype, _, lexical = text.partition(" ")
    return literal(lexical, name(datatype))


def datatype(local, **facets):
    if not facets:
        return Datatype(name(local))
    values = {
        facet: f"integer {value}" if isinstance(value, int) else value for facet, value in facets.items()
    }
    return Restricted(
        Datatype(name(local)), tuple((name(facet), lit(value)) for facet, value in values.items())
    )


def pattern(regex, local="string", **facets):
    return datatype(local, pattern=literal(regex), **facets)
