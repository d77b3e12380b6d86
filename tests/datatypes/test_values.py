import random
import struct
from datetime import datetime, timedelta

import pytest
from datatypes.shorthand import lit

from owlbound.datatypes.values import canonical, is_ill_typed, parse, value_of
from owlbound.model.errors import InputError

# Each row is one value, and begins with its canonical literal.
VALUES = [
    ["integer 4", "int 04", "decimal 4.0", "unsignedByte +4", "rational 8/2", "decimal 4."],
    ["integer 0", "integer -0", "decimal -.0", "rational 0/7", "nonPositiveInteger +0"],
    ["integer 400", "decimal 400.00"],
    ["decimal -0.5", "rational -1/2", "decimal -.50"],
    ["rational 1/3", "rational +2/06"],
    ["decimal 0.3333333333333333"],
    ["float 4.0", "float 4", "float .4E1", "float 4.00000001"],
    ["double 4.0", "double 4"],
    ["float 0.0", "float +0", "float 1e-46", "float 1e-99999999999999999999"],
    ["float -0.0", "float -0", "float -1e-46"],
    ["float INF", "float +INF", "float 1e39", "float 1e99999999999999999999"],
    ["float 3.4028235e+38", "float 340282356779733661637539395458142568447.9"],
    ["float 1.0", "float 1.000000059604644775390625"],
    ["float 1.0000001", "float 1.000000059604644775390625000000001"],
    ["float NaN"],
    ["double NaN"],
    ["boolean true", "boolean 1"],
    ['"a"', "token a", "NCName a", "language a", "PlainLiteral a@"],
    ['"a@b"@en', "PlainLiteral a@b@EN"],
    ["anyURI a"],
    ["hexBinary 0A", "hexBinary 0a"],
    ["base64Binary Cg==", "base64Binary C g = ="],
    ["dateTime 2020-03-01T00:00:00Z", "dateTimeStamp 2020-02-29T24:00:00.000-00:00"],
    ["dateTime 2020-03-01T01:00:00+01:00"],
    ["dateTime 2020-03-01T00:00:00"],
    ["dateTime -0044-03-15T10:00:00.25", "dateTime -0044-03-15T10:00:00.2500"],
    ["time 00:00:00", "time 24:00:00"],
    ["date 12020-03-01Z", "date 12020-03-01+00:00"],
    ["gMonthDay --02-29"],
    ["gYear 0000"],
    ['XMLLiteral <a x="1" y="2"></a>', "XMLLiteral <a y='2'  x='1'/>"],
    ['XMLLiteral  <a x="1" y="2"></a>'],
    ["other 4"],
    ["other 04"],
]
ILL_TYPED = [
    *("byte 128", "integer 1.0", "integer  1", "integer ١", "integer 1_0", "integer 1\n", "integer "),
    *("positiveInteger 0", "decimal 1e3", "decimal .", "rational 1/0", "rational 1", "real 1"),
    *("double inf", "double -NaN", "boolean TRUE", "hexBinary A", "hexBinary 0A 0A ", "base64Binary Ch=="),
    *("base64Binary Cg", "base64Binary é", "token  a", "NCName a:b", "Name 1", "language abcdefghi"),
    *("PlainLiteral a", "PlainLiteral a@1", "langString a", "string \0", "Literal a"),
    *("date 2021-02-29", "date 2021-1-1", "time 24:00:01", "gYear 02020", "gDay ---32"),
    *("dateTime 2020-01-01T00:00:00+14:01", "dateTimeStamp 2020-01-01T00:00:00"),
    *("XMLLiteral <a>", "XMLLiteral </x><x>", "XMLLiteral <!DOCTYPE a><a/>", "XMLLiteral &unknown;"),
]


@pytest.mark.parametrize("spellings", VALUES, ids=lambda row: row[0])
def test_spellings_of_one_value_share_a_canonical_literal(spellings):
    assert {canonical(lit(each)) for each in spellings} == {lit(spellings[0])}
    assert not any(is_ill_typed(lit(each)) for each in spellings)


def test_different_values_have_different_keys():
    literals = [row[-1] for row in VALUES] + ILL_TYPED
    assert len({value_of(lit(each)) for each in literals}) == len(literals)


@pytest.mark.parametrize("text", ILL_TYPED, ids=ascii)
def test_an_ill_typed_literal_stands_for_itself(text):
    assert is_ill_typed(lit(text))
    assert canonical(lit(text)) == lit(text)


def test_floats_survive_their_canonical_spelling():
    generator = random.Random(1)
    for _ in range(2000):
        (number,) = struct.unpack("<f", struct.pack("<I", generator.randrange(0x7F800000)))
        assert parse(canonical(lit(f"float {number!r}"))).position == number


def test_the_time_line_agrees_with_python():
    generator, start = random.Random(2), datetime(1, 1, 1)
    origin = parse(lit(f"dateTime {start.isoformat()}")).position
    for _ in range(500):
        seconds = generator.randrange(9000 * 365 * 86400)
        written = lit(f"dateTime {(start + timedelta(seconds=seconds)).isoformat()}")
        assert (parse(written).position - origin, canonical(written)) == (seconds, written)


def test_huge_numbers_are_exact():
    digits = "7" * 300_000
    assert canonical(lit(f"decimal 0{digits}.0")) == lit(f"integer {digits}")
    assert is_ill_typed(lit(f"long {digits}"))
    assert canonical(lit(f"time 01:02:03.{digits}0")) == lit(f"time 01:02:03.{digits}")


@pytest.mark.parametrize("form", ["rational 1/{}", "gYear {}"])
def test_an_absurd_year_or_fraction_is_refused(form):
    with pytest.raises(InputError, match="4000 digits"):
        value_of(lit(form.format("7" * 5000)))
