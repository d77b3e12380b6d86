"""What is sure without any reasoning, for a call that was stopped before it had a result."""

from collections.abc import Sequence

import numpy as np

from owlbound.model.expressions import THING
from owlbound.model.knowledge import KnowledgeBase
from owlbound.model.outcomes import Subsumptions
from owlbound.model.terms import DIFFERENT_FROM, RDF_TYPE, SAME_AS
from owlbound.results.assertions import Assertions
from owlbound.results.hierarchy import Hierarchy
from owlbound.results.rdf import Block

_MOST_FACTS = 200_000  # the time is up already


def bare_hierarchy(kb: KnowledgeBase | None, reasons: Sequence[str]) -> Hierarchy:
    top = {THING.name: frozenset([THING.name])}
    return Hierarchy(Subsumptions(top, frozenset(), reasons=tuple(reasons)), kb.prefixes if kb else {})


def stated_assertions(kb: KnowledgeBase | None, reasons: Sequence[str]) -> Assertions:
    """The first facts of the input, of the kinds that `materialize` gives."""
    kb = kb or KnowledgeBase()
    facts = kb.facts.take(np.arange(min(len(kb.facts), _MOST_FACTS)))
    rows = np.column_stack([facts.predicate, facts.subject, facts.object]).astype(np.int64)
    rows = rows[np.lexsort(rows.T[::-1])]
    rows = rows[np.diff(rows, axis=0, prepend=-1).any(axis=1)]
    blocks = []
    for part in np.split(rows, np.flatnonzero(np.diff(rows[:, 0])) + 1) if len(rows) else ():
        predicate, pairs = kb.terms[part[0, 0]], part[:, 1:]
        if predicate == RDF_TYPE:
            pairs = pairs[pairs[:, 1] != kb.terms.find(THING.name)]
        if predicate == SAME_AS:
            pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        if predicate != DIFFERENT_FROM:
            blocks.append(Block(predicate, pairs))
    return Assertions(kb, blocks, reasons)
