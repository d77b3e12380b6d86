"""Finds what to read: the given sources, and everything that they import."""
