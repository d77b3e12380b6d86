"""SPARQL: query text in, results out."""

from owlbound.sparql.algebra import Query
from owlbound.sparql.evaluation import conjunctive, evaluate, parse
from owlbound.sparql.result import Result

__all__ = ["Query", "Result", "conjunctive", "evaluate", "parse"]
