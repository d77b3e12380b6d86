"""A depth-bounded chase on the axioms as written. It shares no code with the rewriter or the normal form."""

from collections import defaultdict

from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.atoms import ClassAtom, terms_of


class Chase:
    """A named individual is a string. An unnamed one is a pair of its parent and the reason for it."""

    def __init__(self, axioms, facts, depth):
        self.limit, self.depths = depth, {}
        self.members, self.successors = defaultdict(set), defaultdict(set)
        for fact in facts:
            if isinstance(fact, ax.ClassAssertion):
                self.depths[fact.individual] = 0
                self.members[fact.expression].add(fact.individual)
            else:
                self.depths.update({fact.subject: 0, fact.object: 0})
                self.link(fact.property, fact.subject, fact.object)
        size = None
        while size != (size := sum(map(len, [*self.members.values(), *self.successors.values()]))):
            for axiom in axioms:
                for node in list(self.depths):
                    self.apply(axiom, node)

    def apply(self, axiom, node):
        if isinstance(axiom, ax.SubPropertyOf):
            for other in list(self.successors[axiom.sub, node]):
                self.link(axiom.sup, node, other)
        elif self.holds(axiom.sub, node):
            self.make(axiom.sup, node)

    def link(self, role, source, target):
        self.successors[role, source].add(target)
        self.successors[role.inverted(), target].add(source)

    def holds(self, expression, node):
        match expression:
            case ex.And(operands):
                return all(self.holds(operand, node) for operand in operands)
            case ex.Some(role, filler):
                return any(self.holds(filler, other) for other in self.successors[role, node])
        return expression == ex.THING or node in self.members[expression]

    def make(self, expression, node):
        match expression:
            case ex.Class():
                self.members[expression].add(node)
            case ex.And(operands):
                for operand in operands:
                    self.make(operand, node)
            case ex.Only(role, filler):
                for other in list(self.successors[role, node]):
                    self.make(filler, other)
            case ex.Some(role, filler) if self.depths[node] < self.limit and not self.holds(expression, node):
                child = node, str(expression)
                self.depths[child] = self.depths[node] + 1
                self.link(role, node, child)
                self.make(filler, child)

    def answers(self, query):
        constants = {term: term for atom in query.atoms for term in terms_of(atom) if term[0] != "?"}
        rows = {frozenset(constants.items())}
        atoms = list(query.atoms)
        while atoms and rows:
            bound = dict(next(iter(rows)))
            atom = min(atoms, key=lambda atom: -sum(term in bound for term in terms_of(atom)))
            atoms.remove(atom)
            needed = {*query.answer, *(term for other in atoms for term in terms_of(other))}
            rows = {
                frozenset((term, node) for term, node in match.items() if term in needed)
                for row in rows
                for match in self.matches(atom, dict(row))
                if all(term in query.existential or isinstance(node, str) for term, node in match.items())
            }
        return {tuple(dict(row)[variable] for variable in query.answer) for row in rows}

    def matches(self, atom, row):
        if isinstance(atom, ClassAtom):
            nodes = [row[atom.term]] if atom.term in row else self.depths
            return [row | {atom.term: node} for node in nodes if self.holds(atom.expression, node)]
        role, source, target = atom.property, atom.subject, atom.object
        if source not in row:
            role, source, target = role.inverted(), target, source
        starts = [row | {source: node} for node in ([row[source]] if source in row else self.depths)]
        return [
            start | {target: node}
            for start in starts
            for node in self.successors[role, start[source]]
            if start.get(target, node) == node
        ]
