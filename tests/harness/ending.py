"""A pytest plugin: every test ends, and so does every process that it starts.

pytest-timeout raises an error in a test that runs too long. That alone is not enough: the way out of a test
often waits for a child, and code in C does not hear the alarm.
"""

import contextlib
import ctypes
import math
import os
import re
import signal
import subprocess
import sys

import psutil
import pytest
from harness import warden

# Fixtures and libraries start these on demand and use them again in later tests. They are idle in between.
_REUSED = re.compile(r" -m owlbound\.|\bmultiprocessing\.(resource_tracker|forkserver)")
_PR_SET_CHILD_SUBREAPER = 36


def pytest_configure(config):
    # A script's background job starts with SIGINT ignored, which the commands under test would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if sys.platform == "linux":  # a process whose parent ends becomes our child, and so is still found
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1), 0, 0, 0)
    if os.name == "posix":
        config.pluginmanager.register(_Ending())


class _Ending:
    def __init__(self):
        line = [sys.executable, warden.__file__, str(os.getpid())]
        self._warden = subprocess.Popen(line, stdin=subprocess.PIPE, bufsize=0, start_new_session=True)
        self._older, self._failed, self._settings = set(), False, None

    def _children(self):
        return {each for each in psutil.Process().children() if each.pid != self._warden.pid}

    def _is_reused(self, process):
        with contextlib.suppress(psutil.NoSuchProcess):
            is_runaway = self._failed and process.status() != psutil.STATUS_SLEEPING
            return not is_runaway and bool(_REUSED.search(" ".join(process.cmdline())))
        return False

    def _abort_in(self, seconds):
        with contextlib.suppress(BrokenPipeError):
            self._warden.stdin.write(f"{seconds}\n".encode())

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self):
        self._older, self._failed, self._settings = self._children(), False, None
        return (yield)

    @pytest.fixture(autouse=True)
    def _ending_children(self):
        self._older = self._children()  # what a wider fixture has just started is its own
        yield
        _end(each for each in self._children() - self._older if not self._is_reused(each))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self):
        report = yield
        self._failed |= report.failed
        return report

    @pytest.hookimpl(wrapper=True, optionalhook=True)
    def pytest_timeout_set_timer(self, settings):
        result = yield
        self._settings, fail = settings, signal.getsignal(signal.SIGALRM)

        def end_children_and_fail(number, frame):
            __tracebackhide__ = True
            try:
                fail(number, frame)  # which returns under a debugger
            except pytest.fail.Exception:
                warden.kill(self._children() - self._older)
                raise

        if callable(fail):
            signal.signal(signal.SIGALRM, end_children_and_fail)
        self._abort_in(2 * settings.timeout)
        return result

    @pytest.hookimpl(tryfirst=True, optionalhook=True)
    def pytest_timeout_cancel_timer(self):
        self._abort_in(math.inf)

    def pytest_enter_pdb(self):
        self._abort_in(math.inf)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_teardown(self, item):
        if self._failed and self._settings:  # pytest-timeout stops its clock at a failure
            item.ihook.pytest_timeout_set_timer(item=item, settings=self._settings)

    @pytest.hookimpl(trylast=True)
    def pytest_unconfigure(self):
        _end(self._children())
        self._warden.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._warden.wait(5)


def _end(processes):
    psutil.wait_procs(warden.kill(list(processes)), timeout=5)
