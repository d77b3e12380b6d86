"""One parser for each syntax. All of them give triples, so one mapping serves every format."""
