"""Reduces datatypes to classes, so that no solver ever sees a literal.

Data roles that can share a value form a family. The family's data ranges cut all values into regions. A
known value gets the classes of its region. An unknown one, which an existential demands, lies in one of
several regions, and a small region is spelled out as a union of its values.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from owlbound.model.expressions import DataNot, DataRange, Datatype
from owlbound.model.graphs import reachable
from owlbound.model.terms import Term, split_literal
from owlbound.model.terms import literal as make_literal
from owlbound.normalize.axioms import add_pairwise_disjoint
from owlbound.normalize.form import Doubt, NormalForm
from owlbound.normalize.influence import of_role
from owlbound.normalize.roles import Hierarchy
from owlbound.normalize.shapes import (
    NAMED,
    NOTHING,
    AtLeast,
    AtMost,
    Chain,
    Clause,
    DisjointRoles,
    Nominal,
    RoleDomain,
    SomeSub,
    SubClass,
    SubRole,
)

if TYPE_CHECKING:
    from owlbound.datatypes.ranges.regions import Region

SPARE_VALUES = 16  # beyond what one individual can need: enough to avoid the constants of a query
_MOST_SPELLED_OUT = 1024
_PLENTY = 2**24  # no pigeonhole argument over the input can use up a region of this size


@dataclass
class Family:
    roles: set[int]
    compared: bool = False
    """A key, a rule or a disjointness looks at which value it is, and not only at its ranges."""
    mergeable: bool = False
    """Reasoning may equate its values, so it must be told that they differ."""
    scarce: bool = False
    """An unknown value may come from a finite region that is not spelled out."""
    spelled_out: list[int] = field(default_factory=list)
    classes_of: Callable[[Term], tuple[int, ...]] | None = None
    """The classes of a known value, or None if values need none."""


def reduce_datatypes(form: NormalForm, hierarchy: Hierarchy) -> list[Family]:
    """Adds the shapes that give the classes of values their meaning."""
    if form.value_tests or form.value_demands:
        from owlbound.normalize.undefined import take_apart_undefined

        take_apart_undefined(form)
    families = _families(form)
    family_of = {role: family for family in families for role in family.roles}
    ranges: dict[int, dict[int, DataRange]] = defaultdict(dict)
    for name, (role, data_range) in (form.value_tests | form.value_demands).items():
        ranges[id(family_of[role])][name] = data_range
    counted = {shape.role for shape in form.all(AtMost)}
    excluding: dict[DataRange, list[int]] = defaultdict(list)
    for shape in form.all(SomeSub) if form.value_tests else ():
        if shape.sup == NOTHING and shape.filler in form.value_tests:
            excluding[form.value_tests[shape.filler][1]].append(shape.role)
    for family in families:
        if ranges[id(family)] or family.compared:
            _Reduction(form, hierarchy, family, ranges[id(family)], excluding).run()
        family.mergeable = bool(family.spelled_out) or not counted.isdisjoint(family.roles)
    return families


def _families(form: NormalForm) -> list[Family]:
    neighbours: dict[int, list[int]] = defaultdict(list)
    compared: set[int] = set()
    for shape in form.shapes:
        match shape:
            case SubRole(left, right) | DisjointRoles(left, right):
                roles = [left, right]
            case Chain(_, last, sup):
                roles = [last, sup]
            case AtMost(role=role) if -role in form.data_roles:
                roles = [-role]
            case Clause(body, head):
                roles = [each.name for each in (*body, head) if each and each.kind == "rel"]
            case _:
                continue
        roles = [role for role in roles if role in form.data_roles]
        if not isinstance(shape, SubRole | Chain):
            compared.update(roles)
        for role in roles:
            neighbours[role] += roles
    families: list[Family] = []
    seen: set[int] = set()
    for role in sorted(form.data_roles):
        if role not in seen:
            members = reachable([role], neighbours)
            seen |= members
            families.append(Family(members, compared=bool(members & compared)))
    return families


class _Reduction:
    def __init__(
        self,
        form: NormalForm,
        hierarchy: Hierarchy,
        family: Family,
        ranges: dict[int, DataRange],
        excluding: dict[DataRange, list[int]],
    ) -> None:
        self.excluding = excluding
        """For a range, the roles that can have no value in it."""
        self.form, self.hierarchy, self.family = form, hierarchy, family
        self.names, self.ranges = list(ranges), list(ranges.values())
        self.regions: dict[frozenset[int], int] = {}
        self.options: dict[int, set[frozenset[int]]] = {}
        """The regions that each demanded value may lie in."""

    def run(self) -> None:
        from owlbound.datatypes.ranges.regions import UnsupportedRangeError, membership
        from owlbound.datatypes.values import has_defined_datatype

        named = (NAMED,) if self.family.compared else ()
        self._drop_unsupported_ranges()
        try:
            containing = membership(self.ranges)
            if any(name in self.form.value_demands for name in self.names):
                self._describe_unknown_values()
        except UnsupportedRangeError as error:
            self._doubt(f"a data range cannot be handled: {error}", map(of_role, self.family.roles))
            self.family.classes_of = lambda _: named
            return
        self._state_ranges()
        known: dict[tuple[frozenset[int], bool], tuple[int, ...]] = {}

        def classes_of(literal: Term) -> tuple[int, ...]:
            key = within, is_located = (
                containing(self._in_base_datatype(literal)),
                has_defined_datatype(literal),
            )
            if key not in known:
                region = [self.regions[within]] if is_located and within in self.regions else []
                names = (self.names[position] for position in within)
                fitting = (
                    name
                    for name in names
                    if name in self.form.value_tests or (is_located and within in self.options[name])
                )
                known[key] = (*fitting, *region, *named)
            return known[key]

        self.family.classes_of = classes_of

    def _in_base_datatype(self, written: Term) -> Term:
        if not self.form.base_datatypes:
            return written
        from owlbound.datatypes.values import is_defined

        lexical, datatype, _ = split_literal(written)
        base = None if is_defined(datatype) else self.form.base_datatypes.get(datatype)
        return make_literal(lexical, base) if base else written

    def _drop_unsupported_ranges(self) -> None:
        """Such a range counts only once its role has a value, and the family's other ranges still work."""
        from owlbound.datatypes.ranges.regions import UnsupportedRangeError, membership

        ranges = self.form.value_tests | self.form.value_demands
        for name, data_range in list(zip(self.names, self.ranges, strict=True)):
            try:
                if not isinstance(data_range, Datatype):
                    membership([data_range])
            except UnsupportedRangeError as error:
                self._doubt(f"a data range cannot be handled: {error}", [of_role(ranges[name][0])])
                del self.ranges[self.names.index(name)]
                self.names.remove(name)

    def _state_ranges(self) -> None:
        """A literal of an undefined datatype is in no range by itself, but it is in that of its role."""
        form = self.form
        tests = {name: form.value_tests[name][1] for name in self.names if name in form.value_tests}
        for name, tested in tests.items():
            for role in self.excluding.get(DataNot(tested), ()):
                if role in self.family.roles:
                    form.add(RoleDomain(-role, name))

    def _doubt(self, cause: str, triggers: Iterable[int]) -> None:
        self.form.doubts.append(Doubt(cause, None, triggers=tuple(triggers)))

    def _describe_unknown_values(self) -> None:
        from owlbound.datatypes.ranges.regions import partition

        form, family = self.form, self.family
        needed = sum(shape.count for shape in form.all(AtLeast) if shape.role in family.roles)
        enough = _PLENTY if family.compared else needed + SPARE_VALUES
        regions = partition(self.ranges, min(enough, _MOST_SPELLED_OUT))
        for region in regions:
            self.regions[region.within] = form.classes(("region", min(family.roles), region.within))
        add_pairwise_disjoint(list(self.regions.values()), form)

        demanded: dict[frozenset[int], Region] = {}
        forbidden = [(shape.role, shape.filler) for shape in form.all(SomeSub) if shape.sup == NOTHING]
        for position, name in enumerate(self.names):
            if name in form.value_demands:
                # Leaving out what the role's range forbids often leaves one region, and so no disjunction.
                above = self.hierarchy.above(form.value_demands[name][0])
                outside = {filler for role, filler in forbidden if role in above}
                options = [
                    region
                    for region in regions
                    if position in region.within and outside.isdisjoint(self.names[i] for i in region.within)
                ]
                self.options[name] = {region.within for region in options}
                self._demand(name, options)
                demanded.update((region.within, region) for region in options)
        for region in demanded.values():
            self._describe(region, enough)

    def _demand(self, name: int, options: list[Region]) -> None:
        form = self.form
        form.add(
            SubClass(name, form.one_of([self.regions[r.within] for r in options]) if options else NOTHING)
        )
        for position, other in enumerate(self.names):
            if options and other in form.value_tests and all(position in r.within for r in options):
                form.add(SubClass(name, other))

    def _describe(self, region: Region, enough: int) -> None:
        form, name = self.form, self.regions[region.within]
        for position in region.within:
            if self.names[position] in form.value_tests:
                form.add(SubClass(name, self.names[position]))
        if not region.sure:
            self._doubt("it is unknown which values satisfy a combination of data ranges", [name])
        elif region.values:
            values = [form.terms.add(value) for value in region.values]
            self.family.spelled_out += values
            singletons = [form.classes(("value", value)) for value in values]
            for singleton, value in zip(singletons, values, strict=True):
                form.add(Nominal(singleton, value))
                form.members.append((singleton, value))
            form.add(SubClass(name, form.one_of(singletons)))
        elif region.size < enough:
            self._doubt(f"the {region.size} values of a data range may not be enough", [name])
        elif region.size < _PLENTY:
            self.family.scarce = True
