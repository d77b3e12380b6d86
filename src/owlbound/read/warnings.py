"""Short warnings about what a graph holds that is probably a mistake: one for each kind of mistake."""

from collections.abc import Iterator

import numpy as np

from owlbound.model.knowledge import Triples
from owlbound.read.mapping.graph import GraphMapping
from owlbound.read.vocabulary import brief


def warnings_for(mapping: GraphMapping) -> Iterator[str]:
    complaints = [
        (mapping.strays, "map to no OWL axiom and only match as stated"),
        (mapping.misfits, "give an object property a literal, or a data property an individual"),
    ]
    for triples, complaint in complaints:
        if len(triples):
            yield _summary(mapping, triples, complaint)


def _summary(mapping: GraphMapping, triples: Triples, complaint: str) -> str:
    (example,) = mapping.table.rows(triples.take(np.array([0])))
    file = mapping.kb.files[triples.file[0]]
    return f"triples that {complaint}: {len(triples):,}, such as {' '.join(map(brief, example))} in {file}"
