"""A query and an ontology in, a query that needs no ontology out."""

from dataclasses import dataclass

import numpy as np

from owlbound.model.atoms import ConjunctiveQuery
from owlbound.model.axioms import Axiom, SameIndividual
from owlbound.model.errors import InputError
from owlbound.model.knowledge import KnowledgeBase
from owlbound.model.terms import SAME_AS
from owlbound.rewrite.limits import Budget, LimitError
from owlbound.rewrite.ontology import Ontology
from owlbound.rewrite.output.asp import AspWriter
from owlbound.rewrite.output.sparql import SparqlWriter
from owlbound.rewrite.program import Program, to_datalog
from owlbound.rewrite.query import Question, number_query
from owlbound.rewrite.unfold import MAX_ATOMS, Unfolding, recursive_class

FORMATS = "asp", "sparql", "ucq"

MAX_STEPS = 20_000_000
# Recursive rules seldom unfold to an end, and those that do get there early.
MAX_RECURSIVE_STEPS = 2_000_000
MAX_RECURSIVE_ATOMS = 20


@dataclass(frozen=True)
class Rewriting:
    text: str
    omitted: tuple[Axiom, ...]
    """Axioms outside ELHI that could add answers. Without any, the rewriting is exact."""


def rewrite(kb: KnowledgeBase, query: ConjunctiveQuery, format: str) -> Rewriting:
    """On consistent data without equality, the rewriting finds only certain answers.

    Raises InputError if it cannot be written in this format, or runs into a limit.
    """
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}: use one of {', '.join(FORMATS)}")
    ontology = Ontology(kb.axioms)
    theory = ontology.theory()
    question = number_query(query, ontology.vocabulary)
    try:
        program = to_datalog(question, theory)
    except LimitError as error:
        raise InputError(f"the query cannot be rewritten: {error}") from None
    if format == "asp":
        text = AspWriter(ontology.vocabulary, question.constants).program(program, len(query.answer))
    else:
        text = _unfolded(program, question, query, format)
    value_makers = ontology.value_makers(question.inspected(ontology.vocabulary), theory.roles)
    return Rewriting(text, (*ontology.outside(question.names(), value_makers), *_equalities(kb)))


def _unfolded(program: Program, question: Question, query: ConjunctiveQuery, format: str) -> str:
    vocabulary = program.rules.vocabulary
    recursive = recursive_class(program.rules)
    steps, atoms = (MAX_STEPS, MAX_ATOMS) if recursive is None else (MAX_RECURSIVE_STEPS, MAX_RECURSIVE_ATOMS)
    unfolding = Unfolding(program.rules, Budget(steps, "unfolding the rules"), atoms)
    try:
        if format == "sparql":
            return SparqlWriter(program, unfolding, question.constants).query(query.answer)
        return AspWriter(vocabulary, question.constants).union(unfolding.union(program.goals))
    except LimitError as error:
        if recursive is None:
            raise InputError(f"the rewriting is too large for {format}: {error}; use --format asp") from None
        through = f" through {vocabulary.entities[recursive].name}" if vocabulary.is_class(recursive) else ""
        raise InputError(
            f"the rewriting is recursive{through}, and does not unfold into a finite union "
            f"({error}); use --format asp"
        ) from None


def _equalities(kb: KnowledgeBase) -> list[Axiom]:
    stated: list[Axiom] = [axiom for axiom in kb.axioms if isinstance(axiom, SameIndividual)]
    if (same_as := kb.terms.find(SAME_AS)) is not None:
        facts = kb.facts
        positions = np.flatnonzero((facts.predicate == same_as) & (facts.subject != facts.object))
        stated += map(kb.assertion, positions.tolist())
    return list(dict.fromkeys(stated))
