"""SPARQL: query text in, results out."""

from owlbound.sparql.algebra import Query
from owlbound.sparql.output.result import Result
from owlbound.sparql.queries import conjunctive, evaluate, parse
from owlbound.sparql.sources import Pending, read_query, text_and_name

__all__ = ["Pending", "Query", "Result", "conjunctive", "evaluate", "parse", "read_query", "text_and_name"]
