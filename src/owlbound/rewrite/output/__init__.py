"""Rewritings as text for other engines."""
