"""The text that rdflib parses, in which a number stands for each constant.

rdflib respells literals, expands tabs in strings, misreads some escapes and drops a FILTER that is a false
constant. It can do none of that to a constant that it never sees.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from pyoxigraph import Store
from rdflib.term import Identifier, Literal, Variable

from owlbound.model.errors import InputError
from owlbound.model.terms import RDF_TYPE, Term, iri
from owlbound.sparql.parsing.tokens import Token

_SCHEME = "constant:"


class Masked:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = tokens
        self._constants: list[Term] = [""]  # Numbering starts at 1, as 0 has no sign.
        self._pieces = list(self._mask())
        self.text = "".join(self._pieces)

    def term(self, parsed: Identifier) -> Term:
        """What a term of rdflib's parse tree stands for."""
        if isinstance(parsed, Variable):
            return f"?{parsed}"
        if isinstance(parsed, Literal):
            constant = self._constants[abs(int(str(parsed)))]
            return '"-' + constant[1:] if str(parsed).startswith("-") else constant
        name = str(parsed)
        return self._constants[int(name.removeprefix(_SCHEME))] if name.startswith(_SCHEME) else iri(name)

    def error(self, cause: str, near: str) -> InputError:
        """An error on the first line that has this term or keyword."""
        return InputError(cause, line=next((t.line for t in self._tokens if t.value == near), None))

    def syntax_error(self, offset: int) -> InputError:
        """rdflib blames the start of the part that it could not read, and pyoxigraph finds the very token."""
        position = _piece_at(offset, self._pieces)
        # pyoxigraph reports how far it looked, which may be the length of a keyword past the token's start.
        spaced = [piece.strip() + " " * 20 for piece in self._pieces]
        try:
            Store().query("".join(spaced))
        except SyntaxError as error:
            if place := re.match(r"error at 1:([0-9]+)", str(error)):
                position = max(position, _piece_at(int(place[1]) - 1, spaced))
        token = self._tokens[min(position, len(self._tokens) - 1)]
        cause = f"unexpected {token.text[:60]!r}"
        if position == 0:
            cause += ": expected SELECT, ASK, CONSTRUCT or DESCRIBE"
        return InputError(cause, line=token.line)

    def _mask(self) -> Iterator[str]:
        inverted = set(_negated_inverses(self._tokens))
        for position, (kind, value, _, _) in enumerate(self._tokens):
            number = len(self._constants)
            if position in inverted:
                yield ""
            elif kind == "iri" or position - 1 in inverted:
                name = RDF_TYPE if value == "a" else value
                self._constants.append("^" + name if position - 1 in inverted else name)
                yield f" <{_SCHEME}{number}>"
            elif kind == "literal":
                self._constants.append(value)
                yield f' "{number}"'
            elif kind == "number":
                # The sign stays visible, since in `?x -1` it is an operator.
                sign = value[1] if value[1] in "+-" else ""
                self._constants.append('"' + value[2:] if sign == "-" else value)
                yield f" {sign}{number}"
            else:
                yield value if value in ("*", "+", "?") else " " + value


def _piece_at(offset: int, pieces: Sequence[str]) -> int:
    return bisect_right(list(accumulate(map(len, pieces))), offset)


def _negated_inverses(tokens: Sequence[Token]) -> Iterator[int]:
    """The positions of each `^` in a negated property set, where rdflib forgets the property."""
    previous, inside = "", False
    for position, token in enumerate(tokens[:-1]):
        following = tokens[position + 1]
        if (
            token.value == "^"
            and (inside or previous == "!")
            and (following.kind == "iri" or following.value == "a")
        ):
            yield position
        if token.value == "(" and previous == "!":
            inside = True
        elif token.value == ")":
            inside = False
        previous = token.value
