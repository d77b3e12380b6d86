"""How each system is given a workload, all queries in one process, and how its rows are read back."""

import json
import os
import re
import shutil
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from pyoxigraph import QueryResultsFormat

from bench.answers import Rows, rows_of
from bench.measure import Measurement, measure
from bench.rdf import merge
from bench.translate import NotTakenError, Pattern, pattern_of, roll_up
from bench.workload import Workload
from owlbound.model.errors import InputError
from owlbound.model.terms import RDF_TYPE

INCOMPLETE = 3
"""owlbound's exit status for rows that are sound but may not be all."""


@dataclass(frozen=True)
class Job:
    command: list[str]
    folder: Path
    rows: Callable[[], dict[str, Rows]]
    """Reads what the last run wrote."""
    not_taken: Mapping[str, str] = field(default_factory=dict)
    """The queries that the system is not asked, each with the reason."""
    accepted: Collection[int] = (0,)

    def run(self, limit: float, repeat: int) -> Measurement:
        return measure(self.command, self.folder, limit=limit, repeat=repeat, accepted=self.accepted)


def owlbound(workload: Workload, folder: Path, timeout: float, stages: Sequence[str] = ()) -> Job:
    """The command takes one semantics for all queries, so a mix of the two goes through the Python API."""
    semantics = {query.semantics for query in workload.queries}
    if len(semantics) == 1:
        command = [sys.executable, "-m", "owlbound", "query", *map(str, workload.sources)]
        command += [f"--query={query.path}" for query in workload.queries]
        command += [f"--import={name}={file}" for name, file in workload.imports.items()]
        command += [f"--semantics={semantics.pop()}", f"--timeout={timeout}", "--format=json", "-o", "./"]
        command += [f"--stages={','.join(stages)}"] if stages else []
    else:
        plan = {
            "sources": list(map(str, workload.sources)),
            "imports": {name: str(file) for name, file in workload.imports.items()},
            "stages": list(stages) or None,
            "timeout": timeout,
            "queries": [(query.name, query.text, query.semantics) for query in workload.queries],
        }
        command = _runner("mixed", plan, folder)
    names = [query.name for query in workload.queries]
    return Job(command, folder, partial(_json_rows, folder, names), accepted=(0, INCOMPLETE))


def konclude(workload: Workload, folder: Path) -> Job:
    patterns, not_taken = _patterns(workload)
    merge(workload.files, folder / "kb.ttl")
    requests = ["LOAD <file:kb.ttl>", *(pattern.sparql() for pattern in patterns.values())]
    (folder / "requests.sparql").write_text("\n\n".join(requests) + "\n", "utf-8")

    def rows() -> dict[str, Rows]:
        documents = re.split(rb"(?=<\?xml )", (folder / "results.xml").read_bytes())[1:]
        if len(documents) != len(patterns):  # they have no names, so none could be matched to its query
            raise ValueError(f"{len(documents)} results for {len(patterns)} queries")
        return {
            name: rows_of(document.strip(), QueryResultsFormat.XML)
            for name, document in zip(patterns, documents, strict=True)
        }

    threads = str(os.cpu_count() or 1)
    command = ["Konclude", "sparqlfile", "-w", threads, "-s", "requests.sparql", "-o", "results.xml"]
    return Job(command, folder, rows, not_taken)


def hermit(workload: Workload, folder: Path) -> Job:
    classes: dict[str, str] = {}
    patterns, not_taken = _patterns(workload, partial(roll_up, classes=classes))
    merge(workload.files, folder / "kb.rdf")
    triples = [triple for pattern in patterns.values() for triple in pattern.triples]
    expressions = {name: expression for expression, name in classes.items()}
    properties = {predicate for _, predicate, _ in triples} - {RDF_TYPE}
    data_properties = workload.kb.signature.data_properties
    plan = {
        "file": "kb.rdf",
        "classes": {name: expressions.get(name, name) for _, link, name in triples if link == RDF_TYPE},
        "object_properties": sorted(properties - data_properties),
        "data_properties": sorted(properties & data_properties),
        "queries": {name: pattern.sparql() for name, pattern in patterns.items()},
    }
    return Job(_runner("hermit", plan, folder), folder, partial(_json_rows, folder, patterns), not_taken)


def rule_engine(engine: str, workload: Workload, folder: Path) -> Job:
    patterns, not_taken = _patterns(workload)
    merge(workload.files, folder / "kb.ttl")
    queries = {name: pattern.sparql() for name, pattern in patterns.items()}
    plan = {"engine": engine, "file": "kb.ttl", "queries": queries}
    return Job(_runner("rules", plan, folder), folder, partial(_json_rows, folder, patterns), not_taken)


PEERS: dict[str, Callable[[Workload, Path], Job]] = {
    "Konclude": konclude,
    "HermiT": hermit,
    "reasonable": partial(rule_engine, "reasonable"),
    "owlrl": partial(rule_engine, "owlrl"),
}


def is_installed(peer: str) -> bool:
    if peer == "Konclude":
        return shutil.which(peer) is not None
    return find_spec("owlready2" if peer == "HermiT" else peer) is not None


def _patterns(
    workload: Workload, adapt: Callable[[Pattern], Pattern] = lambda pattern: pattern
) -> tuple[dict[str, Pattern], dict[str, str]]:
    patterns, not_taken = {}, {}
    for query in workload.queries:
        try:
            patterns[query.name] = adapt(pattern_of(query.conjunctive(workload.kb)))
        except InputError:
            not_taken[query.name] = "not a conjunctive query"
        except NotTakenError as error:
            not_taken[query.name] = str(error)
    return patterns, not_taken


def _runner(module: str, plan: Mapping[str, object], folder: Path) -> list[str]:
    (folder / "plan").write_text(json.dumps(plan))
    return [sys.executable, "-m", f"bench.runners.{module}", "plan"]


def _json_rows(folder: Path, names: Collection[str]) -> dict[str, Rows]:
    return {name: rows_of((folder / f"{name}.json").read_bytes(), QueryResultsFormat.JSON) for name in names}


@dataclass(frozen=True)
class Standing:
    """What owlbound says of one of its own results."""

    rows: int
    undecided: int
    complete: bool
    bounds_meet: bool


def standings(workload: Workload, folder: Path) -> dict[str, Standing]:
    return {query.name: _standing(folder / f"{query.name}.json") for query in workload.queries}


def _standing(path: Path) -> Standing:
    result = json.loads(path.read_bytes())
    rows = int(result["boolean"]) if "boolean" in result else len(result["results"]["bindings"])
    report = result["owlbound"]
    meet = any(stage["lower"] == stage["upper"] for stage in report["stages"][-1:])
    return Standing(rows, len(report["undecided"]), report["complete"], meet or report["complete"])
