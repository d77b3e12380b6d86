"""Time against the size of generated data."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.compare import Entry, compare
from bench.systems import PEERS
from bench.university import Ontology, generate
from bench.workload import Workload, queries_in


@dataclass(frozen=True)
class Point:
    triples: int
    queries: int
    entries: list[Entry]


def scaling(
    ontology: Ontology,
    sizes: Sequence[int],
    seed: int,
    peers: Sequence[str],
    timeout: float,
    limit: float,
    repeat: int,
) -> Iterator[Point]:
    """A peer that does not finish is left out at larger sizes. If owlbound does not, the series ends."""
    for departments in sorted(sizes):
        with TemporaryDirectory() as scratch:
            folder = Path(scratch)
            triples = generate(folder, ontology, departments, seed)
            workload = Workload([folder / "kb"], queries_in(folder / "queries"))
            entries = compare(workload, peers, timeout, limit, repeat)
        yield Point(triples, len(workload.queries), entries)
        if not entries[0].cost:
            return
        peers = [entry.system for entry in entries[1:] if entry.cost]


def plot(series: Mapping[Ontology, Sequence[Point]], limit: float, target: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter, StrMethodFormatter

    colours = {system: f"C{number}" for number, system in enumerate(["owlbound", *PEERS])}
    figure = Figure(figsize=(1 + 4.5 * len(series), 4.8), layout="constrained")
    panels = figure.subplots(1, len(series), sharex=True, sharey=True, squeeze=False)[0]
    shown: dict[str, str] = {}
    for axes, (ontology, points) in zip(panels, series.items(), strict=True):
        for system, colour in colours.items():
            runs = [
                (point.triples, entry.cost.seconds, entry.right == point.queries)
                for point in points
                for entry in point.entries
                if entry.system == system and entry.cost
            ]
            if not runs:
                continue
            shown[system] = colour
            sizes, seconds, whole = zip(*runs, strict=True)
            axes.plot(sizes, seconds, color=colour, linewidth=2.5 if system == "owlbound" else 1.3)
            faces = [colour if is_whole else "white" for is_whole in whole]
            axes.scatter(sizes, seconds, facecolors=faces, edgecolors=colour, zorder=3)
        title = f"{ontology.replace('horn', 'Horn')} ontology, {points[0].queries} queries"
        axes.set(xscale="log", yscale="log", xlabel="triples", title=title)
        axes.xaxis.set(major_formatter=EngFormatter(sep=""), minor_formatter=NullFormatter())
        axes.yaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=NullFormatter())
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.grid(alpha=0.25)
    panels[0].set_ylabel("seconds, whole process")
    keys = [Line2D([], [], color=colour, marker="o", label=system) for system, colour in shown.items()]
    note = (
        "Hollow: not every query has the full answer.\n"
        f"A line ends where it or owlbound failed or passed {limit:g} s."
    )
    columns = min(len(keys), 3 * len(series))
    figure.legend(handles=keys, loc="outside lower center", ncols=columns, frameon=False, title=note)
    figure.savefig(target, dpi=120)
