"""owlbound beside its peers, on one workload."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import markdown, systems
from bench.answers import Rows, agreement
from bench.measure import Measurement
from bench.workload import Workload


@dataclass(frozen=True)
class Entry:
    system: str
    cost: Measurement | None
    """None if the system did not finish, so that a crash never passes for a fast run."""
    right: int = 0
    """For owlbound the number of complete results, and for a peer the number that equal owlbound's."""
    notes: Sequence[str] = ()


def compare(
    workload: Workload, peers: Sequence[str], timeout: float, limit: float, repeat: int
) -> list[Entry]:
    """owlbound's entry comes first. Without its answers there is nothing to compare, so no peer runs."""
    with TemporaryDirectory() as scratch:
        job = systems.owlbound(workload, Path(scratch), timeout)
        cost = job.run(limit, repeat)
        if cost.failure:
            return [Entry("owlbound", None, notes=[cost.failure])]
        standings = systems.standings(workload, job.folder)
        reference = job.rows() if peers else {}
    unsure = [name for name, standing in standings.items() if not standing.complete]
    notes = [f"{sum(standing.rows for standing in standings.values()):,} rows"]
    notes += [f"may be incomplete: {', '.join(unsure)}"] if unsure else []
    own = Entry("owlbound", cost, len(standings) - len(unsure), notes)
    return [own, *(_peer_entry(peer, workload, reference, limit, repeat) for peer in peers)]


def _peer_entry(
    peer: str, workload: Workload, reference: Mapping[str, Rows], limit: float, repeat: int
) -> Entry:
    if not systems.is_installed(peer):
        return Entry(peer, None, notes=["not installed"])
    with TemporaryDirectory() as scratch:
        job = systems.PEERS[peer](workload, Path(scratch))
        not_taken = list(_by_reason(job.not_taken))
        if len(job.not_taken) == len(workload.queries):
            return Entry(peer, None, notes=not_taken)
        cost = job.run(limit, repeat)
        if cost.failure:
            return Entry(peer, None, notes=[cost.failure, *not_taken])
        try:
            found = agreement(reference, job.rows())
        except (OSError, SyntaxError, ValueError) as error:
            return Entry(peer, None, notes=[f"its results cannot be read: {error}", *not_taken])
    differences = {"misses": found.missing, "adds": found.extra}
    notes = [
        f"{verb} {sum(counts.values()):,} rows of {', '.join(counts)}"
        for verb, counts in differences.items()
        if counts
    ]
    return Entry(peer, cost, len(found.same), notes + not_taken)


def _by_reason(not_taken: Mapping[str, str]) -> Iterator[str]:
    for reason in dict.fromkeys(not_taken.values()):
        yield f"cannot take {', '.join(name for name in not_taken if not_taken[name] == reason)} ({reason})"


HEADER = "System", "Time", "Against owlbound", "Peak memory", "Against owlbound", "Queries", "Notes"


def table_rows(entries: Sequence[Entry], queries: int) -> Iterator[list[str]]:
    own = entries[0].cost
    for entry in entries:
        figures = [""] * 5
        if own and (cost := entry.cost):
            figures = [
                markdown.seconds(cost.seconds),
                markdown.ratio(cost.seconds, own.seconds),
                markdown.memory(cost.peak_bytes),
                markdown.ratio(cost.peak_bytes, own.peak_bytes),
                f"{entry.right} of {queries} {'complete' if entry is entries[0] else 'the same'}",
            ]
        yield [entry.system, *figures, "; ".join(entry.notes)]
