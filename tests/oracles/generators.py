"""Seeded knowledge bases over a few names, and queries that nearly match them.

Each knowledge base uses only a random part of its language, so that rare constructs meet often.
"""

from dataclasses import replace
from random import Random

from oracles.abbreviations import anything
from oracles.finite import BOOLEAN, INTEGER, STRING
from oracles.notation import PREFIXES, individuals_in, name, variables_in

from owlbound.model import atoms
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.terms import XSD, is_literal, literal

_EL = {"and", "exists-left", "disjoint", "nominal", "value", "hierarchy"}
_HORN = _EL | {
    "inverse",
    "only",
    "functional",
    "self",
    "transitive",
    "chain",
    "key",
    "rule",
    "disjoint-roles",
}
_SROIQ = _HORN | {"or", "not", "counting", "different", "blank", "top", "irregular"}
# The constructs that are always there, and those that may be.
LANGUAGES = {
    "el": ({"exists-left"}, _EL),
    "ql": ({"inverse"}, {"hierarchy", "disjoint", "disjoint-roles"}),
    "horn": ({"exists-left"}, _HORN),
    "nominals": ({"value", "inverse", "hierarchy"}, _HORN),
    "equality": ({"functional", "inverse"}, _HORN),
    "chains": ({"chain", "transitive", "exists-left"}, _HORN | {"or"}),
    "cases": ({"or", "exists-left"}, _SROIQ),
    "counting": ({"counting"}, _SROIQ),
    "rules": ({"rule"}, _SROIQ | {"data"}),
    "data": ({"data"}, _SROIQ),
}
NUMBERS = [literal(str(number), INTEGER.name) for number in range(4)]
LITERALS = [*NUMBERS, *NUMBERS[:2], literal("a"), literal("true", BOOLEAN.name)]


class Generator:
    def __init__(self, language, seed):
        self.random = random = Random(f"{language} {seed}")
        always, sometimes = LANGUAGES[language]
        share = random.choice([0.25, 0.4, 0.6])
        self.uses = always | {each for each in sorted(sometimes) if random.random() < share}
        self._is_ql = language == "ql"
        self.classes = [ex.Class(name(each)) for each in "ABCD"[: random.randint(2, 4)]]
        self.roles = [ex.ObjectProperty(name(each)) for each in "rst"[: random.randint(1, 3)]]
        self.attributes = [ex.DataProperty(name(each)) for each in "de"[: random.randint(1, 2)]]
        self.individuals = [name(each) for each in "abc"[: random.randint(2, 3)]]
        self.individuals += ["_:n"] if "blank" in self.uses else []
        self._simple = list(self.roles)

    def axioms(self):
        random = self.random
        axioms = [axiom for _ in range(random.randint(0, 3)) for axiom in self._role_inclusions()]
        for _ in self.roles if "irregular" not in self.uses else ():
            for axiom in axioms:
                below = axiom.links[0] if isinstance(axiom, ax.PropertyChain) else axiom.sub
                if isinstance(axiom, ax.PropertyChain) or ex.ObjectProperty(below.name) not in self._simple:
                    self._simple = [role for role in self._simple if role.name != axiom.sup.name]
        axioms += [self.schema_axiom() for _ in range(random.randint(3, 9))]
        axioms += [self.assertion() for _ in range(random.randint(1, 5))]
        axioms.append(ax.SubClassOf(self.classes[0], ex.Some(self._role(), self._inner(1))))
        axioms.append(ax.ClassAssertion(self.classes[0], self.individuals[0]))
        return list(dict.fromkeys(axioms))

    def _pick(self, *options):
        """An option is a weight, the constructs that it needs, and a function that makes it."""
        uses = self.uses | ({"simple"} if self._simple else set())
        allowed = [option for option in options if uses.issuperset(option[1].split())]
        return self.random.choices(allowed, [option[0] for option in allowed])[0][2]()

    def _class(self):
        return self.random.choice(self.classes)

    def _individual(self):
        return self.random.choice(self.individuals)

    def _nominal(self):
        return self.random.choice([each for each in self.individuals if each[0] == "<"])

    def _attribute(self):
        return self.random.choice(self.attributes)

    def _literal(self):
        return self.random.choice(LITERALS)

    def _role(self, among=None):
        role = self.random.choice(among or self.roles)
        return role.inverted() if "inverse" in self.uses and self.random.random() < 0.3 else role

    def _simple_role(self):
        return self._role(self._simple)

    def _several(self, make):
        return tuple(make() for _ in range(self.random.choice([2, 2, 2, 3])))

    def _role_inclusions(self):
        """A role includes only itself and earlier roles, which keeps the hierarchy regular."""
        position = self.random.randrange(len(self.roles))
        sup, lower = self.roles[position], self.roles if "irregular" in self.uses else self.roles[:position]
        options = [
            (1, "", list),
            (3, "transitive", lambda: [ax.PropertyChain((sup, sup), sup)]),
            (1, "inverse", lambda: [ax.SubPropertyOf(sup.inverted(), sup)]),
        ]
        if lower:
            options += [
                (6, "hierarchy", lambda: [ax.SubPropertyOf(self._role(lower), sup)]),
                (3, "chain", lambda: [ax.PropertyChain(self._several(lambda: self._role(lower)), sup)]),
                (2, "chain", lambda: [ax.PropertyChain((sup, self._role(lower)), sup)]),
                (2, "chain", lambda: [ax.PropertyChain((self._role(lower), sup), sup)]),
            ]
        return self._pick(*options)

    def data_range(self, depth=1):
        def facets(*kinds):
            limits = sorted(self.random.choices(NUMBERS, k=len(kinds)))
            return ex.Restricted(INTEGER, tuple(zip((f"<{XSD}{k}>" for k in kinds), limits, strict=True)))

        options = [
            (3, "", lambda: self.random.choice([INTEGER, INTEGER, STRING, BOOLEAN, ex.ANY_LITERAL])),
            (3, "", lambda: facets(self.random.choice(["minInclusive", "maxExclusive", "minExclusive"]))),
            (3, "", lambda: facets("minInclusive", "maxInclusive")),
            (2, "", lambda: ex.DataOneOf(self._several(self._literal))),
        ]
        if depth:
            options += [
                (1, "", lambda: ex.DataNot(self.data_range(0))),
                (1, "", lambda: ex.DataOr(self._several(lambda: self.data_range(0)))),
                (1, "", lambda: ex.DataAnd((self.data_range(0), self.data_range(0)))),
            ]
        return self._pick(*options)

    def _counting(self, role, filler):
        bound = self.random.choice(["min", "min", "max", "max", "exactly"])
        filler = self.random.choice([filler, anything(role)])
        return ex.Cardinality(bound, self.random.choice([1, 2, 2, 2, 3 * (bound == "min")]), role, filler)

    def left(self, depth=2):
        if self._is_ql:
            return self.random.choice([self._class(), ex.Some(self._role(), ex.THING)])
        if not depth:
            return self._class()
        return self._pick(
            (9, "", self._class),
            (1, "", lambda: ex.THING),
            (4, "exists-left", lambda: ex.Some(self._role(), self.left(depth - 1))),
            (3, "and", lambda: ex.And((self.left(depth - 1), self.left(depth - 1)))),
            (1, "or", lambda: ex.Or(self._several(lambda: self.left(depth - 1)))),
            (1, "not", lambda: self.right(depth - 1)),
            (1, "nominal", lambda: ex.OneOf((self._nominal(),))),
            (1, "value", lambda: ex.HasValue(self._role(), self._nominal())),
            (1, "self simple", lambda: ex.HasSelf(self._simple_role())),
            (1, "counting simple", lambda: self._counting(self._simple_role(), self.left(depth - 1))),
            (0.5, "top", lambda: ex.Some(ex.TOP_OBJECT_PROPERTY, self._class())),
            (5, "data", lambda: ex.Some(self._attribute(), self.data_range())),
            (1, "data", lambda: ex.HasValue(self._attribute(), self._literal())),
            (1, "data not", lambda: ex.Only(self._attribute(), self.data_range())),
            (1, "data counting", lambda: self._counting(self._attribute(), self.data_range())),
        )

    def _inner(self, depth):
        return self._class() if self._is_ql else self.right(depth)

    def right(self, depth=2):
        if not depth:
            return self._class()

        def inner():
            return self._inner(depth - 1)

        return self._pick(
            (6, "", self._class),
            (4 * depth, "", lambda: ex.Some(self._role(), inner())),
            (1, "and", lambda: ex.And((inner(), inner()))),
            (3, "only", lambda: ex.Only(self._role(), inner())),
            (5, "or", lambda: ex.Or(self._several(inner))),
            (1, "not", lambda: ex.Not(self.left(depth - 1))),
            (1.5, "nominal", lambda: ex.OneOf((self._nominal(),))),
            (1.5, "nominal or", lambda: ex.OneOf(self._several(self._nominal))),
            (2, "value", lambda: ex.HasValue(self._role(), self._nominal())),
            (1, "self simple", lambda: ex.HasSelf(self._simple_role())),
            (2, "functional simple", lambda: ex.Cardinality("max", 1, self._simple_role(), self.left(1))),
            (7, "counting simple", lambda: self._counting(self._simple_role(), inner())),
            (0.5, "top", lambda: self.random.choice([ex.Some, ex.Only])(ex.TOP_OBJECT_PROPERTY, inner())),
            (6, "data", lambda: ex.Some(self._attribute(), self.data_range())),
            (2, "data", lambda: ex.Only(self._attribute(), self.data_range())),
            (1, "data", lambda: ex.HasValue(self._attribute(), self._literal())),
            (3, "data", lambda: self._counting(self._attribute(), self.data_range())),
        )

    def schema_axiom(self):
        def trait(*traits):
            return ax.Characteristic(self.random.choice(traits), self._simple_role())

        def any_property():
            return self._pick((1, "", self._role), (2, "data", self._attribute))

        return self._pick(
            (14, "", lambda: ax.SubClassOf(self.left(), self.right())),
            (1, "", lambda: ax.Domain(any_property(), self.right(1))),
            (1, "", lambda: ax.Range(self._role(), self.right(1))),
            (
                1,
                "exists-left",
                lambda: ax.EquivalentClasses((self._class(), ex.Some(self._role(), self._class()))),
            ),
            (1, "not", lambda: ax.EquivalentClasses((self._class(), self.right()))),
            (2, "disjoint", lambda: ax.DisjointClasses((self.left(1), self.left(1)))),
            (0.5, "or disjoint", lambda: ax.DisjointUnion(self._class(), self._several(self._class))),
            (3, "functional simple", lambda: trait("Functional", "InverseFunctional")),
            (1, "self simple", lambda: trait("Reflexive", "Irreflexive")),
            (0.5, "disjoint-roles simple", lambda: trait("Asymmetric")),
            (
                1,
                "disjoint-roles simple",
                lambda: ax.DisjointProperties((self._simple_role(), self._simple_role())),
            ),
            (2, "key", lambda: ax.HasKey(self.left(1), (any_property(),))),
            (1, "key", lambda: ax.HasKey(self._class(), (any_property(), any_property()))),
            (4, "rule", self._rule),
            (1, "data", lambda: ax.Characteristic("Functional", self._attribute())),
            (1, "data", lambda: ax.Range(self._attribute(), self.data_range())),
            (1, "data", lambda: ax.SubPropertyOf(self.attributes[0], self.attributes[-1])),
            (
                1,
                "data disjoint-roles",
                lambda: ax.DisjointProperties((self._attribute(), ex.DataProperty(name("e")))),
            ),
        )

    def assertion(self):
        def pair():
            return tuple(self.random.sample([each for each in self.individuals if each[0] == "<"], 2))

        return self._pick(
            (6, "", lambda: ax.ClassAssertion(self._class(), self._individual())),
            (8, "", lambda: ax.PropertyAssertion(self._role(), self._individual(), self._individual())),
            (2, "and", lambda: ax.ClassAssertion(self.right(), self._individual())),
            (0.5, "nominal", lambda: ax.SameIndividual(pair())),
            (3, "different", lambda: ax.DifferentIndividuals(pair())),
            (1, "not", lambda: ax.NegativePropertyAssertion(self._role(), *pair())),
            (6, "data", lambda: ax.PropertyAssertion(self._attribute(), self._individual(), self._literal())),
        )

    def _atom(self, terms, values, expression):
        def term():
            return self.random.choice(terms) if self.random.random() < 0.9 else self._nominal()

        def value():
            return self.random.choice([*values, *values, self._literal()])

        return self._pick(
            (5, "", lambda: atoms.ClassAtom(self._class(), term())),
            (1, "", lambda: atoms.ClassAtom(expression(1), term())),
            (8, "", lambda: atoms.PropertyAtom(self._role(), term(), term())),
            (1, "", lambda: atoms.SameAtom(term(), term())),
            (2, "different", lambda: atoms.DifferentAtom(term(), term())),
            (8, "data", lambda: atoms.PropertyAtom(self._attribute(), term(), value())),
        )

    def _rule(self):
        random = self.random
        body = [self._atom(["?x", "?y", "?z"], ["?v", "?w"], self.left) for _ in range(random.randint(1, 3))]
        values = [each for each in variables_in(tuple(body)) if each in ("?v", "?w")]
        terms = [each for each in variables_in(tuple(body)) if each not in values] or [self._nominal()]
        if values and random.random() < 0.6:
            builtin = f"<{PREFIXES['swrlb']}{random.choice(['lessThan', 'greaterThanOrEqual'])}>"
            comparison = atoms.BuiltinAtom(builtin, (values[0], random.choice([values[-1], *NUMBERS[1:3]])))
            body.append(random.choice([comparison, atoms.DataRangeAtom(self.data_range(), values[0])]))
        head = [self._atom(terms, values, self.right)] if random.random() < 0.93 else []
        return ax.Rule(tuple(body), tuple(head))

    def conclusion(self):
        options = (
            lambda: ax.SubClassOf(self.left(1), self.right(1)),
            lambda: ax.ClassAssertion(self.right(), self._nominal()),
            lambda: ax.SubPropertyOf(self._role(), self._role()),
            lambda: ax.PropertyChain((self._role(), self._role()), self._role()),
            self.schema_axiom,
            self.assertion,
        )
        while True:
            axiom = self.random.choice(options)()
            if not isinstance(axiom, ax.Rule | ax.HasKey) and "_:n" not in individuals_in(axiom):
                return axiom

    def query(self, model):
        """Mostly a walk through a small model, whose forks and cycles other models need not have."""
        random = self.random
        body = self._walk(model) if model and random.random() < 0.85 else []
        for _ in range(random.random() < 0.25 if body else random.randint(1, 3)):
            terms = [each for each in variables_in(tuple(body)) if each.startswith("?x")] or ["?x0", "?x1"]
            body.append(self._atom(terms, ["?v0"], self.left))
        variables = variables_in(tuple(body))
        random.shuffle(variables)
        width, named = random.choice([(0, 0), (1, 1), (1, 1), (1, 1), (2, 2), (1, 2), (0, 1)])
        # Inequality is asked only of names: with unnamed things it is undecidable.
        compared = variables_in(tuple(atom for atom in body if isinstance(atom, atoms.DifferentAtom)))
        existential = frozenset(variables[named:]) - {*compared}
        return atoms.ConjunctiveQuery(tuple(variables[:width]), tuple(dict.fromkeys(body)), existential)

    def _walk(self, model):
        random, body = self.random, []
        stands_for = {"?x0": atoms.terms_of(random.choice(model))[0]}

        def term_for(element):
            known = [term for term, other in stands_for.items() if other == element]
            if known and (random.random() < 0.4 or len(stands_for) > 4):
                return random.choice(known)
            if element[0] in '<"' and random.random() < 0.15:
                return element
            term = f"?{'v' if is_literal(element) else 'x'}{len(stands_for)}"
            stands_for[term] = element
            return term

        for _ in range(random.choice([1, 1, 2, 2, 3, 3, 4, 5, 6])):
            term, element = random.choice(list(stands_for.items()))
            atom = random.choice([each for each in model if element in atoms.terms_of(each)])
            if isinstance(atom, atoms.ClassAtom):
                body.append(replace(atom, term=term))
            elif atom.subject == element:
                body.append(replace(atom, subject=term, object=term_for(atom.object)))
            else:
                body.append(replace(atom, subject=term_for(atom.subject), object=term))
        return body

    def copies(self, axioms, count):
        """The assertions again under other names, with small changes and a few links between copies."""
        random, result = self.random, list(axioms)
        plain = [axiom for axiom in axioms if isinstance(axiom, ax.ClassAssertion | ax.PropertyAssertion)]
        for copy in range(count):
            varied = [axiom for axiom in plain if random.random() < 0.93]
            varied += [self.assertion()] if random.random() < 0.15 else []
            result += [_renamed(axiom, copy) for axiom in varied]
            if copy and random.random() < 0.15:
                ends = _numbered(self._individual(), copy), _numbered(self._individual(), copy - 1)
                result.append(ax.PropertyAssertion(self._role(), *ends))
        return list(dict.fromkeys(result))


def _numbered(term, copy):
    return term if is_literal(term) else f"{term[:-1]}{copy}>" if term[0] == "<" else f"{term}{copy}"


def _renamed(assertion, copy):
    changes = {
        field: _numbered(value, copy) if isinstance(value, str) else tuple(_numbered(v, copy) for v in value)
        for field, value in vars(assertion).items()
        if isinstance(value, str | tuple)
    }
    return replace(assertion, **changes)
