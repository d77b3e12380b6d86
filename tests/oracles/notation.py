"""Source axioms in functional syntax, for HermiT and for the report of a failing case."""

from owlbound.model import atoms
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.terms import OWL, RDFS, XSD, is_literal, is_variable

BASE = "http://example.org/"
PREFIXES = {"": BASE, "xsd": XSD, "owl": OWL, "rdfs": RDFS, "swrlb": "http://www.w3.org/2003/11/swrlb#"}

# A star stands for "Object" or "Data", according to the property.
_KEYWORDS = {
    ex.And: "ObjectIntersectionOf",
    ex.Or: "ObjectUnionOf",
    ex.Not: "ObjectComplementOf",
    ex.OneOf: "ObjectOneOf",
    ex.Some: "*SomeValuesFrom",
    ex.Only: "*AllValuesFrom",
    ex.HasValue: "*HasValue",
    ex.HasSelf: "ObjectHasSelf",
    ex.Restricted: "DatatypeRestriction",
    ex.DataAnd: "DataIntersectionOf",
    ex.DataOr: "DataUnionOf",
    ex.DataNot: "DataComplementOf",
    ax.SubPropertyOf: "Sub*PropertyOf",
    ax.EquivalentProperties: "Equivalent*Properties",
    ax.DisjointProperties: "Disjoint*Properties",
    ax.InverseProperties: "InverseObjectProperties",
    ax.Domain: "*PropertyDomain",
    ax.Range: "*PropertyRange",
    ax.PropertyAssertion: "*PropertyAssertion",
    ax.NegativePropertyAssertion: "Negative*PropertyAssertion",
    atoms.PropertyAtom: "*PropertyAtom",
    atoms.SameAtom: "SameIndividualAtom",
    atoms.DifferentAtom: "DifferentIndividualsAtom",
    atoms.BuiltinAtom: "BuiltInAtom",
}


def name(local):
    return f"<{BASE}{local}>"


def written(node):
    match node:
        case str() if is_variable(node):
            return f"Variable(:{node[1:]})"
        case str():
            for prefix, namespace in PREFIXES.items():
                if f"<{namespace}" in node:
                    node = node.replace(f"<{namespace}", f"{prefix}:")[:-1]
            return node
        case tuple():
            return " ".join(map(written, node))
        case ex.ObjectProperty(role, True):
            return f"ObjectInverseOf({written(role)})"
        case ex.Class() | ex.Datatype() | ex.ObjectProperty() | ex.DataProperty():
            return written(node.name)
        case ex.Cardinality(bound, count, role, filler):
            keyword = f"{_sort(role)}{bound.removesuffix('ly').title()}Cardinality"
            return f"{keyword}({count} {written((role, filler))})"
        case ax.Characteristic(trait, role):
            return f"{trait}{_sort(role)}Property({written(role)})"
        case ax.PropertyChain(links, sup):
            return f"SubObjectPropertyOf(ObjectPropertyChain({written(links)}) {written(sup)})"
        case ax.HasKey(expression, roles):
            objects, data = (tuple(r for r in roles if _sort(r) == sort) for sort in ("Object", "Data"))
            return f"HasKey({written(expression)} ({written(objects)}) ({written(data)}))"
        case ax.Rule(body, head):
            return f"DLSafeRule(Body({written(body)}) Head({written(head)}))"
        case atoms.ConjunctiveQuery(answer, body, existential):
            return f"answer {list(answer)} existential {sorted(existential)} where {written(body)}"
    fields = tuple(vars(node).values())
    first = fields[0][0] if isinstance(fields[0], tuple) and fields[0] else fields[0]
    return f"{_KEYWORDS.get(type(node), type(node).__name__).replace('*', _sort(first))}({written(fields)})"


def document(axioms, text=""):
    prefixes = "".join(f"Prefix({prefix}:=<{namespace}>)\n" for prefix, namespace in PREFIXES.items())
    return prefixes + "Ontology(\n" + "\n".join([*map(written, axioms), text]) + "\n)\n"


def individuals_in(root):
    found = set()
    for node in ax.walk(root):
        match node:
            case ex.OneOf(terms) | ax.SameIndividual(terms) | ax.DifferentIndividuals(terms):
                found.update(terms)
            case ex.HasValue(_, term) | ax.ClassAssertion(_, term):
                found.add(term)
            case ax.PropertyAssertion(_, subject, value) | ax.NegativePropertyAssertion(_, subject, value):
                found.update((subject, value))
            case _ if isinstance(node, atoms.QueryAtom):
                found.update(atoms.terms_of(node))
    return sorted(term for term in found if not is_literal(term) and not is_variable(term))


def literals_in(root):
    return sorted({node for node in ax.walk(root) if isinstance(node, str) and is_literal(node)})


def variables_in(root):
    return sorted({node for node in ax.walk(root) if isinstance(node, str) and is_variable(node)})


def named_variables(query):
    """Those that stand for terms of the input, the answer variables first."""
    hidden = {*query.answer, *query.existential}
    return [*query.answer, *(each for each in variables_in(query.atoms) if each not in hidden)]


def _sort(role):
    return "Data" if isinstance(role, ex.DataProperty) else "Object"
