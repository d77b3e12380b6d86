"""Worker processes over one loaded knowledge base: one at first, and more when all are busy."""

import asyncio
import os
import pickle
import sys
from contextlib import suppress
from typing import Any

from owlbound.model.errors import InconsistentError, OwlboundError
from owlbound.serve.messages import LENGTH, Question, Reply, Service, pack

# The rest of a request's time is for stopping the search and writing down the bounds that it reached.
REASONING_SHARE = 0.75
SECONDS_BETWEEN_FAILED_STARTS = 1


class WorkerLost(OwlboundError):
    """A worker ended without a reply."""


class Worker:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self.process = process

    async def exchange(self, message: bytes) -> Any:
        assert self.process.stdin and self.process.stdout
        try:
            self.process.stdin.write(message)
            await self.process.stdin.drain()
            header = await self.process.stdout.readexactly(LENGTH.size)
            return pickle.loads(await self.process.stdout.readexactly(*LENGTH.unpack(header)))
        except (ConnectionError, asyncio.IncompleteReadError):
            raise WorkerLost("the reasoning process ended without a result") from None

    def kill(self) -> None:
        """Its own workers end when their input closes."""
        with suppress(ProcessLookupError):
            self.process.kill()


class Pool:
    def __init__(self, service: Service, size: int) -> None:
        self._service, self._size = pack(service), size
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []
        self._changed = asyncio.Event()
        self._growing: asyncio.Task[None] | None = None
        self._closed = False

    async def start(self) -> None:
        """Add a worker, and return when it has checked the knowledge base."""
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "owlbound.serve.worker"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is for the server, which then ends the workers.
        )
        worker = Worker(process)
        self._workers.add(worker)
        if await self._exchange(worker, self._service) is False:
            raise InconsistentError("the knowledge base is inconsistent")

    async def ask(self, query: str, accept: str, deadline: float | None) -> Reply:
        """Cancelling this stops the work. `deadline` is on the event loop's clock."""
        worker = await self._take()
        now = asyncio.get_running_loop().time()
        timeout = None if deadline is None else max(deadline - now, 0) * REASONING_SHARE
        reply: Reply = await self._exchange(worker, pack(Question(query, accept, timeout)))
        return reply

    async def close(self) -> None:
        self._closed = True
        self._changed.set()
        if self._growing:
            self._growing.cancel()
        workers = list(self._workers)
        for worker in workers:
            self._discard(worker)
        for worker in workers:
            await worker.process.wait()

    async def _take(self) -> Worker:
        """The first worker to come free, be it an old one or a new one."""
        while not self._closed:
            if not self._idle:
                self._grow()
                self._changed.clear()
                await self._changed.wait()
            elif (worker := self._idle.pop()).process.returncode is None:
                return worker
            else:
                self._discard(worker)
        raise WorkerLost("the server is stopping")

    async def _exchange(self, worker: Worker, message: bytes) -> Any:
        try:
            reply = await worker.exchange(message)
        except BaseException:
            self._discard(worker)
            raise
        self._idle.append(worker)
        self._changed.set()
        return reply

    def _discard(self, worker: Worker) -> None:
        if worker in self._workers:
            self._workers.remove(worker)
            worker.kill()
        self._changed.set()
        if not self._workers:
            self._grow()

    def _grow(self) -> None:
        async def start_one() -> None:
            try:
                await self.start()
            except (OSError, OwlboundError):
                await asyncio.sleep(SECONDS_BETWEEN_FAILED_STARTS)
            finally:
                self._growing = None
                self._changed.set()

        if not self._closed and not self._growing and len(self._workers) < self._size:
            self._growing = asyncio.create_task(start_one())
