"""A chase over the source axioms, to a fixed depth. All that it derives is entailed.

It passes over what is not Horn. If it had to pass over nothing and met no limit, its result is a universal
model, and its answers are exact.
"""

from collections import defaultdict
from itertools import combinations, count, product

from oracles.abbreviations import unabbreviated
from oracles.notation import individuals_in, named_variables, variables_in

from owlbound.model import atoms
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.terms import is_iri, is_variable

_MOST_ELEMENTS = 60


class Chase:
    def __init__(self, axioms, depth, constants=()):
        self._names, self._limit, self._fresh = individuals_in(tuple(axioms)), depth, count()
        self._depth = dict.fromkeys([*self._names, *constants] or ["somebody"], 0)
        self._merged, self._made = {}, set()
        self._members, self._edges = defaultdict(set), defaultdict(set)
        self.contradictory, self.is_cut, self.is_horn, self._changed = False, False, True, True
        while self._changed and not self.contradictory:
            self._changed, self._equal = False, []
            for axiom in axioms:
                self._apply(axiom)
            self._merge()

    @property
    def exact(self):
        return self.is_horn and not self.is_cut

    def rows(self, query):
        """With a column for each variable that is not existential."""
        named = named_variables(query)
        names = defaultdict(list)
        for each in self._names:
            names[self._find(each)].append(each)
        found = set()
        for row in product(names, repeat=len(named)):
            if next(self._matches(query.atoms, dict(zip(named, row, strict=True))), None) is not None:
                found.update(product(*(names[element] for element in row)))
        return found

    def _find(self, element):
        while element in self._merged:
            element = self._merged[element]
        return element

    def _merge(self):
        for pair in self._equal:
            kept, gone = sorted(map(self._find, pair), key=self._depth.get)
            if kept != gone:
                self._merged[gone], self._changed = kept, True
                del self._depth[gone]
        if self._equal:
            members, edges = self._members, self._edges
            self._members, self._edges = defaultdict(set), defaultdict(set)
            for key, elements in members.items():
                self._members[key] = set(map(self._find, elements))
            for (role, element), others in edges.items():
                self._edges[role, self._find(element)].update(map(self._find, others))

    def _link(self, role, subject, value):
        if value not in self._edges[role, subject]:
            self._edges[role, subject].add(value)
            self._edges[role.inverted(), value].add(subject)
            self._changed = True

    def _holds(self, expression, element):
        match expression:
            case ex.Class():
                return expression == ex.THING or element in self._members[expression]
            case ex.And(operands):
                return all(self._holds(operand, element) for operand in operands)
            case ex.Or(operands):
                return any(self._holds(operand, element) for operand in operands)
            case ex.OneOf(individuals):
                return element in map(self._find, individuals)
            case ex.Some(role, filler):
                return any(self._holds(filler, other) for other in self._edges[role, element])
            case ex.HasValue(role, value):
                return self._find(value) in self._edges[role, element]
            case ex.HasSelf(role):
                return element in self._edges[role, element]
        self.is_horn = False
        return False

    def _impose(self, expression, element):
        match expression:
            case ex.Class():
                self.contradictory |= expression == ex.NOTHING
                self._changed |= element not in self._members[expression]
                self._members[expression].add(element)
            case ex.And(operands):
                for operand in operands:
                    self._impose(operand, element)
            case ex.Not(operand):
                self.contradictory |= self._holds(operand, element)
            case ex.OneOf((individual,)):
                self._equal.append((individual, element))
            case ex.HasValue(ex.ObjectProperty() as role, value):
                self._link(role, element, self._find(value))
            case ex.HasSelf(role):
                self._link(role, element, element)
            case ex.Only(ex.ObjectProperty() as role, filler):
                for other in list(self._edges[role, element]):
                    self._impose(filler, other)
            case ex.Some(ex.ObjectProperty() as role, filler):
                self._witness(expression, role, filler, element)
            case ex.Cardinality("max", 1, ex.ObjectProperty() as role, filler):
                counted = [other for other in self._edges[role, element] if self._holds(filler, other)]
                self._equal += [(counted[0], other) for other in counted[1:]]
            case _:
                self.is_horn = False

    def _witness(self, need, role, filler, element):
        # A pseudo-role leads to the Skolem witness, so that merged elements keep theirs.
        witnesses = self._edges[need, element]
        if not witnesses:
            if self._depth[element] >= self._limit or len(self._depth) >= _MOST_ELEMENTS:
                self.is_cut = True
                return
            witnesses.add(witness := next(self._fresh))
            self._depth[witness] = self._depth[element] + 1
            self._link(role, element, witness)
        for witness in list(witnesses):
            self._impose(filler, witness)

    def _apply(self, axiom):
        match axiom:
            case ax.SubClassOf(sub, sup):
                for element in [each for each in self._depth if self._holds(sub, each)]:
                    self._impose(sup, element)
            case ax.ClassAssertion(expression, individual):
                self._impose(expression, self._find(individual))
            case ax.DisjointClasses(operands):
                for pair in combinations(operands, 2):
                    self._apply(ax.SubClassOf(ex.And(pair), ex.NOTHING))
            case ax.PropertyChain(links, ex.ObjectProperty() as sup):
                for start in self._depth:
                    ends = {start}
                    for link in links:
                        ends = {other for end in ends for other in self._edges[link, end]}
                    for end in ends:
                        self._link(sup, start, end)
            case ax.PropertyChain():
                self.is_horn = False
            case ax.DisjointProperties(roles):
                for (r, s), element in product(combinations(roles, 2), self._depth):
                    self.contradictory |= bool(self._edges[r, element] & self._edges[s, element])
            case ax.HasKey(expression, roles):
                body = [atoms.ClassAtom(expression, each) for each in ("?x", "?y")]
                body += [
                    atoms.PropertyAtom(r, x, f"?z{i}") for i, r in enumerate(roles) for x in ("?x", "?y")
                ]
                self._apply(ax.Rule(tuple(body), (atoms.SameAtom("?x", "?y"),)))
            case ax.Rule():
                self._fire(axiom)
            case _:
                for simpler in unabbreviated(axiom):
                    self._apply(simpler)

    def _fire(self, rule):
        variables, named = variables_in(rule), {self._find(each) for each in self._names if is_iri(each)}
        for row in product(named, repeat=len(variables)):
            binding = dict(zip(variables, row, strict=True))
            if next(self._matches(rule.body, binding), None) is None:
                continue
            self.contradictory |= not rule.head
            for atom in rule.head:
                ends = [binding.get(term, self._find(term)) for term in atoms.terms_of(atom)]
                match atom:
                    case atoms.ClassAtom(expression):
                        self._impose(expression, *ends)
                    case atoms.PropertyAtom(ex.ObjectProperty() as role):
                        self._link(role, *ends)
                    case atoms.SameAtom():
                        self._equal.append(ends)
                    case atoms.DifferentAtom():
                        self.contradictory |= ends[0] == ends[1]
                    case _:
                        self.is_horn = False

    def _matches(self, body, binding):
        if not body:
            yield binding
            return

        def value(term):
            return binding.get(term) if is_variable(term) else self._find(term)

        def ease(atom):
            unbound = [value(term) is None for term in atoms.terms_of(atom)]
            return all(unbound), sum(unbound)

        atom = min(body, key=ease)
        terms, rest = atoms.terms_of(atom), [other for other in body if other is not atom]
        for ends in self._instances(atom, *map(value, terms)):
            extended = binding | dict(zip(terms, ends, strict=True))
            if all(extended[term] == end for term, end in zip(terms, ends, strict=True)):
                yield from self._matches(rest, extended)

    def _instances(self, atom, first, second=None):
        if first is None and second is not None and isinstance(atom, atoms.PropertyAtom):
            return [(other, second) for other in self._edges[atom.property.inverted(), second]]
        starts = list(self._depth) if first is None else [first]
        match atom:
            case atoms.ClassAtom(expression):
                return [(start,) for start in starts if self._holds(expression, start)]
            case atoms.PropertyAtom(role):
                return [(x, y) for x in starts for y in self._edges[role, x] if second in (None, y)]
            case atoms.SameAtom():
                return [(start, start) for start in starts if second in (None, start)]
        self.is_horn = False
        return []
