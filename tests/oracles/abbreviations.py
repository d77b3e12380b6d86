"""The axioms that OWL 2 defines as short for others."""

from itertools import combinations, permutations

from owlbound.model import axioms as ax
from owlbound.model import expressions as ex


def unabbreviated(axiom):
    match axiom:
        case ax.EquivalentClasses(operands):
            return [ax.SubClassOf(*pair) for pair in permutations(operands, 2)]
        case ax.DisjointUnion(whole, parts):
            return [ax.EquivalentClasses((whole, ex.Or(parts))), ax.DisjointClasses(parts)]
        case ax.SubPropertyOf(sub, sup):
            return [ax.PropertyChain((sub,), sup)]
        case ax.EquivalentProperties(roles):
            return [ax.SubPropertyOf(*pair) for pair in permutations(roles, 2)]
        case ax.InverseProperties(left, right):
            return [ax.EquivalentProperties((left, right.inverted()))]
        case ax.Domain(role, expression):
            return [ax.SubClassOf(ex.Some(role, anything(role)), expression)]
        case ax.Range(role, filler):
            return [ax.SubClassOf(ex.THING, ex.Only(role, filler))]
        case ax.Characteristic(trait, role):
            return [_characteristic(trait, role)]
        case ax.PropertyAssertion(role, subject, value):
            return [ax.ClassAssertion(ex.HasValue(role, value), subject)]
        case ax.NegativePropertyAssertion(role, subject, value):
            return [ax.ClassAssertion(ex.Not(ex.HasValue(role, value)), subject)]
        case ax.SameIndividual((first, *others)):
            return [ax.ClassAssertion(ex.OneOf((first,)), other) for other in others]
        case ax.DifferentIndividuals(individuals):
            return [ax.ClassAssertion(ex.Not(ex.OneOf((a,))), b) for a, b in combinations(individuals, 2)]
    raise ValueError(f"not an abbreviation: {axiom}")


def anything(role):
    return ex.ANY_LITERAL if isinstance(role, ex.DataProperty) else ex.THING


def _characteristic(trait, role):
    match trait:
        case "Functional":
            return ax.SubClassOf(ex.THING, ex.Cardinality("max", 1, role, anything(role)))
        case "InverseFunctional":
            return ax.Characteristic("Functional", role.inverted())
        case "Reflexive":
            return ax.SubClassOf(ex.THING, ex.HasSelf(role))
        case "Irreflexive":
            return ax.SubClassOf(ex.HasSelf(role), ex.NOTHING)
        case "Symmetric":
            return ax.SubPropertyOf(role, role.inverted())
        case "Asymmetric":
            return ax.DisjointProperties((role, role.inverted()))
    return ax.PropertyChain((role, role), role)
