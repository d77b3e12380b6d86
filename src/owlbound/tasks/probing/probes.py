"""The classes of many probes at once, paid for as it goes: one Horn run, the tableau, the checkers."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import numpy as np

from owlbound.asp.vocabulary import facts_text
from owlbound.bounds.workspace import Workspace
from owlbound.checkers.tableau.programs import Nameless, listed
from owlbound.engine import Engine
from owlbound.engine.doubts import Doubts
from owlbound.facts.arrays import Numbers, among, matching, matrix
from owlbound.facts.pairs import Pairs
from owlbound.facts.structure import CONTRADICTION
from owlbound.model.caching import cached_property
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
    """Its results mean something only if the knowledge base is consistent."""

    def __init__(self, engine: Engine, deadline: Deadline) -> None:
        workspace = engine.pipeline.strongest_lower_bound(deadline.share(1 / 4))
        self.workspace: Workspace = workspace if workspace.theory.any_data else workspace.for_any_data()
        self._nameless = Nameless(self.workspace)
        self._decider = Decider(self._nameless, engine.stages, engine.solvers.hermit, engine.progress)

    def classes_of(self, probes: Pairs, asked: Collection[int], deadline: Deadline) -> Probed:
        """`probes` has pairs (position, class that it is given). Only the `asked` classes are looked for."""
        wanted = np.array(sorted({*asked, NOTHING}), np.int64)
        told, cores, core_of = self._split(probes | Pairs.of(probes.distinct_firsts(), THING))
        found = self._decided(cores, wanted, deadline)

        def for_each_probe(pairs: Pairs) -> Pairs:
            here, there = matching(core_of.second, pairs.first)
            return Pairs.of(core_of.first[here], pairs.second[there])

        known = told.where(among(told.second, wanted)) | for_each_probe(found.known)
        return Probed(known, for_each_probe(found.undecided) - known, found.obstacles)

    def _split(self, probes: Pairs) -> tuple[Pairs, Pairs, Pairs]:
        """The classes that only lead to superclasses, the rest as fewer probes, and which has which."""
        telling = self._nameless.telling
        above = {name: names for name, names in self._superclasses.items() if name not in telling}
        cores: dict[frozenset[int], int] = {}
        told, core_of = [], []
        for probe, classes in probes.by_first().items():
            reached = reachable(classes.tolist(), above)
            core_of.append((probe, cores.setdefault(frozenset(reached & telling), len(cores))))
            told.append((probe, reached))
        return _pairs(told), _pairs(enumerate(cores)), Pairs.of_rows(matrix(core_of, 2))

    @cached_property
    def _superclasses(self) -> dict[int, list[int]]:
        above: dict[int, list[int]] = {}
        for shape in self._nameless.shapes:
            if isinstance(shape, sh.SubClass):
                above.setdefault(shape.sub, []).append(shape.sup)
        return above

    def _decided(self, probes: Pairs, wanted: Numbers, deadline: Deadline) -> Probed:
        found, in_doubt, pushed = self._lower_bound(probes, wanted, deadline.share(0.9))
        labels = found.where(among(found.first, in_doubt)).by_first()
        groups = self._grouped({probe: frozenset(label.tolist()) for probe, label in labels.items()})
        obstacles = self._decider.decide(list(groups), frozenset(wanted.tolist()), pushed, deadline)

        known = found.where(among(found.second, wanted))
        known |= _pairs((probe, each.proved) for each, group in groups.items() for probe in group)
        undecided = (
            _pairs((probe, each.undecided) for each, group in groups.items() for probe in group) - known
        )
        return Probed(known, undecided.where(~known.holds(undecided.first, NOTHING)), tuple(obstacles))

    @property
    def found_a_model(self) -> bool:
        """Whether a probe has led to the data, and the tableau has so shown that to be consistent."""
        return self._decider.found_a_model

    def doubts(self) -> tuple[str, ...]:
        """What the shapes do not capture. Behind a name, a probe can put anything into any class."""
        form, names = self.workspace.theory.form, self._nameless.names.values()
        supposing = form.values_identify or not all(is_literal(form.terms[element]) for element in names)
        return Doubts(self.workspace, supposing, tables_are_checked=True).about(CONTRADICTION)

    def _lower_bound(
        self, probes: Pairs, wanted: Numbers, deadline: Deadline
    ) -> tuple[Pairs, Numbers, Pairs]:
        """The classes that `probes.lp` shows, the probes in doubt, and what any probe tells a name."""
        nameless, positions = self._nameless, probes.distinct_firsts()
        text = [
            nameless.text(nameless.shapes),
            facts_text("isa", probes.rows[:, ::-1]),
            listed("probe", positions.tolist()),
            listed("asked", wanted.tolist()),
        ]
        with suppress(InterruptedWorkError):
            atoms = self.workspace.clingo.derive(["probes"], "".join(text), 0, deadline)
            known, told = (Pairs.of_rows(atoms.rows(predicate, 2)) for predicate in ("known", "tells"))
            return known, np.sort(atoms.rows("in_doubt", 1)[:, 0]), told
        given = probes.by_first().items()
        return (
            _pairs((probe, reachable(each.tolist(), self._superclasses)) for probe, each in given),
            positions,
            Pairs(),
        )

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


def _pairs(classes: Iterable[tuple[int, Collection[int]]]) -> Pairs:
    probes, names = list(zip(*classes, strict=True)) or ((), ())
    firsts = np.repeat(np.array(probes, np.int64), list(map(len, names)))
    return Pairs.of(firsts, np.fromiter(chain.from_iterable(names), np.int64))
