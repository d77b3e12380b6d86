"""Exact numbers and floating-point numbers, from their spellings and back.

A long numeral becomes a `Decimal`, which is read, compared and printed in linear time; an `int` is not.
"""

import math
import re
import struct
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from fractions import Fraction

from owlbound.model.errors import InputError
from owlbound.model.terms import OWL, XSD, Term

Exact = int | Decimal | Fraction
"""A `Fraction` here never has a finite decimal expansion."""

REAL, RATIONAL = f"<{OWL}real>", f"<{OWL}rational>"
DECIMAL, INTEGER = f"<{XSD}decimal>", f"<{XSD}integer>"
FLOAT, DOUBLE = f"<{XSD}float>", f"<{XSD}double>"

INTEGER_TYPES: dict[Term, tuple[float, float]] = {
    INTEGER: (-math.inf, math.inf),
    f"<{XSD}nonNegativeInteger>": (0, math.inf),
    f"<{XSD}positiveInteger>": (1, math.inf),
    f"<{XSD}nonPositiveInteger>": (-math.inf, 0),
    f"<{XSD}negativeInteger>": (-math.inf, -1),
    f"<{XSD}long>": (-(2**63), 2**63 - 1),
    f"<{XSD}int>": (-(2**31), 2**31 - 1),
    f"<{XSD}short>": (-(2**15), 2**15 - 1),
    f"<{XSD}byte>": (-(2**7), 2**7 - 1),
    f"<{XSD}unsignedLong>": (0, 2**64 - 1),
    f"<{XSD}unsignedInt>": (0, 2**32 - 1),
    f"<{XSD}unsignedShort>": (0, 2**16 - 1),
    f"<{XSD}unsignedByte>": (0, 2**8 - 1),
}

UNROUNDED = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
"""For sums and products only: a quotient might never end."""

MAX_DIGITS = 4000
"""For years and the two halves of a fraction, whose arithmetic takes quadratic time."""

_INTEGER = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)")
_RATIONAL = re.compile(r"([+-]?[0-9]+)/\+?0*([1-9][0-9]*)")
_FLOATING = re.compile(_DECIMAL.pattern + r"(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_SINGLE = struct.Struct("<f")
_SINGLE_OVERFLOW = 2.0**128 - 2.0**103  # halfway from the largest xsd:float to the next power of two


def bounded_integer(digits: str) -> int:
    if len(digits) > MAX_DIGITS:
        raise InputError(
            f"the number {digits[:20]}... is too long: "
            f"a year, a numerator or a denominator may have {MAX_DIGITS} digits"
        )
    return int(digits)


def parse_exact(lexical: str, datatype: Term) -> Exact | None:
    """The value of an integer, decimal or rational literal, or None if it is ill-typed."""
    if datatype == DECIMAL:
        return Decimal(lexical) if _DECIMAL.fullmatch(lexical) else None
    if datatype == RATIONAL:
        halves = _RATIONAL.fullmatch(lexical)
        return simplest(Fraction(*map(bounded_integer, halves.groups()))) if halves else None
    if not _INTEGER.fullmatch(lexical):
        return None
    number = int(lexical) if len(lexical) < 100 else Decimal(lexical)
    least, greatest = INTEGER_TYPES[datatype]
    return number if least <= number <= greatest else None


def simplest(fraction: Fraction) -> Exact:
    """The same number, as a `Decimal` if it is one."""
    places = fraction.denominator.bit_length()
    if pow(10, places, fraction.denominator):
        return fraction
    return UNROUNDED.scaleb(fraction.numerator * 10**places // fraction.denominator, -places)


def spell_exact(number: Exact) -> tuple[str, Term]:
    """The shortest spelling, and the first of integer, decimal and rational that holds the number."""
    if isinstance(number, int):
        return str(number), INTEGER
    if not isinstance(number, Decimal):
        return str(number), RATIONAL
    text = f"{number:f}" if number else "0"
    if "." in text:
        text = text.rstrip("0").removesuffix(".")
    return text, DECIMAL if "." in text else INTEGER


def to_single(number: float) -> float:
    """The nearest xsd:float."""
    if abs(number) >= _SINGLE_OVERFLOW:
        return math.copysign(math.inf, number)
    single: float = _SINGLE.unpack(_SINGLE.pack(number))[0]
    return single


def parse_floating(lexical: str, datatype: Term) -> float | None:
    """The value of a float or double literal, or None if it is ill-typed."""
    if not _FLOATING.fullmatch(lexical):
        return None
    double = float(lexical)
    if datatype == DOUBLE or not math.isfinite(double):
        return double
    below, above = (to_single(math.nextafter(double, end)) for end in (-math.inf, math.inf))
    # Rounding twice goes wrong when the first rounding lands exactly between two floats.
    is_tie = below != above and (double == (below + above) / 2 or abs(double) == _SINGLE_OVERFLOW)
    if is_tie and Decimal(lexical) != Decimal(double):
        return below if Decimal(lexical) < Decimal(double) else above
    return to_single(double)


def spell_floating(number: float, datatype: Term) -> str:
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "INF" if number > 0 else "-INF"
    if datatype == FLOAT:
        for digits in range(6, 10):
            text = repr(float(f"{number:.{digits}g}"))
            if parse_floating(text, FLOAT) == number:
                return text
    return repr(number)
