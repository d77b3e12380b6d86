"""The HermiT checker: a candidate is an answer if denying each part of the query is inconsistent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from owlbound.bounds.program import ROLLED, Program
from owlbound.bounds.theory import Theory
from owlbound.checkers.checker import Check
from owlbound.checkers.hermit import owl_syntax
from owlbound.checkers.hermit.denial import deny, is_tree
from owlbound.facts.arrays import matrix
from owlbound.facts.structure import Goal
from owlbound.normalize import shapes as sh
from owlbound.normalize.automata import AutomatonTooLargeError, automata_for
from owlbound.normalize.roles import Hierarchy
from owlbound.normalize.shapes import Condition
from owlbound.processes import Deadline, InterruptedWorkError, OutOfTimeError, Worker

Part = tuple[Condition, ...]


class HermitChecker:
    name = "hermit"
    start_up = 4.0

    def __init__(self, theory: Theory, worker: Worker) -> None:
        self._theory, self._worker = theory, worker

    def can_decide(self, check: Check) -> bool:
        return self._rolls_up(check) and _misses_nothing(check, self._theory.hierarchy)

    def decide(self, check: Check, deadline: Deadline) -> None:
        trusts_models = _misses_nothing(check, self._theory.hierarchy)
        if not trusts_models:
            check.obstacles.append("HermiT may overlook what these rules imply")
        if not self._rolls_up(check):
            check.obstacles.append("HermiT cannot prove a query with a cycle among unnamed individuals")
        session = _Session(self._theory, check, self._worker, deadline)
        parts = check.goal.parts(check.goal.existential)
        rows = check.fragment.facts.representative[check.candidates].tolist()
        ground = {
            position: [self._ground(part, check, rows[position]) for part in parts]
            for position in np.flatnonzero(check.open).tolist()
        }
        for index in range(len(parts)):
            alive = (each for each in ground.values() if all(session.entailed.get(p, True) for p in each))
            session.settle([each[index] for each in alive])
        provable = self._rolls_up(check)
        for position, each in ground.items():
            verdicts = [session.entailed.get(part) for part in each]
            check.proved[position] = provable and all(verdicts)
            check.refuted[position] = trusts_models and False in verdicts

    def memberships(
        self, program: Program, element: int, classes: list[int], deadline: Deadline, obstacles: list[str]
    ) -> list[bool | None]:
        """Whether the element must be in each of the classes."""
        check = Check(program, Goal((), (), frozenset()), matrix([], 0), obstacles=obstacles)
        session = _Session(self._theory, check, self._worker, deadline)
        parts: list[Part] = [(Condition("isa", name, (element,)),) for name in classes]
        session.settle(parts)
        trusts_models = _misses_nothing(check, self._theory.hierarchy)
        return [
            verdict if (verdict := session.entailed.get(part)) or trusts_models else None for part in parts
        ]

    def _rolls_up(self, check: Check) -> bool:
        existential, simple = check.goal.existential, self._theory.hierarchy.is_simple
        return all(is_tree(part, existential, simple) for part in check.goal.parts(existential))

    @staticmethod
    def _ground(part: Part, check: Check, row: Sequence[int]) -> Part:
        binding: dict[int | str, int] = dict(zip(check.goal.answer, row, strict=True))
        binding |= {each: int(check.fragment.facts.representative[each]) for each in check.goal.constants}
        return tuple(
            each._replace(terms=tuple(binding.get(term, term) for term in each.terms)) for each in part
        )


def _misses_nothing(check: Check, hierarchy: Hierarchy) -> bool:
    """HermiT's rules see no edge that a chain implies, and no equality or inequality not yet derived."""
    return not any(
        condition.kind in ("same", "different")
        or (condition.kind == "rel" and not hierarchy.is_simple(condition.name))
        for shape in check.fragment.shapes
        if isinstance(shape, sh.Clause)
        for condition in shape.body
    )


class _Session:
    """Many consistency tests on one fragment."""

    def __init__(self, theory: Theory, check: Check, worker: Worker, deadline: Deadline) -> None:
        self._check, self._worker, self._deadline = check, worker, deadline
        self._hierarchy = theory.hierarchy
        # HermiT gets our automata and not the chains behind them.
        compiled = set(theory.compiled_chains)
        self._chains = theory.compiled_chains
        self._fragment = list(
            self._axioms([shape for shape in check.fragment.shapes if shape not in compiled])
        )
        self._fragment += owl_syntax.assertions(check.fragment.facts)
        self.entailed: dict[Part, bool] = {}

    def settle(self, parts: list[Part]) -> None:
        try:
            self._bisect([part for part in dict.fromkeys(parts) if part not in self.entailed])
        except OutOfTimeError:
            pass
        except (InterruptedWorkError, AutomatonTooLargeError) as error:
            self._check.obstacles.append(str(error))

    def _bisect(self, parts: list[Part]) -> None:
        """One consistent test refutes a whole batch. A batch that is not is halved."""
        pending = [parts] if parts else []
        while pending:
            batch = pending.pop()
            self._check.calls += 1
            document = owl_syntax.document([*self._fragment, *self._denials(batch)])
            consistent = self._worker.call(document, self._deadline)
            if consistent or len(batch) == 1:
                self.entailed.update(dict.fromkeys(batch, not consistent))
            elif len(batch) <= 4:
                pending += [[part] for part in batch]
            else:
                pending += [batch[: len(batch) // 2], batch[len(batch) // 2 :]]

    def _denials(self, parts: list[Part]) -> Iterator[str]:
        fresh = count(ROLLED).__next__
        shapes: list[sh.Shape] = []
        for part in parts:
            denial = deny(part, self._hierarchy.is_simple, fresh)
            shapes += denial.shapes
            yield from (owl_syntax.member(*member) for member in denial.members)
            yield from (owl_syntax.comparison("SameIndividual", pair) for pair in denial.equal)
            yield from (owl_syntax.comparison("DifferentIndividuals", pair) for pair in denial.different)
        yield from self._axioms(
            [*shapes, *automata_for(shapes, self._chains, self._hierarchy, lambda _: fresh())]
        )

    def _axioms(self, shapes: Sequence[sh.Shape]) -> Iterator[str]:
        fragment = self._check.fragment
        return owl_syntax.axioms(shapes, fragment.facts.representative, fragment.tables)
