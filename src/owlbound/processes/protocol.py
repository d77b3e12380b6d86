"""What a worker and its parent say to each other: pickles, each after its length.

The worker first replies that it is ready, and then once to each request. A reply is a `Kind` and a value.
The pipes have no buffers, which a forked child would flush a second time or find locked for ever.
"""

import pickle
import struct
from enum import Enum, auto
from typing import IO, Any

_LENGTH = struct.Struct("!Q")


class Kind(Enum):
    READY = auto()
    RESULT = auto()
    REFUSAL = auto()
    """The value is an OwlboundError, for the parent to raise."""
    FAILURE = auto()
    """The value says why the work could not be done, as when memory ran out."""
    BUG = auto()
    """The value is a traceback."""


OUT_OF_MEMORY = "it ran out of memory"
_SIGNS_OF_NO_MEMORY = (
    "memoryerror",
    "bad_alloc",
    "out of memory",
    "cannot allocate memory",
    "insufficient memory",
    "memory allocation",
    "failed to map segment",
    "can't start new thread",
)


def shows_lack_of_memory(message: str) -> bool:
    """Python, C++, Rust, Java and the dynamic loader each have their own words for it."""
    return any(sign in message.lower() for sign in _SIGNS_OF_NO_MEMORY)


def encode(message: object) -> bytes:
    return pickle.dumps(message, pickle.HIGHEST_PROTOCOL)


def decode(data: bytearray) -> Any:
    return pickle.loads(data)


def send(pipe: IO[bytes], data: bytes) -> None:
    for part in memoryview(_LENGTH.pack(len(data))), memoryview(data):
        while part:
            part = part[pipe.write(part) :]


def receive(pipe: IO[bytes]) -> bytearray:
    """Raises EOFError once the other end is closed."""
    return _read(pipe, *_LENGTH.unpack(_read(pipe, _LENGTH.size)))


def _read(pipe: IO[bytes], size: int) -> bytearray:
    data = bytearray(size)
    missing = memoryview(data)
    while missing:
        if not (count := pipe.readinto(missing)):  # type: ignore[attr-defined]
            raise EOFError
        missing = missing[count:]
    return data
