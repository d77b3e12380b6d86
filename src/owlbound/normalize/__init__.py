"""Axioms in, normal form out: a dozen shapes over numbered classes and roles that cover SROIQ(D)."""

from owlbound.normalize.axioms import normalize
from owlbound.normalize.form import NormalForm

__all__ = ["NormalForm", "normalize"]
