"""Parses OWL 2 functional syntax, with DL-safe rules, one axiom at a time."""

import re

from owlbound.model.errors import InputError
from owlbound.model.terms import Term
from owlbound.read.access.files import File, line_at
from owlbound.read.document import Document
from owlbound.read.limits import MAX_NESTING, TOO_DEEP
from owlbound.read.parsers.owl.structure import Node, Translator
from owlbound.read.parsers.owl.writer import STRING, Invalid, Writer

_IRI = r"<[^<>\n]*>"
_NAME = r'(?:[^\s()<>"=\\#^@]|\\.)(?:[^\s()<>"=\\]++|\\.)*+'
_TOKEN = re.compile(
    rf"""(?:\s++|\#.*+)*+(?:
      (?P<close>\))
    | (?P<prefix>Prefix\s*\(\s*(?P<label>[^\s:()]*):\s*=\s*(?P<namespace>{_IRI})\s*\))
    | (?P<open>[A-Za-z]*+)\s*+\(
    | (?P<literal>(?P<string>{STRING})(?:\s*\^\^\s*(?P<datatype>{_IRI}|{_NAME})|\s*@(?P<language>[\w-]+))?)
    | (?P<name>{_IRI}|{_NAME})
    | (?P<other>\S)
    | \Z)""",
    re.VERBOSE,
)
_AROUND_EXPRESSIONS = 6
"""Brackets that do not count as nesting: of the ontology, the axiom, a rule's parts and an inverse."""


def parse_functional(file: File) -> Document:
    writer = Writer(file)
    write_functional(file, writer)
    return writer.document()


def write_functional(file: File, writer: Writer, ontology: Term | None = None) -> None:
    """`ontology` is the one that a text without an ontology IRI belongs to."""
    text = file.text()
    parser = _Parser(writer, Translator(writer, ontology))
    try:
        parser.parse(text)
    except Invalid as fault:
        raise InputError(str(fault), file.name, line_at(text, parser.position)) from None


class _Parser:
    def __init__(self, writer: Writer, translator: Translator) -> None:
        self._writer, self._translator = writer, translator
        self.position = 0
        """Where the token or the axiom in hand begins."""
        self._open: list[tuple[Node, int]] = []
        self._names: dict[str, Term] = {}
        self._header: list[Term] | None = None
        """The ontology's names, while they are being read."""
        self._finished = False

    def parse(self, text: str) -> None:
        names, opened = self._names, self._open
        for token in _TOKEN.finditer(text):
            kind = token.lastgroup
            # Most tokens are names seen before and brackets inside an axiom, and none of those can be wrong.
            if len(opened) > 1:
                if kind == "name" and (name := names.get(token[kind])):
                    opened[-1][0].children.append(name)
                    continue
                if kind == "close" and len(opened) > 2:
                    node, _ = opened.pop()
                    opened[-1][0].children.append(node)
                    continue
            if kind is None:
                break
            self.position = token.start(kind)
            if opened:
                self._inside(kind, token)
            else:
                self._outside(kind, token)
        if not self._finished:
            raise Invalid("the file ends before the ontology does")

    def _outside(self, kind: str, token: re.Match[str]) -> None:
        if self._finished:
            raise Invalid(f"{token[kind][:80] or '('} comes after the end of the ontology")
        if kind == "prefix":
            self._writer.prefixes[token["label"]] = self._writer.iri(token["namespace"][1:-1])[1:-1]
        elif token["open"] == "Ontology":
            self._open.append((Node("Ontology", []), self.position))
            self._header = []
        else:
            raise Invalid(f"expected Prefix(name:=<IRI>) or Ontology(, but found {token[kind][:80] or '('}")

    def _inside(self, kind: str, token: re.Match[str]) -> None:
        if self._header is not None:
            if kind == "name":
                self._header.append(self._name(token[kind]))
                return
            self._translator.header(self._header)
            self._header = None
        if kind == "open":
            if len(self._open) > MAX_NESTING + _AROUND_EXPRESSIONS:
                raise Invalid(TOO_DEEP)
            self._open.append((Node(token[kind], []), self.position))
        elif kind == "close":
            self._close()
        elif kind == "name" and len(self._open) > 1:
            self._open[-1][0].children.append(self._name(token[kind]))
        elif kind == "literal" and len(self._open) > 1:
            datatype = token["datatype"] and self._name(token["datatype"])
            self._open[-1][0].children.append(
                self._writer.quoted(token["string"], datatype, token["language"])
            )
        else:
            raise Invalid(
                "a string is not closed" if token[kind] == '"' else f"{token[kind][:80]} is out of place"
            )

    def _close(self) -> None:
        node, start = self._open.pop()
        if self._open:
            self.position = start
            self._translator.statement(node)
        else:
            self._finished = True

    def _name(self, text: str) -> Term:
        if text not in self._names:
            if not (":" in text or text.startswith("<") or text.isdigit()):
                raise Invalid(f"{text[:80]} is neither an IRI nor a prefixed name")
            self._names[text] = text if text.isdigit() else self._writer.name(text)
        return self._names[text]
