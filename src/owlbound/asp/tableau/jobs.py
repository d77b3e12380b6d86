"""The two jobs of the tableau: what holds of the names, and what holds of a fresh element.

Both take one model, and then look for others in which something that it has fails. What is left is proved.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from owlbound.asp.tableau.ground import GUESSING, Atom, Clock, Fact, parts_of
from owlbound.asp.tableau.labels import Label, Question, Supposition
from owlbound.asp.tableau.messages import Assertions, Findings, Job, Model, Programs, Verdict
from owlbound.asp.tableau.names import Interpretation, Names, NoModel
from owlbound.asp.tableau.witnesses import Witnesses
from owlbound.processes import OutOfTimeError

_clock = Clock()
_last: dict[tuple[Programs, bool], Tableau] = {}  # the next job is often about the same programs


def perform(job: Job) -> Findings:
    """All that is found in time."""
    _clock.wind(job.seconds)
    findings = Findings(verdicts=[Verdict() for _ in job.probes or ()])
    tableau = _last.pop(key := (job.programs, job.with_models), None)
    _last.clear()
    with suppress(OutOfTimeError):
        tableau = tableau or Tableau(job.programs, job.with_models)
        tableau.work(job, findings)
        _last[key] = tableau
    return findings


class Tableau:
    def __init__(self, programs: Programs, describes: bool) -> None:
        self._describes = describes
        self._witnesses = Witnesses(programs.unnamed, _clock)
        self._names = Names(programs.named, self._witnesses, _clock) if programs.named else None
        self._models: list[Model] = []

    def work(self, job: Job, findings: Findings) -> None:
        if self._names is not None:
            findings.models = self._models
            first = self._names.models[-1] if self._names.models else self._model([], ())
            if isinstance(first, NoModel):
                findings.inconsistent = first is NoModel.EXISTS
                return
            findings.has_model = True
        proved: frozenset[Fact] = frozenset()
        try:
            if job.probes is not None:
                self._classify(job, findings.verdicts)
            elif job.classes or job.roles:
                proved = self._prove(job)
        finally:  # a model lists only what is no fact, so even a job that is cut short needs the latest facts
            if self._names is not None and self._describes:
                findings.certain = _assertions([*self._names.facts, *proved])

    def _model(
        self, unlike: list[Supposition], avoided: Iterable[Fact], widens: bool = True
    ) -> Interpretation | NoModel:
        assert self._names is not None
        avoided = frozenset(avoided)
        while (found := self._names.model(unlike, avoided)) is NoModel.SO_FAR and widens:
            self._names.widen()
        if isinstance(found, Interpretation) and self._describes:
            self._models.append(_described(found))
        return found

    def _prove(self, job: Job) -> frozenset[Fact]:
        assert self._names is not None
        everywhere = frozenset.intersection(*(model.chosen for model in self._names.models))
        left = frozenset(fact for fact in everywhere if _is_asked(fact[0], job))
        while left:
            found = self._model([frozenset((fact, True) for fact in left)], left)
            if isinstance(found, NoModel):
                return left if found is NoModel.EXISTS else self._names.provable(left)
            left &= found.chosen
        return left

    def _classify(self, job: Job, verdicts: list[Verdict]) -> None:
        asked = {f"isa({name})": name for name in job.classes}
        waiting = list(zip(job.probes or (), verdicts, strict=True))
        # Grounding the names again is costly, so it waits until each probe has said what it misses.
        while waiting := [each for each in waiting if not self._judge(*each, asked)]:
            if self._names is None or not self._names.widen():
                break

    def _judge(self, probe: frozenset[int], verdict: Verdict, asked: dict[Atom, int]) -> bool:
        """False if grounding more might decide more."""
        has = frozenset(f"isa({name})" for name in probe)
        label = self._realise(Question(has))
        if isinstance(label, NoModel):
            verdict.empty = label is NoModel.EXISTS
            return label is not NoModel.SO_FAR
        classes = {asked[atom] for atom in label.atoms if atom in asked}
        verdict.possible = possible = classes if verdict.possible is None else classes & verdict.possible
        finished = True
        for name in sorted(possible - probe - verdict.proved):
            if name in possible:
                other = self._realise(Question(has, frozenset([f"isa({name})"])))
                if isinstance(other, Label):
                    possible.intersection_update(asked[atom] for atom in other.atoms if atom in asked)
                elif other is NoModel.EXISTS:
                    verdict.proved.add(name)
                finished &= other is not NoModel.SO_FAR
        return finished

    def _realise(self, question: Question) -> Label | NoModel:
        """Where the labels of names stand in the way, it tries other models of the data."""
        unlike: list[Supposition] = []
        guessed = False
        while not isinstance(found := self._witnesses.realise(question), Label):
            guessed |= GUESSING in found.has
            unlike.append(found.supposition)
            other = self._model(unlike, (), widens=False) if found.supposition else NoModel.EXISTS
            if isinstance(other, NoModel):
                return NoModel.FOUND if guessed and other is NoModel.EXISTS else other
        return found


def _is_asked(atom: Atom, job: Job) -> bool:
    predicate, arguments = parts_of(atom)
    if predicate in ("isa", "rel"):
        return arguments[0] in (job.classes if predicate == "isa" else job.roles)
    return predicate == "same"


def _assertions(facts: Iterable[Fact]) -> Assertions:
    found = Assertions()
    rows = {"isa": found.members, "rel": found.edges, "same": found.equal}
    for atom, element in facts:
        predicate, arguments = parts_of(atom)
        if predicate in rows:
            rows[predicate].append((*arguments, element))
    return found


def _described(interpretation: Interpretation) -> Model:
    model = Model(_assertions(interpretation.chosen))
    numbers: dict[Label, int] = {}
    pending = list(interpretation.labels.items())
    while pending:
        element, label = pending.pop()
        for slots, witness in label.witnesses:
            if witness.name is None and witness not in numbers:
                numbers[witness] = number = -1 - len(numbers)
                pending.append((number, witness))
                for predicate, arguments in (
                    parts_of(atom) for atom in witness.atoms if atom.startswith(("isa", "rel"))
                ):
                    (model.classes if predicate == "isa" else model.loops).append((arguments[0], number))
            target = numbers[witness] if witness.name is None else witness.name
            model.links.append((tuple(existential for existential, _ in slots), element, target))
    return model
