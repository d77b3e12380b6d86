"""Reads files, folders and graphs into a knowledge base."""

from owlbound.read.loading import load, load_conclusion, map_pattern

__all__ = ["load", "load_conclusion", "map_pattern"]
