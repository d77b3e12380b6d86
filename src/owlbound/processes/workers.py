"""A worker process that can be ended at any moment, which is the only way to stop a grounder or a JVM.

It is a plain child process: `multiprocessing` would run the user's script again, or fork their threads.
"""

import os
import queue
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import IO, Any

from owlbound.processes import forking
from owlbound.processes.deadlines import Deadline
from owlbound.processes.errors import InterruptedWorkError, OutOfTimeError, WorkerBugError
from owlbound.processes.protocol import (
    OUT_OF_MEMORY,
    Kind,
    decode,
    encode,
    receive,
    send,
    shows_lack_of_memory,
)

_KEPT_BYTES = 8192  # of each end of what a worker prints
_QUOTED_CHARACTERS = 300
_SECONDS_TO_EXIT = 2
_KILLED = "its process ended by SIGKILL, which the system sends when out of memory"

# A child that was forked in the middle of a start would hold pipes that nobody knows of.
_STARTING = forking.lock()
_failures: ContextVar[list[str] | None] = ContextVar("failures of workers", default=None)


@contextmanager
def noting_failures() -> Iterator[list[str]]:
    """Lists why workers failed in this thread, also where a stage then went on without them."""
    noted: list[str] = []
    token = _failures.set(noted)
    try:
        yield noted
    finally:
        _failures.reset(token)


class Worker:
    """Runs `python -m module`, which must call `serve`. It starts when needed, and again after a failure.

    One thread at a time may `call`, and any may `close`. In a forked child it starts a process of its own.
    """

    def __init__(self, module: str, label: str, environment: Mapping[str, str] | None = None) -> None:
        self._module, self._label, self._environment = module, label, environment or {}
        self._process: _Process | None = None
        self._retired = False
        forking.guard()

    @property
    def running(self) -> bool:
        return (process := self._process) is not None and process.running

    def start(self) -> None:
        """Gets the process going ahead of the first call, which will report it if that fails."""
        with suppress(InterruptedWorkError):
            self._started()

    def call(self, request: object, deadline: Deadline) -> Any:
        """The handler's result, or the OwlboundError that it raised.

        Raises OutOfTimeError at the deadline, InterruptedWorkError if the worker could not do the work, and
        WorkerBugError if it has a bug. Each of these ends the process.
        """
        deadline.check()
        try:
            kind, value = self._exchange(request, deadline)
        except BaseException as error:
            self.close()
            is_failure = isinstance(error, InterruptedWorkError) and not isinstance(error, OutOfTimeError)
            if is_failure and (noted := _failures.get()) is not None:
                noted.append(str(error))
            raise
        if kind is Kind.REFUSAL:
            raise value
        return value

    def close(self) -> None:
        """Ends the process. The next call starts another."""
        with _STARTING:
            process, self._process = self._process, None
        if process is not None:
            process.end()

    def retire(self) -> None:
        """Ends the process for good, also if another thread is just about to call."""
        self._retired = True
        self.close()

    def _exchange(self, request: object, deadline: Deadline) -> tuple[Kind, Any]:
        process = self._started()
        kind, value = process.exchange(request, deadline)
        if kind is Kind.BUG:
            raise WorkerBugError(f"in the process that runs {self._label}:\n{value.rstrip()}")
        if kind is Kind.FAILURE:
            verb = "failed" if process.was_ready or value == _KILLED else "could not start"
            raise InterruptedWorkError(f"{self._label} {verb}: {value}")
        return kind, value

    def _started(self) -> "_Process":
        with _STARTING:
            if self._retired:
                raise InterruptedWorkError(f"{self._label} was stopped")
            if self._process is None or self._process.inherited:
                try:
                    self._process = _Process(self._module, self._environment)
                except (OSError, RuntimeError) as error:  # no process, or no thread
                    raise InterruptedWorkError(f"{self._label} could not start: {error}") from None
            return self._process


class _Process:
    """One run of a worker."""

    def __init__(self, module: str, environment: Mapping[str, str]) -> None:
        self.was_ready = False
        self.inherited = False
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-m", module],  # -P keeps the user's folder off the module path
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={
                **os.environ,
                "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
                "OPENBLAS_NUM_THREADS": "1",  # numpy starts sooner, and reserves less memory
                **environment,
            },
            start_new_session=True,  # Ctrl-C is for the parent, which then ends the worker
        )
        assert self._popen.stdin and self._popen.stdout and self._popen.stderr
        self._pipes = self._requests, replies, printed = (
            self._popen.stdin,
            self._popen.stdout,
            self._popen.stderr,
        )
        self._replies: queue.SimpleQueue[bytearray | Exception] = queue.SimpleQueue()
        self._printed = bytearray()
        _processes.add(self)
        # The threads do not hold this object, so that dropping it closes the input and ends the worker.
        weakref.finalize(self, self._requests.close)
        self._recorder = threading.Thread(target=_record, args=(printed, self._printed), daemon=True)
        self._recorder.start()
        threading.Thread(target=_relay, args=(replies, self._replies), daemon=True).start()

    @property
    def running(self) -> bool:
        return self._popen.poll() is None

    def exchange(self, request: object, deadline: Deadline) -> tuple[Kind, Any]:
        data = encode(request)
        if not self.was_ready:
            kind, value = self._next_reply(deadline)
            if kind is not Kind.READY:
                return kind, value
            self.was_ready = True
        with suppress(OSError, ValueError):  # a worker that has ended is noticed below
            send(self._requests, data)
        del data
        return self._next_reply(deadline)

    def end(self) -> None:
        self._popen.kill()
        self._requests.close()
        self._popen.wait()

    def disown(self) -> None:
        """In a forked child: the process and its replies are the parent's, so neither use nor end it."""
        self.inherited = True
        self._popen.returncode = 0
        for pipe in self._pipes:
            pipe.close()

    def _next_reply(self, deadline: Deadline) -> tuple[Kind, Any]:
        try:
            reply = self._replies.get(timeout=min(deadline.remaining, threading.TIMEOUT_MAX / 2))
        except queue.Empty:
            raise OutOfTimeError from None
        if isinstance(reply, MemoryError):
            raise reply
        return self._cause_of_death() if isinstance(reply, Exception) else decode(reply)

    def _cause_of_death(self) -> tuple[Kind, str]:
        with suppress(subprocess.TimeoutExpired):
            self._popen.wait(_SECONDS_TO_EXIT)
        self._recorder.join(_SECONDS_TO_EXIT)
        status, printed = self._popen.returncode, self._printed.decode(errors="replace")
        if shows_lack_of_memory(printed):
            return Kind.FAILURE, OUT_OF_MEMORY
        if status == 1 and "Traceback (most recent call last)" in printed:
            return Kind.BUG, printed
        if status is not None and status < 0 and -status == signal.SIGKILL:
            return Kind.FAILURE, _KILLED
        how = f"by signal {-status} ({signal.strsignal(-status)})" if status and status < 0 else "early"
        words = " ".join(printed.split())[:_QUOTED_CHARACTERS]
        return Kind.FAILURE, f"its process ended {how}" + (f", saying: {words}" if words else "")


def _relay(pipe: IO[bytes], replies: queue.SimpleQueue[bytearray | Exception]) -> None:
    """Passes on each reply, and then the error that ended them."""
    with pipe:
        try:
            while True:
                replies.put(receive(pipe))
        except (EOFError, OSError, MemoryError) as error:
            replies.put(error)


def _record(pipe: IO[bytes], printed: bytearray) -> None:
    with pipe, suppress(OSError):
        while chunk := pipe.read(_KEPT_BYTES):
            printed += chunk
            del printed[_KEPT_BYTES:-_KEPT_BYTES]


_processes: weakref.WeakSet[_Process] = weakref.WeakSet()


@forking.in_child
def _disown_all() -> None:
    for process in _processes:
        process.disown()
