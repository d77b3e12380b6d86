"""SPARQL: query text in, results out."""

from owlbound.sparql.algebra import Query
from owlbound.sparql.output.result import Result
from owlbound.sparql.queries import conjunctive, evaluate, parse

__all__ = ["Query", "Result", "conjunctive", "evaluate", "parse"]
