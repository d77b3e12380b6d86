"""Query rewriting, and the analysis of what an OWL 2 RL engine misses."""

from owlbound.rewrite.rewriting import Rewriting, rewrite

__all__ = ["Rewriting", "rewrite"]
