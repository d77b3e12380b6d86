from math import inf

import pytest
from datatypes.shorthand import datatype, lit, pattern

from owlbound.datatypes.ranges.regions import UnsupportedRangeError, membership, partition
from owlbound.model.expressions import DataAnd, DataNot, DataOneOf

NOON = "dateTime 2020-06-01T12:00:00"
ZONES = 2 * 14 * 60 + 1


def but(kept, removed):
    return DataAnd((kept, DataNot(removed)))


def between(local, low, high):
    return datatype(local, minInclusive=low, maxInclusive=high)


def one_of(*texts):
    return DataOneOf(tuple(map(lit, texts)))


@pytest.mark.parametrize(
    ("data_range", "size"),
    [
        (datatype("unsignedLong"), 2**64),
        (datatype("integer", minExclusive="rational 1/3", maxExclusive="decimal 3.0"), 2),
        (between("integer", "integer 1" + "0" * 9000, "integer 1" + "0" * 8999 + "4"), 5),
        (between("decimal", "rational 1/3", "rational 1/3"), 0),
        (between("real", "rational 1/3", "rational 1/3"), 1),
        (but(between("real", 0, 1), datatype("rational")), inf),
        (but(datatype("decimal"), datatype("rational")), 0),
        (DataAnd((datatype("decimal"), datatype("double"))), 0),
        (datatype("float"), 2**32 - 2**24 + 3),
        (datatype("double"), 2**64 - 2**53 + 3),
        (between("float", "float 0", "float -0"), 2),
        (between("float", "float 1", "float 2"), 2**23 + 1),
        (datatype("float", minExclusive="float -0", maxExclusive="float 1.4e-45"), 0),
        (datatype("double", minInclusive="double INF"), 1),
        (datatype("double", maxInclusive="double NaN"), 0),
        (but(datatype("float"), datatype("float", minInclusive="float -INF")), 1),
        (but(datatype("boolean"), one_of("boolean 1", "boolean yes")), 1),
        (datatype("hexBinary", maxLength=1), 257),
        (datatype("base64Binary", length=10**12), inf),
        (datatype("string", maxLength=0), 1),
        (datatype("string", length=10**12), inf),
        (datatype("NCName", length=0), 0),
        (datatype("language", maxLength=2), 52 + 52 * 52),
        (but(datatype("language"), datatype("NCName")), 0),
        (but(datatype("Name", length=1), datatype("NCName")), 1),
        (but(datatype("PlainLiteral", length=0), datatype("langString")), 1),
        (datatype("PlainLiteral", length=0, langRange='"en"'), inf),
        (but(datatype("langString", langRange='"en-GB"'), datatype("PlainLiteral", langRange='"en"')), 0),
        (but(datatype("langString"), datatype("PlainLiteral", langRange='"*"')), 0),
        (pattern("[0-9]{3}-(a|b|a)"), 2000),
        (pattern("(ab)*", maxLength=10**12), 5 * 10**11 + 1),
        (pattern("(ab)*", length=10**12 + 1), 0),
        (pattern("a*b*", "anyURI", length=100), 101),
        (but(pattern("[a-c]+"), pattern(r"\i*")), 0),
        (between("dateTime", NOON, NOON), 1),
        (between("dateTime", NOON + "Z", NOON + "Z"), ZONES),
        (between("dateTimeStamp", NOON, "dateTime 2020-06-02T16:00:00"), 0),
        (between("dateTimeStamp", NOON, "dateTime 2020-06-02T16:00:01"), inf),
        (between("date", "date 2020-02-28", "date 2020-02-29"), 2),
        (between("gYear", "gYear 2000", "gYear 2010"), 11 + 9 * ZONES),
        (datatype("gMonthDay"), 366 * (ZONES + 1)),
        (datatype("time", maxInclusive="time 00:00:00+14:00"), 1),
        (datatype("XMLLiteral"), inf),
        (DataAnd((datatype("other"), datatype("string"))), 0),
        (DataNot(datatype("Literal")), 0),
        (one_of("int 1", "decimal 1.0", "float 1", "int one", "other 1"), 4),
    ],
)
def test_size(data_range, size):
    regions = [region for region in partition([data_range], limit=3000) if region.within]
    assert [(region.size, region.sure) for region in regions] == ([(size, True)] if size else [])
    listed = {value for region in regions for value in region.values}
    assert len(listed) == (size if size <= 3000 else 0)
    assert all(map(membership([data_range]), listed))


@pytest.mark.parametrize(
    ("data_range", "inside", "outside"),
    [
        (datatype("byte"), ["decimal 1.0", "rational 4/2"], ["float 1", "int 128", "byte x", '"1"']),
        (datatype("Literal"), ["byte x", "other 1"], []),
        (datatype("other"), ["other 1"], ["int 1", "duration P1D"]),
        (datatype("token"), ['"a b"', '""'], ['"a  b"', '"a"@en', "anyURI a"]),
        (datatype("string", length=1), ['"😀"', r'"\n"'], ['"ab"']),
        (datatype("double", minExclusive="double -0"), ["double INF"], ["double 0", "double NaN"]),
        (
            datatype("PlainLiteral", langRange='"de-*-DE"'),
            ['"a"@de-de', '"a"@de-latn-de', '"a"@de-de-x-goethe'],
            ['"a"', '"a"@de', '"a"@de-x-de', '"a"@de-deva'],
        ),
        (
            datatype("dateTime", maxInclusive=NOON + "Z"),
            ["dateTime 2020-06-01T14:00:00+02:00", "dateTime 2020-05-31T21:59:59.9"],
            ["dateTime 2020-06-01T08:00:00-05:00", "dateTime 2020-05-31T22:00:00", "date 2000-01-01"],
        ),
        (pattern("^a$"), ['"^a$"'], ['"a"']),
        (pattern("[a-z-[aeiou]]+"), ['"xyz"'], ['"xaz"', '""']),
        (pattern(r"[^\s-[a]][+-]"), ['"b-"'], ['"a-"', '" +"', '"b,"']),
        (pattern(r"\p{Lu}\d\w\P{IsBasicLatin}"), ['"É٣$é"'], ['"É3_é"', '"É3ae"']),
        (pattern("."), ['"a"'], [r'"\r"', '"aa"']),
        (pattern("(a*)*b"), ['"aab"'], ['"' + "a" * 5000 + '"']),
        (pattern("(a?){1000000000}"), ['"aaa"'], ['"b"']),
    ],
)
def test_membership(data_range, inside, outside):
    contains = membership([data_range])
    assert [text for text in inside + outside if contains(lit(text))] == inside


def test_a_bound_of_another_kind_of_number_is_read_in_the_datatype():
    ranges = [datatype("double", minExclusive=1), datatype("integer", minExclusive="double 1.0")]
    contains = membership(ranges)
    assert [contains(lit(each)) for each in ("double 1", "double 1.5", "int 2")] == [set(), {0}, {1}]


@pytest.mark.parametrize(
    "data_range",
    [
        *(datatype("integer", length=1), datatype("integer", totalDigits=2), pattern("1", "integer")),
        *(datatype("integer", minInclusive="double INF"), datatype("double", minInclusive='"x"')),
        *(datatype("float", minInclusive="boolean 1"), datatype("date", minInclusive=NOON)),
        *(datatype("int", minInclusive="int x"), datatype("boolean", minInclusive="boolean 1")),
        *(datatype("string", length=-1), datatype("string", minInclusive='"a"')),
        *(datatype("string", langRange='"en"'), datatype("PlainLiteral", langRange='"e n"')),
        *(datatype("Literal", length=1), datatype("other", minInclusive="other 1")),
        *map(pattern, ["(a", "a)", "[a", "[]", "a**", "a{2,1}", "[b-a]", r"\b", r"\p{Xx}", "(" * 999]),
    ],
)
def test_unfit_facets_are_refused(data_range):
    with pytest.raises(UnsupportedRangeError):
        membership([data_range])
    with pytest.raises(UnsupportedRangeError):
        partition([data_range], limit=1)


def test_a_region_that_is_too_hard_to_count_is_listed_as_unsure():
    regions = partition([pattern("[ab]*a[ab]{30}"), pattern("a*"), one_of('"a"')], limit=5)
    assert {tuple(sorted(region.within)): region.sure for region in regions} == {
        (): True,
        (0,): False,
        (1,): False,
        (0, 1): False,
        (1, 2): True,
    }


def test_too_many_overlapping_patterns_are_refused_but_keep_their_membership():
    ranges = [pattern(f".*<{number}>.*") for number in range(30)]
    assert membership(ranges)('"<3><17>"') == {3, 17}
    with pytest.raises(UnsupportedRangeError, match="30 patterns"):
        partition(ranges, limit=1)


def test_hundreds_of_ranges():
    ranges = [between("integer", 2 * low, 2 * low + 2) for low in range(300)]
    ranges += [pattern(f"id{number}-[a-z]+") for number in range(200)]
    regions = partition(ranges, limit=2)
    assert len(regions) == 599 + 200 + 1
    assert all(region.sure for region in regions)
