"""A worker's side of the protocol."""

import os
import queue
import sys
import threading
from collections.abc import Callable
from typing import Any, NoReturn

from owlbound.model.errors import OwlboundError
from owlbound.processes.errors import InterruptedWorkError
from owlbound.processes.protocol import (
    OUT_OF_MEMORY,
    Kind,
    decode,
    encode,
    receive,
    send,
    shows_lack_of_memory,
)


def serve(make_handler: Callable[[], Callable[[Any], object]]) -> NoReturn:
    """The main loop of a worker. It ends when its input closes, so it never outlives its parent.

    The handler raises OwlboundError for bad input, and InterruptedWorkError for work that it cannot do.
    Any other error but a lack of memory is a bug.
    """
    replies = open(os.dup(1), "wb", buffering=0)  # noqa: SIM115
    os.dup2(2, 1)  # what a library prints must not get among the replies
    requests: queue.SimpleQueue[bytearray] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    try:
        handle = make_handler()
    except Exception as error:
        send(replies, encode(_reply_to(error)))
        os._exit(1)
    send(replies, encode((Kind.READY, None)))
    while True:
        try:
            reply = encode((Kind.RESULT, handle(decode(requests.get()))))
        except Exception as error:
            reply = encode(_reply_to(error))
        send(replies, reply)
        del reply


def _listen(requests: queue.SimpleQueue[bytearray]) -> None:
    """Reads in a thread, so that the process ends with its parent even in the middle of a request."""
    try:
        with open(0, "rb", buffering=0, closefd=False) as pipe:
            while True:
                requests.put(receive(pipe))
    except MemoryError:
        print("out of memory", file=sys.stderr, flush=True)
    finally:
        os._exit(0)


def _reply_to(error: Exception) -> tuple[Kind, object]:
    if isinstance(error, OwlboundError):
        return Kind.REFUSAL, error
    if isinstance(error, InterruptedWorkError):
        return Kind.FAILURE, str(error)
    is_native = isinstance(error, RuntimeError | OSError | ImportError)
    if isinstance(error, MemoryError) or (is_native and shows_lack_of_memory(str(error))):
        return Kind.FAILURE, OUT_OF_MEMORY
    import traceback

    return Kind.BUG, "".join(traceback.format_exception(error))
