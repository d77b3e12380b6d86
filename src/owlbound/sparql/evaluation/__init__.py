"""The operators of SPARQL, on tables of solutions."""
