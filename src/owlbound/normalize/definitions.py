"""Finds costly definitions that can wait until a query asks for the class that they define.

If A ≡ C is all that is said about A, then any model of the rest becomes a model of it too: let A be C.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from owlbound.model.axioms import Axiom, EquivalentClasses, walk
from owlbound.model.expressions import NOTHING, THING, Class, HasValue, OneOf
from owlbound.model.knowledge import KnowledgeBase
from owlbound.model.terms import is_literal
from owlbound.normalize.automata import AutomatonTooLargeError, automata_for, compilable_chains
from owlbound.normalize.form import NormalForm
from owlbound.normalize.roles import Hierarchy
from owlbound.normalize.shapes import Chain, SomeSub

_COSTLY = 100  # shapes in the automaton for one restriction


def postponable(
    kb: KnowledgeBase, extra: Sequence[Axiom], form: NormalForm, hierarchy: Hierarchy
) -> dict[Axiom, Class]:
    chains = compilable_chains(form.shapes, hierarchy)
    costly = {
        axiom
        for shape in (form.all(SomeSub) if chains else ())
        if not hierarchy.is_simple(shape.role) and _is_costly(shape, chains, form, hierarchy)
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
    """Its individuals and literals are answers whether or not the class is asked for."""
    return any(
        isinstance(part, OneOf | HasValue) or (isinstance(part, str) and is_literal(part))
        for part in walk(axiom)
    )
