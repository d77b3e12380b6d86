"""Finds the witnesses of a label, and theirs in turn. Labels are shared, so a cycle ends the search."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from owlbound.asp.tableau.ground import GUESSING, Atom, Clock
from owlbound.asp.tableau.labels import Label, Labels, Nogood, Question
from owlbound.asp.tableau.ties import Reason, Ties, Witness, witnesses_of
from owlbound.model.graphs import reachable


class Witnesses:
    def __init__(self, text: str, clock: Clock) -> None:
        self._labels, self._clock = Labels(text, clock), clock
        self._ties = Ties(self._labels.ground)
        self.names = frozenset(self._labels.names.values())
        """The elements of the data that a witness may be."""
        self._realised: set[Label] = set()
        """The labels whose witnesses all have such labels too. Together they unfold into a model."""
        self._parents: dict[Label, list[Label]] = defaultdict(list)

    def suppose(self, of_names: Mapping[int, frozenset[Atom]]) -> None:
        """Takes these for the labels of the names."""
        stale = reachable(self._labels.suppose(of_names), self._parents)
        self._realised -= stale
        for label in stale:
            self._parents.pop(label, None)

    def realise(self, question: Question) -> Label | Nogood:
        """The label of such an element in some model, or why there is none."""
        while isinstance(label := self._labels.answer(question), Label):
            if untold := label.atoms & self._ties.told_only:  # it has no parent to lean on
                question = Question(question.has, question.lacks | untold)
            elif nogoods := self.against(label, is_in_data=False):
                self._labels.refute(label, nogoods)
            else:
                break
        return label

    def against(self, root: Label, is_in_data: bool) -> list[Nogood]:
        """Nogoods that the label violates. With none, it and all that it leads to are realised."""
        pending, seen = [root], {root}
        parents: dict[Label, list[Label]] = defaultdict(list)
        while pending:
            label = pending.pop()
            if label.refuted or label in self._realised:
                continue
            self._clock.check()
            nogoods = self._expand(label, is_in_data and label is root)
            if nogoods and label is root:
                return nogoods
            if nogoods:
                self._labels.refute(label, nogoods)
                pending += parents.pop(label, ())
                continue
            for _, witness in label.witnesses:
                parents[witness].append(label)
                if witness not in seen:
                    seen.add(witness)
                    pending.append(witness)
        self._accept(root)
        return []

    def _accept(self, root: Label) -> None:
        pending = [root]
        while pending:
            if (label := pending.pop()) not in self._realised:
                self._realised.add(label)
                for _, witness in label.witnesses:
                    self._parents[witness].append(label)
                    pending.append(witness)

    def _expand(self, label: Label, is_in_data: bool) -> list[Nogood]:
        """Gives each witness a label. A name has its witnesses in the data."""
        label.witnesses = []
        nogoods: list[Nogood] = []
        told_to_name: dict[int, frozenset[Atom]] = {}
        for witness in witnesses_of(label.atoms) if label.name is None else ():
            found = self._label_for(witness, label, is_in_data, told_to_name)
            if isinstance(found, Label):
                label.witnesses.append((witness.slots, found))
            else:
                nogoods += found
        return nogoods

    def _label_for(
        self, witness: Witness, parent: Label, is_in_data: bool, told_to_name: dict[int, frozenset[Atom]]
    ) -> Label | list[Nogood]:
        """What the witness must lack is asked for only once a label has it, so that more questions repeat."""
        told = self._ties.told(witness, parent.atoms)
        has = frozenset(told)
        denied: dict[Atom, Reason] = {}
        excused: set[Atom] = set()
        nogoods: list[Nogood] = []
        while True:
            found = self._labels.answer(Question(has, frozenset(denied)))
            if isinstance(found, Nogood):
                reasons = [*(told[a] for a in found.has if a != GUESSING), *(denied[a] for a in found.lacks)]
                nogoods.append(_for_parent(found, reasons, witness))
                if not found.lacks:
                    return nogoods
                # The parent is lost already, but it learns more at once if the search goes on.
                excused |= found.lacks
                denied = {atom: reason for atom, reason in denied.items() if atom not in excused}
                continue
            objections = self._ties.objections(witness, parent.atoms, has, found.atoms)
            if found.name is not None:
                objections |= self._against_name(witness, found, has, is_in_data, told_to_name)
            objections = {atom: reason for atom, reason in objections.items() if atom not in excused}
            if not objections:
                return nogoods or found
            denied |= objections

    def _against_name(
        self,
        witness: Witness,
        label: Label,
        has: frozenset[Atom],
        is_in_data: bool,
        told_to_name: dict[int, frozenset[Atom]],
    ) -> dict[Atom, Reason]:
        names, slot = self._labels.names, witness.slots[0]
        identities = [atom for atom in label.atoms if atom in names]
        if is_in_data:  # an edge between names belongs in `named.lp`
            return {
                atom: Reason(slot, lacks=f"picks({slot[0]},{slot[1]},{names[atom]})") for atom in identities
            }
        assert label.name is not None
        # Two witnesses that are one name must be able to be one element.
        together = told_to_name.get(label.name, has) | has
        if together != has and isinstance(self._labels.answer(Question(together.union(identities))), Nogood):
            return dict.fromkeys(identities, Reason(slot, GUESSING))
        told_to_name[label.name] = together
        return {}


def _for_parent(failure: Nogood, reasons: Iterable[Reason], witness: Witness) -> Nogood:
    """What is wrong with a parent whose witness cannot be, given the reasons for the atoms at fault."""
    reasons = list(reasons)
    slots = {reason.slot for reason in reasons} or {witness.slots[0]}
    has = {f"unnamed({existential},{position})" for existential, position in slots}
    has.update(witness.joints if len(slots) > 1 else ())
    has.update(reason.has for reason in reasons if reason.has)
    has.update(failure.has & {GUESSING})
    return Nogood(
        frozenset(has), frozenset(each.lacks for each in reasons if each.lacks), failure.supposition
    )
