"""The built-ins for dates, durations, URIs and lists."""

import random
from datetime import datetime, timedelta, timezone

import pytest
from datatypes.shorthand import datatype, lit
from read.reading import PREFIXES, write

import owlbound
from owlbound.datatypes.builtins.evaluation import SWRLB, evaluate
from owlbound.datatypes.ranges.regions import membership
from owlbound.datatypes.values import canonical, is_ill_typed
from owlbound.model.lists import list_literal

DAYS, MONTHS = "dayTimeDuration ", "yearMonthDuration "


def term(value):
    if isinstance(value, list):
        return list_literal(map(term, value))
    return value and lit(value) if not isinstance(value, int) else lit(f"integer {value}")


def run(local, *arguments):
    return list(evaluate(f"<{SWRLB}{local}>", tuple(map(term, arguments))))


@pytest.mark.parametrize(
    ("local", "operands", "results"),
    [
        ("date", [2024, 2, 29, '"+01:00"'], ["date 2024-02-29+01:00"]),
        ("date", [2023, 2, 29], []),
        ("time", [23, 0, "decimal 0.5", DAYS + "-PT5H"], ["time 23:00:00.5-05:00"]),
        ("time", [24, 0, 0], []),
        ("dateTime", [-44, 3, 15, 12, 0, 0, '"Z"'], ["dateTime -0044-03-15T12:00:00Z"]),
        ("yearMonthDuration", [1, 14], [MONTHS + "P2Y2M"]),
        ("dayTimeDuration", [0, 25, 0, "decimal 1.5"], [DAYS + "P1DT1H1.5S"]),
        ("addYearMonthDurations", [MONTHS + "P1Y", MONTHS + "P1M", "duration P1M"], [MONTHS + "P1Y2M"]),
        ("addYearMonthDurations", [MONTHS + "P1Y", DAYS + "P1D"], []),
        ("subtractDayTimeDurations", [DAYS + "PT1H", DAYS + "P1D"], [DAYS + "-PT23H"]),
        ("multiplyYearMonthDuration", [MONTHS + "P3M", "decimal 1.5"], [MONTHS + "P5M"]),
        ("multiplyDayTimeDurations", [DAYS + "PT1M", "double 0.1"], [DAYS + "PT6S"]),
        ("multiplyDayTimeDurations", [DAYS + "PT1M", "double NaN"], []),
        ("divideDayTimeDuration", [DAYS + "P1D", DAYS + "PT16H"], ["decimal 1.5"]),
        ("divideYearMonthDurations", [MONTHS + "P1Y", 0], []),
        ("subtractDates", ["date 2024-03-01Z", "date 2024-02-28+06:00"], [DAYS + "P2DT6H"]),
        ("subtractDates", ["date 2024-03-01Z", "date 2024-02-28"], []),
        ("subtractTimes", ["time 01:00:00", "time 03:00:00"], [DAYS + "-PT2H"]),
        ("addYearMonthDurationToDate", ["date 2024-01-31", MONTHS + "P1M"], ["date 2024-02-29"]),
        ("subtractDayTimeDurationFromDate", ["date 2024-01-01", DAYS + "PT1S"], ["date 2023-12-31"]),
        ("addDayTimeDurationToTime", ["time 23:00:00Z", DAYS + "P3DT2H"], ["time 01:00:00Z"]),
        (
            "subtractDateTimesYieldingYearMonthDuration",
            ["dateTime 2024-05-09T00:00:00", "dateTime 2000-05-10T00:00:00"],
            [MONTHS + "P23Y11M"],
        ),
        ("resolveURI", ['"../c"', "anyURI http://e/a/b/"], ["anyURI http://e/a/c"]),
        ("resolveURI", ['"c"', '"a/b"'], []),
        ("anyURI", ['"http"', '"e"', 80, '"a"', '""', '"f"'], ["anyURI http://e:80/a#f"]),
        ("member", [[1, '"a b"', "int 01", "<urn:a>"]], [1, '"a b"']),
        ("length", [[1, [2, 3], "<urn:a>"]], [3]),
        ("first", [[]], []),
        ("first", [[['"a"'], 2]], [['"a"']]),
        ("rest", [[1, 2]], [[2]]),
        ("listConcat", [[1], [], [2, 1]], [[1, 2, 1]]),
        ("listIntersection", [[1, 2, 3], ["decimal 3.0", 1]], [[1, 3]]),
        ("listSubtraction", [[1, 2, 3], [2]], [[1, 3]]),
        ("length", [1], []),
    ],
)
def test_functions(local, operands, results):
    assert [row[0] for row in run(local, None, *operands)] == list(map(term, results))
    assert all(run(local, result, *operands) for result in results)
    assert not run(local, "boolean true", *operands)


@pytest.mark.parametrize(
    ("local", "arguments", "parts"),
    [
        ("date", ["date 1890-05-01Z", None, None, None, None], [1890, 5, 1, '"Z"']),
        ("date", ["date 1890-05-01-03:30", None, 5, None], [1890, 5, 1]),
        ("date", ["date 1890-05-01", None, 6, None], None),
        ("date", ["dateTime 1890-05-01T00:00:00", None, None, None], None),
        ("time", ["time 01:02:03.25", None, None, None, None], [1, 2, "decimal 3.25", '""']),
        ("yearMonthDuration", [MONTHS + "-P14M", None, None], [-1, -2]),
        ("dayTimeDuration", [DAYS + "PT90M", None, None, None, None], [0, 1, 30, 0]),
        (
            "anyURI",
            ["anyURI x://[::1]:8/a?q#f", *[None] * 6],
            ['"x"', '"[::1]"', '"8"', '"/a"', '"q"', '"f"'],
        ),
    ],
)
def test_taking_apart(local, arguments, parts):
    assert [list(row[1:]) for row in run(local, *arguments)] == ([list(map(term, parts))] if parts else [])


def test_tests_on_lists():
    assert run("sublist", [1, 2, 3], [2, 3]) and not run("sublist", [1, 2, 3], [1, 3])
    assert run("empty", []) and not run("empty", [[]])
    assert run("member", 2, ['"a"', 2]) and run("equal", [1], ["int 01"])


def test_durations_are_values():
    assert canonical(lit("duration PT36H")) == canonical(lit(DAYS + "P1DT12H"))
    assert canonical(lit(MONTHS + "P0Y")) == canonical(lit(DAYS + "-PT0.0S"))
    assert all(map(is_ill_typed, map(lit, [DAYS + "P1M", MONTHS + "P0D", "duration P", "duration P1DT"])))


def test_the_datatypes_of_durations_overlap():
    contains = membership([datatype(name) for name in ("duration", "dayTimeDuration", "yearMonthDuration")])
    samples = "duration P1M1D", "duration P1D", MONTHS + "P1Y", DAYS + "PT0S"
    assert [contains(lit(each)) for each in samples] == [{0}, {0, 1}, {0, 2}, {0, 1, 2}]


def test_arithmetic_against_python():
    generator = random.Random(0)
    for _ in range(100):
        zones = [timezone(timedelta(minutes=30 * generator.randint(-28, 28))) for _ in range(2)]
        start = datetime(2000, 1, 1, tzinfo=zones[0]) + timedelta(seconds=generator.randrange(10**9))
        seconds = generator.randrange(10**10)
        end = start + timedelta(seconds=seconds)
        first, last, elsewhere = (f"dateTime {t.isoformat()}" for t in (start, end, end.astimezone(zones[1])))
        length = f"{DAYS}PT{seconds}S"
        assert run("addDayTimeDurationToDateTime", None, first, length)[0][0] == canonical(lit(last))
        assert run("subtractDateTimesYieldingDayTimeDuration", length, elsewhere, first)
        assert run("dateTime", last, *end.timetuple()[:6])


def edge(kind, name):
    arguments = "swrl:argument1 :x ; swrl:argument2 :v"
    return f"[ a swrl:{kind}PropertyAtom ; swrl:propertyPredicate :{name} ; {arguments} ]"


def builtin(name, arguments):
    return f"[ swrl:builtin <{SWRLB}{name}> ; swrl:arguments ({arguments}) ]"


@pytest.mark.parametrize(
    ("data", "body"),
    [
        (":a :d 1 . :b :d 3 .", edge("Datavalued", "d") + builtin("member", ":v (1 2)")),
        (":a :p :c . :b :p :e .", edge("Individual", "p") + builtin("member", ":v (:c :a)")),
        (":a :p (1 2) . :b :p (3) , () .", edge("Individual", "p") + builtin("length", "2 :v")),
        (
            ":a :p (1 :c) . :b :p (1 :e) . :c a :C .",
            edge("Individual", "p")
            + builtin("member", ":w :v")
            + "[ swrl:classPredicate :C ; swrl:argument1 :w ]",
        ),
        (":a a :A . :b :p :c .", edge("Individual", "p") + builtin("add", ":v 1 2")),
        (":a a :A . :b :p :c .", edge("Individual", "p") + builtin("equal", ":v 'c'")),
        (":a :p () . :b :p (3) .", edge("Datavalued", "p") + builtin("empty", ":v")),
        (
            ":a :p (1 9) . :b :p (3 :c) .",
            edge("Individual", "p") + builtin("member", ":w :v") + builtin("greaterThan", ":w 5"),
        ),
        (
            ":a :d '2020-03-03'^^xsd:date . :b :d '2020-03-04'^^xsd:date .",
            edge("Datavalued", "d") + builtin("date", ":v 2020 :w :w"),
        ),
    ],
)
def test_in_a_rule(tmp_path, data, body):
    text = f"""{PREFIXES} :x a swrl:Variable . :v a swrl:Variable . :w a swrl:Variable . <urn:g> {{ {data} }}
        [ swrl:body ({body}) ; swrl:head ([ swrl:classPredicate :A ; swrl:argument1 :x ]) ] ."""
    with owlbound.Reasoner(write(tmp_path, "kb.trig", text)) as reasoner:
        for graph in ("", "FROM <urn:g>"):
            result = reasoner.query(f"SELECT ?x {graph} {{ ?x a :A }}")
            assert ([row[0].fragment for row in result], result.reasons) == (["a"], ())
        assert "list" not in str(reasoner.materialize()).lower()
