"""Which data ranges hold a literal, and the regions into which data ranges cut all literals.

>>> from owlbound.model.terms import XSD
>>> byte, natural = Datatype(f"<{XSD}byte>"), Datatype(f"<{XSD}nonNegativeInteger>")
>>> sorted(membership([byte, natural])(f'"200.0"^^<{XSD}decimal>'))
[1]
>>> [(sorted(region.within), region.size) for region in partition([byte, natural], limit=10)]
[([], inf), ([0], 128), ([0, 1], 128), ([1], inf)]
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from owlbound.datatypes import values
from owlbound.datatypes.cells import Cell, CutSpace, UnsupportedRangeError, capped
from owlbound.datatypes.ranges import facets
from owlbound.datatypes.ranges.lines import CutLine, line_of
from owlbound.datatypes.ranges.texts import CutTexts
from owlbound.model.expressions import (
    DataAnd,
    DataNot,
    DataOneOf,
    DataOr,
    DataRange,
    Datatype,
    Restricted,
)
from owlbound.model.terms import LANG_STRING, XSD_STRING, Term

__all__ = ["Region", "UnsupportedRangeError", "membership", "partition"]

_Leaves = frozenset[int]
_NO_LEAVES: _Leaves = frozenset()


@dataclass(frozen=True)
class Region:
    """All the values that lie in the ranges at the positions `within`, and in no other."""

    within: frozenset[int]
    size: int | float
    """`math.inf` stands for 10³⁰ or more."""
    values: tuple[Term, ...]
    """Every value as a canonical literal if the size is within the limit, or else none."""
    sure: bool
    """If false, the size is given as infinite but the region may be smaller, or empty."""


def membership(ranges: Sequence[DataRange]) -> Callable[[Term], frozenset[int]]:
    """A function from a literal to the positions of the ranges that are known to contain it.

    Of a datatype that nothing defines, it is only known that it contains its own literals.
    """
    return _Ranges(ranges).containing


def partition(ranges: Sequence[DataRange], limit: int) -> list[Region]:
    """One region for each set of ranges that some value lies in, the values outside all of them included."""
    compiled = _Ranges(ranges)
    grouped: defaultdict[frozenset[int], list[Cell]] = defaultdict(list)
    for cell in compiled.cells():
        grouped[compiled.within(cell.met)].append(cell)
    return [_region(within, grouped[within], limit) for within in sorted(grouped, key=sorted)]


def _region(within: frozenset[int], cells: list[Cell], limit: int) -> Region:
    size = capped(sum(cell.size for cell in cells))
    sure = size < math.inf or capped(sum(cell.size for cell in cells if cell.sure)) == math.inf
    literals = sorted(literal for cell in cells for literal in cell.literals()) if size <= limit else []
    return Region(within, size, tuple(literals), sure)


class _Ranges:
    """Ranges as Boolean formulas over numbered leaves: datatypes, restrictions and enumerations."""

    def __init__(self, ranges: Sequence[DataRange]) -> None:
        self._leaves: dict[DataRange, int] = {}
        self._users: defaultdict[int, set[int]] = defaultdict(set)
        self._tests = [self._compile(each, position) for position, each in enumerate(ranges)]
        self._within = {
            _NO_LEAVES: frozenset(i for i, test in enumerate(self._tests) if test(_NO_LEAVES, _NO_LEAVES))
        }

        self._surely: dict[tuple[_Leaves, bool], frozenset[int]] = {}
        self._undefined = frozenset(
            number
            for leaf, number in self._leaves.items()
            if isinstance(leaf, Restricted) and not values.is_defined(leaf.datatype.name)
        )

        self._enumerated: defaultdict[Term, set[int]] = defaultdict(set)
        by_space: defaultdict[str, dict[int, Any]] = defaultdict(dict)
        for leaf, number in self._leaves.items():
            if isinstance(leaf, DataOneOf):
                for literal in leaf.literals:
                    self._enumerated[values.canonical(literal)].add(number)
            elif isinstance(leaf, Restricted):
                for space, constraint in facets.constraints(leaf.datatype.name, leaf.facets).items():
                    by_space[space][number] = constraint
        self._spaces: dict[str, CutSpace] = {
            space: CutTexts(space, constraints)
            if space in (XSD_STRING, LANG_STRING, values.ANY_URI)
            else CutLine(line_of(space), constraints)
            for space, constraints in by_space.items()
        }

    def _compile(self, part: DataRange, position: int) -> Callable[[_Leaves, _Leaves], bool]:
        """A test of whether a value must be in the range, given the leaves that it must and may be in."""
        if isinstance(part, Datatype):
            part = Restricted(part, ())
        if isinstance(part, DataNot):
            test = self._compile(part.operand, position)
            return lambda met, possible: not test(possible, met)
        if isinstance(part, DataAnd | DataOr):
            tests = [self._compile(operand, position) for operand in part.operands]
            combine = all if isinstance(part, DataAnd) else any
            return lambda met, possible: combine(test(met, possible) for test in tests)
        if isinstance(part, Restricted) and not part.facets and part.datatype.name in values.ALL_VALUES:
            return lambda met, possible: True
        number = self._leaves.setdefault(part, len(self._leaves))
        self._users[number].add(position)
        return lambda met, possible: number in met

    def within(self, met: _Leaves) -> frozenset[int]:
        """The ranges that hold a value which is in just these leaves."""
        if met not in self._within:
            affected = {position for leaf in met for position in self._users[leaf]}
            holding = {position for position in affected if self._tests[position](met, met)}
            self._within[met] = (self._within[_NO_LEAVES] - affected) | holding
        return self._within[met]

    def containing(self, literal: Term) -> frozenset[int]:
        value = values.parse(literal)
        met = self._restrictions_met(value)
        if value.literal in self._enumerated:
            met |= self._enumerated[value.literal]
        is_known = values.has_defined_datatype(literal)
        if is_known and not self._undefined:
            return self.within(met)
        if (met, is_known) not in self._surely:
            possible = met | self._undefined if is_known else frozenset(self._leaves.values())
            self._surely[met, is_known] = frozenset(
                i for i, test in enumerate(self._tests) if test(met, possible)
            )
        return self._surely[met, is_known]

    def _restrictions_met(self, value: values.Value) -> _Leaves:
        space = self._spaces.get(value.space)
        return space.met_at(value.position) if space else _NO_LEAVES

    def cells(self) -> Iterator[Cell]:
        """Each enumerated value alone, and the cells of the spaces without those values."""
        taken: defaultdict[_Leaves, set[Term]] = defaultdict(set)
        for literal, enumerations in self._enumerated.items():
            met = self._restrictions_met(values.parse(literal))
            taken[met].add(literal)
            yield Cell(met | enumerations, 1, partial(tuple, [literal]))

        alike: defaultdict[tuple[_Leaves, bool], list[Cell]] = defaultdict(list)
        alike[_NO_LEAVES, True].append(Cell(_NO_LEAVES, math.inf))  # the datatypes that no range mentions
        for space in self._spaces.values():
            for cell in space.cells():
                alike[cell.met, cell.sure].append(cell)
        for (met, sure), cells in alike.items():
            size = sum(cell.size for cell in cells) - len(taken[met])
            if size > 0:
                yield Cell(met, size, partial(_literals_except, cells, taken[met]), sure)


def _literals_except(cells: list[Cell], taken: set[Term]) -> Iterator[Term]:
    return (literal for cell in cells for literal in cell.literals() if literal not in taken)
