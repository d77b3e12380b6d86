"""The class hierarchy, paid for as it goes: a lower bound for all classes at once, then the checkers.

C ⊑ D holds if a fresh individual in C, a probe, must be in D.
"""

from __future__ import annotations

import contextlib
from weakref import WeakKeyDictionary

import numpy as np

from owlbound.bounds.lower.canonical import CanonicalModel
from owlbound.bounds.program import MET
from owlbound.bounds.theory import Theory
from owlbound.bounds.workspace import Workspace
from owlbound.engine import Engine
from owlbound.engine.doubts import doubts_about
from owlbound.facts.arrays import Numbers, among, matching, union
from owlbound.facts.factset import Facts
from owlbound.facts.pairs import Pairs
from owlbound.facts.structure import CONTRADICTION
from owlbound.model import expressions as ex
from owlbound.model.outcomes import Subsumptions
from owlbound.model.terms import is_literal
from owlbound.normalize import shapes as sh
from owlbound.normalize.influence import EQUALITY
from owlbound.normalize.shapes import NOTHING, THING
from owlbound.processes import Deadline, InterruptedWorkError
from owlbound.tasks.probing import Probing

_complete: WeakKeyDictionary[Engine, Subsumptions] = WeakKeyDictionary()


def classify(engine: Engine) -> Subsumptions:
    """A complete hierarchy is computed once for each engine."""
    found = _complete.get(engine) or _classify(engine)
    if not found.reasons:
        _complete[engine] = found
    return found


def _classify(engine: Engine) -> Subsumptions:
    unsure = engine.require_consistency()
    engine.progress("classifying")
    theory = Theory(engine.kb, any_data=True)
    numbers = theory.form.classes
    classes = np.array(sorted({THING, *map(numbers, engine.kb.signature.classes)} - {NOTHING}))
    workspace = Workspace(theory, engine.solvers.clingo)
    deadline = Deadline(engine.timeout)

    named = [
        engine.kb.terms[each.element] for each in theory.shapes if isinstance(each, sh.Nominal | sh.EdgeTo)
    ]
    if "rsa" in engine.stages and named:
        with contextlib.suppress(InterruptedWorkError):
            workspace.rsa.get(deadline.share(1 / 4))
    known, gap = _bounds(workspace, classes, deadline.share(2 / 3) if "rsa" in engine.stages else None)
    reasons: list[str] = []
    if len(gap):
        probing = Probing(workspace, gap)
        probing.run(engine.stages, engine.solvers.hermit, deadline, engine.progress)
        known, gap = known | gap.where(probing.proved), gap.where(~(probing.proved | probing.refuted))
        gap, reasons = gap.where(~known.holds(gap.first, NOTHING)), probing.obstacles
    if len(gap):
        reasons.insert(0, f"{len(gap):,} possible subclass relations are undecided")
    reasons += [*doubts_about(CONTRADICTION, workspace, supposing=not all(map(is_literal, named))), *unsure]

    def by_name(found: Pairs) -> dict[str, frozenset[str]]:
        pairs = found.by_first().items()
        return {
            str(numbers.name(sub)): frozenset(str(numbers.name(n)) for n in sups.tolist())
            for sub, sups in pairs
        }

    above = by_name(known)
    empty = frozenset(name for name, sups in above.items() if ex.NOTHING.name in sups)
    satisfiable = {name: sups for name, sups in above.items() if name not in empty}
    return Subsumptions(satisfiable, empty, by_name(gap), tuple(dict.fromkeys(reasons)))


def _bounds(workspace: Workspace, classes: Numbers, deadline: Deadline | None) -> tuple[Pairs, Pairs]:
    """The pairs that the canonical model of one probe for each class shows, and those that it leaves open."""
    theory = workspace.theory
    naming = [shape for shape in theory.shapes if isinstance(shape, sh.Nominal | sh.EdgeTo)]
    shapes = _without_names(workspace)
    first = theory.stated.facts.size
    probes = first + np.arange(len(classes))
    facts = Facts.empty(first + len(classes)).extended(Pairs.of(classes, probes) | Pairs.of(THING, probes))
    model = None
    with contextlib.suppress(InterruptedWorkError):
        model = deadline and workspace.lower_bounds.rsa(facts, shapes, deadline)
    model = model or workspace.lower_bounds.datalog(facts, shapes)

    targets = union([classes, np.array([NOTHING])])
    names, elements = model.saturated.named.members.columns
    shown = among(names, targets) & (elements >= first)
    known = Pairs.of(classes[elements[shown] - first], names[shown])
    live = classes[~known.holds(classes, NOTHING)]
    doubtful = _doubtful(model, naming, targets)
    here, there = matching(np.zeros_like(live), np.zeros_like(doubtful))
    return known, Pairs.of(live[here], doubtful[there]) - known


def _doubtful(model: CanonicalModel, naming: list[sh.Nominal | sh.EdgeTo], targets: Numbers) -> Numbers:
    """The classes that may contain a probe although the model does not show it."""
    unsettled = set(model.unsettled)
    # A nominal that applies ties the probe to the data, whose consequences are not in this model.
    if EQUALITY in unsettled or any(
        shape.sub in unsettled | model.saturated.whole.classes for shape in naming
    ):
        return targets
    return targets[np.isin(targets, list(unsettled))]


def _without_names(workspace: Workspace) -> list[sh.Shape]:
    """A probe's class may be empty, so a probe must tell no name anything.

    So each nominal is weakened to a class of things with every class that the name is known to have.
    """
    theory = workspace.theory
    shapes: list[sh.Shape] = [
        shape for shape in theory.shapes if not isinstance(shape, sh.Nominal | sh.EdgeTo | sh.Clause)
    ]
    naming = [shape for shape in theory.shapes if isinstance(shape, sh.Nominal | sh.EdgeTo)]
    if not naming:
        return shapes
    known = workspace.best.saturated.named
    names, elements = known.members.columns
    for element in {shape.element for shape in naming}:
        like = theory.form.classes(("like", element))
        classes = names[(elements == known.representative[element]) & (names < MET) & (names != sh.NAMED)]
        shapes += [sh.SubClass(like, name) for name in classes.tolist()]
    for shape in naming:
        like = theory.form.classes(("like", shape.element))
        shapes.append(
            sh.AtLeast(shape.sub, 1, shape.role, like)
            if isinstance(shape, sh.EdgeTo)
            else sh.SubClass(shape.sub, like)
        )
    return shapes
