"""Tables of solutions, and the numbering of their terms."""
