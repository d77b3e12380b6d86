"""The tableau: models that clingo builds one element at a time. See `star.lp`."""
