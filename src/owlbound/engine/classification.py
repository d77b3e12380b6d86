"""The class hierarchy, paid for as it goes: a lower bound for all classes at once, then the checkers.

C ⊑ D holds if a fresh individual in C, a probe, must be in D.
"""

from __future__ import annotations

import contextlib
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from owlbound.bounds.canonical import CanonicalModel
from owlbound.bounds.program import Program
from owlbound.bounds.searching import Question
from owlbound.bounds.theory import Theory
from owlbound.bounds.workspace import Workspace
from owlbound.engine.doubts import doubts_about
from owlbound.facts.arrays import Numbers, among, matching, pack, split_by, union, unpack, without
from owlbound.facts.store import Facts
from owlbound.facts.structure import Goal
from owlbound.gap.checker import Check
from owlbound.gap.disjunctive import ClingoChecker
from owlbound.gap.hermit import HermitChecker
from owlbound.model import expressions as ex
from owlbound.model.outcomes import Subsumptions
from owlbound.normalize import shapes as sh
from owlbound.normalize.influence import EQUALITY
from owlbound.normalize.shapes import NOTHING, THING, Condition
from owlbound.processes import Deadline, InterruptedWorkError

if TYPE_CHECKING:
    from owlbound.engine.engine import Engine

_NAMES_SOMETHING = sh.Nominal, sh.EdgeTo
_MOST_PAIRS_FOR_CLINGO = 400_000

_PROBE_RULES = """
{{ isa(C,{probe}) }} :- candidate(_,C,_).
answer(I) :- candidate(I,C,_), not isa(C,{probe}).
answer(I) :- candidate(I,_,D), isa(D,{probe}).
"""


def classify(engine: Engine) -> Subsumptions:
    unsure = engine.require_consistency()
    engine.progress("classifying")
    theory = Theory(engine.kb, any_data=True)
    numbers = theory.form.classes
    classes = np.array(sorted({THING, *map(numbers, engine.kb.signature.classes)} - {NOTHING}))
    workspace = Workspace(theory, engine.solvers.clingo)
    deadline = Deadline(engine.timeout)

    # Pairs are keys (subclass, superclass).
    known, gap = _bounds(workspace, classes, deadline.share(2 / 3) if "rsa" in engine.stages else None)
    reasons: list[str] = []
    if len(gap):
        known, gap, reasons = _closed(engine, workspace, known, gap, deadline)
    if len(gap):
        reasons.insert(0, f"{len(gap):,} possible subclass relations are undecided")
    everything = Goal((), tuple(Condition("isa", name, ("?x",)) for name in classes.tolist()), frozenset())
    reasons += [*doubts_about(everything, workspace), *unsure]

    def by_name(keys: Numbers) -> dict[str, frozenset[str]]:
        pairs = split_by(*unpack(keys)).items()
        return {
            str(numbers.name(sub)): frozenset(str(numbers.name(n)) for n in sups.tolist())
            for sub, sups in pairs
        }

    above = by_name(known)
    empty = frozenset(name for name, sups in above.items() if ex.NOTHING.name in sups)
    satisfiable = {name: sups for name, sups in above.items() if name not in empty}
    return Subsumptions(satisfiable, empty, by_name(gap), tuple(dict.fromkeys(reasons)))


def _bounds(workspace: Workspace, classes: Numbers, deadline: Deadline | None) -> tuple[Numbers, Numbers]:
    """The pairs that the canonical model of one probe for each class shows, and those that it leaves open."""
    theory = workspace.theory
    # A probe's class may be empty, so no probe may tell a named individual anything.
    naming = [shape for shape in theory.shapes if isinstance(shape, _NAMES_SOMETHING)]
    shapes = [shape for shape in theory.shapes if not isinstance(shape, (*_NAMES_SOMETHING, sh.Clause))]
    first = theory.stated.facts.size
    probes = first + np.arange(len(classes))
    facts = Facts.empty(first + len(classes)).extended(np.append(pack(classes, probes), pack(THING, probes)))
    model = None
    with contextlib.suppress(InterruptedWorkError):
        model = deadline and workspace.lower_bounds.rsa(facts, shapes, deadline)
    model = model or workspace.lower_bounds.datalog(facts, shapes)

    targets = union([classes, np.array([NOTHING])])
    names, elements = unpack(model.saturated.named.members)
    shown = among(names, targets) & (elements >= first)
    known = union([pack(classes[elements[shown] - first], names[shown])])
    live = classes[~among(pack(classes, NOTHING), known)]
    doubtful = _doubtful(model, naming, targets)
    here, there = matching(np.zeros_like(live), np.zeros_like(doubtful))
    return known, without(union([pack(live[here], doubtful[there])]), known)


def _doubtful(model: CanonicalModel, naming: list[sh.Nominal | sh.EdgeTo], targets: Numbers) -> Numbers:
    """The classes that may contain a probe although the model does not show it."""
    unsettled = set(model.unsettled)
    # A nominal that applies ties the probe to the data, whose consequences are not in this model.
    if EQUALITY in unsettled or any(
        shape.sub in unsettled | model.saturated.whole.classes for shape in naming
    ):
        return targets
    return targets[np.isin(targets, list(unsettled))]


def _closed(
    engine: Engine, workspace: Workspace, known: Numbers, gap: Numbers, deadline: Deadline
) -> tuple[Numbers, Numbers, list[str]]:
    program, probe = _with_probe(workspace, deadline)
    reasons: list[str] = []
    pairs = np.column_stack(unpack(gap))
    check = Check(program, Goal((), (), frozenset()), pairs)
    if {"models", "clingo"} & engine.stages and len(gap) <= _MOST_PAIRS_FOR_CLINGO:
        check.refute_only = "clingo" not in engine.stages
        allowed = deadline.share(1 / 2, 6 * program.patience) if "hermit" in engine.stages else deadline
        ClingoChecker(workspace.clingo).deepen(
            check, Question(_PROBE_RULES.format(probe=probe), pairs), allowed
        )
    if "hermit" in engine.stages and check.open.any():
        hermit = HermitChecker(workspace.theory, engine.solvers.hermit)
        for sub, positions in split_by(pairs[check.open, 0], np.flatnonzero(check.open)).items():
            engine.progress(f"classifying: {np.count_nonzero(check.open):,} pairs left")
            with_member = replace(program, facts=program.facts.extended(pack(np.array([sub]), probe)))
            verdicts = hermit.memberships(with_member, probe, pairs[positions, 1].tolist(), deadline, reasons)
            check.proved[positions] = [verdict is True for verdict in verdicts]
            check.refuted[positions] = [verdict is False for verdict in verdicts]
            if reasons or not deadline.remaining:
                break
    known = union([known, gap[check.proved]])
    gap = gap[check.open]
    return known, gap[~among(pack(gap >> 32, NOTHING), known)], reasons


def _with_probe(workspace: Workspace, deadline: Deadline) -> tuple[Program, int]:
    """The shapes and one probe. The data matters only if a nominal can lead to it."""
    theory = workspace.theory
    if any(isinstance(shape, _NAMES_SOMETHING) for shape in theory.shapes):
        with contextlib.suppress(InterruptedWorkError):
            workspace.rsa.get(deadline.share(1 / 4))
        program = workspace.program(theory.shapes, theory.visible.tolist())
    else:
        shapes = [shape for shape in theory.shapes if not isinstance(shape, sh.Clause)]
        program = Program(shapes, Facts.empty(theory.stated.facts.size))
    probe = program.facts.size
    return replace(
        program, facts=program.facts.grown(probe + 1).extended(pack(np.array([THING]), probe))
    ), probe
