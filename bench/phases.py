"""Where owlbound's time goes, measured inside this process, against a bare parse of the same files."""

import statistics
import time
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain
from tempfile import TemporaryFile

from bench import markdown
from bench.rdf import quads
from bench.workload import Workload
from owlbound import sparql
from owlbound.asp.worker import prestart
from owlbound.engine import STAGES, Engine

BARE = "bare parse (pyoxigraph)"
REST = "rest of answering"
TOTAL = "total, without the bare parse"
_ORDER = BARE, "read", "normalise", *(f"stage {name}" for name in STAGES), REST, "write JSON", TOTAL

HEADER = "Phase", "Time", "Against the bare parse"


def phases(workload: Workload, repeat: int) -> list[list[str]]:
    runs = [time_phases(workload) for _ in range(repeat)]
    medians = {
        phase: statistics.median(run.get(phase, 0) for run in runs)
        for phase in _ORDER
        if any(phase in run for run in runs)
    }
    return [
        [phase, markdown.seconds(spent), markdown.ratio(spent, medians[BARE])]
        for phase, spent in medians.items()
    ]


def time_phases(workload: Workload) -> dict[str, float]:
    """A stage's time is summed over the consistency check and all queries."""
    spent: dict[str, float] = defaultdict(float)

    @contextmanager
    def timing(phase: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        spent[phase] += time.perf_counter() - started

    files = workload.files
    with timing(BARE):
        deque(chain.from_iterable(map(quads, files)), maxlen=0)
    prestart()
    with timing("read"):
        kb = workload.load()
    with closing(Engine(kb)) as engine, TemporaryFile() as output:
        with timing("normalise"):
            engine.theory  # noqa: B018 (a cached property)
        with timing(REST):
            reports = list(engine.check().stages)
        for query in workload.queries:
            with timing(REST):
                parsed = sparql.parse(query.text, kb.prefixes, str(query.path))
                result = sparql.evaluate(parsed, engine, query.semantics)
            with timing("write JSON"):
                result.write(output, "json")
            reports += result.stages
    spent[TOTAL] = sum(spent.values()) - spent[BARE]
    for report in reports:
        spent[f"stage {report.name}"] += report.seconds
        spent[REST] -= report.seconds
    return dict(spent)
