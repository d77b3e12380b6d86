"""The stage `strengthened`: an upper bound that always exists, and the fragment that is tracked in it."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from owlbound.asp.vocabulary import Spelling, atom, facts_text, pairs_text, rule
from owlbound.bounds.program import MET, Program
from owlbound.bounds.upper.strengthened import Strengthened, strengthen
from owlbound.bounds.workspace import Once, Workspace
from owlbound.facts.arrays import Numbers, mask_of
from owlbound.facts.factset import Facts
from owlbound.facts.pairs import Pairs
from owlbound.facts.structure import CONTRADICTION, Goal, Structure
from owlbound.normalize import shapes as sh
from owlbound.normalize.influence import EQUALITY, of_role, reads_and_writes
from owlbound.processes import Deadline, InterruptedWorkError
from owlbound.stages.stage import Bounds, Task


class StrengthenedStage:
    name = "strengthened"

    def __init__(self, workspace: Workspace, tracks: bool) -> None:
        self.workspace, self._tracks = workspace, tracks
        self._model = Once(self._build)

    def tighten(self, task: Task, bounds: Bounds) -> Bounds:
        workspace = self.workspace
        # With an upper bound in hand this stage only shrinks the fragment, which is worth only so much time.
        patience = float("inf") if bounds.gap is None else task.fragment_in(workspace).patience
        model, structure = self._model.get(task.deadline.share(1 / 2, patience))
        if task.goal is CONTRADICTION and model.facts.breaks_a_group():
            bounds = bounds.within(np.empty((1, 0), np.int64))
        else:
            bounds = bounds.within_answers(structure, _without_comparisons(task.goal), workspace)
        if self._tracks and not bounds.exact and not any(c.kind == "different" for c in task.goal.conditions):
            with contextlib.suppress(InterruptedWorkError):  # the module is a fragment too, only larger
                self._track(task, bounds, model, structure)
        return bounds

    def _build(self, deadline: Deadline) -> tuple[Strengthened, Structure]:
        workspace = self.workspace
        model = strengthen(workspace.whole(), workspace.clingo, deadline)
        # The program left out the facts that no derivation needs.
        rest = workspace.start.grown(model.facts.size).mapped(model.facts.representative)
        facts = rest.extended(model.facts.members, model.facts.edges)
        return model, Structure(facts, workspace.theory.hierarchy, workspace.named)

    def _track(self, task: Task, bounds: Bounds, model: Strengthened, structure: Structure) -> None:
        module = task.fragment_in(self.workspace)
        goal, blurred, image = task.goal.widened(), model.blurred, model.facts.representative
        lower = module.facts.grown(model.facts.size).mapped(image)
        ordinary = {name for name in model.facts.classes | lower.classes if name < MET}
        upper = model.facts.extended(lower.over(ordinary, ()).members, lower.edges)
        program = Program(module.shapes, upper, module.tables)
        known = lower.about(~blurred)
        text = [program.text, model.witness_text, facts_text("blurred", np.flatnonzero(blurred)[:, None])]
        text += [
            pairs_text("known", known.members),
            *(pairs_text("known", pairs, role) for role, pairs in known.edges.items()),
        ]
        text += [*_seeds(goal, structure, bounds.candidates), *_clause_tracking(module, program.spelling)]
        deadline = task.deadline.share(1 / 4, module.patience)
        atoms = self.workspace.clingo.derive(["tracking"], "\n".join(text), upper.size, deadline)
        task.fragment = _wanted_part(module, atoms.rows("wanted_isa", 2), atoms.rows("wanted_rel", 3), image)
        task.worked_on = task.fragment.size


def _without_comparisons(goal: Goal) -> Goal:
    """Things that this model merges may still differ in every real one."""
    return replace(goal, conditions=tuple(each for each in goal.conditions if each.kind != "different"))


def _seeds(goal: Goal, structure: Structure, candidates: Numbers) -> Iterator[str]:
    for condition, table in zip(goal.conditions, structure.support(goal, candidates), strict=True):
        count = len(table.rows)
        columns = [
            table.column(t) if isinstance(t, str) else np.full(count, t) for t in structure.terms(condition)
        ]
        if condition.kind == "same":
            yield pairs_text("wanted", Pairs.of(sh.THING, columns[0]))
        else:
            yield facts_text("wanted", np.column_stack([np.full(count, condition.name), *columns]))


def _clause_tracking(module: Program, spelling: Spelling) -> Iterator[str]:
    """The rules of `tracking.lp` for keys and SWRL rules: a wanted conclusion makes the body wanted."""
    for clause in module.shapes:
        if not isinstance(clause, sh.Clause):
            continue
        body = [spelling.condition(each) for each in clause.body if each.kind != "different"]
        head, reasons = clause.head, []
        if head and head.kind in ("isa", "rel"):
            reasons.append(atom("open", head.name, *map(spelling.term, head.terms)))
        elif head and head.kind in ("same", "alike"):
            reasons.append(atom("touched", spelling.term(head.terms[0])))
        else:
            reasons.append("#true")
        reasons += [
            atom("touched", spelling.term(each.terms[0])) for each in clause.body if each.kind == "different"
        ]
        for each in clause.body:
            if each.kind in ("isa", "rel"):
                wanted = atom("wanted", each.name, *map(spelling.term, each.terms))
                yield from (rule(wanted, [reason, *body]) for reason in reasons)
            elif each.kind == "same":
                wanted = atom("wanted", sh.THING, spelling.term(each.terms[0]))
                yield from (rule(wanted, [reason, *body]) for reason in reasons)


def _wanted_part(module: Program, members: Numbers, edges: Numbers, image: Numbers) -> Program:
    """The facts whose images are wanted, and the shapes that can lead from wanted predicates to one."""
    facts = module.facts
    names, elements = facts.members.columns
    wanted = facts.members.where(Pairs.of_rows(members).holds(names, image[elements]))
    wanted_edges = Pairs.grouped(*edges.T)
    kept_edges = {
        role: kept
        for role, pairs in facts.edges.items()
        if (
            kept := pairs.where(
                wanted_edges.get(role, Pairs()).holds(image[pairs.first], image[pairs.second])
            )
        )
    }
    part = Facts(facts.representative, wanted, kept_edges, facts.groups)
    predicates = {*members[:, 0].tolist(), *map(of_role, wanted_edges)}
    results = predicates | {EQUALITY, sh.NOTHING}

    def used(shape: sh.Shape) -> bool:
        reads, writes = reads_and_writes(shape)
        if isinstance(shape, sh.RoleDomain) and shape.sup == sh.THING:
            return True
        return predicates.issuperset(reads) and (
            isinstance(shape, sh.AtLeast) or not results.isdisjoint(writes)
        )

    program = Program([shape for shape in module.shapes if used(shape)], part, module.tables)
    present = part.mentioned | program.constants | mask_of(facts.members_of(sh.THING)[:1], facts.size)
    # Being an individual is no fact that a proof needs, but a finite model must know it. Nor is what is met.
    beside = ((names == sh.THING) | (names >= MET)) & present[elements]
    groups = facts.groups[present[facts.groups[:, 2]]]
    return replace(program, facts=replace(part.extended(facts.members.where(beside)), groups=groups))
