"""Random ranges, against brute force over finite universes."""

import random
import re
from collections import defaultdict
from itertools import product

import pytest
from datatypes.shorthand import datatype, lit, pattern

from owlbound.datatypes.ranges.regions import membership, partition
from owlbound.datatypes.values import canonical
from owlbound.model.expressions import DataAnd, DataNot, DataOneOf, DataOr
from owlbound.model.terms import literal

SEEDS = range(20)
ORDER_FACETS = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"]
WORDS = ["".join(letters) for length in range(5) for letters in product("a1 ", repeat=length)]
ZONES = ["", *(f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in range(-840, 841))]
TINY = [f"float {sign}{steps * 2.0**-149}" for sign in "+-" for steps in range(5)]
NUMBERS = [f"rational {numerator}/6" for numerator in range(-20, 21)]
TAGGED = [f'"{word}"@{tag}' for word in WORDS[:5] for tag in ("en", "en-gb", "en-latn-gb", "de", "de-gb")]
INSTANTS = [
    f"dateTime 2020-01-0{day}T{hour}:00:00{zone}"
    for day in "12"
    for hour in ("00", "14")
    for zone in ("", "Z", "-14:00")
]
CLOCKS = [f"time {hour}:00:00{zone}" for hour in ("00", "10", "23") for zone in ("", "Z", "+14:00", "-14:00")]
DAYS = [f"gDay ---{day}{zone}" for day in ("01", "02", "31") for zone in ("", "Z", "+14:00", "-09:30")]
STRINGS = [literal(word) for word in WORDS]
OTHERS = [
    "int x",
    "boolean 1",
    "duration P1D",
    "XMLLiteral <a/>",
    "hexBinary 00",
    "base64Binary ",
    "anyURI a",
]
SAMPLES = [*TINY, "float NaN", *NUMBERS, *TAGGED, *INSTANTS, *CLOCKS, *DAYS, *STRINGS, *OTHERS]


def random_regex(generator, depth=3):
    if depth == 0:
        return generator.choice(["a", "1", " ", "[a1]", "[^a]", ".", ""])
    left, right = random_regex(generator, depth - 1), random_regex(generator, generator.randrange(depth))
    quantifier = generator.choice(["?", "*", "+", "{2}", "{0,2}", "{2,}", "{0}"])
    return generator.choice([left + right, f"({left}|{right})", f"({left}){quantifier}"])


def random_interval(generator, types, bounds):
    facets = generator.sample(ORDER_FACETS, generator.randrange(3))
    return datatype(generator.choice(types), **{facet: generator.choice(bounds) for facet in facets})


def random_text_range(generator):
    local = generator.choice(["string", "token", "Name", "NMTOKEN", "language", "PlainLiteral"])
    lengths = generator.sample(["length", "minLength", "maxLength"], generator.randrange(2))
    facets = {facet: generator.randrange(5) for facet in lengths}
    if local == "PlainLiteral" and generator.random() < 0.7:
        facets["langRange"] = literal(generator.choice(["en", "*-gb", "en-gb", "*"]))
    if generator.random() < 0.6:
        return pattern(random_regex(generator), local, **facets)
    return datatype(local, **facets)


LEAVES = {
    "numbers": lambda generator: random_interval(
        generator, ["real", "decimal", "byte", "positiveInteger"], NUMBERS
    ),
    "floats": lambda generator: random_interval(generator, ["float"], [*TINY, "float NaN", "float INF"]),
    "instants": lambda generator: random_interval(generator, ["dateTime", "dateTimeStamp"], INSTANTS),
    "clocks": lambda generator: random_interval(generator, ["time"], CLOCKS),
    "days": lambda generator: random_interval(generator, ["gDay"], DAYS),
    "texts": random_text_range,
    "others": lambda generator: datatype(generator.choice(OTHERS).split()[0]),
}
UNIVERSES = {
    "numbers": (datatype("byte"), [f"int {number}" for number in range(-128, 128)]),
    "floats": (datatype("float", minInclusive=TINY[-1], maxInclusive=TINY[4]), TINY),
    "texts": (pattern("[a1 ]{0,4}"), STRINGS),
    "days": (
        datatype("gDay", maxInclusive="gDay ---02Z"),
        [f"gDay ---0{day}{zone}" for day in "123" for zone in ZONES],
    ),
}


def random_range(generator, kind, depth=2):
    choice = generator.random()
    if choice < 0.1:
        return DataOneOf(tuple(map(lit, generator.sample(SAMPLES, 8))))
    if choice < 0.6 or depth == 0:
        return LEAVES[kind](generator)
    operands = random_range(generator, kind, depth - 1), random_range(generator, kind, depth - 1)
    return generator.choice([DataNot(operands[0]), DataAnd(operands), DataOr(operands)])


@pytest.mark.parametrize("seed", SEEDS)
def test_every_literal_lies_in_its_region(seed):
    generator = random.Random(seed)
    kinds = generator.sample(sorted(LEAVES), 2)
    ranges = [random_range(generator, generator.choice(kinds)) for _ in range(6)]
    contains, listed = membership(ranges), partition(ranges, limit=200)
    regions = {region.within: region for region in listed}
    assert len(regions) == len(listed)
    for region in listed:
        assert region.size > 0
        assert len(set(region.values)) == (region.size if region.size <= 200 else 0)
        assert all(contains(value) == region.within and canonical(value) == value for value in region.values)
    for sample in map(lit, SAMPLES):
        region = regions[contains(sample)]
        assert region.size > 200 or canonical(sample) in region.values


@pytest.mark.parametrize("kind", UNIVERSES)
@pytest.mark.parametrize("seed", SEEDS[:6])
def test_regions_of_a_finite_universe_match_brute_force(kind, seed):
    generator = random.Random(seed)
    universe, candidates = UNIVERSES[kind]
    ranges = [universe, *(random_range(generator, kind) for _ in range(5))]
    contains, expected = membership(ranges), defaultdict(set)
    for candidate in map(lit, candidates):
        if 0 in (within := contains(candidate)):
            expected[within].add(canonical(candidate))
    regions = [region for region in partition(ranges, limit=4000) if 0 in region.within]
    assert {region.within: set(region.values) for region in regions} == expected
    assert all(region.sure and region.size == len(region.values) for region in regions)


@pytest.mark.parametrize("seed", SEEDS)
def test_patterns_agree_with_python_where_the_dialects_coincide(seed):
    generator = random.Random(seed)
    regexes = [random_regex(generator) for _ in range(8)]
    contains = membership([pattern(regex) for regex in regexes])
    for word in WORDS:
        assert contains(literal(word)) == {i for i, regex in enumerate(regexes) if re.fullmatch(regex, word)}
