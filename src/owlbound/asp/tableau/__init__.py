"""Steers clingo through `named.lp` and `unnamed.lp`. All but `messages` runs in the clingo worker."""
