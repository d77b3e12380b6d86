"""Puts a conjunctive query to a peer so that it means what it means to owlbound."""

from dataclasses import dataclass, field

from owlbound.model.atoms import ClassAtom, ConjunctiveQuery, PropertyAtom
from owlbound.model.expressions import Class, DataProperty, ObjectProperty
from owlbound.model.terms import OWL, RDF_TYPE, RDFS, Term, is_blank, is_variable

Triple = tuple[Term, Term, Term]


class NotTakenError(Exception):
    """The peer has no way to ask this query."""


@dataclass
class Pattern:
    """A query over named classes and properties, with its variables renamed to what any parser takes."""

    answer: tuple[Term, ...]
    triples: list[Triple]
    """An existential variable is a blank node here, because Konclude binds any other to names."""
    data_properties: set[Term] = field(default_factory=set)

    def sparql(self) -> str:
        head = f"SELECT DISTINCT {' '.join(self.answer)}" if self.answer else "ASK"
        return f"{head} WHERE {{ {' '.join(' '.join(triple) + ' .' for triple in self.triples)} }}"


def pattern_of(query: ConjunctiveQuery) -> Pattern:
    hidden: dict[Term, Term] = {}

    def spelled(term: Term) -> Term:
        if not is_variable(term) or term in query.answer:
            return term
        return hidden.setdefault(term, f"{'_:' if term in query.existential else '?'}hidden{len(hidden)}")

    pattern = Pattern(query.answer, [])
    for atom in dict.fromkeys(query.atoms):
        match atom:
            case ClassAtom(Class(name), term):
                pattern.triples.append((spelled(term), RDF_TYPE, name))
            case PropertyAtom(ObjectProperty(name) | DataProperty(name), subject, value):
                pattern.triples.append((spelled(subject), name, spelled(value)))
                if isinstance(atom.property, DataProperty):
                    pattern.data_properties.add(name)
            case _:
                raise NotTakenError("not over named classes and properties")
    return pattern


def roll_up(pattern: Pattern, classes: dict[str, Term]) -> Pattern:
    """The same query without blank nodes: each tree of them becomes a class of the term that it hangs on.

    `classes` gains the class expressions, in functional syntax, with the names that stand for them.
    """
    rest = [triple for triple in pattern.triples if is_blank(triple[0]) or is_blank(triple[2])]
    triples = [triple for triple in pattern.triples if triple not in rest]
    visited: set[Term] = set()

    def restriction(triple: Triple, at: Term) -> str:
        subject, predicate, value = triple
        rest.remove(triple)
        if predicate == RDF_TYPE:
            return value
        if predicate in pattern.data_properties:
            return data_restriction(triple, at)
        role, other = (predicate, value) if at == subject else (f"ObjectInverseOf({predicate})", subject)
        return f"ObjectSomeValuesFrom({role} {filler(other)})"

    def data_restriction(triple: Triple, at: Term) -> str:
        subject, predicate, value = triple
        if at != subject or is_variable(value) or (is_blank(value) and any(value in each for each in rest)):
            raise NotTakenError("joins on a data value of an existential variable")
        if is_blank(value):
            return f"DataSomeValuesFrom({predicate} <{RDFS}Literal>)"
        return f"DataHasValue({predicate} {value})"

    def filler(term: Term) -> str:
        if is_variable(term) or term in visited:
            raise NotTakenError("does not roll up")
        if not is_blank(term):
            return f"ObjectOneOf({term})"
        visited.add(term)
        parts = []
        while triple := next((each for each in rest if term in each), None):
            parts.append(restriction(triple, term))
        if len(parts) > 1:
            return f"ObjectIntersectionOf({' '.join(parts)})"
        return parts[0] if parts else f"<{OWL}Thing>"

    while rest:
        ends = [(triple, end) for triple in rest if triple[1] != RDF_TYPE for end in triple[::2]]
        roots = [(triple, end) for triple, end in ends if not is_blank(end)]
        if not roots:
            raise NotTakenError("does not roll up")
        triple, root = max(roots, key=lambda found: is_variable(found[1]))
        name = classes.setdefault(restriction(triple, root), f"<urn:bench:rolled{len(classes)}>")
        triples.append((root, RDF_TYPE, name))
    return Pattern(pattern.answer, triples, pattern.data_properties)
