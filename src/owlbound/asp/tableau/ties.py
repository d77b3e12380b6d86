"""The ties of `unnamed.lp`: from the label of an element to the question for each of its witnesses."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from owlbound.asp.tableau.ground import GUESSING, Atom, Ground, parts_of
from owlbound.model.graphs import reachable

Slot = tuple[int, ...]
"""An existential, and which of its witnesses."""
Table = dict[str, dict[Atom, list[Atom]]]


class Reason(NamedTuple):
    """Why a witness must have or lack an atom: the parent has this slot, and has or lacks another atom."""

    slot: Slot
    has: Atom | None = None
    lacks: Atom | None = None


@dataclass
class Witness:
    """The slots that one element fills, and the atoms of the parent which say that it is one."""

    slots: list[Slot]
    joints: list[Atom]


def witnesses_of(atoms: frozenset[Atom]) -> list[Witness]:
    slots: list[Slot] = []
    joints: dict[Slot, list[Atom]] = defaultdict(list)
    links: dict[Slot, list[Slot]] = defaultdict(list)
    for atom in sorted(atom for atom in atoms if atom.startswith(("unnamed", "placed"))):
        predicate, arguments = parts_of(atom)
        slot, place = arguments[:2], arguments[2:]
        if predicate == "unnamed":
            slots.append(slot)
        else:
            joints[slot].append(atom)
            links[slot].append(place)
            links[place].append(slot)
    witnesses: list[Witness] = []
    seen: set[Slot] = set()
    for slot in slots:
        if slot not in seen:
            together = sorted(each for each in reachable([slot], links) if len(each) == len(slot))
            seen.update(together)
            witnesses.append(Witness(together, [atom for each in together for atom in joints[each]]))
    return witnesses


class Ties:
    def __init__(self, ground: Ground) -> None:
        self._sends, self._forbids, self._returns = (
            _table(ground, name) for name in ("sends", "forbids", "returns")
        )
        self.told_only = {atom for (atom,) in ground.table("told_only", 1)}
        gives: dict[str, list[Atom]] = defaultdict(list)
        for channel, atom in ground.table("gives", 2):
            gives[channel].append(atom)
        self._given: dict[Slot, list[Atom]] = defaultdict(list)
        self._channels: dict[Slot, list[str]] = defaultdict(list)
        for existential, position, channel in ground.table("channel", 3):
            slot = int(existential), int(position)
            self._given[slot] += gives.get(channel, ())
            if channel in self._sends or channel in self._forbids or channel in self._returns:
                self._channels[slot].append(channel)

    def told(self, witness: Witness, parent: frozenset[Atom]) -> dict[Atom, Reason]:
        """The atoms that the witness must have."""
        told = {sent: Reason(slot, has) for slot, has, sent in self._follow(self._sends, witness, parent)}
        for slot in witness.slots:
            told.update(dict.fromkeys(self._given[slot], Reason(slot)))
        return told

    def objections(
        self, witness: Witness, parent: frozenset[Atom], told: frozenset[Atom], label: frozenset[Atom]
    ) -> dict[Atom, Reason]:
        """The atoms of a label that the witness must lack."""
        found = dict.fromkeys((self.told_only & label) - told, Reason(witness.slots[0], GUESSING))
        for slot, has, forbidden in self._follow(self._forbids, witness, parent):
            if forbidden in label:
                found[forbidden] = Reason(slot, has)
        for slot, atom, returned in self._follow(self._returns, witness, label):
            if returned not in parent:
                found[atom] = Reason(slot, lacks=returned)
        return found

    def _follow(
        self, table: Table, witness: Witness, atoms: frozenset[Atom]
    ) -> Iterator[tuple[Slot, Atom, Atom]]:
        for slot in witness.slots:
            for channel in self._channels[slot]:
                if ties := table.get(channel):
                    few, many = (ties, atoms) if len(ties) < len(atoms) else (atoms, ties)
                    for atom in sorted([each for each in few if each in many]):
                        for other in ties[atom]:
                            yield slot, atom, other


def _table(ground: Ground, predicate: str) -> Table:
    table: Table = {}
    for channel, atom, other in ground.table(predicate, 3):
        table.setdefault(channel, {}).setdefault(atom, []).append(other)
    return table
