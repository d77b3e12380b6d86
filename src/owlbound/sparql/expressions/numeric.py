"""The numbers of SPARQL: exact integers and decimals of any size, floats and doubles.

>>> write(calculate("/", Number(INTEGER, Decimal(1)), Number(INTEGER, Decimal(4))))
'"0.25"^^<http://www.w3.org/2001/XMLSchema#decimal>'
"""

import math
import re
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, Context, Decimal
from typing import NamedTuple

import numpy as np

from owlbound.datatypes.numerals import INTEGER_TYPES
from owlbound.model.terms import XSD, Term, iri, literal

INTEGER, DECIMAL, FLOAT, DOUBLE = range(4)
"""The types, in the order of promotion."""

DATATYPES = [iri(XSD + name) for name in ("integer", "decimal", "float", "double")]
TYPES = dict.fromkeys(INTEGER_TYPES, INTEGER) | {name: rank for rank, name in enumerate(DATATYPES)}
_DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_FLOATING = re.compile(rf"{_DECIMAL}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_SYNTAX = [re.compile(r"[+-]?[0-9]+"), re.compile(_DECIMAL), _FLOATING, _FLOATING]
_EXACT = Context(prec=2_000, Emax=1_000, Emin=-1_000)
_QUOTIENT = Context(prec=34, Emax=1_000, Emin=-1_000)
DECIMAL_OPERATIONS = {"+": _EXACT.add, "-": _EXACT.subtract, "*": _EXACT.multiply, "/": _QUOTIENT.divide}
FLOAT_OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


class Number(NamedTuple):
    type: int
    value: Decimal | float


def read(term: Term) -> Number | None:
    """None unless the term is a well-formed number."""
    lexical, _, datatype = term[1:].rpartition('"^^')
    rank = TYPES.get(datatype)
    lexical = lexical.strip(" ")
    if rank is None or not _SYNTAX[rank].fullmatch(lexical):
        return None
    if rank > DECIMAL:
        return Number(rank, _rounded(float(lexical), rank))
    value, (least, most) = Decimal(lexical), INTEGER_TYPES.get(datatype, (-math.inf, math.inf))
    return Number(rank, value) if least <= value <= most else None


def write(number: Number | None) -> Term | None:
    return None if number is None else f'"{spell(*number)}"^^{DATATYPES[number.type]}'


def spell(rank: int, value: Decimal | float) -> str:
    if isinstance(value, Decimal):
        lexical = format(value, "f") if value else "0"
        return lexical.rstrip("0").rstrip(".") if "." in lexical else lexical
    lexical = str(np.float32(value)) if rank == FLOAT else repr(value)
    return lexical.replace("inf", "INF").replace("nan", "NaN")


def cast(number: Number, datatype: Term) -> Term | None:
    rank, value = TYPES[datatype], number.value
    if rank > DECIMAL:
        return write(Number(rank, _rounded(float(value), rank)))
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        value = Decimal(spell(*number) if rank == DECIMAL else value)
    term = literal(spell(rank, value.to_integral_value(ROUND_DOWN) if rank == INTEGER else value), datatype)
    return term if read(term) else None


def promote(left: Number, right: Number) -> tuple[Decimal | float, Decimal | float]:
    """Both values in the wider of the two types."""
    rank = max(left.type, right.type)
    if rank <= DECIMAL:
        return left.value, right.value
    return _rounded(float(left.value), rank), _rounded(float(right.value), rank)


def calculate(operator: str, left: Number | None, right: Number | None) -> Number | None:
    if left is None or right is None:
        return None
    rank = max(left.type, right.type, DECIMAL if operator == "/" else INTEGER)
    first, second = promote(left, right)
    if isinstance(first, Decimal) and isinstance(second, Decimal):
        try:
            return Number(rank, DECIMAL_OPERATIONS[operator](first, second))
        except ArithmeticError:
            return None
    with np.errstate(all="ignore"):
        return Number(rank, _rounded(float(FLOAT_OPERATIONS[operator](float(first), float(second))), rank))


def transform(function: str, number: Number | None) -> Number | None:
    """One of `+`, `-`, ABS, CEIL, FLOOR and ROUND."""
    if number is None or function == "+":
        return number
    value = Decimal(number.value)
    if function in ("-", "ABS"):
        value = value.copy_negate() if function == "-" else value.copy_abs()
    elif value.is_finite() and value != value.to_integral_value():
        value = _EXACT.add(value, Decimal("0.5")) if function == "ROUND" else value
        value = value.to_integral_value(ROUND_CEILING if function == "CEIL" else ROUND_FLOOR)
    return Number(number.type, value if number.type <= DECIMAL else float(value))


def is_nan(number: Number) -> bool:
    return isinstance(number.value, float) and math.isnan(number.value)


def _rounded(value: float, rank: int) -> float:
    if rank == DOUBLE:
        return value
    with np.errstate(over="ignore"):
        return float(np.float32(value))
