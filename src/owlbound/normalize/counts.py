"""Says outright that a large minimum and a smaller maximum exclude each other.

A solver would have to try every way to merge that many successors before it saw that none works.
"""

from collections import defaultdict

from owlbound.model.expressions import ANY_LITERAL
from owlbound.model.graphs import reachable
from owlbound.normalize.form import NormalForm
from owlbound.normalize.roles import Hierarchy
from owlbound.normalize.shapes import NOTHING, THING, AtLeast, AtMost, Intersection, Shape, SubClass, SubRole

_LARGE = 4


def add_clashes_of_counts(form: NormalForm, hierarchy: Hierarchy) -> None:
    """From r ⊑ s, C ⊑ D and n > m follows ≥n r.C ⊓ ≤m s.D ⊑ ⊥."""
    minima = [shape for shape in form.all(AtLeast) if shape.count >= _LARGE]
    if not minima:
        return
    maxima, inclusions, parents = form.all(AtMost), form.all(SubClass), defaultdict(list)
    for inclusion in inclusions:
        parents[inclusion.sub].append(inclusion.sup)
    for least in minima:
        roles, fillers = hierarchy.above(least.role), reachable([least.filler], parents) | {THING}
        clashing = [
            most
            for most in maxima
            if most.count < least.count
            and most.role in roles
            and (most.filler in fillers or _counts_the_values(most, least, form))
        ]
        premises: list[Shape] = [least]
        if clashing:
            premises += (each for each in inclusions if each.sub in fillers)
            premises += (each for each in form.all(SubRole) if each.sub in roles or -each.sub in roles)
        for most in clashing:
            clash = Intersection(least.sub, most.sub, NOTHING)
            form.add(clash)
            form.shapes[clash] += (axiom for shape in (*premises, most) for axiom in form.shapes[shape])


def _counts_the_values(most: AtMost, least: AtLeast, form: NormalForm) -> bool:
    if most.filler not in form.value_tests:
        return False
    return form.value_tests[most.filler][1] in (ANY_LITERAL, form.value_demands[least.filler][1])
