"""Which profiles an ontology is in, and which of the user's axioms keep it out of the others."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from owlbound.asp.clingo import Clingo
from owlbound.bounds.lower.safety import rsa_test
from owlbound.bounds.theory import Theory
from owlbound.model.axioms import Axiom
from owlbound.model.expressions import ObjectProperty
from owlbound.model.knowledge import KnowledgeBase
from owlbound.normalize import shapes as sh
from owlbound.processes import Deadline
from owlbound.syntax.profiles import violations

Violations = list[tuple[Axiom, str]]


@dataclass(frozen=True)
class Profile:
    violations: dict[str, Violations]
    unsafe_roles: list[ObjectProperty]


def profile(kb: KnowledgeBase) -> Profile:
    theory = Theory(kb, any_data=True)
    form = theory.form
    clingo = Clingo()
    try:
        safety = rsa_test(theory, theory.stated.facts, clingo, Deadline(None))
    finally:
        clingo.close()

    def blame(findings: Iterable[tuple[sh.Shape, str | None]]) -> Violations:
        found = {axiom: why for shape, why in findings if why for axiom in form.shapes.get(shape, ())}
        return list(found.items())

    needs = {shape.sub: shape for shape in theory.all(sh.AtLeast)}
    cyclic = safety.unsafe - safety.forest(safety.unsafe)
    unhandled = [(doubt.source, doubt.cause) for doubt in form.doubts if doubt.source]
    horn = blame((shape, _why_not_horn(shape)) for shape in form.shapes) + unhandled
    rsa = blame(
        [
            *((shape, _why_not_horn(shape) or _why_not_alchoiq(shape)) for shape in form.shapes),
            *(
                (needs[each], "its unsafe existential closes a cycle of dependencies")
                for each in sorted(cyclic)
            ),
            *(
                (needs[each], "its existential is not equality-safe")
                for each in sorted(safety.equality_unsafe)
            ),
        ]
    )
    syntactic = violations(kb)
    found = {**syntactic, "Horn": horn, "RSA": rsa + unhandled}
    roles = {needs[each].role for each in safety.unsafe if abs(needs[each].role) not in form.data_roles}
    unsafe = [ObjectProperty(name, role < 0) for role in roles if (name := form.roles.name(abs(role)))]
    ordered = {name: found[name] for name in ("EL", "QL", "RL", "Horn", "DL", "RSA")}
    return Profile(ordered, sorted(unsafe, key=lambda role: (role.name, role.inverse)))


def _why_not_horn(shape: sh.Shape) -> str | None:
    match shape:
        case sh.Union():
            return "it needs reasoning by cases"
        case sh.AtMost(count=count) if count > 1:
            return "a maximum above 1 leaves open which successors are equal"
        case sh.Clause(body) if any(condition.kind == "different" for condition in body):
            return "a rule that asks for different individuals is a disjunction"
    return None


def _why_not_alchoiq(shape: sh.Shape) -> str | None:
    match shape:
        case sh.Chain():
            return "RSA has no transitivity or chains"
        case sh.AtLeast(count=count) if count > 1:
            return "RSA has no minimum above 1"
        case sh.Loop(sh.THING) | sh.LoopSub(_, sh.NOTHING):
            return (
                None  # reflexivity, irreflexivity and disjoint roles are in QL, which RSA is meant to cover
            )
        case sh.Loop() | sh.LoopSub():
            return "RSA has no Self"
        case sh.Clause():
            return "RSA has no keys or rules"
    return None
