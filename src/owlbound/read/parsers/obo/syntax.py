r"""Cuts an OBO file into frames and clauses.

>>> clause = Clause("def", r'"A \"saw\"." [PMID:1 "A book"] {source="x"} ! remark', 7)
>>> clause.quoted(), clause.references(), clause.qualifiers
('A "saw".', [('PMID:1', 'A book')], [('source', 'x')])
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from owlbound.model.errors import InputError
from owlbound.read.access.files import File
from owlbound.read.parsers.owl.writer import Invalid

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_QUALIFIER = rf'\s*([^\s={{}},"]++)\s*=\s*({_STRING}|[^\s{{}},"]++)\s*,?'
_QUALIFIERS = re.compile(rf"(?<!\S)\{{((?:{_QUALIFIER})++)\s*\}}\s*\Z")
_BEFORE_COMMENT = re.compile(rf'(?:[^"\\!]++|\\.?|{_STRING}|"|(?<=\S)!)*+')
_QUOTED = re.compile(rf"\s*({_STRING})")
_WORD = re.compile(r'\s*((?:[^\s\\"\[]|\\.)(?:[^\s\\]++|\\.)*+)')
_LIST = re.compile(rf'\s*\[((?:[^"\\\]]++|\\.|{_STRING})*+)\]')
_REFERENCE = re.compile(rf'\s*((?:[^,"\\{{]++|\\.)++)({_STRING})?\s*(?:\{{(?:[^"}}]|{_STRING})*+\}})?\s*,?')
_HEADING = re.compile(r"\[(\w+)\]\s*(?:!.*)?")
_TAG = re.compile(r"([\w.-]+)\s*:(.*)")
_ESCAPES = {"n": "\n", "t": "\t", "W": " "}


def unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), text) if "\\" in text else text


class Clause:
    """One line. Its methods take the value apart from left to right."""

    def __init__(self, tag: str, value: str, line: int) -> None:
        self.tag, self.line = tag, line
        if "!" in value:
            value = next(_BEFORE_COMMENT.finditer(value))[0]
        self.qualifiers: list[tuple[str, str]] = []
        if "{" in value and (block := _QUALIFIERS.search(value)):
            pairs = re.findall(_QUALIFIER, block[1])
            self.qualifiers = [
                (key, unescaped(text[1:-1] if text[0] == '"' else text)) for key, text in pairs
            ]
            value = value[: block.start()]
        self._value, self._position = value.strip(), 0

    @property
    def text(self) -> str:
        """The whole value."""
        return unescaped(self._value)

    def _take(self, pattern: re.Pattern[str]) -> str | None:
        found = pattern.match(self._value, self._position)
        if found:
            self._position = found.end()
        return found and found[1]

    def optional_word(self) -> str | None:
        word = self._take(_WORD)
        return word and unescaped(word)

    def word(self) -> str:
        if not (word := self.optional_word()):
            raise Invalid(f"{self.tag} lacks an identifier")
        return word

    def words(self) -> list[str]:
        return [self.word(), *iter(self.optional_word, None)]

    def optional_quoted(self) -> str | None:
        quoted = self._take(_QUOTED)
        return quoted and unescaped(quoted[1:-1])

    def quoted(self) -> str:
        if (text := self.optional_quoted()) is None:
            raise Invalid(f"{self.tag} needs a text in quotes")
        return text

    def truth(self) -> bool:
        if self.text.lower() not in ("true", "false"):
            raise Invalid(f"{self.tag} must be true or false")
        return self.text.lower() == "true"

    def references(self) -> list[tuple[str, str]]:
        """The cross-references in square brackets, each with its description or the empty text."""
        return _references(self._take(_LIST) or "")

    def reference(self) -> tuple[str, str]:
        """The whole value as one cross-reference."""
        name, _, description = self._value.partition(' "')
        return unescaped(name.strip()), unescaped(description.removesuffix('"'))


def _references(text: str) -> list[tuple[str, str]]:
    pairs = ((name.strip(), description[1:-1]) for name, description in _REFERENCE.findall(text))
    return [(unescaped(name), unescaped(description)) for name, description in pairs if name]


@dataclass
class Frame:
    kind: str
    """Term, Typedef or Instance. The header has the empty text."""
    line: int
    clauses: list[Clause] = field(default_factory=list)

    def all(self, tag: str) -> list[Clause]:
        return [clause for clause in self.clauses if clause.tag == tag]

    def text(self, tag: str) -> str | None:
        return next((clause.text for clause in self.clauses if clause.tag == tag), None)


def frames(file: File) -> Iterator[Frame]:
    """The header, and then each frame."""
    frame = Frame("", 1)
    for number, line in enumerate(file.text().split("\n"), 1):
        line = line.strip()
        if not line or line[0] == "!":
            continue
        if clause := _TAG.fullmatch(line):
            frame.clauses.append(Clause(clause[1], clause[2], number))
        elif heading := _HEADING.fullmatch(line):
            yield frame
            frame = Frame(heading[1], number)
        else:
            raise InputError(f"invalid OBO: expected a tag and a colon in {line[:60]!r}", file.name, number)
    yield frame
