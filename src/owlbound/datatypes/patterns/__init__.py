"""The regular expressions of XML Schema, as automata."""
