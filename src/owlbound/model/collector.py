"""Python's cycle collector takes a third of the time of work that makes millions of objects and no cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_at_rest() -> Iterator[None]:
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            if not gc.get_freeze_count():
                # This moves all that was made to the oldest generation, which spares it two collections.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
