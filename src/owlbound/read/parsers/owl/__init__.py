"""The syntaxes of OWL, written out as the triples that stand for them."""
