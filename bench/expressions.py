"""FILTER, BIND, ORDER BY and GROUP BY beside pyoxigraph, on data that both have loaded."""

import io
import random
import statistics
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Literal

import pyoxigraph as ox

from bench import markdown
from owlbound import Reasoner

Semantics = Literal["certain", "stated"]

_PROLOGUE = "PREFIX : <http://example.org/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n"


def _hashing(filters: int) -> str:
    conditions = (f'FILTER(STRLEN(SHA256(CONCAT(?v, "{salt}"))) = 64)' for salt in range(filters))
    return f"SELECT (COUNT(*) AS ?n) {{ ?x :name ?v {' '.join(conditions)} }}"


QUERIES = {
    "FILTER on integers": "SELECT ?x { ?x :number ?v FILTER(?v * 2 + 1 < 100000) }",
    "FILTER on decimals": "SELECT ?x { ?x :price ?v FILTER(?v > 100 && ?v <= 200.5) }",
    "FILTER on dates": 'SELECT ?x { ?x :time ?v FILTER(?v < "2001-01-01T00:00:00Z"^^xsd:dateTime) }',
    "FILTER on text": 'SELECT ?x { ?x :name ?v FILTER(CONTAINS(LCASE(?v), "item 12")) }',
    "FILTER on IRIs": 'SELECT ?v { ?x :name ?v FILTER(STRENDS(STR(?x), "77")) }',
    "FILTER by a pattern": 'SELECT ?x { ?x :name ?v FILTER(REGEX(?v, "^item 1.*7$", "i")) }',
    "FILTER that pyoxigraph computes": 'SELECT ?x { ?x :name ?v FILTER(REGEX(?v, "^Item (1|2)+$")) }',
    "FILTER on a hash": _hashing(1),
    "FILTER on ten hashes": _hashing(10),
    "BIND a number": "SELECT ?x ?w { ?x :number ?v BIND(?v * 3 + 1 AS ?w) }",
    "BIND a text": 'SELECT ?x ?w { ?x :name ?v BIND(CONCAT(UCASE(?v), "!") AS ?w) }',
    "ORDER BY a number": "SELECT ?x ?v { ?x :number ?v } ORDER BY DESC(?v)",
    "ORDER BY a text": "SELECT ?x ?v { ?x :name ?v } ORDER BY ?v",
    "ORDER BY a date, LIMIT": "SELECT ?x ?v { ?x :time ?v } ORDER BY ?v LIMIT 10",
    "GROUP BY, COUNT": "SELECT ?g (COUNT(*) AS ?n) { ?x :group ?g } GROUP BY ?g",
    "GROUP BY, SUM and MAX": "SELECT ?g (SUM(?v) AS ?s) (MAX(?v) AS ?m) { ?x :group ?g ; :number ?v } "
    "GROUP BY ?g",
    "GROUP BY an expression": "SELECT ?y (COUNT(*) AS ?n) { ?x :time ?v } GROUP BY (YEAR(?v) AS ?y)",
}
HEADER = "Query", "Rows out", "owlbound", "pyoxigraph", "Ratio", "Peak memory"


def expressions(rows: int, semantics: Semantics, only: str, repeat: int) -> Iterator[list[object]]:
    """The time is the processor's, from the query's text to its result as TSV. The memory is Python's."""
    texts = {name: _PROLOGUE + text for name, text in QUERIES.items() if only.lower() in name.lower()}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.ttl")
        path.write_text(_PROLOGUE + "".join(_items(rows)))
        # Each gets a fresh process: the other's heap would slow down its allocations.
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
            ours = pool.submit(_ours, path, texts, semantics, repeat).result()
            theirs = pool.submit(_theirs, path, texts, repeat).result()
    for name in texts:
        (own, size, peak), (other, expected) = ours[name], theirs[name]
        count = size if size == expected else f"{size:,}, not {expected:,}"
        yield [name, count, markdown.seconds(own), markdown.seconds(other), markdown.ratio(own, other), peak]


def _ours(
    path: Path, texts: dict[str, str], semantics: Semantics, repeat: int
) -> dict[str, tuple[float, int, str]]:
    def run(text: str) -> bytes:
        reasoner.query(text, semantics=semantics).write(stream := io.BytesIO(), "tsv")
        return stream.getvalue()

    with Reasoner(path, timeout=None) as reasoner:
        run("ASK { FILTER(true) }")  # builds the bounds, and imports the parser
        times = {name: _timed(partial(run, text), repeat) for name, text in texts.items()}
        peaks = {name: _peak_bytes(partial(run, text)) for name, text in texts.items() if "hash" in name}
    return {name: (*times[name], markdown.memory(peaks[name]) if name in peaks else "") for name in texts}


def _theirs(path: Path, texts: dict[str, str], repeat: int) -> dict[str, tuple[float, int]]:
    def run(text: str) -> bytes:
        solutions = store.query(text)
        assert isinstance(solutions, ox.QuerySolutions)
        return solutions.serialize(format=ox.QueryResultsFormat.TSV) or b""

    (store := ox.Store()).bulk_load(path=path)
    return {name: _timed(partial(run, text), repeat) for name, text in texts.items()}


def _items(rows: int) -> Iterator[str]:
    """Nearly all numbers, names and times differ, so that no value is computed once for many rows."""
    rng = random.Random(0)
    for item, number in enumerate(rng.sample(range(rows), rows)):
        moment = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(946_684_800 + rng.randrange(10**9)))
        yield (
            f':i{item} :number {number} ; :name "Item {number}" ; :price {rng.randrange(10**6) / 100:.2f} ; '
            f':time "{moment}"^^xsd:dateTime ; :group :g{rng.randrange(1000)} .\n'
        )


def _timed(run: Callable[[], bytes], repeat: int) -> tuple[float, int]:
    """The median time, and the number of rows."""
    seconds = []
    for _ in range(repeat):
        started = time.process_time()
        result = run()
        seconds.append(time.process_time() - started)
    return statistics.median(seconds), result.count(b"\n") - 1


def _peak_bytes(run: Callable[[], bytes]) -> int:
    tracemalloc.start()
    try:
        run()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
