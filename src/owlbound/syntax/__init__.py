"""Axioms as text, and the syntactic profiles of OWL 2."""
