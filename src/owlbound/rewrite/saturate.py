"""Replaces the generators of a theory by shortcuts: datalog rules that say what a child does for its parent.

    A ⊑ ∃R.B     ∃R⁻.Ci ⊑ Di     B ⊓ D1 ⊓ … ⊓ Dn ⊑ E     ∃R.E ⊑ F
    ───────────────────────────────────────────────────────────────
                       A ⊓ C1 ⊓ … ⊓ Cn ⊑ F

This is resolution on the clauses with the function term f(x) of A ⊑ ∃R.B, taken as one macro-step. The second
premise is the function rule of Trivela et al. Clauses Γ(x) → E(f(x)) stay inside the `_Child` of f, where
they are pruned by subsumption. Shortcuts apply to children in turn, which covers descendants at any depth.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

from owlbound.model.graphs import reachable
from owlbound.rewrite.limits import Budget
from owlbound.rewrite.theory import THING, Conjunction, Demand, Name, Role, Theory

MAX_STEPS = 30_000_000

Condition = frozenset[Name]
"""Classes that the parent must have."""

ALWAYS: Condition = frozenset()


def saturate(theory: Theory, wanted: Iterable[Name]) -> Theory:
    """A datalog program that derives the wanted classes of named individuals just as the theory does."""
    return _Saturation(_relevant(theory, wanted)).program()


def _relevant(theory: Theory, wanted: Iterable[Name]) -> Theory:
    premises = theory.premises()
    for _, filler, head in theory.demands:
        premises[head].add(filler)
    triggers: dict[Role, set[Name]] = defaultdict(set)
    for trigger, role, _ in theory.generators:
        triggers[THING].add(trigger)  # for demands without a role
        for above in theory.roles.above(role):
            triggers[above].add(trigger)
    for roles, _, head in _demands(theory):
        premises[head] |= triggers[min(roles, default=THING)]
    needed = reachable(wanted, premises)
    return Theory(
        theory.vocabulary,
        theory.roles,
        {rule for rule in theory.conjunctions if rule.head in needed},
        {rule for rule in theory.steps if rule.head in needed},
        {rule for rule in theory.generators if rule.trigger in needed},
        {rule for rule in theory.demands if rule.head in needed},
    )


def _demands(theory: Theory) -> list[Demand]:
    return [
        *theory.demands,
        *(Demand(frozenset({role}), filler, head) for role, filler, head in theory.steps),
    ]


class _Child:
    """The child made for ∃R.B: each class that it may have, with the minimal conditions for that."""

    __slots__ = ("conditions", "gives", "trigger", "waiting")

    def __init__(self, trigger: Name, gives: dict[Name, list[Name]]) -> None:
        self.trigger = trigger
        self.gives = gives
        """For a class of the child, the classes that it gives to the parent."""
        self.conditions: dict[Name, list[Condition]] = {}
        self.waiting: dict[Name, list[Conjunction]] = defaultdict(list)


class _Saturation:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._budget = Budget(MAX_STEPS, "resolving the existential axioms")
        # Small conditions come first, so that few are derived only to be subsumed.
        self._agenda: dict[int, list[tuple[_Child, Name, Condition]]] = defaultdict(list)
        self._holders: dict[Name, list[_Child]] = defaultdict(list)
        self._shortcuts: dict[tuple[Name, Name], list[Condition]] = defaultdict(list)
        self._make_children()
        # A child looks at a rule only once it has the rarest class of the body.
        uses = Counter(name for rule in theory.conjunctions for name in rule.body)
        self._watched: dict[Name, list[Conjunction]] = defaultdict(list)
        for rule in theory.conjunctions:
            self._watched[min(rule.body, key=uses.__getitem__)].append(rule)

    def program(self) -> Theory:
        theory = self._theory
        while self._agenda:
            for child, name, condition in self._agenda.pop(min(self._agenda)):
                self._derive(child, name, condition)
        for (trigger, head), conditions in self._shortcuts.items():
            for condition in conditions:
                theory.imply({trigger, *condition}, head)
        return Theory(theory.vocabulary, theory.roles, theory.conjunctions, theory.steps)

    def _make_children(self) -> None:
        theory = self._theory
        triggers: dict[Role, dict[Name, set[Name]]] = defaultdict(lambda: defaultdict(set))
        for trigger, role, filler in sorted(theory.generators):
            triggers[role][filler].add(trigger)
        demands = _demands(theory)
        for role, fillers in triggers.items():
            above = theory.roles.above(role)
            gives: dict[Name, list[Name]] = defaultdict(list)
            for roles, filler, head in demands:
                if roles <= above:
                    gives[filler].append(head)
            if theory.vocabulary.is_data(role):
                # A value has no classes. It answers only the steps and demands of its own property.
                self._give_for_value(role, fillers[THING], demands)
            elif gives:
                inherited = self._inherited(above)
                for filler, causes in fillers.items():
                    child = _Child(theory.any_of(causes), gives)
                    for name, condition in [(THING, ALWAYS), (filler, ALWAYS), *inherited]:
                        self._schedule(child, name, condition - {child.trigger})

    def _give_for_value(self, role: Role, triggers: set[Name], demands: list[Demand]) -> None:
        for roles, _, head in demands:
            if roles and roles <= self._theory.roles.above(role):
                self._theory.imply([self._theory.any_of(triggers)], head)

    def _inherited(self, roles: set[Role]) -> list[tuple[Name, Condition]]:
        """The classes that a parent passes down along these roles."""
        causes: dict[Name, set[Name]] = defaultdict(set)
        for role, filler, head in self._theory.steps:
            if -role in roles:
                causes[head].add(filler)
        return [(head, frozenset({self._theory.any_of(causes[head])}) - {THING}) for head in sorted(causes)]

    def _schedule(self, child: _Child, name: Name, condition: Condition) -> None:
        self._agenda[len(condition)].append((child, name, condition))

    def _derive(self, child: _Child, name: Name, condition: Condition) -> None:
        known = child.conditions.get(name)
        if known is None:
            child.conditions[name] = [condition]
            self._holders[name].append(child)
            for rule in self._watched.get(name, ()):
                self._activate(child, rule)
        elif not self._add_minimal(known, condition):
            return
        for rule in child.waiting.get(name, ()):
            self._apply(child, rule, name, [condition])
        for head in child.gives.get(name, ()):
            self._add_shortcut(child.trigger, condition, head)

    def _activate(self, child: _Child, rule: Conjunction) -> None:
        for name in rule.body:
            child.waiting[name].append(rule)

    def _apply(self, child: _Child, rule: Conjunction, given: Name, conditions: list[Condition]) -> None:
        self._budget.spend()
        if not child.conditions.keys() >= rule.body:
            return
        for name in rule.body:
            if name != given:
                others = child.conditions[name]
                self._budget.spend(len(conditions) * len(others))
                conditions = list({left | right for left in conditions for right in others})
        for condition in conditions:
            self._schedule(child, rule.head, condition)

    def _add_shortcut(self, trigger: Name, condition: Condition, head: Name) -> None:
        if head == trigger or head in condition:
            return
        if self._add_minimal(self._shortcuts[trigger, head], condition):
            rule = Conjunction(condition | {trigger}, head)
            self._watched[trigger].append(rule)
            for child in self._holders[trigger]:
                self._activate(child, rule)
                self._apply(child, rule, trigger, child.conditions[trigger])

    def _add_minimal(self, known: list[Condition], condition: Condition) -> bool:
        """Adds the condition unless a weaker one is known."""
        self._budget.spend(1 + len(known) // 4)
        if any(map(condition.issuperset, known)):
            return False
        known[:] = [other for other in known if not condition < other]
        known.append(condition)
        return True
