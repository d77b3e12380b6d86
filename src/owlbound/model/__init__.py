"""The words that every other part speaks: terms, axioms, knowledge bases, queries and outcomes."""
