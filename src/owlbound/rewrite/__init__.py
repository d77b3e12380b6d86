"""Rewrites a query so that it needs no ontology."""

from owlbound.rewrite.rewriting import Rewriting, rewrite

__all__ = ["Rewriting", "rewrite"]
