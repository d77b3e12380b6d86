"""Certain answers to SPARQL queries over OWL 2 knowledge bases."""
