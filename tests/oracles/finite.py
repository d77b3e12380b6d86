"""Searches the small interpretations of the source axioms, by the direct semantics written out in ASP.

Whatever fails in one of them is certainly not entailed. Nothing is normalised, and no element is a witness.
"""

import operator
from dataclasses import dataclass
from itertools import combinations, count, product

import clingo
from oracles.abbreviations import unabbreviated
from oracles.notation import individuals_in, literals_in, named_variables, variables_in

from owlbound.model import atoms
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.terms import XSD, is_variable, literal, split_literal

INTEGER, STRING, BOOLEAN = (ex.Datatype(f"<{XSD}{local}>") for local in ("integer", "string", "boolean"))
# Generated axioms name only 0 to 3, "a" and the booleans. The others stand in for all remaining values.
VALUES = (
    *(literal(str(number), INTEGER.name) for number in range(-3, 7)),
    *map(literal, "axyz"),
    *(literal(truth, BOOLEAN.name) for truth in ("true", "false")),
    *(literal("other", language=language) for language in ("en", "fr", "de")),
)
_COMPARISONS = {
    "minInclusive": operator.ge,
    "maxInclusive": operator.le,
    "minExclusive": operator.gt,
    "maxExclusive": operator.lt,
    "lessThan": operator.lt,
    "greaterThanOrEqual": operator.ge,
}
_CONFLICTS = 5_000

_FRAME = """
thing(1). { thing(X) } :- X = 2..size, thing(X-1).
1 { is(I,X) : thing(X), X <= K } 1 :- individual(I,K).
{ isa(C,X) } :- class(C), thing(X).
{ rel(R,X,Y) } :- role(R), thing(X), thing(Y).
{ rel(R,X,V) } :- attribute(R), thing(X), value(V).
is(V,V) :- value(V).
#heuristic rel(R,X,Y) : rel(R,X,Y). [1,false]
#heuristic isa(C,X) : isa(C,X). [1,false]
"""


def contains(data_range, value):
    match data_range:
        case ex.Datatype(datatype):
            return data_range == ex.ANY_LITERAL or split_literal(value)[1] == datatype
        case ex.Restricted(_, facets):
            return all(_compares(facet, value, limit) for facet, limit in facets)
        case ex.DataOneOf(literals):
            return value in literals
        case ex.DataNot(operand):
            return not contains(operand, value)
    combine = all if isinstance(data_range, ex.DataAnd) else any
    return combine(contains(operand, value) for operand in data_range.operands)


def _compares(comparison, *values):
    compare = _COMPARISONS[comparison[:-1].split("#")[1]]
    return all(contains(INTEGER, v) for v in values) and compare(*(int(split_literal(v)[0]) for v in values))


@dataclass
class Survivors:
    """What holds in every model that was found. With none found, everything does."""

    consistent: bool
    rows: list
    """A set of rows for each query, and for each conclusion the set {()} or the empty one."""
    exhausted: bool


def survivors(axioms, questions, size=6):
    program = _Program(axioms, questions, size)
    for position, question in enumerate(questions):
        program.ask(position, question)
    found, result = program.solve("#show holds/2.", "--enum-mode=cautious", "--models=0")
    rows = [set() for _ in questions]
    for symbol in found or ():
        position, row = symbol.arguments
        rows[position.number].add(tuple(program.texts[term.number] for term in row.arguments))
    return Survivors(found is not None, rows, result.exhausted)


def one_model(axioms, size=4):
    """Some small model as ground atoms, in which an element without a name is a variable. Or None."""
    program = _Program(axioms, (), size)
    found, _ = program.solve("#show isa/2. #show rel/3. #show is/2.", "--heuristic=Domain")
    if found is None:
        return None
    rows = sorted((symbol.name, *(each.number for each in symbol.arguments)) for symbol in found)
    names = {row[2]: program.texts[row[1]] for row in rows if row[0] == "is"}
    return [
        (atoms.ClassAtom if kind == "isa" else atoms.PropertyAtom)(
            program.texts[predicate], *(names.get(element, f"?e{element}") for element in elements)
        )
        for kind, predicate, *elements in rows
        if kind != "is"
    ]


class _Program:
    def __init__(self, axioms, questions, size):
        self.lines, self.texts, self._numbers = [f"#const size={size}.", _FRAME], {}, {}
        self._fresh, self._defined = count(), {}
        for position, individual in enumerate(individuals_in((*axioms, *questions)), 1):
            self.lines.append(f"individual({self._number(individual)},{position}).")
        self.lines += [f"value({self._number(value)})." for value in VALUES]
        for term in individuals_in(tuple(axioms)) + literals_in(tuple(axioms)):
            self.lines.append(f"input({self._number(term)}).")
            if not term.startswith("_"):
                self.lines.append(f"named(X) :- is({self._number(term)},X).")
        self.lines += [f":- {body}." for axiom in axioms for body in self._violations(axiom)]

    def solve(self, show, *options):
        control = clingo.Control(["--warn=none", f"--solve-limit={_CONFLICTS}", *options])
        control.add("base", [], "\n".join([*self.lines, show]))
        control.ground([("base", [])])
        models = [None]
        result = control.solve(on_model=lambda model: models.append(model.symbols(shown=True)))
        return models[-1], result

    def ask(self, position, question):
        if not isinstance(question, atoms.ConjunctiveQuery):
            self.lines += [f"fails({position}) :- {body}." for body in self._violations(question)]
            self.lines.append(f"holds({position},()) :- not fails({position}).")
            return
        # A variable that is not existential keeps its name from one model to the next.
        named = named_variables(question)
        body = [self._atom(atom) for atom in question.atoms]
        body += [f"input(N{each[1:]}), is(N{each[1:]},V{each[1:]})" for each in named]
        row = "".join(f"N{each[1:]}," for each in named)
        self.lines.append(f"holds({position},({row})) :- {', '.join(body)}.")

    def _number(self, key):
        if key not in self._numbers:
            self._numbers[key] = number = 100 + len(self._numbers)
            self.texts[number] = key
            kind = {ex.Class: "class", ex.ObjectProperty: "role", ex.DataProperty: "attribute"}.get(type(key))
            if kind:
                self.lines.append(f"{kind}({number}).")
        return self._numbers[key]

    def _edge(self, role, subject, value):
        if role.name == ex.TOP_OBJECT_PROPERTY.name:
            self.lines.append("top(X,Y) :- thing(X), thing(Y).")
            return f"top({subject},{value})"
        if getattr(role, "inverse", False):
            return self._edge(role.inverted(), value, subject)
        return f"rel({self._number(role)},{subject},{value})"

    def _in(self, filler, element):
        if filler == ex.THING:
            return f"thing({element})"
        if isinstance(filler, ex.Class) and filler != ex.NOTHING:
            return f"isa({self._number(filler)},{element})"
        if filler not in self._defined:
            self._defined[filler] = head = f"in{next(self._fresh)}"
            self.lines += [f"{head}(X) :- {body}." for body in list(self._ways_into(filler))]
        return f"{self._defined[filler]}({element})"

    def _ways_into(self, filler):
        match filler:
            case ex.And(operands):
                yield ", ".join(self._in(operand, "X") for operand in operands)
            case ex.Or(operands):
                yield from (self._in(operand, "X") for operand in operands)
            case ex.Not(operand):
                yield f"thing(X), not {self._in(operand, 'X')}"
            case ex.OneOf(individuals):
                yield from (f"is({self._number(each)},X)" for each in individuals)
            case ex.Some(role, inner):
                yield f"{self._edge(role, 'X', 'Y')}, {self._in(inner, 'Y')}"
            case ex.Only(role, inner):
                outside = f"{self._edge(role, 'X', 'Y')}, not {self._in(inner, 'Y')}"
                yield f"thing(X), #count {{ Y : {outside} }} = 0"
            case ex.HasValue(role, value):
                yield f"{self._edge(role, 'X', 'Y')}, is({self._number(value)},Y)"
            case ex.HasSelf(role):
                yield self._edge(role, "X", "X")
            case ex.Cardinality(bound, number, role, inner):
                sign = {"min": ">=", "max": "<=", "exactly": "="}[bound]
                counted = f"{self._edge(role, 'X', 'Y')}, {self._in(inner, 'Y')}"
                yield f"thing(X), #count {{ Y : {counted} }} {sign} {number}"
            case _ if filler != ex.NOTHING:
                yield from (f"X = {self._number(value)}" for value in VALUES if contains(filler, value))

    def _atom(self, atom, negated=False):
        terms = atoms.terms_of(atom)
        ends = [f"V{term[1:]}" if is_variable(term) else f"C{self._number(term)}" for term in terms]
        guards = [f"is({end[1:]},{end})" for end in ends if end[0] == "C"]
        match atom:
            case atoms.ClassAtom(filler) | atoms.DataRangeAtom(filler):
                test = self._in(filler, *ends)
            case atoms.PropertyAtom(role):
                test = self._edge(role, *ends)
            case atoms.BuiltinAtom(builtin):
                test = f"passes{next(self._fresh)}"
                pairs = (pair for pair in product(VALUES, VALUES) if _compares(builtin, *pair))
                self.lines += [f"{test}({self._number(x)},{self._number(y)})." for x, y in pairs]
                test += f"({','.join(ends)})"
            case _:
                test = (" = " if isinstance(atom, atoms.SameAtom) else " != ").join(ends)
                guards += [f"thing({end})" for end in ends]
        return ", ".join([*guards, "not " * negated + test])

    def _violations(self, axiom):
        """The bodies that hold where the axiom fails."""
        edge, member = self._edge, self._in
        match axiom:
            case ax.SubClassOf(sub, sup):
                yield f"{member(sub, 'X')}, not {member(sup, 'X')}"
            case ax.DisjointClasses(operands):
                yield from (f"{member(c, 'X')}, {member(d, 'X')}" for c, d in combinations(operands, 2))
            case ax.PropertyChain(links, sup):
                path = ", ".join(edge(link, f"X{i}", f"X{i + 1}") for i, link in enumerate(links))
                yield f"{path}, not {edge(sup, 'X0', f'X{len(links)}')}"
            case ax.DisjointProperties(roles):
                yield from (f"{edge(r, 'X', 'Y')}, {edge(s, 'X', 'Y')}" for r, s in combinations(roles, 2))
            case ax.ClassAssertion(expression, individual):
                yield self._atom(atoms.ClassAtom(expression, individual), negated=True)
            case ax.HasKey(expression, roles):
                body = [f"{member(expression, each)}, named({each})" for each in "XY"]
                for i, role in enumerate(roles):
                    body += [edge(role, each, f"Z{i}") for each in "XY"]
                    body += [f"named(Z{i})"] if isinstance(role, ex.ObjectProperty) else []
                yield ", ".join([*body, "X != Y"])
            case ax.Rule(body, head):
                tests = [*map(self._atom, body), *(f"named(V{each[1:]})" for each in variables_in(axiom))]
                for conclusion in [[self._atom(atom, negated=True)] for atom in head] or [[]]:
                    yield ", ".join(tests + conclusion)
            case _:
                for simpler in unabbreviated(axiom):
                    yield from self._violations(simpler)
