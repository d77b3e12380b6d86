"""The answers to basic graph patterns and paths, from the engine and from what is stated."""
