"""Why a result may be incomplete although its bounds meet: the normal form does not capture everything."""

from collections import Counter
from functools import cache

from owlbound.bounds.theory import Theory
from owlbound.bounds.workspace import Workspace
from owlbound.facts.structure import Goal
from owlbound.model.atoms import ConjunctiveQuery, DifferentAtom, terms_of
from owlbound.normalize.form import Doubt
from owlbound.normalize.influence import EQUALITY, Influence, predicates_of, reads_and_writes
from owlbound.normalize.shapes import NAMED, NOTHING, Clause

_MOST_NAMED = 5


class Doubts:
    """With `supposing`, named individuals may have been put into any class, beyond what the data says.

    If `tables_are_checked`, no model was used in which built-ins lack a row.
    """

    def __init__(
        self, workspace: Workspace, supposing: bool = False, tables_are_checked: bool = False
    ) -> None:
        self._workspace, self._supposing, self._tables_are_checked = workspace, supposing, tables_are_checked
        self._reach: dict[bool, list[tuple[Doubt, set[int] | None]]] = {}

    def about(self, goal: Goal) -> tuple[str, ...]:
        workspace = self._workspace
        # To refute that two things differ, a model merges them, and rules then see new pairs of values.
        merging = self._supposing or any(condition.kind == "different" for condition in goal.conditions)
        if merging not in self._reach:
            self._reach[merging] = _reach(self._all(merging), workspace.theory, self._supposing)
        wanted = predicates_of(goal.conditions)
        reasons = [
            _described(doubt, workspace)
            for doubt, reached in self._reach[merging]
            if reached is None or not reached.isdisjoint(wanted)
        ]
        if goal.existential and _joins_scarce_values(goal, workspace):
            reasons.append("the query joins on an unknown value from a finite data range")
        reasons = list(dict.fromkeys(reasons))
        if len(reasons) > _MOST_NAMED:
            reasons[_MOST_NAMED:] = [f"and {len(reasons) - _MOST_NAMED} more that cannot be handled"]
        return tuple(reasons)

    def _all(self, merging: bool) -> list[Doubt]:
        workspace, form = self._workspace, self._workspace.theory.form
        if not form.computations:
            return form.doubts
        unsettled = (
            set() if self._tables_are_checked else workspace.best.unsettled.union([EQUALITY] * merging)
        )
        return form.doubts + workspace.lower_bounds.computations.doubts(unsettled)


def doubts_about(goal: Goal, workspace: Workspace) -> tuple[str, ...]:
    return Doubts(workspace).about(goal)


def comparison_doubts(query: ConjunctiveQuery) -> tuple[str, ...]:
    """A goal binds each variable of owl:differentFrom to one name for all models, which may miss a match."""
    compared = {term for atom in query.atoms if isinstance(atom, DifferentAtom) for term in terms_of(atom)}
    return ("owl:differentFrom was tried only on each name in turn",) if compared & query.existential else ()


def _reach(doubts: list[Doubt], theory: Theory, supposing: bool) -> list[tuple[Doubt, set[int] | None]]:
    """Each doubt with the predicates that it can bear on, where None is all."""
    if all(doubt.effects is None and not doubt.triggers for doubt in doubts):
        return [(doubt, None) for doubt in doubts]
    effects = [shape for doubt in doubts for shape in doubt.effects or ()]
    influence = Influence([*theory.form.shapes, *effects])
    # Names and tested values get their facts only if some shape reads them.
    populated = {*theory.populated, NAMED, *theory.form.value_tests}
    classes = {number for number, key in enumerate(theory.form.classes.keys) if isinstance(key, str)}

    @cache
    def possible(in_any_class: bool) -> set[int]:
        start = populated | classes if in_any_class else populated
        return {*start, *(each for shape in influence.live(start) for each in reads_and_writes(shape)[1])}

    def reached(doubt: Doubt) -> set[int] | None:
        # A theory for any data is asked about the members of each class, but rules apply only to names.
        is_rule = any(isinstance(shape, Clause) for shape in doubt.effects or ())
        in_any_class = supposing or (theory.any_data and not is_rule)
        filled = possible(in_any_class)
        if doubt.triggers and filled.isdisjoint(doubt.triggers):
            return set()
        if doubt.effects is None:
            return None
        firing = (
            writes for reads, writes in map(reads_and_writes, doubt.effects) if filled.issuperset(reads)
        )
        affected = influence.affected([each for writes in firing for each in writes], filled)
        spoils_all = affected & {NOTHING, EQUALITY} or (in_any_class and not classes.isdisjoint(affected))
        return None if spoils_all else affected

    return [(doubt, reached(doubt)) for doubt in doubts]


def _described(doubt: Doubt, workspace: Workspace) -> str:
    from owlbound.syntax.manchester import render

    kb = workspace.theory.kb
    if doubt.source is None:
        return doubt.cause
    file = kb.axioms.get(doubt.source)
    return f"{doubt.cause}: {render(doubt.source, kb.prefixes)}" + (f" (in {file})" if file else "")


def _joins_scarce_values(goal: Goal, workspace: Workspace) -> bool:
    """Models give an unknown value one that nothing else has, and a finite range may have none left."""
    scarce = {role for family in workspace.theory.families if family.scarce for role in family.roles}
    edges = [condition for condition in goal.conditions if condition.kind == "rel"]
    uses = Counter(condition.terms[1] for condition in edges)
    return any(
        each.name in scarce and each.terms[1] in goal.existential and uses[each.terms[1]] > 1
        for each in edges
    )
