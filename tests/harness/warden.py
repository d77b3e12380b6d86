"""A process that watches pytest from outside, for the cases in which pytest cannot help itself.

When pytest is gone, however it went, the warden kills what it had started. Each line of input says how many
seconds pytest has from then on. Past those it is aborted, which prints where it was stuck.
"""

import contextlib
import math
import os
import select
import signal
import sys
import time

import psutil

_SECONDS_BETWEEN_LOOKS = 0.2


def kill(processes):
    """With all that they have started. Returns those that were still there."""
    doomed = set()
    while found := [each for each in {*processes, *_descendants(doomed)} - doomed if each.is_running()]:
        doomed.update(found)
        for process in found:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.suspend()  # or it might start another one meanwhile
    for process in doomed:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
    return doomed


def _descendants(processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            yield from process.children(recursive=True)


def _watch(pytest):
    started, deadline, next_look = set(), math.inf, 0
    # The end of the input is not enough to go by: a fork of pytest holds the pipe open.
    while os.getppid() == pytest.pid:
        if time.monotonic() >= next_look:
            started = {each for each in started if each.is_running()}.union(_descendants([pytest]))
            next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        if select.select([sys.stdin], [], [], _SECONDS_BETWEEN_LOOKS)[0]:
            if not (lines := os.read(sys.stdin.fileno(), 1 << 16).split()):
                break
            deadline = time.monotonic() + float(lines[-1])
        elif time.monotonic() > deadline:
            started.update(_descendants([pytest]))
            pytest.send_signal(signal.SIGABRT)
            break
    kill(started - {psutil.Process()})


if __name__ == "__main__":
    _watch(psutil.Process(int(sys.argv[1])))
