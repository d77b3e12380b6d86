"""Builds the structures that bound the answers, from below and from above."""
