"""The candidates with which some inclusions follow.

The first inclusion is a grid, with a row for each subclass and a column for each superclass. Each further
one is checked on what is left of it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import cast

import numpy as np

from owlbound.engine import Engine
from owlbound.facts.arrays import (
    MOST_ROWS,
    Mask,
    Numbers,
    TooManyRowsError,
    distinct,
    matching,
    matrix,
    split_by,
    without,
)
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.terms import Term
from owlbound.tasks.entailment import knowing_the_names
from owlbound.tasks.schema.descent import ANYTHING, Descent
from owlbound.tasks.schema.overlaps import Cells, Overlaps
from owlbound.tasks.schema.supposing import Batch, Given, Inquiry, Outside, Tested
from owlbound.tasks.schema.templates import (
    Inclusion,
    Part,
    PickedIn,
    ValuesAmong,
    filled,
    in_steps,
    variables_in,
)

Ancestors = Callable[[ex.Class | ex.Property], Collection[Term]]
"""The names that the axioms put above a class or property on their face, with its own."""

_FEW = 2_000  # probes or tests for which one batch is cheaper than any narrowing
_MOST_IN_BATCH = 20_000
_MOST_LISTED = 1_000_000
_MOST_UNDECIDED = 100_000
_NONE, _ZERO = np.zeros(0, np.int64), np.zeros(1, np.int64)


@dataclass(frozen=True)
class Instances:
    rows: Numbers
    """For each variable, the position of a candidate."""
    proved: Mask
    """The other rows are undecided."""
    bounded: bool
    shortfall: str
    """What was left undecided, if anything."""
    reasons: tuple[str, ...]


def instances(
    engine: Engine,
    inclusions: Sequence[Inclusion],
    candidates: Mapping[Term, Sequence[Term]],
    ancestors: Ancestors,
) -> Instances:
    """The keys of `candidates` are the names that stand for variables."""
    mentioned = [ax.ClassAssertion(ex.THING, name) for name in ax.individuals_in(inclusions)]
    inquiry = Inquiry(knowing_the_names(engine, mentioned))
    search = _Search(inquiry, candidates, ancestors)
    proved, undecided = search.run(inclusions)
    shortfall = ""
    if len(undecided) or not search.is_bounded:
        count = len(undecided)
        left = f"{count:,} candidate{'s' * (count != 1)}" if search.is_bounded else "many candidates"
        cause = "the search ended" if inquiry.deadline.remaining else "time ran out"
        shortfall = f"{cause} with {left} left"
    cells = np.concatenate([proved, undecided])
    return Instances(
        search.choices(cells, list(candidates)),
        np.arange(len(cells)) < len(proved),
        search.is_bounded and not inquiry.doubts,
        shortfall,
        tuple(dict.fromkeys([*inquiry.obstacles * bool(shortfall), *inquiry.doubts])),
    )


class _Search:
    """A cell is one choice for every variable, as a number with a digit for each.

    So a row and a column, in which the other's digits are zero, add up to their cell.
    """

    def __init__(
        self, inquiry: Inquiry, candidates: Mapping[Term, Sequence[Term]], ancestors: Ancestors
    ) -> None:
        self._inquiry, self._ancestors = inquiry, ancestors
        self._names = {variable: [*names, ex.THING.name] for variable, names in candidates.items()}
        self._sizes = {variable: len(names) for variable, names in candidates.items()}
        sizes = list(self._sizes.values())
        if prod(sizes) >= 2**63:
            raise TooManyRowsError("an axiom has too many variables for so many names")
        self._strides = {variable: prod(sizes[at + 1 :]) for at, variable in enumerate(candidates)}
        self._empty: set[Given] = set()
        self.is_bounded = True

    def run(self, inclusions: Sequence[Inclusion], free: Sequence[Term] = ()) -> tuple[Numbers, Numbers]:
        """The cells that are proved and undecided, in order. With `free`, only those variables vary."""
        variables = list(free or self._sizes)
        first, *others = inclusions
        left = variables_in(first.sub, variables)
        right = [variable for variable in variables if variable not in left]
        if variables_in(first.sup, left):
            proved, undecided, others = self._every(variables), _NONE, list(inclusions)
        else:
            grid = self._tested if first.is_testable else self._by_complement
            sure, unsure = grid(first, left, right)
            proved, undecided = _listed(sure), self._some_of(unsure)
            undecided = without(undecided, proved)
        for inclusion in others:
            cells = distinct(np.concatenate([proved, undecided]))
            holds, may_hold = self._checked(inclusion, cells)
            proved = np.intersect1d(proved, cells[holds], assume_unique=True)
            undecided = self._some_of([(without(cells[holds | may_hold], proved), _ZERO)])
        return proved, undecided

    def choices(self, cells: Numbers, variables: Sequence[Term]) -> Numbers:
        digits = [cells // self._strides[variable] % self._sizes[variable] for variable in variables]
        return np.column_stack(digits) if digits else np.zeros((len(cells), 0), np.int64)

    def _cells(self, choices: Numbers, variables: Sequence[Term]) -> Numbers:
        return choices @ np.array([self._strides[variable] for variable in variables], np.int64)

    def _count(self, variables: Sequence[Term]) -> int:
        return prod(self._sizes[variable] for variable in variables)

    def _every(self, variables: Sequence[Term], most: int = _MOST_LISTED) -> Numbers:
        self.is_bounded &= self._count(variables) <= most
        cells = _ZERO
        for variable in variables:
            steps = np.arange(self._sizes[variable]) * self._strides[variable]
            cells = np.add.outer(cells[: most // len(steps) + 1], steps).ravel()
        return cells

    def _some_of(self, undecided: Sequence[Cells]) -> Numbers:
        if sum(len(rows) * len(columns) for rows, columns in undecided) <= _MOST_UNDECIDED:
            return _listed(undecided)
        self.is_bounded = False
        return _NONE

    def _filled(
        self, template: Part, choices: Sequence[Sequence[int]], variables: Sequence[Term]
    ) -> list[Part]:
        return [
            filled(
                template, {each: self._names[each][at] for each, at in zip(variables, choice, strict=True)}
            )
            for choice in choices
        ]

    def _at(self, template: Part, cells: Numbers) -> list[Part]:
        variables = variables_in(template, self._sizes)
        parts, places = self._distinct(cells, variables)
        found = self._filled(template, self.choices(parts, variables).tolist(), variables)
        return [found[place] for place in places.tolist()]

    def _distinct(self, cells: Numbers, variables: Sequence[Term]) -> tuple[Numbers, Numbers]:
        """What the cells choose for these variables, and for each cell which of those it is."""
        return np.unique(self._cells(self.choices(cells, variables), variables), return_inverse=True)

    def _tested(
        self, inclusion: Inclusion, left: list[Term], right: list[Term]
    ) -> tuple[list[Cells], list[Cells]]:
        """Each row is a probe, and each column a class to look for."""
        sup = cast(Tested, inclusion.sup)
        proved: list[Cells] = []
        undecided: list[Cells] = []
        empty, unsettled = [_NONE], [_NONE]
        for rows in _in_batches(self._every(left)):
            descent = self._descent(sup, right, len(rows))
            while descent.columns and len(rows) and self._inquiry.deadline.remaining:
                subs, columns = self._at(inclusion.sub, rows), matrix(descent.columns, len(right))
                batch = Batch(self._inquiry, subs, self._filled(sup, descent.columns, right))
                found = batch.probe(batch.given[:, None].tolist(), batch.tested.tolist())
                self._empty.update(subs[at] for at in np.flatnonzero(found.empty).tolist())
                empty.append(rows[found.empty])
                unsettled.append(rows[found.open])
                alive = np.zeros(len(columns), np.bool_)
                for pairs, cells in (found.known, proved), (found.undecided, undecided):
                    at, column = matching(pairs.second, batch.tested)
                    alive[column] = True
                    is_real = (columns != ANYTHING).all(axis=1)[column]
                    matches = rows[pairs.first[at]] + self._cells(columns, right)[column]
                    cells.append((matches[is_real], _ZERO))
                rows = rows[~found.empty]
                descent.advance(alive)
            unsettled.append(rows if descent.columns else _NONE)
        for parts, cells in (empty, proved), (unsettled, undecided):
            if len(rows := distinct(np.concatenate(parts))):
                cells.append((rows, self._every(right, MOST_ROWS)))
        return proved, undecided

    def _descent(self, sup: Tested, variables: list[Term], rows: int) -> Descent:
        sizes = [self._sizes[variable] for variable in variables]
        # A test can cost a whole automaton, and a batch costs more with more probes and a larger ontology.
        room = _FEW // 4 + max(rows, max(sizes, default=0) // 4)
        trees: list[dict[int, list[int]] | None] = [None] * len(variables)
        if prod(sizes) > room and not isinstance(sup, ex.Class):  # a name needs no test class
            others = {part.name for part in ax.walk(sup) if isinstance(part, ex.Property | ex.Datatype)}
            classes = set(variables_in(sup, variables)) - others
            trees = [self._tree(variable) if variable in classes else None for variable in variables]
        return Descent(sizes, trees, room, _MOST_IN_BATCH)

    def _tree(self, variable: Term) -> dict[int, list[int]]:
        """Each candidate below one other that contains it, or else below `ANYTHING`."""
        names = self._names[variable][:-1]
        above = [self._ancestors(ex.Class(name)) for name in names]
        order = sorted(range(len(names)), key=lambda at: len(above[at]))
        ranks: dict[Term, int] = {}
        children = defaultdict(list)
        for rank, at in enumerate(order):
            nearest = max((ranks[name] for name in above[at] if name in ranks), default=None)
            children[ANYTHING if nearest is None else order[nearest]].append(at)
            ranks[names[at]] = rank
        return children

    def _by_complement(
        self, inclusion: Inclusion, left: list[Term], right: list[Term]
    ) -> tuple[list[Cells], list[Cells]]:
        """A row is below a column if nothing is in it and in the column's complement."""
        rows, all_columns = self._every(left), self._every(right)
        if len(rows) * len(all_columns) <= _FEW + len(rows) + len(all_columns):
            cells = _listed([(rows, all_columns)])
            holds, may_hold = self._one_by_one(inclusion, cells)
            return [(cells[holds], _ZERO)], [(cells[may_hold], _ZERO)]
        proved: list[Cells] = []
        undecided: list[Cells] = []
        for some, columns in product(_in_batches(rows), _in_batches(all_columns)):
            if not self._inquiry.deadline.remaining:
                undecided.append((some, columns))
                continue
            complements = self._at(_complement(inclusion), columns)
            batch = Batch(self._inquiry, [*self._at(inclusion.sub, some), *complements])
            found = Overlaps(self._inquiry, batch, *np.split(batch.given, [len(some)])).disjoint()
            for parts, blocks in zip(found, (proved, undecided), strict=True):
                blocks += [(some[first], columns[second]) for first, second in parts]
        return proved, undecided

    def _checked(self, inclusion: Inclusion, cells: Numbers) -> tuple[Mask, Mask]:
        """For which cells it follows, and for which that is undecided."""
        left, right = (variables_in(side, self._sizes) for side in (inclusion.sub, inclusion.sup))
        subs, places = self._distinct(cells, left)
        holds, may_hold = np.zeros((2, len(cells)), np.bool_)
        if self._empty and len(subs) <= _MOST_IN_BATCH:
            holds = np.array([sub in self._empty for sub in self._at(inclusion.sub, subs)], np.bool_)[places]
        if isinstance(inclusion.sup, ValuesAmong):
            among = self._at(inclusion.sup, cells)
            holds |= np.array([each.sup.name in self._ancestors(each.sub) for each in among], np.bool_)
        rest = np.flatnonzero(~holds)
        if len(left) > 1 and len(rest) > _FEW and not set(left) & set(right):
            # Below an empty class, all rows are left. That column is a grid of its own.
            alone = [_NONE]
            for group in split_by(self._distinct(cells[rest], right)[1], rest).values():
                if len(group) <= _FEW:
                    alone.append(group)
                    continue
                (sup,) = self._at(inclusion.sup, cells[group[:1]])
                found = self.run(in_steps(Inclusion(inclusion.sub, sup), left), left)
                holds[group], may_hold[group] = (np.isin(subs[places[group]], each) for each in found)
            rest = np.concatenate(alone)
        holds[rest], may_hold[rest] = self._one_by_one(inclusion, cells[rest])
        return holds, may_hold

    def _one_by_one(self, inclusion: Inclusion, cells: Numbers) -> tuple[Mask, Mask]:
        """With a probe for each subclass if the superclasses can be tested for, or else for each cell."""
        holds, may_hold = np.zeros(len(cells), np.bool_), np.ones(len(cells), np.bool_)
        for some in _in_batches(np.arange(len(cells))):
            if not self._inquiry.deadline.remaining:
                break
            subs = self._at(inclusion.sub, cells[some])
            if inclusion.is_testable:
                batch = Batch(self._inquiry, subs, self._at(cast(Tested, inclusion.sup), cells[some]))
                given, at = np.unique(batch.given, return_inverse=True)
                found = batch.probe(given[:, None].tolist(), batch.tested.tolist())
                holds[some] = found.empty[at] | found.known.holds(at, batch.tested)
                may_hold[some] = found.open[at] | found.undecided.holds(at, batch.tested)
            else:
                batch = Batch(self._inquiry, [*subs, *self._at(_complement(inclusion), cells[some])])
                found = batch.probe(batch.given.reshape(2, -1).T.tolist())
                holds[some], may_hold[some] = found.empty, found.open
        return holds, may_hold


def _complement(inclusion: Inclusion) -> Outside:
    assert not isinstance(inclusion.sup, PickedIn)
    return Outside(inclusion.sup)


def _in_batches(numbers: Numbers) -> Iterator[Numbers]:
    return (numbers[start : start + _MOST_IN_BATCH] for start in range(0, len(numbers), _MOST_IN_BATCH))


def _listed(blocks: Sequence[Cells]) -> Numbers:
    if sum(len(rows) * len(columns) for rows, columns in blocks) > MOST_ROWS:
        raise TooManyRowsError(f"an axiom has more than {MOST_ROWS:,} matches, which is the limit")
    return distinct(np.concatenate([_NONE, *(np.add.outer(*block).ravel() for block in blocks)]))
