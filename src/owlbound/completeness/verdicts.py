"""Whether an OWL 2 RL engine finds every answer to a query on all consistent data.

Stoilos and Stamou (2014) give a sufficient condition for each verdict. Here the possible misses are listed
instead: with none the engine is complete, and one that the reasoner confirms is a counterexample.
"""

from dataclasses import dataclass

from owlbound.completeness.comparison import Comparison, Suspects
from owlbound.completeness.search import Search
from owlbound.completeness.trials import Trials
from owlbound.engine import Engine
from owlbound.model import expressions as ex
from owlbound.model.atoms import ConjunctiveQuery, SameAtom
from owlbound.model.axioms import Axiom
from owlbound.model.errors import InputError
from owlbound.model.terms import OWL, Term
from owlbound.rewrite.query import number_query
from owlbound.syntax.manchester import render

MAX_REASONS = 5


@dataclass(frozen=True)
class Completeness:
    holds: bool | None
    counterexample: tuple[Axiom, ...] = ()
    """Facts that are consistent with the ontology, and on which RL misses the answer `missed`."""
    missed: tuple[Term, ...] = ()
    reasons: tuple[str, ...] = ()
    """Why neither verdict could be shown."""


@dataclass(frozen=True)
class QueryBase:
    classes: frozenset[Term]
    properties: frozenset[Term]
    reasons: tuple[str, ...] = ()
    """Why names were left out without being examined."""


def query_base(engine: Engine) -> QueryBase:
    """The names whose facts about named individuals RL is shown to find in full."""
    comparison = Comparison(engine.kb.axioms)
    signature, vocabulary = engine.kb.signature, comparison.ontology.vocabulary
    entities: list[ex.Class | ex.Property] = [
        *vocabulary.entities.values(),
        *map(ex.Class, sorted(signature.classes)),
        *map(ex.ObjectProperty, sorted(signature.object_properties)),
        *map(ex.DataProperty, sorted(signature.data_properties)),
    ]
    names = (vocabulary.name(each) for each in entities if not each.name.startswith(f"<{OWL}"))
    base, suspects = comparison.base(names)
    lead = "the query base is empty, as this axiom may make RL miss an equality, and so any fact"
    return QueryBase(
        frozenset(vocabulary.entities[name].name for name in base if vocabulary.is_class(name)),
        frozenset(vocabulary.entities[name].name for name in base if vocabulary.is_property(name)),
        _causes(suspects, lead, engine.kb.prefixes),
    )


def completeness(engine: Engine, query: ConjunctiveQuery) -> Completeness:
    """The plain assertions of the knowledge base play no part: the verdict is about any data."""
    comparison = Comparison(engine.kb.axioms)
    try:
        question = number_query(query, comparison.ontology.vocabulary)
    except InputError as error:
        return Completeness(None, reasons=(str(error),))
    if not question.possible and any(isinstance(atom, SameAtom) for atom in query.atoms):
        return Completeness(None, reasons=("the query asks whether two given names are the same",))
    search = Search(comparison.ontology, question, Trials(engine, comparison.rl_axioms, query))
    suspects = comparison.suspects(search.question)
    miss, cleared = search.among(suspects.patterns)
    if miss is None and cleared and not suspects.obstacles and not suspects.limit:
        return Completeness(True)
    miss = miss or search.by_probing(suspects.obstacles)
    if miss is None or miss.missed is None:
        return Completeness(None, reasons=_reasons(suspects, cleared, engine.kb.prefixes))
    return Completeness(False, miss.facts, miss.missed)


def _reasons(suspects: Suspects, cleared: bool, prefixes: dict[str, str]) -> tuple[str, ...]:
    causes = _causes(suspects, "no counterexample was found, but this axiom may cause one", prefixes)
    undecided = "the reasoner neither confirmed nor ruled out some data on which RL could miss an answer"
    return causes if cleared else (*causes, undecided)


def _causes(suspects: Suspects, lead: str, prefixes: dict[str, str]) -> tuple[str, ...]:
    reasons = [f"{lead}: {render(axiom, prefixes)}" for axiom in suspects.obstacles[:MAX_REASONS]]
    if len(suspects.obstacles) > MAX_REASONS:
        reasons.append(f"so may {len(suspects.obstacles) - MAX_REASONS:,} more")
    if suspects.limit:
        reasons.append(suspects.limit)
    return tuple(reasons)
