"""Triples as RDF/XML, a syntax that cannot hold every graph."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from xml.parsers import expat

from owlbound.model.errors import OwlboundError
from owlbound.model.terms import (
    RDF,
    XSD_STRING,
    Term,
    is_blank,
    is_literal,
    is_triple_term,
    split_direction,
    split_literal,
    split_triple_term,
)

_ITS = "http://www.w3.org/2005/11/its"
_SYNTAX_NAMES = {
    RDF + name
    for names in (
        "RDF Description li about ID nodeID resource parseType datatype",
        "aboutEach aboutEachPrefix bagID annotation annotationNodeID version",
    )
    for name in names.split()
}
_UNBINDABLE = "http://www.w3.org/XML/1998/namespace", "http://www.w3.org/2000/xmlns/"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A parser would turn a carriage return into a line feed.
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"})


class UnwritableError(OwlboundError):
    """The graph has a triple that the syntax cannot spell."""


def to_rdfxml(triples: Iterable[tuple[Term, Term, Term]]) -> bytes:
    """A document that reads back as the same graph. Raises UnwritableError if there is none."""
    writer = _Writer()
    body = "".join(f"  {''.join(writer.description(*triple))}\n" for triple in triples)
    attributes = [f'xmlns:{prefix}="{_escaped(namespace)}"' for namespace, prefix in writer.prefixes.items()]
    if writer.is_version_1_2:
        attributes += [f'xmlns:its="{_ITS}"', 'its:version="2.0"', 'rdf:version="1.2"']
    root = "\n    ".join(["<rdf:RDF", *attributes])
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}>\n{body}</rdf:RDF>\n'.encode()


class _Writer:
    def __init__(self) -> None:
        self.prefixes = {RDF: "rdf"}
        self.is_version_1_2 = False
        self._blanks: dict[Term, int] = {}
        self._element = cache(self._element_name)

    def description(self, subject: Term, predicate: Term, value: Term) -> Iterator[str]:
        element = self._element(predicate)
        yield f"<rdf:Description {self._node(subject, 'about')}><{element}"
        if is_triple_term(value):
            self.is_version_1_2 = True
            yield ' rdf:parseType="Triple">'
            yield from self.description(*split_triple_term(value))
            yield f"</{element}>"
        elif is_literal(value):
            lexical, datatype, language = split_literal(value)
            yield f"{self._qualities(datatype, language)}>{_escaped(lexical)}</{element}>"
        else:
            yield f" {self._node(value, 'resource')}/>"
        yield "</rdf:Description>"

    def _node(self, term: Term, attribute: str) -> str:
        if is_blank(term):
            return f'rdf:nodeID="b{self._blanks.setdefault(term, len(self._blanks))}"'
        return f'rdf:{attribute}="{_escaped(term[1:-1])}"'

    def _qualities(self, datatype: Term, language: str) -> str:
        if not language:
            return "" if datatype == XSD_STRING else f' rdf:datatype="{_escaped(datatype[1:-1])}"'
        tag, direction = split_direction(language)
        self.is_version_1_2 |= bool(direction)
        return f' xml:lang="{_escaped(tag)}"' + (f' its:dir="{direction}"' if direction else "")

    def _element_name(self, predicate: Term) -> str:
        text = predicate[1:-1]
        if text in _SYNTAX_NAMES:
            raise UnwritableError(
                f"RDF/XML keeps the name {predicate} for itself, so it cannot be a predicate"
            )
        start = len(text)
        while start > 1 and _is_name("a" + text[start - 1]):
            start -= 1
        for cut in range(start, len(text)):
            if _is_name(text[cut]) and text[:cut] not in _UNBINDABLE:
                return f"{self.prefixes.setdefault(text[:cut], f'n{len(self.prefixes)}')}:{text[cut:]}"
        raise UnwritableError(f"the predicate {predicate} does not end in an XML name, which RDF/XML needs")


@cache
def _is_name(text: str) -> bool:
    """The editions of XML differ in this, and expat keeps to the narrower."""
    if text.isascii():
        return bool(re.fullmatch(r"[A-Za-z_][\w.-]*", text))
    try:
        expat.ParserCreate().Parse(f"<{text}/>", True)
    except (expat.ExpatError, UnicodeError):
        return False
    return True


def _escaped(text: str) -> str:
    if found := _NOT_IN_XML.search(text):
        raise UnwritableError(f"XML cannot hold the character U+{ord(found[0]):04X}, in {text[:80]!r}")
    return text.translate(_ESCAPES)
