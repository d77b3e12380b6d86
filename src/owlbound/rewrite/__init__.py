"""Query rewriting, and the analysis of what an OWL 2 RL engine misses."""

from owlbound.rewrite.rewriting import Rewriting, rewrite
from owlbound.rewrite.verdicts import Completeness, QueryBase, completeness, query_base

__all__ = ["Completeness", "QueryBase", "Rewriting", "completeness", "query_base", "rewrite"]
