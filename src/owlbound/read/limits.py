"""The limits past which input is refused. Each is far above what real ontologies need."""

import sys

MAX_NESTING = 200
"""Levels of one expression. Everything after the reader recurses over expressions."""

MAX_CARDINALITY = 1_000_000

MAX_SHARED_PARTS = 5_000_000
"""Parts that expressions may gain by using blank nodes more than once, which can be exponential."""

MAX_JSON_NESTING = 1000

MAX_CONTEXTS = 32
"""Separate context documents that one JSON-LD file may need."""

MAX_ENTITY_LENGTH = 10_000
"""Characters that one XML entity expands to."""

MAX_ENTITY_GROWTH = 20
"""How many times its own size a document may gain from XML entities, beyond the first megabyte."""

MAX_DOWNLOAD_BYTES = 1 << 30

TOO_DEEP = f"an expression is nested more than {MAX_NESTING} levels deep"
TRIPLE_TOO_DEEP = f"a triple term is nested more than {MAX_NESTING} levels deep"
TOO_SHARED = f"blank nodes that are used more than once expand to over {MAX_SHARED_PARTS:,} parts"


def make_room_on_stack() -> None:
    """Lets the recursive parts of the reader reach the limits above before they reach Python's."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 20 * MAX_NESTING))
