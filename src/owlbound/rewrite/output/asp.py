"""Rewritings as logic programs over isa/2 and rel/3."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product

from owlbound.asp.vocabulary import exported_term
from owlbound.model.terms import Term
from owlbound.rewrite.patterns import Atom, Node, Pattern
from owlbound.rewrite.program import Program
from owlbound.rewrite.theory import THING, Name, Role, Vocabulary

HEADER = """\
% A query rewritten into datalog by owlbound. Add consistent data without owl:sameAs, as facts
% isa(Class,X) and rel(Property,X,Y). Assertions in the ontology's files are data, and are not included.
% Literals match as written. A number stands for a class that has no name.
#defined isa/2.
#defined rel/3."""


class AspWriter:
    def __init__(self, vocabulary: Vocabulary, constants: dict[Node, Term]) -> None:
        self._vocabulary, self._constants = vocabulary, constants
        self._fresh: dict[Name, int] = {}

    def union(self, queries: Iterable[Pattern]) -> str:
        """One rule a line."""
        lines = [
            self._rule(query, body)
            for query in queries
            for body in product(*map(self._stored, sorted(query.atoms, key=_reading_order)))
        ]
        return "".join(f"{line}\n" for line in sorted(lines, key=lambda line: (line.count("("), line)))

    def program(self, program: Program, arity: int) -> str:
        """The rules are facts for a few generic rules: clingo is slow on thousands over one predicate."""
        goals = sorted(self._goal(goal.renumbered()) for goal in program.goals)
        sections = [
            [HEADER],
            ["% The query, and its forms in which unnamed individuals match some of the variables.", *goals],
            *self._classes(program),
            *self._properties(program),
            [f"#show answer/{arity}."],
        ]
        return "\n\n".join("\n".join(section) for section in sections) + "\n"

    def _classes(self, program: Program) -> Iterator[list[str]]:
        rules = program.rules
        names = {atom[0] for goal in program.goals for atom in goal.atoms}
        names.update(name for rule in rules.conjunctions for name in rule.body)
        names.update(rule.filler for rule in rules.steps if rule.filler != THING)
        if stated := sorted(filter(self._vocabulary.is_class, names - {THING})):
            yield [
                "% The classes that are read from the data.",
                "member(C,X) :- isa(C,X), read_class(C).",
                *(f"read_class({self._name(name)})." for name in stated),
            ]
        if THING in names:
            yield [
                "% Every individual is in owl:Thing.",
                *(f"member({self._name(THING)},X) :- {atom}." for atom in self._things("X")),
            ]
        by_size: dict[int, list[tuple[Name, ...]]] = defaultdict(list)
        for body, head in rules.conjunctions:
            by_size[len(body)].append((*sorted(body), head))
        for size, rows in sorted(by_size.items()):
            parts = [f"A{number}" for number in range(1, size + 1)]
            members = [f"member({part},X)" for part in parts]
            yield [
                f"% {' and '.join(parts)} implies B.",
                f"member(B,X) :- implies({','.join(parts)},B), {', '.join(members)}.",
                *(f"implies({','.join(map(self._name, row))})." for row in sorted(rows)),
            ]
        yield from self._steps(program)

    def _steps(self, program: Program) -> Iterator[list[str]]:
        facts: dict[tuple[bool, bool], list[str]] = defaultdict(list)
        for role, filler, head in sorted(program.rules.steps):
            names = [abs(role), head] if filler == THING else [abs(role), filler, head]
            facts[filler != THING, role < 0].append(",".join(map(self._name, names)))
        for (qualified, inverse), rows in sorted(facts.items()):
            predicate = "range" if inverse else "domain"
            other, columns, test = ("Y", "P,A,B", ", member(A,Y)") if qualified else ("_", "P,B", "")
            pair = f"{other},X" if inverse else f"X,{other}"
            target = "a member of A" if qualified else "anything"
            yield [
                f"% Whatever has a P edge {'from' if inverse else 'to'} {target} is in B.",
                f"member(B,X) :- {predicate}({columns}), edge(P,{pair}){test}.",
                *(f"{predicate}({row})." for row in rows),
            ]

    def _properties(self, program: Program) -> Iterator[list[str]]:
        names = {abs(rule.role) for rule in program.rules.steps}
        names.update(
            filter(self._vocabulary.is_property, (a[0] for goal in program.goals for a in goal.atoms))
        )
        below: list[tuple[Role, Name]] = [
            (role, name)
            for name in sorted(names)
            for role in sorted(program.rules.roles.below(name))
            if abs(role) in self._vocabulary.entities
        ]
        for sign, predicate, pair in (1, "subproperty", "X,Y"), (-1, "inverse_subproperty", "Y,X"):
            if rows := [(abs(role), name) for role, name in below if role * sign > 0]:
                yield [
                    f"% An edge of P in the data is {'an edge' if sign > 0 else 'a backward edge'} of Q.",
                    f"edge(Q,{pair}) :- rel(P,X,Y), {predicate}(P,Q).",
                    *(f"{predicate}({self._name(sub)},{self._name(sup)})." for sub, sup in rows),
                ]

    def _goal(self, goal: Pattern) -> str:
        return self._rule(
            goal, [self._atom(a, "member", "edge") for a in sorted(goal.atoms, key=_reading_order)]
        )

    def _stored(self, atom: Atom) -> list[str]:
        return self._things(self._node(atom[1])) if atom[0] == THING else [self._atom(atom, "isa", "rel")]

    def _things(self, variable: str) -> list[str]:
        """The ways to be an individual of the data. Literals sort after IRIs and blank nodes."""
        return [
            f"isa(_,{variable})",
            f"rel(_,{variable},_)",
            f'rel(_,_,{variable}), {variable} < literal("")',
        ]

    def _rule(self, query: Pattern, body: Iterable[str]) -> str:
        head = f"answer({','.join(map(self._node, query.head))})" if query.head else "answer"
        conditions = ", ".join(body)
        return f"{head} :- {conditions}." if conditions else f"{head}."

    def _atom(self, atom: Atom, unary: str, binary: str) -> str:
        name, left, right = atom
        if self._vocabulary.is_property(name):
            return f"{binary}({self._name(name)},{self._node(left)},{self._node(right)})"
        return f"{unary}({self._name(name)},{self._node(left)})"

    def _name(self, name: Name) -> str:
        if entity := self._vocabulary.entities.get(name):
            return exported_term(entity.name)
        return str(self._fresh.setdefault(name, len(self._fresh) + 1))

    def _node(self, node: Node) -> str:
        return exported_term(self._constants[node]) if node < 0 else f"X{node + 1}"


def _reading_order(atom: Atom) -> tuple[int, int, int]:
    name, left, right = atom
    return max(left, right), min(left, right), name
