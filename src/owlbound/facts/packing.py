"""Two numbers in one key, which sorts by the first. No other package may know this."""

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.int64]


def pack(first: NDArray[np.integer] | int, second: NDArray[np.integer] | int) -> Keys:
    """The first may be negative. The second may not."""
    return (np.asarray(first, np.int64) << 32) | second


def firsts(keys: Keys) -> Keys:
    return keys >> 32


def seconds(keys: Keys) -> Keys:
    return keys & 0xFFFFFFFF
