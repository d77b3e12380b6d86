"""The classes of many probes at once, paid for as it goes: one Horn run, the tableau, the checkers."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from owlbound.asp.vocabulary import facts_text
from owlbound.bounds.workspace import Workspace
from owlbound.checkers.tableau.programs import Nameless, listed
from owlbound.engine import Engine
from owlbound.engine.doubts import Doubts
from owlbound.facts.arrays import Numbers, among, matrix
from owlbound.facts.pairs import Pairs
from owlbound.facts.structure import CONTRADICTION
from owlbound.model.graphs import reachable
from owlbound.model.terms import is_literal
from owlbound.normalize import shapes as sh
from owlbound.normalize.shapes import NOTHING, THING
from owlbound.processes import Deadline, InterruptedWorkError
from owlbound.tasks.probing.deciding import Decider, Doubtful


@dataclass(frozen=True)
class Probed:
    """Pairs (position of a probe, class). A probe that is in NOTHING need have no other pair."""

    known: Pairs
    undecided: Pairs
    """With NOTHING undecided, so is every class."""
    obstacles: tuple[str, ...]


class Probes:
    """For a knowledge base that is not known to be inconsistent."""

    def __init__(self, engine: Engine, deadline: Deadline) -> None:
        workspace = engine.pipeline.strongest_lower_bound(deadline.share(1 / 4))
        self.workspace: Workspace = workspace if workspace.theory.any_data else workspace.for_any_data()
        self._nameless = Nameless(self.workspace)
        self._decider = Decider(self._nameless, engine.stages, engine.solvers.hermit, engine.progress)

    def classes_of(self, probes: Pairs, asked: Collection[int], deadline: Deadline) -> Probed:
        """`probes` has pairs (position, class that it is given). Only the `asked` classes are looked for."""
        wanted = np.array(sorted({*asked, NOTHING}), np.int64)
        probes |= Pairs.of(probes.distinct_firsts(), THING)
        found, in_doubt, pushed = self._lower_bound(probes, wanted, deadline.share(2 / 3))
        labels = found.where(among(found.first, in_doubt)).by_first()
        groups = self._grouped({probe: frozenset(label.tolist()) for probe, label in labels.items()})
        obstacles = self._decider.decide(list(groups), frozenset(wanted.tolist()), pushed, deadline)

        def spread(classes: Iterable[tuple[Doubtful, set[int]]]) -> Pairs:
            rows = [(probe, name) for each, names in classes for name in names for probe in groups[each]]
            return Pairs.of_rows(matrix(rows, 2))

        known = found.where(among(found.second, wanted)) | spread((each, each.proved) for each in groups)
        undecided = spread((each, each.undecided) for each in groups) - known
        return Probed(known, undecided.where(~known.holds(undecided.first, NOTHING)), tuple(obstacles))

    def doubts(self) -> tuple[str, ...]:
        """What the shapes do not capture. Behind a name, a probe can put anything into any class."""
        terms = self.workspace.theory.kb.terms
        supposing = not all(is_literal(terms[element]) for element in self._nameless.names.values())
        return Doubts(self.workspace, supposing, tables_are_checked=True).about(CONTRADICTION)

    def _lower_bound(
        self, probes: Pairs, wanted: Numbers, deadline: Deadline
    ) -> tuple[Pairs, Numbers, Pairs]:
        """The classes that `probes.lp` shows, the probes in doubt, and what any probe tells a name."""
        nameless, positions = self._nameless, probes.distinct_firsts()
        text = [
            nameless.text(nameless.shapes),
            facts_text("isa", probes.rows[:, ::-1]),
            listed("given", positions.tolist()),
            listed("asked", wanted.tolist()),
        ]
        with suppress(InterruptedWorkError):
            atoms = self.workspace.clingo.derive(["probes"], "".join(text), 0, deadline)
            known, told = (Pairs.of_rows(atoms.rows(predicate, 2)) for predicate in ("known", "tells"))
            return known, np.sort(atoms.rows("in_doubt", 1)[:, 0]), told
        return self._told(probes), positions, Pairs()

    def _told(self, probes: Pairs) -> Pairs:
        above: dict[int, list[int]] = {}
        for shape in self._nameless.shapes:
            if isinstance(shape, sh.SubClass):
                above.setdefault(shape.sub, []).append(shape.sup)
        given = probes.by_first().items()
        rows = [(probe, name) for probe, classes in given for name in reachable(classes.tolist(), above)]
        return Pairs.of_rows(matrix(rows, 2))

    def _grouped(self, labels: dict[int, frozenset[int]]) -> dict[Doubtful, list[int]]:
        """One question serves all probes that differ only in classes which lead only to superclasses."""
        if not labels:
            return {}
        telling = self._nameless.telling
        alike: dict[frozenset[int], list[int]] = {}
        for probe, label in labels.items():
            alike.setdefault(label & telling, []).append(probe)
        return {
            Doubtful(frozenset.intersection(*(labels[each] for each in group))): group
            for group in alike.values()
        }
