"""What a literal denotes.

>>> canonical(f'"04"^^<{XSD}int>') == canonical(f'"4.0"^^<{XSD}decimal>') == f'"4"^^<{XSD}integer>'
True
>>> is_ill_typed(f'"300"^^<{XSD}byte>')
True
"""

import binascii
import math
import re
from collections.abc import Callable, Hashable
from decimal import Decimal
from typing import Any, NamedTuple

from owlbound.datatypes import durations, numerals, times
from owlbound.datatypes.numerals import DECIMAL, DOUBLE, FLOAT, INTEGER_TYPES, RATIONAL, REAL
from owlbound.datatypes.times import CALENDARS, DATE_TIME, DATE_TIME_STAMP
from owlbound.model.terms import LANG_STRING, RDF, RDFS, XSD, XSD_STRING, Term, split_direction, split_literal
from owlbound.model.terms import literal as make_literal

LITERAL, PLAIN_LITERAL, XML_LITERAL = f"<{RDFS}Literal>", f"<{RDF}PlainLiteral>", f"<{RDF}XMLLiteral>"
BOOLEAN, ANY_URI = f"<{XSD}boolean>", f"<{XSD}anyURI>"
HEX_BINARY, BASE64_BINARY = f"<{XSD}hexBinary>", f"<{XSD}base64Binary>"

STRING_TYPES = {
    f"<{XSD}normalizedString>": r"[^\t\n\r]*",
    f"<{XSD}token>": r"(\S+( \S+)*)?",
    f"<{XSD}language>": r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    f"<{XSD}NMTOKEN>": r"\c+",
    f"<{XSD}Name>": r"\i\c*",
    f"<{XSD}NCName>": r"[\i-[:]][\c-[:]]*",
}
"""The subtypes of xsd:string, with the XML Schema patterns that define them."""

LANGUAGE_TAG = "[a-z]+(-[a-z0-9]+)*"

OWL_DATATYPES = frozenset(
    {LITERAL, REAL, RATIONAL, DECIMAL, *INTEGER_TYPES, FLOAT, DOUBLE, BOOLEAN, DATE_TIME, DATE_TIME_STAMP}
    | {PLAIN_LITERAL, XSD_STRING, *STRING_TYPES, ANY_URI, HEX_BINARY, BASE64_BINARY, XML_LITERAL}
)
"""The OWL 2 datatype map."""

ALL_VALUES = frozenset([LITERAL, *(f"<{XSD}any{name}Type>" for name in ("", "Simple", "Atomic"))])
"""The datatypes that hold every value."""

ILL_TYPED = "ill-typed"

_NOT_A_CHARACTER = re.compile("[\x00\ud800-\udfff\ufffe\uffff]")
_LANGUAGE_TAG = re.compile(LANGUAGE_TAG)
_HEX = re.compile("[0-9a-fA-F]*")
_CANONICAL_INTEGER = re.compile(f'"-?[1-9][0-9]*"\\^\\^{re.escape(numerals.INTEGER)}')


class Value(NamedTuple):
    """A value lies in exactly one space. Most spaces are named after the datatype of their literals."""

    space: str
    position: Any
    """What facets look at: a number, an instant, a count of bytes, a text with its language tag, or 0."""
    literal: Term
    """The canonical literal."""


def canonical(literal: Term) -> Term:
    """One literal for each value. An ill-typed literal stands for itself."""
    if literal[-1] != ">" or _CANONICAL_INTEGER.fullmatch(literal):
        return literal
    return parse(literal).literal


value_of: Callable[[Term], Hashable] = canonical
"""A key that two literals share exactly when they denote one value."""


def is_defined(datatype: Term) -> bool:
    """Whether its values are known. Those of any other datatype may be numbers, texts or anything."""
    return datatype in _DEFINED


def has_defined_datatype(literal: Term) -> bool:
    return literal[-1] != ">" or literal[literal.rindex('"') + 3 :] in _WITH_KNOWN_LITERALS


def is_ill_typed(literal: Term) -> bool:
    return parse(literal).space == ILL_TYPED


def parse(literal: Term) -> Value:
    lexical, datatype, language = split_literal(literal)
    if datatype in (XSD_STRING, LANG_STRING, ANY_URI):
        if _NOT_A_CHARACTER.search(lexical) or (
            datatype == LANG_STRING and not _LANGUAGE_TAG.fullmatch(split_direction(language)[0])
        ):
            return Value(ILL_TYPED, 0, literal)
        return Value(datatype, (lexical, language), literal)
    if datatype not in _PARSERS:
        return Value(datatype, 0, literal)
    return _PARSERS[datatype](lexical, datatype) or Value(ILL_TYPED, 0, literal)


def zoned(datatype: Term) -> str:
    """The space of a calendar's values that have a time zone."""
    return datatype + " zoned"


def not_a_number(datatype: Term) -> str:
    """The space that holds only the NaN of xsd:float or xsd:double, which is outside their order."""
    return datatype + " NaN"


def exact_value(number: numerals.Exact) -> Value:
    lexical, datatype = numerals.spell_exact(number)
    return Value(datatype, number, f'"{lexical}"^^{datatype}')


def floating_value(number: float, datatype: Term) -> Value:
    literal = f'"{numerals.spell_floating(number, datatype)}"^^{datatype}'
    if math.isnan(number):
        return Value(not_a_number(datatype), 0, literal)
    return Value(datatype, number, literal)


def time_value(local: times.Seconds, offset: int | None, datatype: Term) -> Value:
    """In OWL 2, one instant in two time zones is two values, which no facet tells apart."""
    literal = f'"{times.spell_time(local, offset, datatype)}"^^{datatype}'
    if offset is None:
        return Value(datatype, local, literal)
    return Value(zoned(datatype), times.later(local, -offset), literal)


def duration_value(months: int, seconds: Decimal) -> Value:
    """Its space is the narrowest datatype that holds it."""
    datatype = durations.DAY_TIME if not months else durations.DURATION if seconds else durations.YEAR_MONTH
    literal = f'"{durations.spell_duration(months, seconds)}"^^{datatype}'
    return Value(datatype if months or seconds else durations.ZERO, 0, literal)


def duration_of(value: Value) -> durations.Duration:
    """For a value in one of the spaces of durations."""
    duration = durations.parse_duration(split_literal(value.literal)[0], durations.DURATION)
    assert duration
    return duration


def boolean_value(truth: bool) -> Value:
    return Value(BOOLEAN, truth, f'"{"true" if truth else "false"}"^^{BOOLEAN}')


def binary_value(octets: bytes, datatype: Term) -> Value:
    if datatype == HEX_BINARY:
        lexical = octets.hex().upper()
    else:
        lexical = binascii.b2a_base64(octets, newline=False).decode()
    return Value(datatype, len(octets), f'"{lexical}"^^{datatype}')


# Each parser returns None for an ill-typed literal.


def _exact(lexical: str, datatype: Term) -> Value | None:
    number = numerals.parse_exact(lexical, datatype)
    return None if number is None else exact_value(number)


def _floating(lexical: str, datatype: Term) -> Value | None:
    number = numerals.parse_floating(lexical, datatype)
    return None if number is None else floating_value(number, datatype)


def _time(lexical: str, datatype: Term) -> Value | None:
    time = times.parse_time(lexical, datatype)
    return None if time is None else time_value(*time, datatype)


def _time_stamp(lexical: str, _: Term) -> Value | None:
    value = _time(lexical, DATE_TIME)
    return value if value and value.space == zoned(DATE_TIME) else None


def _duration(lexical: str, datatype: Term) -> Value | None:
    duration = durations.parse_duration(lexical, datatype)
    return None if duration is None else duration_value(*duration)


def _boolean(lexical: str, _: Term) -> Value | None:
    return boolean_value(lexical in ("true", "1")) if lexical in ("true", "1", "false", "0") else None


def _hex(lexical: str, datatype: Term) -> Value | None:
    if len(lexical) % 2 or not _HEX.fullmatch(lexical):
        return None
    return binary_value(bytes.fromhex(lexical), datatype)


def _base64(lexical: str, datatype: Term) -> Value | None:
    if "  " in lexical or lexical != lexical.strip():
        return None
    packed = lexical.replace(" ", "")
    try:
        value = binary_value(binascii.a2b_base64(packed), datatype)
    except ValueError:
        return None
    # The decoder forgives stray characters and bits, which the round trip does not.
    return value if value.literal == f'"{packed}"^^{datatype}' else None


def _text(text: str, language: str = "") -> Value | None:
    value = parse(make_literal(text, language=language))
    return None if value.space == ILL_TYPED else value


def _string_subtype(lexical: str, datatype: Term) -> Value | None:
    from owlbound.datatypes.patterns.automata import matches

    return _text(lexical) if matches(STRING_TYPES[datatype], lexical) else None


def _plain_literal(lexical: str, _: Term) -> Value | None:
    text, at, language = lexical.rpartition("@")
    is_tag = not language or _LANGUAGE_TAG.fullmatch(language.lower())
    return _text(text, language) if at and is_tag else None


def _xml(lexical: str, datatype: Term) -> Value | None:
    from xml.etree.ElementTree import ParseError, canonicalize

    try:
        # Inside an element, the text cannot declare entities.
        text = canonicalize(f"<x>{lexical}</x>", with_comments=True)
    except (ParseError, ValueError):
        return None
    return Value(datatype, 0, make_literal(text.removeprefix("<x>").removesuffix("</x>"), datatype))


_PARSERS: dict[Term, Callable[[str, Term], Value | None]] = {
    **dict.fromkeys([*INTEGER_TYPES, DECIMAL, RATIONAL], _exact),
    **dict.fromkeys([FLOAT, DOUBLE], _floating),
    **dict.fromkeys(CALENDARS, _time),
    **dict.fromkeys(durations.SPACES, _duration),
    **dict.fromkeys(STRING_TYPES, _string_subtype),
    **dict.fromkeys([REAL, LITERAL], lambda lexical, datatype: None),  # these have no literals
    DATE_TIME_STAMP: _time_stamp,
    BOOLEAN: _boolean,
    HEX_BINARY: _hex,
    BASE64_BINARY: _base64,
    PLAIN_LITERAL: _plain_literal,
    XML_LITERAL: _xml,
}
_WITH_KNOWN_LITERALS = {*_PARSERS, XSD_STRING, LANG_STRING, ANY_URI}
_DEFINED = _WITH_KNOWN_LITERALS | ALL_VALUES
