"""The class hierarchy. C ⊑ D holds if a fresh individual in C, a probe, must be in D."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from owlbound.engine import Engine
from owlbound.facts.pairs import Pairs
from owlbound.model import expressions as ex
from owlbound.model.outcomes import Subsumptions
from owlbound.model.terms import Term
from owlbound.processes import Deadline
from owlbound.tasks.probing import Probes

_complete: WeakKeyDictionary[Engine, Subsumptions] = WeakKeyDictionary()


def classify(engine: Engine) -> Subsumptions:
    """A complete hierarchy is computed once for each engine."""
    found = _complete.get(engine) or _classify(engine)
    if not found.reasons:
        _complete[engine] = found
    return found


def _classify(engine: Engine) -> Subsumptions:
    engine.progress("classifying")
    whole = engine.without_postponing()  # which normalises, and that has no deadline
    deadline = Deadline(engine.timeout)
    probes = Probes(whole, deadline)
    if probes.workspace.best.saturated.contradictory:
        engine.require_consistency()
    names = sorted({ex.THING.name, *engine.kb.signature.classes} - {ex.NOTHING.name})
    numbering = probes.workspace.theory.form.classes
    classes = np.array(list(map(numbering, names)))
    found = probes.classes_of(Pairs.of(np.arange(len(names)), classes), classes.tolist(), deadline)
    # Consistency comes last, as the probes may have needed a model of the data anyway.
    engine.pipeline.workspace.has_model |= probes.found_a_model
    unsure = engine.require_consistency()

    reasons = [f"{len(found.undecided):,} possible subclass relations are undecided", *found.obstacles]
    reasons = [*reasons * bool(found.undecided), *probes.doubts(), *unsure]
    keys = np.array([key if isinstance(key, str) else None for key in numbering.keys], object)

    def by_name(pairs: Pairs) -> dict[Term, frozenset[Term]]:
        return {names[probe]: frozenset(keys[above].tolist()) for probe, above in pairs.by_first().items()}

    above = by_name(found.known)
    empty = frozenset(name for name, sups in above.items() if ex.NOTHING.name in sups)
    satisfiable = {name: sups for name, sups in above.items() if name not in empty}
    return Subsumptions(satisfiable, empty, by_name(found.undecided), tuple(dict.fromkeys(reasons)))
