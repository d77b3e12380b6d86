"""Generators that dwell on one part of the reasoner, which the general ones reach too seldom."""

from oracles.generators import LANGUAGES, NUMBERS, Generator
from oracles.notation import name

from owlbound.model import atoms
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex


class Definitions(Generator):
    """Most classes have a definition, and several occur nowhere else, so that half of it can be dropped."""

    def axioms(self):
        random, axioms = self.random, super().axioms()
        kept = [each for each in axioms if not isinstance(each, ax.SubClassOf) or random.random() < 0.4]
        defined = [ex.Class(name(each)) for each in "PQRS"[: random.randint(2, 4)]]
        for each in defined:
            if random.random() < 0.25:
                self.classes = list(dict.fromkeys([*self.classes, random.choice(defined)]))
            body = random.choice([self.left, self.left, self.right])()
            kept.append(ax.EquivalentClasses(tuple(random.sample([each, body], 2))))
            self.classes = self.classes + [each] * (random.random() < 0.5)
        self.classes = list(dict.fromkeys(self.classes + defined))
        kept += [self.schema_axiom() for _ in range(random.randint(0, 2))]
        return list(dict.fromkeys(kept + [self.assertion() for _ in range(random.randint(0, 2))]))


class RoleBoxes(Generator):
    """Many chains among inverse, symmetric and equivalent roles, with domains and ranges to test them."""

    def axioms(self):
        random = self.random
        self.roles = [ex.ObjectProperty(name(each)) for each in "rstuv"[: random.randint(2, 5)]]
        self.individuals = [name(each) for each in "abcd"]
        self.uses, self._simple = self.uses | {"inverse", "hierarchy", "only"}, []
        self.uses -= {"key", "rule", "or"}
        axioms = [axiom for _ in range(random.randint(3, 7)) for axiom in self._role_inclusions()]
        makers = (
            lambda: ax.Domain(self._role(), self._class()),
            lambda: ax.SubClassOf(ex.Some(self._role(), self._class()), self._class()),
            lambda: ax.SubClassOf(self._class(), ex.Some(self._role(), self._class())),
            lambda: ax.PropertyAssertion(self._role(), self._individual(), self._individual()),
            lambda: ax.PropertyAssertion(self._role(), self._individual(), self._individual()),
            self.schema_axiom,
        )
        self.classes = [ex.Class(name(each)) for each in "ABCDEF"]
        axioms += [random.choice(makers)() for _ in range(random.randint(7, 14))]
        axioms += [ax.ClassAssertion(self._class(), self._individual()) for _ in range(2)]
        if random.random() < 0.3:
            axioms.append(ax.EquivalentProperties((self._role(), self._role())))
        if random.random() < 0.2:
            axioms.append(ax.PropertyChain(self._several(self._role), self._role()))
        return list(dict.fromkeys(axioms))

    def query(self, model):
        if self.random.random() < 0.5:
            return atoms.ConjunctiveQuery(("?x",), (atoms.ClassAtom(self._class(), "?x"),), frozenset())
        return super().query(model)


class FiniteValues(Generator):
    """So few values that keys, rules, counting and disjointness run out of them."""

    def data_range(self, depth=1):
        if self.random.random() < 0.4:
            return super().data_range(depth)
        return ex.DataOneOf(tuple(self.random.sample(NUMBERS[:3], self.random.choice([1, 2, 2, 3]))))

    def _literal(self):
        return self.random.choice(NUMBERS[:3])

    def axioms(self):
        random = self.random
        self.uses |= {"key", "different", "disjoint-roles", "counting"}
        makers = (
            lambda: ax.HasKey(random.choice([self._class(), ex.THING]), (self._attribute(),)),
            lambda: ax.SubClassOf(self.left(0), ex.Some(self._attribute(), self.data_range())),
            lambda: ax.ClassAssertion(ex.Some(self._attribute(), self.data_range()), self._individual()),
            lambda: ax.ClassAssertion(
                self._counting(self._attribute(), self.data_range()), self._individual()
            ),
            lambda: ax.SubClassOf(ex.Some(self._attribute(), self.data_range()), self._class()),
            lambda: ax.Range(self._attribute(), self.data_range()),
            self.assertion,
            self.schema_axiom,
        )
        return list(dict.fromkeys(random.choice(makers)() for _ in range(random.randint(5, 11))))


class Exclusions(Generator):
    """Unions with many ways to rule a side out, among nominals and small maxima."""

    def axioms(self):
        random = self.random
        self.uses |= {"not", "disjoint", "nominal", "different", "functional", "inverse", "counting"}
        self.roles = self._simple = self.roles[:2]
        makers = (
            lambda: ax.SubClassOf(self.left(1), ex.Or((self.right(1), self.right(1)))),
            lambda: ax.ClassAssertion(ex.Or((self.right(1), self.right(1))), self._individual()),
            lambda: ax.DisjointClasses((self._class(), self.left(1))),
            lambda: ax.SubClassOf(self._class(), ex.OneOf(self._several(self._nominal))),
            lambda: ax.SubClassOf(self._class(), ex.Some(self._role(), self._class())),
            lambda: ax.SubClassOf(
                self.left(0), ex.Cardinality("max", random.randint(1, 2), self._role(), ex.THING)
            ),
            self.assertion,
            self.assertion,
            self.schema_axiom,
        )
        axioms = [random.choice(makers)() for _ in range(random.randint(6, 12))]
        return list(dict.fromkeys([*axioms, ax.ClassAssertion(self.classes[0], self.individuals[0])]))


class ConvergingCases(Generator):
    """Both sides of a union lead to one class, so that many answers hold only by cases."""

    def axioms(self):
        random, axioms = self.random, super().axioms()
        axioms = [each for each in axioms if not isinstance(each, ax.SubClassOf) or random.random() < 0.5]
        self._goals = [ex.Class(name(each)) for each in "PQ"]
        for goal in self._goals:
            sides = [self._side(ex.Class(name(f"{goal.name[-2]}{each}"))) for each in range(2)]
            axioms.append(ax.SubClassOf(self.left(1), ex.Or(tuple(sides))))
            for side in sides:
                condition = random.choice([side, side, ex.And((side, self.left(1)))])
                axioms.append(ax.SubClassOf(condition, self._way_to(goal)))
            self.classes = self.classes + [goal] * (random.random() < 0.5)
        return list(dict.fromkeys(axioms + [self.assertion() for _ in range(3)]))

    def _side(self, fresh):
        role = self._role()
        return self.random.choice([fresh, fresh, fresh, self._class(), ex.Some(role, fresh), self.right(1)])

    def _way_to(self, goal):
        role = self.roles[0]
        return self.random.choice([goal, goal, goal, goal, ex.Only(role, goal), ex.Some(role, goal)])

    def query(self, model):
        member = atoms.ClassAtom(self.random.choice(self._goals), "?x")
        edge = atoms.PropertyAtom(self._role(), "?y", "?x")
        return self.random.choice(
            [
                atoms.ConjunctiveQuery(("?x",), (member,), frozenset()),
                atoms.ConjunctiveQuery(("?x",), (member,), frozenset()),
                atoms.ConjunctiveQuery(("?y",), (member, edge), frozenset(["?x"])),
                atoms.ConjunctiveQuery(("?y", "?x"), (member, edge), frozenset()),
                super().query(model),
            ]
        )


# Each theme with the languages that it draws from.
THEMES = {
    "definitions": (Definitions, ("horn", "chains", "chains", "cases", "counting", "data", "rules")),
    "role-boxes": (RoleBoxes, ("chains",)),
    "finite-values": (FiniteValues, ("data",)),
    "converging": (ConvergingCases, ("horn", "equality", "chains", "nominals", "cases", "counting", "rules")),
    "exclusions": (Exclusions, ("cases",)),
}
KINDS = (*LANGUAGES, *THEMES)


def generator_for(kind, seed):
    if kind in LANGUAGES:
        return Generator(kind, seed)
    theme, languages = THEMES[kind]
    return theme(languages[hash(seed) % len(languages)], seed)
