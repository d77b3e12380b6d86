"""Writes shapes and facts in OWL functional syntax. Names are numbers, so no user's text gets in."""

from collections.abc import Iterable, Iterator, Mapping

from owlbound.bounds.program import MET
from owlbound.facts.arrays import Numbers, split_by
from owlbound.facts.factset import Facts
from owlbound.normalize import shapes as sh


def document(axioms: Iterable[str]) -> str:
    prefixes = "Prefix(:=<urn:owlbound#>)\nPrefix(owl:=<http://www.w3.org/2002/07/owl#>)\n"
    return prefixes + "Ontology(<urn:owlbound>\n" + "\n".join(axioms) + "\n)"


def member(name: int, element: int) -> str:
    return f"ClassAssertion({_class(name)} :i{element})"


def comparison(axiom: str, elements: Iterable[int]) -> str:
    listed = list(elements)
    if len(set(listed)) == len(listed):
        return f"{axiom}({' '.join(f':i{each}' for each in listed)})"
    # The OWL API takes the operands for a set, and would lose that something differs from itself.
    return member(sh.NOTHING if axiom == "DifferentIndividuals" else sh.THING, listed[0])


def assertions(facts: Facts) -> Iterator[str]:
    for name, element in facts.members.rows.tolist():
        if name < MET:
            yield member(name, element)
    for role, pairs in facts.edges.items():
        for subject, value in pairs.rows.tolist():
            yield f"ObjectPropertyAssertion(:r{role} :i{subject} :i{value})"
    for elements in split_by(facts.groups[:, 0], facts.groups[:, 2]).values():
        if len(elements) > 1:
            yield comparison("DifferentIndividuals", elements.tolist())


def axioms(shapes: Iterable[sh.Shape], image: Numbers, tables: Mapping[int, Numbers]) -> Iterator[str]:
    for shape in shapes:
        if isinstance(shape, sh.Clause):
            yield from _rules(shape, image, tables)
        else:
            yield _axiom(shape, image)


def _class(name: int) -> str:
    """THING is an ordinary class here, because data values are individuals to HermiT."""
    return "owl:Nothing" if name == sh.NOTHING else f":c{name}"


def _role(role: int) -> str:
    return f":r{role}" if role > 0 else f"ObjectInverseOf(:r{-role})"


def _axiom(shape: sh.Shape, image: Numbers) -> str:
    c, r = _class, _role
    match shape:
        case sh.SubClass(sub, sup):
            return f"SubClassOf({c(sub)} {c(sup)})"
        case sh.Intersection(left, right, sup):
            both = c(left) if left == right else f"ObjectIntersectionOf({c(left)} {c(right)})"
            return f"SubClassOf({both} {c(sup)})"
        case sh.Union(sub, left, right):
            return f"SubClassOf({c(sub)} ObjectUnionOf({c(left)} {c(right)}))"
        case sh.RoleDomain(role, sup):
            return f"SubClassOf(ObjectSomeValuesFrom({r(role)} owl:Thing) {c(sup)})"
        case sh.SomeSub(role, filler, sup):
            return f"SubClassOf({c(filler)} ObjectAllValuesFrom({r(-role)} {c(sup)}))"
        case sh.AtLeast(sub, 1, role, filler):
            return f"SubClassOf({c(sub)} ObjectSomeValuesFrom({r(role)} {c(filler)}))"
        case sh.AtLeast(sub, count, role, filler):
            return f"SubClassOf({c(sub)} ObjectMinCardinality({count} {r(role)} {c(filler)}))"
        case sh.AtMost(sub, count, role, filler):
            return f"SubClassOf({c(sub)} ObjectMaxCardinality({count} {r(role)} {c(filler)}))"
        case sh.Nominal(sub, element):
            return f"SubClassOf({c(sub)} ObjectOneOf(:i{image[element]}))"
        case sh.EdgeTo(sub, role, element):
            return f"SubClassOf({c(sub)} ObjectHasValue({r(role)} :i{image[element]}))"
        case sh.Loop(sub, role):
            return f"SubClassOf({c(sub)} ObjectHasSelf({r(role)}))"
        case sh.LoopSub(role, sup):
            return f"SubClassOf(ObjectHasSelf({r(role)}) {c(sup)})"
        case sh.SubRole(sub, sup):
            return f"SubObjectPropertyOf({r(sub)} {r(sup)})"
        case sh.Chain(first, second, sup):
            return f"SubObjectPropertyOf(ObjectPropertyChain({r(first)} {r(second)}) {r(sup)})"
        case sh.DisjointRoles(left, right) if left == right:
            return _axiom(sh.RoleDomain(left, sh.NOTHING), image)
        case sh.DisjointRoles(left, right):
            return f"DisjointObjectProperties({r(left)} {r(right)})"
    raise AssertionError(f"no axiom for {shape}")


def _rules(clause: sh.Clause, image: Numbers, tables: Mapping[int, Numbers]) -> Iterator[str]:
    body = [condition for condition in clause.body if condition.kind != "table"]
    head = clause.head or sh.Condition("isa", sh.NOTHING, body[0].terms[:1] if body else (0,))
    if head.kind == "alike":
        twin = {head.terms[0]: "?twin"}
        body += [each._replace(terms=tuple(twin.get(term, term) for term in each.terms)) for each in body]
        head = sh.Condition("same", 0, (head.terms[0], "?twin"))
    table = next((condition for condition in clause.body if condition.kind == "table"), None)
    bindings = (
        [dict(zip(table.terms, row, strict=True)) for row in tables[table.name].tolist()] if table else [{}]
    )
    for binding in bindings:
        conditions = " ".join(_atom(condition, binding, image) for condition in dict.fromkeys(body))
        yield f"DLSafeRule(Body({conditions}) Head({_atom(head, binding, image)}))"


def _atom(condition: sh.Condition, binding: Mapping[int | str, int], image: Numbers) -> str:
    bound = (binding.get(term, term) for term in condition.terms)
    terms = " ".join(
        f"Variable(:{term[1:]})" if isinstance(term, str) else f":i{image[term]}" for term in bound
    )
    match condition.kind:
        case "isa":
            return f"ClassAtom({_class(condition.name)} {terms})"
        case "rel":
            return f"ObjectPropertyAtom(:r{condition.name} {terms})"
    return f"{'SameIndividualAtom' if condition.kind == 'same' else 'DifferentIndividualsAtom'}({terms})"
