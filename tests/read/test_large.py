"""The ways in which large input is read give what the plain parser gives."""

import random
import subprocess
import sys

import pyoxigraph as ox
import pytest
from read.reading import PREFIXES, content, e, short, write

from owlbound import read
from owlbound.model.errors import InputError
from owlbound.read.access import pool
from owlbound.read.parsers.rdf import turtle
from owlbound.read.parsers.rdf.flat import parse_flat

BASE = "http://example.org/base/file"
NAMES = [
    ":a",
    ":",
    "rdf:type",
    ":x.y",
    ":é",
    "_:b",
    "<urn:a>",
    "<>",
    "<../up>",
    "<http://a.b/c#d>",
    "<http://a/b/../c>",
]
LITERALS = [
    '"a b"',
    '""',
    '"é ; . , #"@EN',
    r'"\"\\"',
    r'"\\"',
    r'"\u0041\n"',
    '"1"^^xsd:string',
    '"x"^^<t>',
    "1",
    "-.5",
    "1e3",
    "true",
]
ODDITIES = [
    "a",
    ".",
    ";",
    ",",
    '"',
    "'x'",
    '"""x"""',
    "#",
    "[]",
    "(",
    "no:a",
    r":a\.",
    r'"\q"',
    '"a\tb"',
    "<a b>",
    ":a.",
    "1.",
    "@base",
    "\\",
    "\x0c",
]


def random_turtle(generator):
    tokens = []
    for _ in range(generator.randint(1, 3)):
        tokens.append(generator.choice(NAMES))
        for _ in range(generator.randint(1, 2)):
            tokens += [generator.choice(["a", ":p", "<urn:q>"]), generator.choice(NAMES + LITERALS)]
            tokens += [",", generator.choice(LITERALS), ";"] if generator.random() < 0.3 else [";"]
        tokens[len(tokens) - generator.randint(0, 1) :] = ["."]
    if generator.random() < 0.5:
        tokens[generator.randrange(len(tokens))] = generator.choice(ODDITIES + LITERALS + NAMES)
    return (
        "".join(generator.choice([" ", "\n", *[""] * (token in ".;,")]) + token for token in tokens).encode()
        + b"\n"
    )


def check_flat(body):
    """Whether the fast path took the text. If it did, it must agree with pyoxigraph."""
    block = parse_flat(PREFIXES.encode(), body, BASE)
    if block:
        quads = ox.parse(PREFIXES.encode() + body, ox.RdfFormat.TURTLE, base_iri=BASE)
        assert [[block.terms[n] for n in row] for row in block.triples] == [
            list(map(str, q.triple)) for q in quads
        ]
    return bool(block)


def test_the_fast_path_agrees_with_the_full_parser():
    generator = random.Random(1)
    assert sum(check_flat(random_turtle(generator)) for _ in range(1500)) > 400


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(turtle, "PIECE_BYTES", len(PREFIXES) + 30)
    monkeypatch.setattr(turtle, "_FLAT_FROM_BYTES", 0)


def lines(pattern, count=100):
    return "".join(pattern.format(number) + "\n" for number in range(count))


@pytest.mark.parametrize(
    "text",
    [
        lines(":a{0} :p _:shared , [ :d {0} ] ."),
        lines(":a{} a :A .") + "@prefix : <urn:late#> .\n" + lines(":a{} a :A ."),
        lines("<a{}> a :A .") + "@base <http://example.org/late/> .\n" + lines("<a{}> a :A ."),
        ':a :d """' + lines(":a{} a :A .") + '""" .',
        ":g {" + lines(":a{} a :A .") + "}",
        lines(":a{} a # a remark.\n :A ."),
    ],
    ids=["blank nodes", "late prefix", "late base", "long string", "graph", "comment"],
)
def test_pieces_give_what_the_whole_gives(tmp_path, request, text):
    path = write(tmp_path, "kb.ttl", PREFIXES + text)
    whole = content(read.load([path]))
    request.getfixturevalue("small_pieces")
    assert content(read.load([path])) == whole


def test_an_error_in_a_late_piece_has_its_line(tmp_path, small_pieces):
    with pytest.raises(InputError, match="line 102"):
        read.load([write(tmp_path, "kb.ttl", PREFIXES + lines(":a{} a :A .") + ":b a .\n")])


@pytest.fixture
def workers(monkeypatch):
    """Makes any input count as large, and lists the processes that are started."""
    started, popen = [], subprocess.Popen

    def start(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(pool.Pool, "for_input", lambda size: pool.Pool(2))
    monkeypatch.setattr(subprocess, "Popen", start)
    return started


def test_workers_parse_files_and_are_gone_afterwards(tmp_path, workers):
    files = [write(tmp_path, f"{n}.ttl", f"{PREFIXES}:a{n} a :A .") for n in range(7)]
    kb = read.load(files)
    assert [kb.terms[number] for number in kb.facts.subject] == [e(f"a{n}") for n in range(7)]
    assert len(workers) == 2
    with pytest.raises(InputError, match=r"bad\.ttl, line 2"):
        read.load([write(tmp_path, "bad.ttl", PREFIXES + ":a a ."), *files])
    assert None not in [worker.poll() for worker in workers]


def test_workers_share_one_large_file(tmp_path, monkeypatch, workers, small_pieces):
    monkeypatch.setattr("owlbound.read.sources.closure._SHARED_FROM_BYTES", 0)
    kb = read.load([write(tmp_path, "kb.ttl", PREFIXES + lines(":a{} :p _:shared ."))])
    assert short(kb, kb.facts) == {f":a{n} :p _:b0" for n in range(100)}
    assert len(workers) == 2


def test_reading_goes_on_when_no_worker_starts(tmp_path, monkeypatch, workers):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    assert len(read.load([write(tmp_path, "kb.ttl", PREFIXES + ":a a :A .")]).facts) == 1


def test_a_long_list_needs_no_recursion(tmp_path):
    text = f"{PREFIXES}[ a owl:AllDifferent ; owl:members ( {lines(':x{}', 20_000)} ) ] ."
    (axiom,) = read.load([write(tmp_path, "kb.ttl", text)]).axioms
    assert len(axiom.individuals) == 20_000
