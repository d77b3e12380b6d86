"""The limits past which input is refused. Each is far above what real ontologies need."""

MAX_NESTING = 200
"""Levels of one expression. Everything after the reader recurses over expressions."""

MAX_CARDINALITY = 1_000_000

MAX_SHARED_PARTS = 5_000_000
"""Parts that expressions may gain by using blank nodes more than once, which can be exponential."""

MAX_DOCUMENT_NESTING = 1000
"""Levels of XML elements or JSON values."""

MAX_ENTITY_LENGTH = 10_000
"""Characters that one XML entity expands to."""

MAX_ENTITY_GROWTH = 20
"""How many times its own size a document may gain from XML entities, beyond the first megabyte."""

MAX_DOWNLOAD_BYTES = 1 << 30

TOO_DEEP = f"an expression is nested more than {MAX_NESTING} levels deep"
