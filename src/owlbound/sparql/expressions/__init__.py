"""The values of expressions: for one row of terms, and for many at once."""
