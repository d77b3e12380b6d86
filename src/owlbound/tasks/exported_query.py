"""The rules that define answer/n in an exported program."""

from __future__ import annotations

from collections.abc import Iterator

from owlbound.asp.vocabulary import Spelling, atom
from owlbound.bounds.lower.filtering import DOWN, EDGE, UP, Way, foldings
from owlbound.bounds.theory import Theory
from owlbound.bounds.workspace import Workspace
from owlbound.facts.structure import Goal
from owlbound.normalize import shapes as sh
from owlbound.normalize.shapes import Condition, variables_of
from owlbound.processes import Deadline


def query_rules(
    goal: Goal, encoding: str, own: set[int], workspace: Workspace, spelling: Spelling
) -> Iterator[str]:
    names = [each for each in variables_of(goal.conditions) if each not in goal.existential]
    if encoding == "rsa":
        yield "% A rule for each way in which the query can lie among witnesses with no false fork or cycle."
        yield from _folded(goal, names, own, workspace, spelling)
    else:
        guards = [atom("name", spelling.term(each)) for each in names]
        yield from spelling.rules(atom("answer", *map(spelling.term, goal.answer)), goal.conditions, guards)
    yield f"\n#show answer/{len(goal.answer)}."


def _folded(
    goal: Goal, names: list[str], own: set[int], workspace: Workspace, spelling: Spelling
) -> Iterator[str]:
    binary = [each for each in goal.conditions if each.kind in ("rel", "same")]
    others = [each for each in goal.conditions if each not in binary]
    ways = [_possible_ways(each, goal, workspace.theory, own) for each in binary]
    for folding in foldings([each.terms for each in binary], ways, workspace.clingo, Deadline(None)):
        guards = [atom("name", spelling.term(each)) for each in names]
        # Equal elements have the same facts, so one term can do for both.
        guards += [
            atom("equal", spelling.term(term), spelling.term(other))
            for term, other in folding.stands_for.items()
            if term != other and not (term in goal.existential and other in goal.existential)
        ]
        if any(each.startswith("equal") for each in guards):
            yield "equality_is_read."
        merged: dict[int | str, int | str] = {
            t: o for t, o in folding.stands_for.items() if t in goal.existential and o in goal.existential
        }
        body = [_renamed(each, merged) for each in others]
        for condition, options, position in zip(binary, ways, folding.ways, strict=True):
            condition, way = _renamed(condition, merged), options[position]
            terms = [spelling.term(term) for term in condition.terms]
            if way.direction == EDGE:
                body.append(condition)
            else:
                predicate = "leads_down" if way.direction == DOWN else "leads_up"
                guards.append(atom(predicate, spelling.of_role(condition.name), *terms))
            for term, text, hidden in zip(condition.terms, terms, way[1:], strict=True):
                guards += [("" if hidden else "not ") + atom("hidden", text)] * (term in goal.existential)
        head = atom("answer", *map(spelling.term, goal.answer))
        yield from spelling.rules(head, body, list(dict.fromkeys(guards)))


def _renamed(condition: Condition, merged: dict[int | str, int | str]) -> Condition:
    return condition._replace(terms=tuple(merged.get(term, term) for term in condition.terms))


def _possible_ways(condition: Condition, goal: Goal, theory: Theory, own: set[int]) -> list[Way]:
    """Judged by the ontology alone, so that the program also serves other data."""
    subject, value = ((False, True) if term in goal.existential else (False,) for term in condition.terms)
    below = theory.hierarchy.below(condition.name) if condition.kind == "rel" else set()
    linking = {shape.role for shape in theory.all(sh.AtLeast)}
    has_edges = bool(own or theory.all(sh.Nominal) or theory.all(sh.EdgeTo) or theory.all(sh.Loop))
    ways = [
        Way(EDGE, s, o)
        for s in subject
        for o in value
        if not (s or o) or has_edges or (condition.kind == "same" and s and o)
    ]
    if True in value and below & linking:
        ways += [Way(DOWN, s, True) for s in subject]
    if True in subject and any(-role in below for role in linking):
        ways += [Way(UP, True, o) for o in value]
    return ways
