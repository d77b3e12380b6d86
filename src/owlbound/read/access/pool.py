"""Runs parsing on several cores."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

    from owlbound.processes import Deadline, Worker

T = TypeVar("T")

_MOST_WORKERS = 8
_BYTES_FOR_A_WORKER = 12 << 20
"""Less than this is parsed sooner than a process starts."""


class Pool:
    """With no workers, calls run in this process."""

    def __init__(self, workers: int = 0) -> None:
        self._workers: list[Worker] = [_parser() for _ in range(workers)]
        self._idle = deque(self._workers)
        self._size = workers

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

        from owlbound.processes import Deadline

        threads = ThreadPoolExecutor(self._size)
        running: deque[Future[T]] = deque()
        try:
            for arguments in calls:
                running.append(threads.submit(self._call, function, arguments, Deadline(None)))
                if len(running) > 2 * self._size:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def close(self) -> None:
        self._size = 0
        for worker in self._workers:
            worker.retire()

    def _call(self, function: Callable[..., T], arguments: tuple[Any, ...], deadline: Deadline) -> T:
        from owlbound.processes import InterruptedWorkError

        worker = self._idle.pop()  # there is one for each thread
        try:
            result: T = worker.call((function, arguments), deadline)
        except InterruptedWorkError:
            deadline.check()
            if not self._size:
                raise
            return function(*arguments)  # no worker could start, or it died
        finally:
            self._idle.append(worker)
        return result


def _parser() -> Worker:
    from owlbound.processes import Worker  # small input needs no process

    return Worker("owlbound.read.access.worker", "the parser")
