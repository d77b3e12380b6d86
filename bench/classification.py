"""Classification of a generated terminology, beside the complete reasoners."""

import os
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import ParseError, parse

from bench import markdown, systems, terminology
from bench.measure import measure
from bench.rdf import quads
from owlbound.model.graphs import reachable
from owlbound.model.terms import OWL, RDFS

HEADER = "Classes", "Axioms", "System", "Time", "Against owlbound", "Peak memory", "Notes"
PEERS = "Konclude", "HermiT"

Links = Iterable[tuple[str, str]]
"""Pairs of a class and one that contains it."""

_ONTOLOGY, _RESULT = "terminology.ofn", "hierarchy"


def classification(
    classes: int, seed: int, peers: Sequence[str], limit: float, repeat: int
) -> Iterator[list[object]]:
    """Each peer is compared with owlbound's hierarchy, if that is complete."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        axioms = terminology.write(folder / _ONTOLOGY, classes, seed)
        reference, own_seconds = None, 0.0
        for system in "owlbound", *peers:
            start = [classes, axioms, system]
            if system != "owlbound" and not systems.is_installed(system):
                yield [*start, "", "", "", "not installed"]
                continue
            command, read = _job(system)
            (folder / _RESULT).unlink(missing_ok=True)
            cost = measure(command, folder, limit=limit, repeat=repeat)
            try:
                found = None if cost.failure else superclasses(read(folder / _RESULT), classes)
            except (OSError, ParseError) as error:
                yield [*start, "", "", "", f"its results cannot be read: {error}"]
                continue
            if found is None:
                yield [*start, "", "", "", cost.failure]
                continue
            if system == "owlbound":
                reference, own_seconds = found, cost.seconds
            note = f"{sum(map(len, found)):,} subsumptions"
            if reference is not None and reference is not found:
                differing = sum(ours != theirs for ours, theirs in zip(reference, found, strict=True))
                note = f"{differing:,} classes differ" if differing else "the same hierarchy"
            times = markdown.seconds(cost.seconds), markdown.ratio(cost.seconds, own_seconds)
            yield [*start, *times, markdown.memory(cost.peak_bytes), note]


def superclasses(links: Links, classes: int) -> list[set[str]]:
    """For each class of the terminology, the others that contain it. An empty one has only owl:Nothing."""
    parents = defaultdict(list)
    for sub, sup in links:
        parents[sub].append(sup)
    names = (f"{terminology.BASE}C{number}" for number in range(classes))
    found = (reachable([name, OWL + "Thing"], parents) - {name, OWL + "Thing"} for name in names)
    return [{OWL + "Nothing"} if OWL + "Nothing" in above else above for above in found]


def _job(system: str) -> tuple[list[str], Callable[[Path], Links]]:
    if system == "Konclude":
        threads = str(os.cpu_count() or 1)
        return ["Konclude", "classification", "-w", threads, "-i", _ONTOLOGY, "-o", _RESULT], _in_owl_xml
    if system == "HermiT":
        return [sys.executable, "-m", "bench.runners.hermit_hierarchy", _ONTOLOGY, _RESULT], _in_triples
    options = "--timeout=inf", "--format=ntriples", "-o", _RESULT
    return [sys.executable, "-m", "owlbound", "classify", _ONTOLOGY, *options], _in_triples


def _in_triples(path: Path) -> Links:
    for sub, link, sup, _ in quads(path):
        if link.value in (RDFS + "subClassOf", OWL + "equivalentClass"):
            yield sub.value, sup.value
        if link.value == OWL + "equivalentClass":
            yield sup.value, sub.value


def _in_owl_xml(path: Path) -> Links:
    for axiom in parse(path).getroot():
        names = [each.get("IRI") or each.get("abbreviatedIRI", "").replace("owl:", OWL) for each in axiom]
        if axiom.tag == f"{{{OWL}}}SubClassOf":
            yield names[0], names[1]
        elif axiom.tag == f"{{{OWL}}}EquivalentClasses":
            yield from pairwise([*names, names[0]])
