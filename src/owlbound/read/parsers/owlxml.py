"""Parses OWL/XML, whose elements are the nodes of functional syntax."""

from dataclasses import dataclass, field
from xml.parsers import expat

from owlbound.model.errors import InputError
from owlbound.model.terms import XSD_STRING
from owlbound.read.document import Document
from owlbound.read.files import File
from owlbound.read.limits import MAX_NESTING, TOO_DEEP
from owlbound.read.parsers.structure import ENTITIES, Node, Translator, Tree
from owlbound.read.parsers.writer import Invalid, Writer
from owlbound.read.parsers.xml import run_expat

_AROUND_EXPRESSIONS = 7
"""Elements that do not count as nesting: the ontology, the axiom, a rule's parts and the leaves."""
_WITH_TEXT = ("Literal", "IRI", "AbbreviatedIRI", "Import")


@dataclass
class _Element:
    name: str
    attributes: dict[str, str]
    line: int
    base: str
    children: list[Tree] = field(default_factory=list)
    text: list[str] = field(default_factory=list)

    def required(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise Invalid(f"<{self.name}> lacks its attribute {attribute}")
        return self.attributes[attribute]


def parse_owlxml(file: File, data: bytes) -> Document:
    """`data` is UTF-8, with its entities expanded."""
    parser = _Parser(Writer(file))
    try:
        run_expat(parser.expat, data, file.name)
    except Invalid as fault:
        raise InputError(str(fault), file.name, parser.line) from None
    return parser.writer.document()


class _Parser:
    def __init__(self, writer: Writer) -> None:
        self.writer, self._translator = writer, Translator(writer)
        self.line = 1
        self._open: list[_Element] = []
        self.expat = expat.ParserCreate()
        self.expat.buffer_text = True
        self.expat.StartElementHandler, self.expat.EndElementHandler = self._start, self._end
        self.expat.CharacterDataHandler = lambda text: self._open[-1].text.append(text)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.line, writer = self.expat.CurrentLineNumber, self.writer
        if len(self._open) > MAX_NESTING + _AROUND_EXPRESSIONS:
            raise Invalid(TOO_DEEP)
        if self._open:
            writer.base = self._open[-1].base
        if base := attributes.get("xml:base", None if self._open else attributes.get("ontologyIRI")):
            writer.base = writer.iri(base)[1:-1]
        if not self._open:
            names = [attributes[key] for key in ("ontologyIRI", "versionIRI") if key in attributes]
            self._translator.header(list(map(writer.iri, names)))
        self._open.append(_Element(tag.rpartition(":")[2], attributes, self.line, writer.base))

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        self.line, self.writer.base = element.line, element.base
        text = "".join(element.text)
        if element.children if element.name in _WITH_TEXT else text.strip():
            raise Invalid(f"<{element.name[:80]}> mixes text and elements")
        if len(self._open) > 1:
            self._open[-1].children += self._trees(element, text)
        elif element.name == "Prefix":
            self.writer.prefixes[element.required("name")] = self.writer.iri(element.required("IRI"))[1:-1]
        elif element.name == "Import":
            self._translator.statement(Node("Import", [self.writer.iri(text.strip())]))
        elif self._open:
            self._translator.statement(self._node(element))

    def _trees(self, element: _Element, text: str) -> list[Tree]:
        writer, attributes = self.writer, element.attributes
        match element.name:
            case "Literal":
                datatype = (
                    writer.iri(attributes["datatypeIRI"]) if "datatypeIRI" in attributes else XSD_STRING
                )
                return [writer.literal(text, datatype, attributes.get("xml:lang", ""))]
            case "IRI":
                return [writer.iri(text.strip())]
            case "AbbreviatedIRI":
                return [writer.abbreviated(text.strip())]
            case "AnonymousIndividual":
                return [writer.anonymous(element.required("nodeID"))]
            case "FacetRestriction":
                return [writer.iri(element.required("facet")), *element.children]
        return [self._node(element)]

    def _node(self, element: _Element) -> Node:
        name, children = element.name, element.children
        if name in ENTITIES or name in ("Variable", "BuiltInAtom"):
            if abbreviated := element.attributes.get("abbreviatedIRI"):
                return Node(name, [self.writer.abbreviated(abbreviated), *children])
            return Node(name, [self.writer.iri(element.required("IRI")), *children])
        if name.endswith("Cardinality"):
            return Node(name, [element.required("cardinality").strip() or "nothing", *children])
        if name == "HasKey":
            objects = [child for child in children if _is(child, "ObjectProperty", "ObjectInverseOf")]
            data = [child for child in children if _is(child, "DataProperty")]
            others = [child for child in children if child not in objects + data]
            return Node(name, [*others, Node("", objects), Node("", data)])
        return Node(name, children)


def _is(tree: Tree, *names: str) -> bool:
    return isinstance(tree, Node) and tree.name in names
