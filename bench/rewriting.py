"""The time to rewrite each query of an ontology, loading apart."""

import statistics
import time
from pathlib import Path

from bench import markdown
from bench.workload import Workload, queries_in
from owlbound.model.errors import InputError
from owlbound.rewrite import rewrite

HEADER = "Ontology", "Axioms", "Loading", "Queries", "Median", "Slowest", "Most lines", "Notes"


def time_rewriting(folder: Path, format: str, repeat: int) -> list[object]:
    """`folder` holds the .rq files. Its other files are the ontology."""
    queries = queries_in(folder)
    workload = Workload([path for path in sorted(folder.iterdir()) if path.suffix != ".rq"], queries)
    started = time.perf_counter()
    kb = workload.load()
    loading = time.perf_counter() - started

    spent: dict[str, float] = {}
    lines, notes = [], []
    for query in queries:
        conjunctive, runs = query.conjunctive(kb), []
        try:
            for _ in range(repeat):
                started = time.perf_counter()
                rewriting = rewrite(kb, conjunctive, format)
                runs.append(time.perf_counter() - started)
        except InputError:
            notes.append(f"{query.name} refused")
            continue
        spent[query.name] = statistics.median(runs)
        lines.append(sum(line[:1] not in ("", "%", "#") for line in rewriting.text.splitlines()))
        if rewriting.omitted:
            notes.append(f"{query.name} may be incomplete")

    figures: list[object] = ["", "", ""]
    if spent:
        slowest = max(spent, key=spent.__getitem__)
        median = markdown.seconds(statistics.median(spent.values()))
        figures = [median, f"{markdown.seconds(spent[slowest])} ({slowest})", max(lines)]
    name = folder.absolute().name
    return [name, len(kb.axioms), markdown.seconds(loading), len(queries), *figures, "; ".join(notes)]
