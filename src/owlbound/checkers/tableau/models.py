"""A model from the tableau: the names, each with trees of witnesses that unfold from shared labels."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from owlbound.asp.tableau.messages import Assertions, Model
from owlbound.bounds.detours import Templates, detours
from owlbound.checkers.tableau.programs import Nameless
from owlbound.facts.arrays import Numbers, matching, matrix
from owlbound.facts.factset import Facts
from owlbound.facts.paths import Paths
from owlbound.facts.structure import Goal, Structure
from owlbound.model.caching import cached_property
from owlbound.processes import Deadline


def with_assertions(facts: Facts, assertions: Assertions) -> Facts:
    edges = matrix(assertions.edges, 3)
    facts = facts.with_rows(matrix(assertions.members, 2), edges[edges[:, 0] > 0])
    return facts.merged(*matrix(assertions.equal, 2).T)


class Unfolding:
    def __init__(
        self, nameless: Nameless, certain: Facts, model: Model, roles: Collection[int], deadline: Deadline
    ) -> None:
        """Paths between names are followed through the witnesses for these roles."""
        self._nameless, self._model, theory = nameless, model, nameless.theory
        self.facts = with_assertions(certain, model.chosen)
        """Those about names."""
        self.obeys_rules = True
        """If not, a rule has missed a path through a witness, and this is no model."""
        ruled = nameless.paths_in_rules
        if chained := [role for role in {*roles, *ruled} if not theory.hierarchy.is_simple(role)]:
            found = detours(theory, self.facts, self._templates, chained, nameless.workspace.clingo, deadline)
            seen = Paths(self.facts, theory.hierarchy)
            self.obeys_rules = not any(found[role] - seen.pairs(role) for role in ruled & found.keys())
            self.facts = self.facts.extended(edges=found)

    def structure_for(self, goal: Goal) -> Structure:
        """One with every answer that the goal has in this model."""
        return self._of_names if goal.is_about_names else self._folded

    @cached_property
    def _of_names(self) -> Structure:
        return Structure(self.facts, self._nameless.theory.hierarchy, self._nameless.workspace.named)

    @cached_property
    def _folded(self) -> Structure:
        """With one element for each label. The model maps into this, so it may have further answers."""
        templates = self._templates
        (kinds, roles), (kind, parent, witness) = templates.kinds.T, templates.links.T
        here, there = matching(kind, kinds)
        links = np.column_stack([roles[there], parent[here], witness[here]])
        edges = np.concatenate([links, templates.exits, templates.loops[:, [0, 1, 1]]])
        backwards = edges[:, 0] < 0
        edges[backwards] = edges[backwards][:, [0, 2, 1]] * [-1, 1, 1]
        members = matrix(self._model.classes, 2)
        members[:, 1] = self._numbers(members[:, 1])
        facts = self.facts.grown(len(templates.is_template)).with_rows(members, edges)
        return Structure(facts, self._nameless.theory.hierarchy, self._nameless.workspace.named)

    @cached_property
    def _templates(self) -> Templates:
        role_of = self._nameless.roles_of_existentials
        kinds: dict[frozenset[int], int] = {}
        down, out = [], []
        for existentials, parent, witness in self._model.links:
            roles = frozenset(role_of[each] for each in existentials)
            if witness < 0:
                down.append((kinds.setdefault(roles, len(kinds)), parent, witness))
            else:
                out += [(role, parent, witness) for role in roles]
        links, exits, loops = matrix(down, 3), matrix(out, 3), matrix(self._model.loops, 2)
        for rows in links, exits, loops:
            rows[:, 1:] = self._numbers(rows[:, 1:])
        is_template = np.arange(links[:, 2].max(initial=self.facts.size - 1) + 1) >= self.facts.size
        roles_of_kinds = matrix([(kind, role) for roles, kind in kinds.items() for role in roles], 2)
        return Templates(is_template, roles_of_kinds, links, exits, loops)

    def _numbers(self, elements: Numbers) -> Numbers:
        """A name as its representative, and the labels after all names."""
        return np.where(
            elements < 0, self.facts.size - elements - 1, self.facts.representative[elements.clip(0)]
        )
