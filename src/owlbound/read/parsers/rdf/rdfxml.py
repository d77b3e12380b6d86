"""Parses RDF/XML on top of expat.

pyoxigraph's parser takes a truncated file for a whole one, knows no line numbers, and refuses things that
editors write: `xml:lang=""`, text around CDATA, an empty XML literal, an `rdf:ID` that starts with a digit.
"""

from dataclasses import dataclass
from functools import cache
from itertools import count
from xml.parsers import expat

from owlbound.model.errors import InputError
from owlbound.model.terms import RDF, RDF_TYPE, Term, literal, split_direction, triple_term
from owlbound.read.access.files import File
from owlbound.read.document import Block, Document, Triple, safe_iri, safe_language
from owlbound.read.limits import MAX_NESTING, TRIPLE_TOO_DEEP
from owlbound.read.parsers.rdf.xml_literal import SEPARATOR, XmlLiteral, split_name
from owlbound.read.parsers.xml import run_expat
from owlbound.read.vocabulary import brief, rdf

_BATCH = 100_000
_XML = "http://www.w3.org/XML/1998/namespace"
_SYNTAX = {"about", "ID", "nodeID", "resource", "parseType", "datatype", "annotation", "annotationNodeID"}
_ITS = "http://www.w3.org/2005/11/its"
_OF_TEXT = {"lang", "its dir", "its version", "version"}
_NOT_NAMES = rdf(" ".join(_SYNTAX)) | rdf("RDF aboutEach aboutEachPrefix bagID")


@dataclass(slots=True)
class _Node:
    """An element whose children are properties. Only rdf:RDF has no subject."""

    subject: Term | None
    base: str
    language: str
    members: int = 0


@dataclass(slots=True)
class _Property:
    subject: Term
    predicate: Term
    base: str
    language: str
    datatype: Term | None
    statement: Term | None
    """The name that rdf:ID gives to the triple."""
    reifier: Term | None
    """What rdf:annotation says to reify the triple."""
    quoted_from: int | None = None
    """For a triple term, where the triples inside the element begin."""
    value: Term | None = None
    items: list[Term] | None = None
    """The members so far, for a collection."""


def parse_rdfxml(file: File, data: bytes) -> Document:
    """`data` is UTF-8, with its entities expanded."""
    parser = _Parser(file)
    run_expat(parser.expat, data, file.name)
    parser.flush()
    return parser.document


class _Parser:
    def __init__(self, file: File) -> None:
        self.document = Document(file.name)
        self._triples: list[Triple] = []
        self._open: list[_Node | _Property] = []
        self._outside = _Node(None, file.base, "")
        self._text: list[str] = []
        self._quoting = 0
        self._has_version = False
        self._blanks = map("_:n{}".format, count())
        self._iri, self._name = cache(_reference), cache(self._element_name)
        self._key = cache(self._attribute_key)
        self.expat = expat.ParserCreate(namespace_separator=SEPARATOR)
        self.expat.namespace_prefixes = self.expat.buffer_text = True
        self.expat.StartNamespaceDeclHandler = self._declare
        self._listen()

    def flush(self) -> None:
        self.document.blocks.append(Block.of(self._triples))
        self._triples.clear()

    def _listen(self) -> None:
        self.expat.StartElementHandler, self.expat.EndElementHandler = self._start, self._end
        self.expat.CharacterDataHandler = self._text.append

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"invalid RDF/XML: {cause}", self.document.name, self.expat.CurrentLineNumber)

    def _declare(self, prefix: str | None, namespace: str | None) -> None:
        if namespace:
            self.document.prefixes.setdefault(prefix or "", namespace)

    # Names

    def _element_name(self, tag: str) -> Term:
        namespace, local, _ = split_name(tag)
        if not namespace:
            raise self._refusal(f"{local[:80]} has no namespace")
        return safe_iri(namespace + local, self._outside.base)

    def _attribute_key(self, name: str) -> str:
        """A word for an attribute of the syntax, a term for a property, or nothing if it is to be ignored."""
        namespace, local, prefix = split_name(name)
        if namespace == _XML or (prefix or local).lower().startswith("xml"):
            return local if namespace == _XML and local in ("base", "lang") else ""
        if (namespace, local) in ((RDF, "version"), (_ITS, "dir"), (_ITS, "version")):
            return f"its {local}" if namespace == _ITS else local
        if local in _SYNTAX and (namespace == RDF or (not namespace and "annotation" not in local)):
            return local
        return RDF_TYPE if name == "type" else self._element_name(name)

    # Elements

    def _start(self, tag: str, written: dict[str, str]) -> None:
        parent = self._open[-1] if self._open else self._outside
        self._expect_no_text()
        name, base, language = self._name(tag), parent.base, parent.language
        if name == rdf.RDF and not self._open:
            written = {
                key: value
                for key, value in written.items()
                if key.startswith((_XML, _ITS)) or split_name(key)[:2] == (RDF, "version")
            }
        attributes = {self._key(key): value for key, value in written.items()}
        attributes.pop("", None)
        if "base" in attributes:
            base = self._iri(attributes.pop("base"), base)[1:-1]
        if attributes and not attributes.keys().isdisjoint(_OF_TEXT):
            language = self._language(attributes, language)
        if name in _NOT_NAMES:
            if self._open or name != rdf.RDF:
                raise self._refusal(f"{brief(name)} cannot be an element here")
            self._open.append(_Node(None, base, language))
        elif isinstance(parent, _Node) and parent.subject:
            if name == rdf.li:
                parent.members += 1
                name = f"<{RDF}_{parent.members}>"
            self._start_property(parent.subject, name, attributes, base, language)
        else:
            self._start_node(parent, name, attributes, _Node(None, base, language))

    def _language(self, attributes: dict[str, str], outer: str) -> str:
        """The language and direction in force. A direction counts only under rdf:version."""
        self._has_version |= attributes.pop("version", None) is not None
        attributes.pop("its version", None)
        tag, direction = split_direction(outer)
        tag = split_direction(safe_language(attributes.pop("lang", tag)))[0]
        direction = attributes.pop("its dir", direction)
        return f"{tag}--{direction}" if self._has_version and direction in ("ltr", "rtl") else tag

    def _start_node(
        self, parent: _Node | _Property, name: Term, attributes: dict[str, str], node: _Node
    ) -> None:
        if "about" in attributes:
            node.subject = self._iri(attributes.pop("about"), node.base)
        elif "ID" in attributes:
            node.subject = self._iri("#" + attributes.pop("ID"), node.base)
        else:
            node.subject = self._blank(attributes)
        if isinstance(parent, _Property):
            if parent.items is not None:
                parent.items.append(node.subject)
            elif parent.value or parent.datatype:
                raise self._refusal(f"{brief(parent.predicate)} has a datatype or a value already")
            else:
                parent.value = node.subject
        if name != rdf.Description:
            self._triples.append((node.subject, RDF_TYPE, name))
        self._describe(node.subject, attributes, node)
        self._open.append(node)

    def _start_property(
        self, subject: Term, name: Term, attributes: dict[str, str], base: str, language: str
    ) -> None:
        datatype = self._iri(attributes.pop("datatype"), base) if "datatype" in attributes else None
        statement = self._iri("#" + attributes.pop("ID"), base) if "ID" in attributes else None
        reifier = None
        if "annotation" in attributes:
            reifier = self._iri(attributes.pop("annotation"), base)
        elif "annotationNodeID" in attributes:
            reifier = "_:x" + attributes.pop("annotationNodeID")
        element = _Property(subject, name, base, language, datatype, statement, reifier)
        self._open.append(element)
        if not attributes:
            return
        content = attributes.pop("parseType", None)
        if datatype or (content and attributes):
            raise self._refusal(f"the attributes of {brief(name)} do not go together")
        if content is None:
            is_named = "resource" in attributes
            element.value = (
                self._iri(attributes.pop("resource"), base) if is_named else self._blank(attributes)
            )
            self._describe(element.value, attributes, element)
        elif content == "Resource":
            element.value = next(self._blanks)
            self._state(element, element.value)
            self._open[-1] = _Node(element.value, base, language)
        elif content == "Triple":
            element.quoted_from = len(self._triples)
            self._quoting += 1
            if self._quoting > MAX_NESTING:
                raise self._refusal(TRIPLE_TOO_DEEP)
        elif content.lower().endswith("collection"):
            element.items = []
        else:
            XmlLiteral(self.expat, self._end_literal)

    def _blank(self, attributes: dict[str, str]) -> Term:
        return "_:x" + attributes.pop("nodeID") if "nodeID" in attributes else next(self._blanks)

    def _describe(self, subject: Term, attributes: dict[str, str], scope: _Node | _Property) -> None:
        """States the attributes that are left, which must be properties."""
        for key, text in attributes.items():
            if key in _SYNTAX or key in _NOT_NAMES:
                raise self._refusal(f"the attribute {brief(key)} is out of place")
            value = self._iri(text, scope.base) if key == RDF_TYPE else _text_literal(text, scope.language)
            self._triples.append((subject, key, value))

    def _end_literal(self, markup: str) -> None:
        element = self._open.pop()
        assert isinstance(element, _Property)
        self._state(element, literal(markup, rdf.XMLLiteral))
        self._listen()

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        if isinstance(element, _Node):
            self._expect_no_text()
            if len(self._triples) > _BATCH and not self._quoting:
                self.flush()
        elif element.quoted_from is not None:
            self._expect_no_text()
            self._quoting -= 1
            if len(self._triples) != element.quoted_from + 1:
                raise self._refusal(f"the triple term of {brief(element.predicate)} must be one triple")
            self._state(element, triple_term(*self._triples.pop()))
        elif element.value or element.items is not None:
            self._expect_no_text()
            self._state(element, element.value or self._list(element.items or []))
        else:
            text = "".join(self._text)
            datatype = element.datatype
            self._state(
                element, literal(text, datatype) if datatype else _text_literal(text, element.language)
            )
            self._text.clear()

    def _expect_no_text(self) -> None:
        if self._text:
            if text := "".join(self._text).strip():
                raise self._refusal(
                    f'the text "{text[:40]}" is out of place; markup in a value must be escaped'
                )
            self._text.clear()

    def _list(self, items: list[Term]) -> Term:
        head = rdf.nil
        for item in reversed(items):
            cell = next(self._blanks)
            self._triples += (cell, rdf.first, item), (cell, rdf.rest, head)
            head = cell
        return head

    def _state(self, element: _Property, value: Term) -> None:
        triple = element.subject, element.predicate, value
        self._triples.append(triple)
        if element.reifier:
            self._triples.append((element.reifier, rdf.reifies, triple_term(*triple)))
        if element.statement:
            places = RDF_TYPE, rdf.subject, rdf.predicate, rdf.object
            parts = zip(places, (rdf.Statement, *triple), strict=True)
            self._triples += [(element.statement, *part) for part in parts]


def _text_literal(text: str, language: str) -> Term:
    return literal(text, language="" if language.startswith("--") else language)


def _reference(text: str, base: str) -> Term:
    return safe_iri(text.strip(), base)
