"""Any input ends in a well-formed knowledge base or a refusal."""

import random
import re

import pytest
from read.reading import FORMATS, library, rows, write

from owlbound import read
from owlbound.model import axioms as ax
from owlbound.model import expressions as ex
from owlbound.model.errors import InputError
from owlbound.model.terms import DIFFERENT_FROM, RDF_TYPE, SAME_AS, is_literal
from owlbound.read import vocabulary

RESERVED = sorted(
    vocabulary.AXIOM_PREDICATES
    | vocabulary.PART_PREDICATES
    | vocabulary.SCHEMA_TYPES
    | vocabulary.BOOKKEEPING
    | vocabulary.BUILT_IN_PROPERTIES
    | vocabulary.owl("Thing Nothing sameAs NamedIndividual")
    | vocabulary.rdfs("label Literal Resource")
    | vocabulary.rdf("type nil")
)
JUNK = [*"()<>[]{}\"'\\#:;,.?@^&=\n\0é²", "", "_:x", "0", "-1", "<>", "&#0;", "\\ud800", "%"]


def mutated_text(generator, text):
    tokens = re.findall(r"\s+|[\w:#/.-]+|.", text)
    for _ in range(generator.randint(1, 3)):
        start, other = generator.randrange(len(tokens)), generator.randrange(len(tokens))
        replacement = generator.choice(
            [[generator.choice(JUNK)], tokens[other : other + generator.randint(0, 6)]]
        )
        tokens[start : start + generator.choice([0, 1, 1, 5])] = replacement
    return "".join(tokens)


def mutated_graph(generator, text):
    triples = [line.removesuffix(" .").split(" ", 2) for line in text.splitlines()]
    for _ in range(generator.randint(1, 30)):
        triple, place = list(generator.choice(triples)), generator.randrange(3)
        triple[place] = generator.choice(
            [generator.choice(RESERVED), generator.choice(generator.choice(triples))]
        )
        if triple[0][0] != '"' and triple[1][0] == "<":
            triples[generator.randrange(len(triples))] = triple
    return "".join(" ".join(triple) + " .\n" for triple in triples)


def check(folder, text):
    """Whether the text was loaded."""
    path = write(folder, "fuzzed", text)
    try:
        kb = read.load([path], ignore_missing_imports=True)
    except InputError as refusal:
        assert refusal.file and refusal.cause
        return False
    signature = kb.signature
    assert not signature.object_properties & signature.data_properties
    for subject, predicate, value in rows(kb, kb.facts):
        assert not is_literal(subject)
        if predicate not in vocabulary.BUILT_IN_PROPERTIES:
            others = signature.object_properties | {RDF_TYPE, SAME_AS, DIFFERENT_FROM}
            half = (ex.DataProperty if is_literal(value) else ex.ObjectProperty)(predicate)
            assert half in signature.second_halves or predicate in (
                signature.data_properties if is_literal(value) else others
            )
    for part in ax.walk(tuple(kb.axioms)):
        if isinstance(part, ex.Some | ex.Only | ex.Cardinality | ax.Range):
            assert isinstance(part.property, ex.DataProperty) == isinstance(part.filler, ex.DataRange)
        if isinstance(part, ex.Class | ex.Datatype | ex.Property):
            assert re.fullmatch(r'<[^\s<>"]*>|_:b[0-9]+', part.name, re.ASCII)
    read.load_conclusion(path, kb)
    return True


@pytest.mark.parametrize("suffix", FORMATS)
def test_damaged_text(tmp_path, suffix):
    generator, text = random.Random(suffix), library(suffix)
    assert {check(tmp_path, mutated_text(generator, text)) for _ in range(100)} == {True, False}


def test_damaged_graphs(tmp_path):
    generator, text = random.Random(0), library("nt")
    assert all(check(tmp_path, mutated_graph(generator, text)) for _ in range(100))
