"""A worker process that can be ended at any moment, which is the only way to stop a grounder or a JVM.

Requests and replies are pickled over the worker's standard input and output. The worker ends by itself
when that input closes, so it never outlives its parent.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import IO, Any


class InterruptedWorkError(Exception):
    """The work gave no result. The message says why."""


class OutOfTimeError(InterruptedWorkError):
    def __init__(self) -> None:
        super().__init__("time ran out")


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._start = time.monotonic()
        self._end = float("inf") if seconds is None else self._start + seconds

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def share(self, fraction: float = 1.0, at_most: float = float("inf")) -> "Deadline":
        return Deadline(min(self.remaining * fraction, at_most))

    def check(self) -> None:
        if not self.remaining:
            raise OutOfTimeError


class Worker:
    """Runs `python -m module`, which must call `serve`. It starts when needed, and again after a failure."""

    def __init__(self, module: str, label: str) -> None:
        self._module, self._label = module, label
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def start(self) -> subprocess.Popen[bytes]:
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", self._module],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                start_new_session=True,  # Ctrl-C is for the parent, which then ends the worker
            )
            self._replies = queue.SimpleQueue()
            threading.Thread(target=_relay, args=(self._process.stdout, self._replies), daemon=True).start()
        return self._process

    def call(self, request: object, deadline: Deadline) -> Any:
        deadline.check()
        try:
            requests = self.start().stdin
            assert requests is not None
            with contextlib.suppress(OSError):  # a worker that has died is noticed below
                pickle.dump(request, requests, pickle.HIGHEST_PROTOCOL)
                requests.flush()
            reply = self._replies.get(timeout=min(deadline.remaining, threading.TIMEOUT_MAX / 2))
        except BaseException as error:
            self.close()
            if isinstance(error, queue.Empty):
                raise OutOfTimeError from None
            raise
        succeeded, value = reply or (False, "its process ended, perhaps for lack of memory")
        if not succeeded:
            self.close()
            raise InterruptedWorkError(f"{self._label} failed: {value}")
        return value

    def close(self) -> None:
        process, self._process = self._process, None
        if process is not None and process.stdin is not None:
            process.kill()
            process.wait()
            with contextlib.suppress(OSError):
                process.stdin.close()


def serve(make_handler: Callable[[], Callable[[Any], object]]) -> None:
    """The main loop of a worker."""
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints must not get among the replies
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        _relay(sys.stdin.buffer, requests)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    handle = None
    while (request := requests.get()) is not None:
        try:
            handle = handle or make_handler()
            reply = True, handle(request)
        except Exception as error:
            reply = False, "it ran out of memory" if isinstance(error, MemoryError) else str(error)[:300]
        pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()


def _relay(stream: IO[bytes], messages: queue.SimpleQueue[Any]) -> None:
    """Passes on each message of a stream, and then None."""
    with stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(stream))
    messages.put(None)
