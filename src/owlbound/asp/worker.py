"""Hands out the clingo worker. This module is light, so that the worker can start before anything else."""

from owlbound.processes import Worker

_waiting: list[Worker] = []


def prestart() -> None:
    """Starts the next worker now, so that it is ready by the time the files are read."""
    if not _waiting:
        worker = clingo_worker()
        worker.start()
        _waiting.append(worker)


def clingo_worker() -> Worker:
    try:
        return _waiting.pop()
    except IndexError:
        return Worker("owlbound.asp.solver", "clingo")
