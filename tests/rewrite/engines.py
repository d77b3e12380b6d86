"""Stock clingo and a plain triple store, and ontologies and queries from text."""

import clingo
import pyoxigraph

from owlbound import read, sparql
from owlbound.model import axioms as ax
from owlbound.model.knowledge import KnowledgeBase
from owlbound.model.terms import OWL, RDF_TYPE, RDFS, XSD

PREFIXES = {"": "urn:t:", "owl": OWL, "rdfs": RDFS, "xsd": XSD}
_HEADER = "".join(f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in PREFIXES.items())


def knowledge(axioms):
    return KnowledgeBase(axioms=dict.fromkeys(axioms, ""))


def load(folder, turtle):
    (folder / "ontology.ttl").write_text(_HEADER + turtle, encoding="utf-8")
    return read.load([folder / "ontology.ttl"])


def parse(kb, text, semantics="certain"):
    return sparql.conjunctive(sparql.parse(text, PREFIXES), kb, semantics)


def triples(facts):
    """From assertions, or from Turtle."""
    if isinstance(facts, str):
        quads = pyoxigraph.parse(_HEADER + facts, format=pyoxigraph.RdfFormat.TURTLE)
        return [tuple(map(str, quad.triple)) for quad in quads]
    return [
        (fact.individual, RDF_TYPE, fact.expression.name)
        if isinstance(fact, ax.ClassAssertion)
        else (fact.subject, fact.property.name, fact.object)
        for fact in facts
    ]


def on_clingo(program, facts):
    def symbol(term):
        return clingo.String(term[1:-1]) if term[0] == "<" else f"literal({clingo.String(term)})"

    def term(symbol):
        return f"<{symbol.string}>" if symbol.type == clingo.SymbolType.String else symbol.arguments[0].string

    lines = [
        f"isa({symbol(o)},{symbol(s)})." if p == RDF_TYPE else f"rel({symbol(p)},{symbol(s)},{symbol(o)})."
        for s, p, o in triples(facts)
    ]
    control = clingo.Control(["--warn=none"])
    control.add("base", [], "\n".join([program, *lines]))
    control.ground([("base", [])])
    atoms = (atom.symbol for atom in control.symbolic_atoms if atom.is_fact)
    return {tuple(map(term, atom.arguments)) for atom in atoms if atom.name == "answer"}


def on_store(query, facts):
    store = pyoxigraph.Store()
    store.load(
        "".join(f"{s} {p} {o} .\n" for s, p, o in triples(facts)), format=pyoxigraph.RdfFormat.N_TRIPLES
    )
    result = store.query(query)
    if isinstance(result, pyoxigraph.QueryBoolean):
        return {()} if result else set()
    return {tuple(map(str, row)) for row in result}


def run(format, text, facts):
    return (on_store if format == "sparql" else on_clingo)(text, facts)
