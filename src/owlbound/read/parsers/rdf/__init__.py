"""The syntaxes of RDF."""
