"""Runs parsing on several cores.

The workers are plain child processes, because multiprocessing would run the user's script again in each.
"""

from __future__ import annotations

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future
    from subprocess import Popen

T = TypeVar("T")

_MOST_WORKERS = 8
_BYTES_FOR_A_WORKER = 12 << 20
"""Less than this is parsed sooner than a process starts."""


class Pool:
    """With no workers, calls run in this process."""

    def __init__(self, workers: int = 0) -> None:
        self._size = workers
        self._workers: list[Popen[bytes]] = []
        self._idle: deque[Popen[bytes]] = deque()

    @staticmethod
    def for_input(size: int) -> Pool:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        workers = min(cores, _MOST_WORKERS, size // _BYTES_FOR_A_WORKER)
        return Pool(workers if workers > 1 else 0)

    def map(self, function: Callable[..., T], calls: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        """The results in order. Only a few calls run ahead of the consumer, which bounds the memory."""
        if not self._size:
            yield from (function(*arguments) for arguments in calls)
            return
        from concurrent.futures import ThreadPoolExecutor

        threads = ThreadPoolExecutor(self._size)
        running: deque[Future[T]] = deque()
        try:
            for arguments in calls:
                running.append(threads.submit(self._call, function, arguments))
                if len(running) > 2 * self._size:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def close(self) -> None:
        self._size = 0
        for worker in self._workers:
            worker.kill()
            with suppress(OSError), worker:
                pass  # leaving the block closes the pipes and waits

    def _call(self, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        import pickle

        try:
            worker = self._take_worker()
            assert worker.stdin and worker.stdout
            pickle.dump((function, arguments), worker.stdin, pickle.HIGHEST_PROTOCOL)
            worker.stdin.flush()
            error, result = pickle.load(worker.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            if not self._size:
                raise
            return function(*arguments)  # no worker could start, or it died
        self._idle.append(worker)
        if error:
            raise error
        return result  # type: ignore[no-any-return]

    def _take_worker(self) -> Popen[bytes]:
        from subprocess import DEVNULL, PIPE, Popen

        if not self._size:
            raise OSError("the pool is closed")
        with suppress(IndexError):
            return self._idle.pop()
        # -P keeps the user's folder off the module path. One BLAS thread lets numpy start sooner.
        command = [sys.executable, "-P", "-m", "owlbound.read.access.worker"]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        worker = Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=environment)
        self._workers.append(worker)
        return worker
