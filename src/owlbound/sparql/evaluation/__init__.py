"""The operators, functions and aggregates of SPARQL."""
