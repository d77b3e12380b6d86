"""Stops work that looks at no deadline, as Ctrl-C would: by raising an exception wherever it is.

The main thread gets it from a timer's signal, which also ends a blocked read or a regular expression. Any
other gets it between two steps of Python. A call into numpy always runs to its end.
"""

import math
import signal
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

from owlbound.processes.forking import is_import, module_of

T = TypeVar("T")

_TICK = 0.05
_SECONDS_TO_UNWIND = 0.5
_SECONDS_UNTIL_STUCK = 1.0
_LONGEST_WAIT = 1e6
_DELICATE = ("threading", "concurrent.futures._base", "weakref", "_weakrefset", "owlbound.processes.workers")
"""An exception in these would be lost, or leave a lock or a process behind. Their waits have deadlines."""


class Interrupt(BaseException):
    """Not an Exception, so that no handler takes it for an error that it knows."""


class SwallowedInterrupt(Interrupt):
    """Some code caught the interrupt and went on, so no traceback says where it came."""


def run_until(end: float, work: Callable[[], T], when_stuck: Callable[[], None] | None = None) -> T:
    """The result of `work`, or Interrupt once `time.monotonic()` is past `end`.

    If the work does not react, `when_stuck` is called from another thread. This one cannot return meanwhile.

    >>> run_until(time.monotonic() + 0.01, lambda: sum(1 for _ in iter(int, 1)))
    Traceback (most recent call last):
    owlbound.processes.interrupting.Interrupt
    """
    if end == math.inf:
        return work()
    alarm = _Alarm(end, when_stuck)
    try:
        try:
            alarm.set()
            result = _interruptible(work)
        finally:
            alarm.cancel()
    except Interrupt:
        alarm.cancel()  # it may have come in the middle of the first attempt
        raise
    except Exception:
        if not alarm.rang:
            raise
    if alarm.rang:
        raise SwallowedInterrupt
    return result


def _interruptible(work: Callable[[], T]) -> T:
    return work()


class _Alarm:
    def __init__(self, end: float, when_stuck: Callable[[], None] | None) -> None:
        self.rang = False
        self._end = self._next = max(end, time.monotonic())
        self._when_stuck = when_stuck
        self._thread = threading.get_ident()
        self._cancelled = threading.Event()
        self._ringing = threading.Lock()
        self._by_signal = (
            hasattr(signal, "setitimer")
            and threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGALRM) == signal.SIG_DFL  # or the program has its own use for it
            and signal.SIGALRM not in signal.pthread_sigmask(signal.SIG_BLOCK, ())
        )

    def set(self) -> None:
        if self._by_signal:
            signal.signal(signal.SIGALRM, self._on_signal)
            signal.setitimer(signal.ITIMER_REAL, self._wait(), _TICK)
        if self._when_stuck or not self._by_signal:
            threading.Thread(target=self._watch, daemon=True).start()

    def cancel(self) -> None:
        with self._ringing:
            self._cancelled.set()
        if self._by_signal:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, signal.SIG_DFL)

    def _wait(self) -> float:
        return min(max(self._end - time.monotonic(), _TICK), _LONGEST_WAIT)

    def _on_signal(self, number: int, frame: FrameType | None) -> None:
        if self._rings_in(frame):
            raise Interrupt

    def _watch(self) -> None:
        from ctypes import c_ulong, py_object, pythonapi

        while not self._cancelled.wait(self._wait()):
            with self._ringing:
                if self._cancelled.is_set():
                    return
                frame = sys._current_frames().get(self._thread)
                is_overdue = time.monotonic() > self._end + _SECONDS_UNTIL_STUCK
                if self._when_stuck and is_overdue and _may_stop(frame):
                    self._when_stuck()
                if not self._by_signal and self._rings_in(frame):
                    pythonapi.PyThreadState_SetAsyncExc(c_ulong(self._thread), py_object(Interrupt))

    def _rings_in(self, frame: FrameType | None) -> bool:
        if rings := time.monotonic() >= self._next and _may_stop(frame):
            self.rang, self._next = True, time.monotonic() + _SECONDS_TO_UNWIND
        return rings


def _may_stop(frame: FrameType | None) -> bool:
    """Only inside the work, and not in an import, which would leave a module half made."""
    while frame and not is_import(frame) and module_of(frame) not in _DELICATE:
        if frame.f_code is _interruptible.__code__:
            return True
        frame = frame.f_back
    return False
