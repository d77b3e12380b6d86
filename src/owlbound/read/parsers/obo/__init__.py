"""OBO flat files."""
