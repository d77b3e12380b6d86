"""Seeded ontologies, queries and data over a vocabulary so small that everything interacts."""

from dataclasses import replace

from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.atoms import ClassAtom, ConjunctiveQuery, PropertyAtom, terms_of

CLASSES = [ex.Class(f"<urn:t:{name}>") for name in "ABCDE"]
PROPERTIES = [ex.ObjectProperty(f"<urn:t:{name}>") for name in "pqr"]
INDIVIDUALS = [f"<urn:t:{name}>" for name in "abcd"]


def role(rng):
    chosen = rng.choice(PROPERTIES)
    return chosen.inverted() if rng.random() < 0.35 else chosen


def concept(rng, depth):
    roll = rng.random()
    if depth == 0 or roll < 0.5:
        return rng.choice(CLASSES)
    if roll < 0.7:
        return ex.And((concept(rng, depth - 1), concept(rng, depth - 1)))
    return ex.Some(role(rng), ex.THING if roll < 0.8 else concept(rng, depth - 1))


def elhi_axiom(rng):
    roll = rng.random()
    if roll < 0.15:
        return ax.SubPropertyOf(rng.choice(PROPERTIES), role(rng))
    if roll < 0.45:
        return ax.SubClassOf(concept(rng, 1), ex.Some(role(rng), concept(rng, 1)))
    if roll < 0.55:
        return ax.SubClassOf(rng.choice(CLASSES), ex.Only(role(rng), concept(rng, 1)))
    if roll < 0.57:
        return ax.SubClassOf(ex.THING, concept(rng, 1))
    return ax.SubClassOf(concept(rng, 2), concept(rng, 1))


def other_axiom(rng):
    """An axiom outside ELHI."""
    first, second, third = rng.sample(CLASSES, 3)
    one, other = rng.sample(PROPERTIES, 2)
    return rng.choice(
        [
            ax.SubClassOf(first, ex.Or((second, third))),
            ax.DisjointClasses((first, second)),
            ax.Characteristic("Transitive", one),
            ax.Characteristic("Functional", one),
            ax.PropertyChain((one, other), other),
            ax.SubClassOf(first, ex.HasValue(one, INDIVIDUALS[0])),
            ax.SubClassOf(ex.And((first, ex.HasValue(one, INDIVIDUALS[0]))), second),
            ax.SubClassOf(first, ex.Cardinality("min", 2, one, second)),
            ax.SubClassOf(first, ex.HasSelf(one)),
        ]
    )


def ontology(rng, others=0):
    return [elhi_axiom(rng) for _ in range(rng.randint(4, 10))] + [other_axiom(rng) for _ in range(others)]


def query(rng):
    """Few terms and several edges make forks and cycles common."""
    terms = [f"?v{number}" for number in range(rng.randint(1, 4))]
    terms += rng.sample(INDIVIDUALS, rng.choice([0, 0, 0, 1, 2]))
    usual = role(rng)
    atoms = []
    for _ in range(rng.randint(0, 4) if len(terms) > 1 else 0):
        ends = rng.sample(terms, 2) if rng.random() < 0.95 else [terms[0]] * 2
        atoms.append(PropertyAtom(usual if rng.random() < 0.6 else role(rng), *ends))
    for _ in range(rng.randint(0 if atoms else 1, 2)):
        atoms.append(ClassAtom(rng.choice(CLASSES), rng.choice(terms)))
    variables = sorted({term for atom in atoms for term in terms_of(atom) if term[0] == "?"})
    answer = tuple(rng.sample(variables, min(len(variables), rng.choice([0, 1, 1, 1, 2]))))
    hidden = frozenset(each for each in variables if each not in answer and rng.random() < 0.9)
    return ConjunctiveQuery(answer, tuple(atoms), hidden)


def planted_query(rng, chase):
    """A walk through the unnamed part of a chase. Coming back to a node gives a fork or a cycle."""
    unnamed = [node for node, depth in chase.depths.items() if depth]
    if not unnamed:
        return query(rng)
    nodes, atoms = {"?v0": rng.choice(unnamed)}, []
    for number in range(1, rng.randint(2, 6)):
        source = rng.choice(list(nodes))
        roles = [each for name in PROPERTIES for each in (name, name.inverted())]
        edges = [
            (each, node) for each in roles for node in sorted(chase.successors[each, nodes[source]], key=str)
        ]
        chosen, node = rng.choice(edges)
        visits = [term for term, seen in nodes.items() if seen == node]
        target = rng.choice(visits) if visits and rng.random() < 0.4 else f"?v{number}"
        nodes[target] = node
        atoms.append(PropertyAtom(chosen, source, target))
    for term, node in nodes.items():
        atoms += [ClassAtom(each, term) for each in CLASSES if chase.holds(each, node) and rng.random() < 0.4]
    named = [term for term, node in nodes.items() if isinstance(node, str)]
    constants = {term: nodes[term] for term in named if rng.random() < 0.2}
    answer = tuple(term for term in named if term not in constants and rng.random() < 0.7)
    atoms = [
        replace(atom, **{field: constants[term] for field, term in vars(atom).items() if term in constants})
        for atom in atoms
    ]
    return ConjunctiveQuery(answer, tuple(atoms), frozenset(nodes.keys() - {*answer, *constants}))


def data(rng):
    """Every individual occurs, so that those of the query and the ontology are part of the data."""
    facts = [ax.ClassAssertion(ex.THING, each) for each in INDIVIDUALS]
    for _ in range(rng.randint(1, 6)):
        facts.append(ax.ClassAssertion(rng.choice(CLASSES), rng.choice(INDIVIDUALS)))
    for _ in range(rng.randint(0, 5)):
        facts.append(ax.PropertyAssertion(rng.choice(PROPERTIES), *rng.choices(INDIVIDUALS, k=2)))
    return facts
