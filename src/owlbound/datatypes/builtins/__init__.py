"""The built-ins of SWRL."""
