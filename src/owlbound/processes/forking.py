"""Makes `os.fork` safe while other threads are at work in owlbound.

A child has only the thread that forked. What another held or had half done stays so for ever, unless the
fork waits for it or the child sets it right.
"""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from types import FrameType

_MOST_SECONDS_FOR_IMPORTS = 30

_locks: list[threading.RLock] = []
_held = threading.local()
_repairs: list[Callable[[], None]] = []


def lock() -> threading.RLock:
    """A lock that a fork waits for. It must be held only briefly, and never together with another."""
    _locks.append(made := threading.RLock())
    return made


def in_child(repair: Callable[[], None]) -> Callable[[], None]:
    """Has a function called in each forked child."""
    _repairs.append(repair)
    return repair


@cache
def guard() -> None:
    """From now on, each fork waits for the locks and makes the repairs."""
    if hasattr(os, "register_at_fork"):
        # Later hooks run first. That of `logging` takes a lock which the imports that ours waits for need.
        import logging  # noqa: F401

        os.register_at_fork(before=_wait, after_in_parent=_release, after_in_child=_repair)


def module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def is_import(frame: FrameType) -> bool:
    return module_of(frame).startswith(("importlib._bootstrap", "_frozen_importlib"))


def _wait() -> None:
    """Much is imported on first use, and a child would wait for ever for a module that is half imported."""
    end = time.monotonic() + _MOST_SECONDS_FOR_IMPORTS
    while True:
        _release()
        for each in list(_locks):
            each.acquire()
            _held.locks.append(each)
        if time.monotonic() > end or not _another_thread_imports():
            return
        _release()
        time.sleep(0.01)


def _another_thread_imports() -> bool:
    for thread, innermost in sys._current_frames().items():
        frame: FrameType | None = None if thread == threading.get_ident() else innermost
        importing = False
        while frame:
            importing = importing or is_import(frame)
            if importing and module_of(frame).startswith("owlbound"):
                return True
            frame = frame.f_back
    return False


def _release() -> None:
    held, _held.locks = getattr(_held, "locks", []), []
    for each in held:
        each.release()


def _repair() -> None:
    _release()
    for repair in _repairs:
        repair()
