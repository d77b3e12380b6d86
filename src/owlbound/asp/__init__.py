"""The one place that talks to clingo."""
