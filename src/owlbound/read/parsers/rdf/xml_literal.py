"""Spells the content of an element with `rdf:parseType="Literal"` as exclusive canonical XML."""

from collections.abc import Callable
from xml.parsers.expat import XMLParserType

SEPARATOR = "\x01"
"""What expat is to put between the parts of a name. No XML document can hold it."""

_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_IN_VALUE = str.maketrans(
    {"&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;"}
)


def split_name(name: str) -> tuple[str, str, str]:
    """The namespace, the local name and the prefix."""
    namespace, local, prefix, *_ = [*name.split(SEPARATOR), ""] if SEPARATOR in name else ["", name, ""]
    return namespace, local, prefix


class XmlLiteral:
    """Takes over a parser until the open element ends, then hands its content to `finish`."""

    def __init__(self, parser: XMLParserType, finish: Callable[[str], None]) -> None:
        self._finish = finish
        self._pieces: list[str] = []
        self._scopes = [{"": "", "xml": "http://www.w3.org/XML/1998/namespace"}]
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = lambda text: self._pieces.append(text.translate(_IN_TEXT))

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        scope, names = self._scopes[-1], [tag, *(name for name in attributes if SEPARATOR in name)]
        fresh = {prefix: space for space, _, prefix in map(split_name, names) if scope.get(prefix) != space}
        self._scopes.append(scope | fresh if fresh else scope)
        written = [(f"xmlns:{prefix}".rstrip(":"), fresh[prefix]) for prefix in sorted(fresh)]
        written += [(_qualified(name), attributes[name]) for name in sorted(attributes, key=split_name)]
        listed = "".join(f' {name}="{value.translate(_IN_VALUE)}"' for name, value in written)
        self._pieces.append(f"<{_qualified(tag)}{listed}>")

    def _end(self, tag: str) -> None:
        self._scopes.pop()
        if self._scopes:
            self._pieces.append(f"</{_qualified(tag)}>")
        else:
            self._finish("".join(self._pieces))


def _qualified(name: str) -> str:
    _, local, prefix = split_name(name)
    return f"{prefix}:{local}" if prefix else local
