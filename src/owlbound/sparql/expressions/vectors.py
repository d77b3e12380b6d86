"""The values of an expression in many rows, read from their terms all at once where they are of one kind.

>>> Vector(['"a"@en', '"b"@en']).texts, Vector(['"a"@en', '"b"']).texts
(['a', 'b'], None)
"""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from owlbound.datatypes.numerals import INTEGER_TYPES
from owlbound.model.caching import cached_property
from owlbound.model.terms import XSD, Term, literal, split_literal
from owlbound.sparql.expressions import numeric
from owlbound.sparql.expressions.functions import FALSE, TRUE, truth

Truths = NDArray[np.int8]
NO, YES, ERROR = 0, 1, 2

IRI, BLANK, OTHER = "<", "_", "?"
"""The kinds of term besides literals, whose kind is what follows their text, from the quote on."""
SIMPLE = '"'

_TRUTH_TERMS = np.array([FALSE, TRUE, ""], object)
_NEEDS_ESCAPE = re.compile('[\x00-\x1f"\\\\\x7f\ufffe\uffff]')
_DIGITS = "[0-9]{1,40}+"
_NUMERALS = [
    rf"[+-]?{_DIGITS}",
    rf"[+-]?{_DIGITS}(?:\.{_DIGITS})?+",
    *[rf"[+-]?{_DIGITS}(?:\.{_DIGITS})?+(?:[eE][+-]?{_DIGITS})?+"] * 2,
]
_DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_CALENDARS = {
    f'"^^<{XSD}date>': _DAY,
    f'"^^<{XSD}dateTime>': _DAY + r"T[0-9]{2}:[0-9]{2}:[0-5][0-9](?:\.[0-9]{1,6})?+",
}
_OFFSET = "[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00)"


class Numerals(NamedTuple):
    type: int
    values: Any
    """A list of ints or Decimals for the exact types, and an array for the others."""


class Moments(NamedTuple):
    local: NDArray[np.datetime64]
    instants: NDArray[np.datetime64]
    zoned: bool


class Vector:
    """One value stands for all rows. Each view is None unless it fits every value."""

    def __init__(self, terms: list[Term] | None = None, size: int = 0) -> None:
        self._terms, self.size = terms, size if terms is None else len(terms)

    @staticmethod
    def of_texts(texts: list[str], kind: str = SIMPLE) -> Vector:
        vector = Vector(size=len(texts))
        vector.kind, vector.lexicals = kind, texts
        return vector

    @staticmethod
    def of_numerals(type: int, values: Any) -> Vector:
        vector = Vector(size=len(values))
        vector.kind, vector.numerals = '"^^' + numeric.DATATYPES[type], Numerals(type, values)
        return vector

    @staticmethod
    def of_truths(truths: NDArray[Any]) -> Vector:
        vector = Vector(size=len(truths))
        vector.truths = truths.astype(np.int8, copy=False)
        return vector

    @property
    def terms(self) -> list[Term]:
        """The empty term is an error."""
        if self._terms is None:
            self._terms = self._spelled()
        return self._terms

    def _spelled(self) -> list[Term]:
        given, kind = vars(self), vars(self).get("kind")
        if kind is None:
            return list(_TRUTH_TERMS[self.truths])
        if (texts := given.get("lexicals")) is not None:
            if _NEEDS_ESCAPE.search("".join(texts)):
                return [literal(text)[:-1] + kind for text in texts]
            return [f'"{text}{kind}' for text in texts]
        type, values = given["numerals"]
        if type == numeric.INTEGER:
            return [f'"{value}{kind}' for value in values]
        values = values if type == numeric.DECIMAL else values.tolist()
        return [f'"{numeric.spell(type, value)}{kind}' for value in values]

    @cached_property
    def kind(self) -> str | None:
        terms = self.terms
        kind = kind_of(terms[0])
        # No term holds a line break, so these count the terms of the kind.
        lines = "\n" + "\n".join(terms) + "\n"
        if kind[0] == '"':
            return kind if lines.count(kind + "\n") == len(terms) else None
        is_uniform = kind != OTHER and lines.count("\n" + kind) == len(terms) and "\n<<" not in lines
        return kind if is_uniform else None

    @cached_property
    def lexicals(self) -> list[str] | None:
        """What STR gives."""
        kind, terms = self.kind, self.terms
        if kind is None or kind == BLANK:
            return None
        end = -len(kind)
        texts = [term[1:end] for term in terms]
        if kind != IRI and "\\" in "".join(texts):
            return [split_literal(term)[0] for term in terms]
        return texts

    @property
    def is_text(self) -> bool:
        """Whether these are strings, with one language or none."""
        return self.kind == SIMPLE or (self.kind or "").startswith('"@')

    @property
    def texts(self) -> list[str] | None:
        return self.lexicals if self.is_text else None

    def take(self, rows: list[int]) -> Vector:
        return Vector(list(map(self.terms.__getitem__, rows)))

    @cached_property
    def numerals(self) -> Numerals | None:
        datatype = (self.kind or "")[len('"^^') :]
        type = numeric.TYPES.get(datatype)
        if type is None or not (texts := self._all_like(_NUMERALS[type])):
            return None
        if type == numeric.INTEGER:
            values, (least, most) = list(map(int, texts)), INTEGER_TYPES[datatype]
            is_bounded = datatype != numeric.DATATYPES[type]
            return (
                None
                if is_bounded and not least <= min(values) <= max(values) <= most
                else Numerals(type, values)
            )
        if type == numeric.DECIMAL:
            return Numerals(type, list(map(Decimal, texts)))
        return Numerals(type, as_floating(texts, type))

    @cached_property
    def moments(self) -> Moments | None:
        if (form := _CALENDARS.get(self.kind or "")) is None:
            return None
        try:
            if texts := self._all_like(form + "Z"):
                local = np.array([text[:-1] for text in texts], "datetime64[us]")
                return Moments(local, local, True)
            if texts := self._all_like(form):
                local = np.array(texts, "datetime64[us]")
                return Moments(local, local, False)
            if texts := self._all_like(f"{form}(?:Z|{_OFFSET})"):
                texts = [text.replace("Z", "+00:00") for text in texts]
                local, zones = (
                    np.array([text[:-6] for text in texts], "datetime64[us]"),
                    [t[-6:] for t in texts],
                )
                minutes = {zone: int(zone[:3]) * 60 + int(zone[0] + zone[4:]) for zone in set(zones)}
                return Moments(
                    local, local - np.array([minutes[zone] for zone in zones], "timedelta64[m]"), True
                )
        except ValueError:  # no such day, or the hour 24
            pass
        return None

    @cached_property
    def truths(self) -> Truths:
        """The effective boolean values."""
        codes = {TRUE: YES, FALSE: NO, None: ERROR}
        known = {term: codes[truth(term) if term else None] for term in set(self.terms)}
        return np.fromiter(map(known.__getitem__, self.terms), np.int8, self.size)

    def _all_like(self, form: str) -> list[str] | None:
        texts = self.lexicals or []
        lines = "\n".join(texts) + "\n"
        return texts if re.fullmatch(f"(?:{form}\n)*+", lines) and lines.count("\n") == len(texts) else None


def kind_of(term: Term) -> str:
    if term.startswith('"'):
        return term[term.rindex('"') :]
    return OTHER if not term or term.startswith("<<") else term[0]


def as_floating(values: Any, type: int) -> NDArray[np.float64]:
    """Rounded to the precision of the type."""
    array = values if isinstance(values, np.ndarray) else np.fromiter(map(float, values), np.float64)
    with np.errstate(over="ignore"):
        return array if type == numeric.DOUBLE else array.astype(np.float32).astype(np.float64)
