"""What an OWL 2 RL engine misses: verdicts for a query, and the names that it finds in full."""

from owlbound.completeness.verdicts import Completeness, QueryBase, completeness, query_base

__all__ = ["Completeness", "QueryBase", "completeness", "query_base"]
