"""Knowledge bases in functional syntax and queries in SPARQL, as a user would write them."""

import tempfile
from pathlib import Path

from oracles.notation import BASE, PREFIXES, document

from owlbound import read, sparql

# Every model is infinite: each A has a next one, nothing has two before it, and :a has none.
ENDLESS = """
SubClassOf(:A ObjectSomeValuesFrom(:r :A))  InverseFunctionalObjectProperty(:r)
ClassAssertion(:A :a)  ClassAssertion(ObjectAllValuesFrom(ObjectInverseOf(:r) owl:Nothing) :a)
"""
# :a is a Q in either case, and :b only in one.
BY_CASES = """
SubClassOf(:A ObjectUnionOf(:B :C))  SubClassOf(:B :Q)  SubClassOf(ObjectIntersectionOf(:C :G) :Q)
ClassAssertion(:A :a)  ClassAssertion(:G :a)  ClassAssertion(:A :b)  ClassAssertion(:B :c)
"""


def _read(text, reader):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "kb.ofn")
        path.write_text(document([], text), encoding="utf-8")
        return reader(path)


def knowledge(text):
    return _read(text, lambda path: read.load([path]))


def axioms(text, kb):
    return _read(text, lambda path: read.load_conclusion(path, kb).axioms)


def query(text, kb):
    return sparql.conjunctive(sparql.parse(text, PREFIXES), kb)


def local(term):
    return term.removeprefix(f"<{BASE}").removesuffix(">") if term.startswith(f"<{BASE}") else term


def names(rows, kb):
    """Each row as its local names with spaces between. A true ASK has the one row ""."""
    return {" ".join(local(kb.terms[number]) for number in row) for row in rows.tolist()}


def ask(engine, text):
    return engine.answer(query(text, engine.kb))


def certain(engine, text):
    answers = ask(engine, text)
    assert answers.complete, answers.reasons
    return names(answers.rows, engine.kb)
