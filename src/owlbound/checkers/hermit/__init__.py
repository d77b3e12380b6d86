"""HermiT as a checker."""
