"""Two ways in which a definition A ≡ C can cost less than it seems to."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from owlbound.model.axioms import Axiom, EquivalentClasses, walk
from owlbound.model.expressions import NOTHING, THING, TOP_OBJECT_PROPERTY, Class, HasValue, OneOf
from owlbound.model.knowledge import KnowledgeBase
from owlbound.model.terms import is_literal
from owlbound.normalize.automata import AutomatonTooLargeError, automata_for, compilable_chains
from owlbound.normalize.form import NormalForm
from owlbound.normalize.influence import reads_and_writes
from owlbound.normalize.roles import Hierarchy
from owlbound.normalize.shapes import Chain, Shape, SomeSub

_COSTLY = 100  # shapes in the automaton for one restriction


def needed_shapes(form: NormalForm, asserted: Collection[int]) -> list[Shape]:
    """Without A ⊑ C wherever only C ⊑ A can put anything in A.

    In any model of the rest, A can then be shrunk to C. That breaks no axiom and adds no answer.
    """
    if not form.unfoldings:
        return list(form.shapes)
    definitions: dict[int, list[Axiom]] = defaultdict(list)
    for name, axiom in form.unfoldings:
        definitions[name].append(axiom)
    pending = [*asserted]
    for shape in form.basic:
        sources = form.shapes[shape]
        pending += [
            name
            for name in reads_and_writes(shape)[1]
            if len(sources) != 1 or definitions.get(name) != sources
        ]
    pending += [
        name for doubt in form.doubts for shape in doubt.effects or () for name in reads_and_writes(shape)[1]
    ]
    needed = set(form.basic)
    while pending:
        name = pending.pop()
        for axiom in definitions.pop(name, ()):
            needed.update(shapes := form.unfoldings[name, axiom])
            pending += [written for shape in shapes for written in reads_and_writes(shape)[1]]
    return [shape for shape in form.shapes if shape in needed]


def postponable(
    kb: KnowledgeBase, extra: Sequence[Axiom], form: NormalForm, hierarchy: Hierarchy
) -> dict[Axiom, Class]:
    """Costly definitions of classes that nothing else mentions. They can wait until a query asks for one."""
    chains = compilable_chains(form.shapes, hierarchy)
    # The size of an automaton depends on the role alone, so one restriction speaks for all on it.
    samples = {shape.role: shape for shape in (form.all(SomeSub) if chains else ())}
    costly_roles = {
        role
        for role, shape in samples.items()
        if not hierarchy.is_simple(role) and _is_costly(shape, chains, form, hierarchy)
    }
    costly = {
        axiom
        for shape in (form.all(SomeSub) if costly_roles else ())
        if shape.role in costly_roles
        for axiom in form.shapes[shape]
        if isinstance(axiom, EquivalentClasses) and len(axiom.operands) == 2 and axiom in kb.axioms
    }
    if not costly:
        return {}
    uses = Counter(part for part in walk((*kb.axioms, *extra)) if isinstance(part, Class))
    return {
        axiom: name
        for axiom in costly
        for name in axiom.operands
        if isinstance(name, Class)
        and uses[name] == 1
        and name not in (THING, NOTHING)
        and not _is_asserted(name, kb)
        and not _introduces_terms(axiom)
    }


def _is_costly(shape: SomeSub, chains: list[Chain], form: NormalForm, hierarchy: Hierarchy) -> bool:
    try:
        return len(automata_for([shape], chains, hierarchy, form.classes)) > _COSTLY
    except AutomatonTooLargeError:
        return True


def _is_asserted(name: Class, kb: KnowledgeBase) -> bool:
    number = kb.terms.find(name.name)
    return number is not None and bool(np.any(kb.facts.object == number))


def _introduces_terms(axiom: Axiom) -> bool:
    """Its individuals and literals, and the universal role, matter even if the class is not asked for."""
    return any(
        isinstance(part, OneOf | HasValue)
        or (isinstance(part, str) and (is_literal(part) or part == TOP_OBJECT_PROPERTY.name))
        for part in walk(axiom)
    )
