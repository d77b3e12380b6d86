"""Structures in which every fact is entailed."""
