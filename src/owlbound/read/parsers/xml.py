"""Prepares XML for its parsers: expands its entities within limits, and words the errors of expat."""

import re
from contextlib import suppress
from xml.parsers import expat

from owlbound.model.errors import InputError
from owlbound.read.access.files import line_at
from owlbound.read.limits import MAX_ENTITY_GROWTH, MAX_ENTITY_LENGTH, MAX_NESTING

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")
_REFERENCE = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)|&([\w.:-]+);", re.DOTALL)
_PREDEFINED = {"lt", "gt", "amp", "quot", "apos"}


class _EndOfProlog(Exception):
    pass


def plain_xml(text: str, file: str) -> tuple[bytes, str]:
    """The document on the same lines but without its prolog and entities, and its root's name."""
    text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text)
    entities = _Entities(file)
    start, root = entities.read_prolog(text.encode())
    body = text.encode()[start:].decode()
    text = "\n" * text.count("\n", 0, len(text) - len(body)) + body
    return (entities.expand(text) if entities.values else text).encode(), root


def run_expat(parser: expat.XMLParserType, data: bytes, file: str) -> None:
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            cause = "the file ends before the document does"
        raise InputError(f"invalid XML: {cause}", file, error.lineno) from None


class _Entities:
    """The entities of the internal subset. External ones could leak files, and are never read."""

    def __init__(self, file: str) -> None:
        self._file = file
        self.values: dict[str, str | None] = {}
        self._lines: dict[str, int] = {}
        self._expanded: dict[str, str] = {}

    def read_prolog(self, data: bytes) -> tuple[int, str]:
        """Returns the offset after the document type declaration, and the name of the root element."""
        parser, end = expat.ParserCreate(), 0

        def declare(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
            if not is_parameter:
                self.values[name], self._lines[name] = value, parser.CurrentLineNumber

        def close() -> None:
            nonlocal end
            end = data.index(b">", parser.CurrentByteIndex) + 1
            raise _EndOfProlog

        def stop(*_: object) -> None:
            raise _EndOfProlog

        parser.EntityDeclHandler, parser.EndDoctypeDeclHandler = declare, close
        parser.StartElementHandler = stop
        with suppress(_EndOfProlog):
            run_expat(parser, data, self._file)
        root = re.compile(rb"(?:\s+|<!--.*?-->|<\?.*?\?>)*+<([^\s/>]+)", re.DOTALL).match(data, end)
        return end, root[1].decode() if root else ""

    def expand(self, text: str) -> str:
        allowance = MAX_ENTITY_GROWTH * len(text) + (1 << 20)

        def replace(found: re.Match[str]) -> str:
            nonlocal allowance
            value = self._value(found, 0)
            allowance -= len(value) - len(found[0])
            if allowance < 0:
                cause = f"entity expansion makes the document over {MAX_ENTITY_GROWTH} times as large"
                raise InputError(cause, self._file, line_at(text, found.start()))
            return value

        return _REFERENCE.sub(replace, text)

    def _value(self, found: re.Match[str], depth: int) -> str:
        name = found[1]
        if name in self._expanded:
            return self._expanded[name]
        if name not in self.values or name in _PREDEFINED:
            return found[0]
        text, length = self.values[name], 0

        def refuse(cause: str) -> InputError:
            return InputError(f"the entity &{name}; {cause}", self._file, self._lines[name])

        def replace(inner: re.Match[str]) -> str:
            nonlocal length
            value = self._value(inner, depth + 1)
            length += len(value)
            if length > MAX_ENTITY_LENGTH:
                raise refuse(f"expands to more than the limit of {MAX_ENTITY_LENGTH:,} characters")
            return value

        if text is None:
            raise refuse("is external, and external entities are never read")
        if depth > MAX_NESTING:
            raise refuse("refers to itself, or to others too deeply")
        text = _REFERENCE.sub(replace, text)
        if len(text) > MAX_ENTITY_LENGTH:
            raise refuse(f"expands to more than the limit of {MAX_ENTITY_LENGTH:,} characters")
        if "<" not in text:
            text = text.replace('"', "&quot;").replace("'", "&apos;").replace("\n", "&#10;")
        self._expanded[name] = text
        return text
