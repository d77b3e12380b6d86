"""Models of the data, from `named.lp`. An answer set is one once the labels of its names are realised."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from owlbound.asp.tableau.ground import GUESSING, Atom, Clock, Fact, Ground, Impossible, Literal
from owlbound.asp.tableau.labels import Label, Nogood, Supposition
from owlbound.asp.tableau.witnesses import Witnesses

_SHOWN = (
    *[("isa", 2), ("rel", 3), ("same", 2), ("must_merge", 1), ("deferred", 2)],
    *[("unnamed", 3), ("picks", 4), ("placed", 6), ("uncounted", 4), ("gains", 4)],
)
_IN_LABELS = "isa", "unnamed", "placed", "uncounted", "gains"
_GUESSED: Fact = GUESSING, 0


class NoModel(Enum):
    EXISTS = auto()
    """That is proved."""
    SO_FAR = auto()
    """There may be one once more is grounded."""
    FOUND = auto()
    """There may be one that the guesses rule out."""


@dataclass(frozen=True)
class Interpretation:
    chosen: frozenset[Fact]
    """Its atoms that are no facts of the program."""
    labels: dict[int, Label]
    """For the names that have witnesses, or that a witness may be."""


class Names:
    def __init__(self, text: str, witnesses: Witnesses, clock: Clock) -> None:
        self._text, self._witnesses, self._clock = text, witnesses, clock
        self._nogoods: list[Supposition] = []
        self._merging: set[int] = set()
        self._wanted: set[Fact] = set()
        self._labels: dict[tuple[frozenset[Atom], frozenset[Atom]], Label] = {}
        self.models: list[Interpretation] = []
        """All that were found. Witnesses take the names to be as in the last."""
        self.facts: set[Fact] = set()
        """Of every grounding so far, as a wider one may fail to see that an atom is a fact."""
        self._ground()

    def _ground(self) -> None:
        settings = [f"merging({element})." for element in sorted(self._merging)]
        settings += [f"wanted({atom},{element})." for atom, element in sorted(self._wanted)]
        self._program = program = Ground(self._text + "".join(settings), _SHOWN, self._clock)
        self.facts |= program.facts
        self._grounded = len(self._merging) + len(self._wanted)
        self._guessing, self._narrow = program.switch(GUESSING), program.switch("narrow")
        self._literals = {**program.literals, _GUESSED: self._guessing}
        # A nogood may demand a class that no rule derives.
        program.free([literal for (atom, _), literal in program.literals.items() if atom.startswith("isa(")])
        program.forbid(self._translated(self._nogoods))

        parents = (x for atom, x in (*program.facts, *program.literals) if atom.startswith("unnamed"))
        known: dict[int, list[Atom]] = {element: [] for element in (*self._witnesses.names, *parents)}
        for atom, element in program.facts:
            if element in known and atom.startswith(_IN_LABELS):
                known[element].append(atom)
        self._known = {element: frozenset(known[element]) for element in sorted(known)}

    def widen(self) -> bool:
        """Grounds what the searches so far have missed. False if that is nothing."""
        if self._grounded == len(self._merging) + len(self._wanted):
            return False
        self._ground()
        return True

    def model(
        self, unlike: Sequence[Supposition] = (), avoided: Collection[Fact] = ()
    ) -> Interpretation | NoModel:
        """One in which each of the suppositions fails, and with few of the `avoided` facts."""
        active = self._activated(unlike, avoided)
        try:
            while True:
                found = self._interpretation(self._program.solve([active, self._narrow, self._guessing]))
                if nogoods := self._against(found):
                    self._nogoods += nogoods
                    self._program.forbid(self._translated(nogoods))
                else:
                    self.models.append(found)
                    return found
        except Impossible as failure:
            return self._diagnosis(active, failure.core)
        finally:
            self._program.forbid([[active]])
            if self.models:
                self._suppose(self.models[-1])

    def provable(self, facts: Collection[Fact]) -> frozenset[Fact]:
        """Those of the facts that hold in every answer set, even without any restriction."""
        left = frozenset(facts)
        while left:
            active = self._activated([frozenset((fact, True) for fact in left)], left)
            try:
                left = left.intersection(self._program.solve([active, -self._narrow, -self._guessing]))
            except Impossible:
                break
            finally:
                self._program.forbid([[active]])
        return left

    def _activated(self, nogoods: Sequence[Supposition], avoided: Collection[Fact]) -> Literal:
        active = self._program.new_choice()
        self._program.forbid([[active, *nogood] for nogood in self._translated(nogoods)])
        if avoided:
            self._program.avoid(sorted(self._literals[fact] for fact in avoided if fact in self._literals))
        return active

    def _diagnosis(self, active: Literal, core: frozenset[Literal]) -> NoModel:
        if core.isdisjoint([self._narrow, self._guessing]):
            return NoModel.EXISTS
        try:
            chosen = self._program.solve([active, -self._narrow, -self._guessing])
        except Impossible:
            return NoModel.EXISTS
        with suppress(Impossible):  # even then, grounding more may lead to a proof
            chosen = self._program.solve([active, -self._narrow, self._guessing])
        self._merging.update(element for atom, element in chosen if atom == "must_merge")
        self._wanted.update(
            (atom.replace("deferred", "isa"), x) for atom, x in chosen if atom.startswith("deferred")
        )
        return NoModel.SO_FAR if self._grounded < len(self._merging) + len(self._wanted) else NoModel.FOUND

    def _interpretation(self, chosen: list[Fact]) -> Interpretation:
        added: dict[int, list[Atom]] = defaultdict(list)
        for atom, element in chosen:
            if atom.startswith(_IN_LABELS):
                added[element].append(atom)
        labels = {}
        for element, known in self._known.items():
            key = known, frozenset(added.get(element, ()))
            if key not in self._labels:
                self._labels[key] = Label(known | key[1])
            labels[element] = self._labels[key]
        return Interpretation(frozenset(chosen), labels)

    def _suppose(self, interpretation: Interpretation) -> None:
        self._witnesses.suppose({name: interpretation.labels[name].atoms for name in self._witnesses.names})

    def _against(self, interpretation: Interpretation) -> list[Supposition]:
        self._suppose(interpretation)
        against = {
            label: self._witnesses.against(label, is_in_data=True)
            for label in dict.fromkeys(interpretation.labels.values())
        }
        return [
            _about(element, each)
            for element, label in interpretation.labels.items()
            for each in against[label]
        ]

    def _translated(self, nogoods: Iterable[Supposition]) -> list[list[Literal]]:
        facts = self._program.facts
        return [
            [
                self._literal(fact) * (1 if holds else -1)
                for fact, holds in sorted(nogood)
                if fact not in facts
            ]
            for nogood in nogoods
            if all(holds or fact not in facts for fact, holds in nogood)
        ]

    def _literal(self, fact: Fact) -> Literal:
        """An atom that is not grounded is false in a narrow search, and free in any other."""
        if fact not in self._literals:
            self._literals[fact] = literal = self._program.new_choice()
            self._program.forbid([[literal, self._narrow]])
            self._wanted.add(fact)
        return self._literals[fact]


def _about(element: int, nogood: Nogood) -> Supposition:
    has = ((_GUESSED if atom == GUESSING else (atom, element), True) for atom in nogood.has)
    return nogood.supposition.union(has, (((atom, element), False) for atom in nogood.lacks))
