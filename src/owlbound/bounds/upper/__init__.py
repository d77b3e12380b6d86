"""Structures in which every entailed fact holds."""
