"""Decide one candidate at a time, completely."""
