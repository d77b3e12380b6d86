import random

import pytest
from datatypes.shorthand import lit

from owlbound.datatypes.builtins import arithmetic, comparison, strings
from owlbound.datatypes.builtins.evaluation import SWRLB, ValueTooLargeError, can_evaluate, evaluate
from owlbound.datatypes.values import is_ill_typed
from owlbound.model.errors import InputError


def run(local, *arguments):
    return list(evaluate(f"<{SWRLB}{local}>", tuple(each and lit(each) for each in arguments)))


@pytest.mark.parametrize(
    ("local", "operands", "results"),
    [
        ("add", ["int 1", "decimal 0.1", "decimal 0.2"], ["decimal 1.3"]),
        ("add", ["int 1", "float 0.1"], ["float 1.1"]),
        ("add", ["float 0.5", "double 1"], ["double 1.5"]),
        ("add", ["int 1", '"1"'], []),
        ("add", ["int 1", "int x"], []),
        ("add", ["int 1", "<urn:ann>"], []),
        ("subtract", ["rational 1/3", "int 1"], ["rational -2/3"]),
        ("multiply", ["int 65536", "int 65536"], ["integer 4294967296"]),
        ("multiply", ["float 1e30", "float 1e30"], ["float INF"]),
        ("divide", ["int 1", "int 4"], ["decimal 0.25"]),
        ("divide", ["int 2", "int 3"], ["decimal 0." + "6" * 33 + "7"]),
        ("divide", ["int 1", "int 0"], []),
        ("divide", ["int 1", "double -0"], ["double -INF"]),
        ("divide", ["double 0", "int 0"], ["double NaN"]),
        ("integerDivide", ["double -7", "int 2"], ["integer -3"]),
        ("integerDivide", ["double 7", "int 0"], []),
        ("mod", ["int -7", "int 2"], ["integer -1"]),
        ("mod", ["decimal 4.5", "decimal 1.2"], ["decimal 0.9"]),
        ("pow", ["int 2", "int -2"], ["decimal 0.25"]),
        ("pow", ["int 9", "decimal 0.5"], ["double 3.0"]),
        ("pow", ["int -1", "decimal 0.5"], ["double NaN"]),
        ("pow", ["double -10", "int 999"], ["double -INF"]),
        ("unaryMinus", ["double 0"], ["double -0.0"]),
        ("abs", ["int -3"], ["integer 3"]),
        ("ceiling", ["double -0.5"], ["double -0.0"]),
        ("floor", ["decimal -0.5"], ["integer -1"]),
        ("round", ["decimal -2.5"], ["integer -2"]),
        ("roundHalfToEven", ["decimal 2.5"], ["integer 2"]),
        ("roundHalfToEven", ["decimal 35612.25", "int -2"], ["integer 35600"]),
        ("cos", ["int 0"], ["double 1.0"]),
        ("booleanNot", ["boolean 0"], ["boolean true"]),
        ("equal", ["int 04"], ["integer 4"]),
        ("stringConcat", ['"a\\""', "int 04", "double 2", "double 1e7"], ['"a\\"421.0E7"']),
        ("substring", ['"12345"', "decimal 1.5", "decimal 2.6"], ['"234"']),
        ("substring", ['"12345"', "int 0", "int 3"], ['"12"']),
        ("substring", ['"12345"', "int 4"], ['"45"']),
        ("substring", ['"12345"', "double -INF", "double INF"], ['""']),
        ("stringLength", ['"é😀"@fr'], ["integer 2"]),
        ("stringLength", ["int 1"], []),
        ("normalizeSpace", ['" a \\n b "'], ['"a b"']),
        ("upperCase", ['"aß"'], ['"ASS"']),
        ("translate", ['"--aaa--"', '"aba-"', '"ABC"'], ['"AAA"']),
        ("substringBefore", ['"tattoo"', '"too"'], ['"tat"']),
        ("substringAfter", ['"tattoo"', '"x"'], ['""']),
        ("replace", ['"abracadabra"', '"a(.)"', '"a$1$1"'], ['"abbraccaddabbra"']),
        ("replace", ['"AAA"', '"a+?"', '"$10"', '"i"'], ['"000"']),
        ("replace", ['"a"', '"a*"', '"b"'], []),
        ("replace", ['"a"', '"a"', '"$"'], []),
        ("tokenize", ['"a, b,a"', '"(,) ?"'], ['"a"', '"b"']),
    ],
)
def test_functions_compute_and_check_their_first_argument(local, operands, results):
    expected = [tuple(map(lit, [result, *operands])) for result in results]
    assert run(local, None, *operands) == expected
    assert [row for result in results for row in run(local, result, *operands)] == expected
    assert run(local, "integer 987", *operands) == []


@pytest.mark.parametrize(
    ("left", "right", "holding"),
    [
        ("int 3", "decimal 20.5", "notEqual lessThan lessThanOrEqual"),
        ("decimal 0.1", "float 0.1", "equal lessThanOrEqual greaterThanOrEqual"),
        ("float 0.1", "double 0.1", "notEqual greaterThan greaterThanOrEqual"),
        ("double 0", "double -0", "equal lessThanOrEqual greaterThanOrEqual"),
        ("double NaN", "double NaN", "notEqual"),
        ("integer " + "9" * 5000, "double 1e308", "notEqual greaterThan greaterThanOrEqual"),
        ('"10"', '"9"', "notEqual lessThan lessThanOrEqual"),
        ('"1"', "int 1", ""),
        ('"a"@en', '"a"@de', "notEqual"),
        ("boolean 0", "boolean true", "notEqual lessThan lessThanOrEqual"),
        ("time 13:00:00+01:00", "time 12:00:00Z", "equal lessThanOrEqual greaterThanOrEqual"),
        ("date 2020-01-01", "date 2020-01-02Z", "notEqual lessThan lessThanOrEqual"),
        ("date 2020-01-01", "date 2020-01-01Z", ""),
        ("dayTimeDuration PT25H", "duration P1D", "notEqual greaterThan greaterThanOrEqual"),
        ("other a", "other a", "equal lessThanOrEqual greaterThanOrEqual"),
    ],
    ids=lambda text: text[:20],
)
def test_comparisons(left, right, holding):
    assert [local for local in comparison.TESTS if run(local, left, right)] == holding.split()


@pytest.mark.parametrize(
    ("local", "arguments", "holds"),
    [
        ("add", ["double 3", "int 1", "int 2"], True),
        ("startsWith", ['"abc"', '"ab"'], True),
        ("endsWith", ['"abc"', '"ab"'], False),
        ("containsIgnoreCase", ['"abc"', '"B"'], True),
        ("stringEqualIgnoreCase", ['"abc"', '"ABC"'], True),
        ("matches", ['"abc"', '"b"'], True),
        ("matches", ['"abc\\n"', '"^abc$"'], False),
        ("matches", ['"abc\\nd"', '"^a b c$"', '"mx"'], True),
        ("matches", ['"xx"', '"^([a-z-[aeiou]])\\\\1$"'], True),
        ("matches", ['"a"', '"("'], False),
    ],
)
def test_checks(local, arguments, holds):
    assert bool(run(local, *arguments)) == holds


def test_binding_patterns():
    def can(local, *bound):
        return can_evaluate(f"<{SWRLB}{local}>", bound)

    assert can("add", False, True, True) and can("equal", True, False) and can("lessThan", True, True)
    assert not (can("add", True, False, True) or can("lessThan", False, True) or can("equal", False, False))
    assert not (can("subtract", False, True) or can("unknown", False, True, True))
    assert run("booleanNot", "boolean 1", None) == [(lit("boolean 1"), lit("boolean false"))]


@pytest.mark.parametrize(
    ("local", "start"),
    [("multiply", "int 3"), ("multiply", "decimal 0.3"), ("pow", "int 3"), ("stringConcat", '"a"')],
)
def test_runaway_values_are_stopped(local, start):
    with pytest.raises(ValueTooLargeError):
        for _ in range(20):
            [(start, _, _)] = run(local, None, start, start)


def test_a_valid_pattern_that_is_unsupported_does_not_fail_quietly():
    with pytest.raises(InputError, match="IsOgham"):
        run("matches", '"a"', '"\\\\p{IsOgham}"')


def test_odd_operands_give_well_typed_results_or_none():
    odd = ["int 0", "int -2", "decimal 0.5", "rational -1/3", "double NaN", "float -INF", "double 1.7e308"]
    odd += ["integer " + "9" * 400, '""', '"(a"', '"a"@en', "int x", "boolean 1", "date 2020-01-01"]
    generator, results = random.Random(3), []
    for local, operation in (arithmetic.FUNCTIONS | strings.FUNCTIONS).items():
        for _ in range(100):
            operands = generator.choices(odd, k=generator.randint(operation.fewest, min(operation.most, 4)))
            try:
                results += run(local, None, *operands)
            except ValueTooLargeError:
                assert odd[7] in operands
    assert results and not any(is_ill_typed(row[0]) for row in results)
