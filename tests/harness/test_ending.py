"""Runs pytest, with this project's settings, on tests that misbehave."""

import contextlib
import re
import signal
import subprocess
import sys

import psutil
import pytest
from front.running import ROOT, ended, eventually

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and the adoption of orphans")

PRELUDE = """
import os, pathlib, signal, subprocess, time, psutil, pytest

NOTES = pathlib.Path(__file__).with_name("pids")

def note(pid):
    with NOTES.open("a") as notes:
        print(pid, file=notes)

def sleeper():
    process = subprocess.Popen(["sleep", "600"], start_new_session=True)
    note(process.pid)
    return process

def none_is_left():
    return not any(psutil.pid_exists(int(pid)) for pid in NOTES.read_text().split())
"""


def run(folder, tests):
    """As the background job of a script. Gives the status, the output and the noted processes still there."""
    (folder / "test_it.py").write_text(PRELUDE + tests)
    line = [sys.executable, "-m", "pytest", "-c", ROOT / "pyproject.toml", "--rootdir", folder, "-rA", folder]
    with (folder / "output").open("w") as output:
        script = ["sh", "-c", 'ulimit -c 0; "$@" & wait $!', "sh", *line]
        status = subprocess.run(script, stdout=output, stderr=output, cwd=folder).returncode
    left = []
    for pid in (folder / "pids").read_text().split():
        with contextlib.suppress(psutil.NoSuchProcess):
            left.append(psutil.Process(int(pid)))
    return status, (folder / "output").read_text(), left


def test_a_test_ends_with_its_children_and_the_run_goes_on(tmp_path):
    tests = """
from owlbound.asp.clingo import Clingo
from owlbound.processes import Deadline

@pytest.fixture(scope="module")
def shared():
    return subprocess.Popen(["sleep", "600"])

def test_has_a_limit(request, shared):
    assert 0 < signal.getitimer(signal.ITIMER_REAL)[0] <= float(request.config.getini("timeout"))

@pytest.fixture(scope="module")
def clingo():
    return Clingo()

def test_starts_a_shared_worker_and_fails(clingo):
    clingo.derive([], "n(7).", 0, Deadline(None))
    time.sleep(0.2)
    assert False

def test_finds_that_worker_alive(clingo):
    assert [each for each in psutil.Process().children() if "owlbound.asp" in " ".join(each.cmdline())]

def test_interrupts_a_child():
    child = sleeper()
    child.send_signal(signal.SIGINT)
    assert child.wait(30) == -signal.SIGINT

def test_leaves_a_child_and_an_orphan():
    sleeper()
    note(int(subprocess.check_output("sleep 600 >/dev/null & echo $!", shell=True)))

@pytest.mark.timeout(1.5)
def test_waits_for_a_child_on_its_way_out():
    with sleeper():
        time.sleep(600)

@pytest.fixture
def waiting():
    with sleeper():
        yield

@pytest.mark.timeout(1.5)
def test_fails_and_waits_in_a_fixture(waiting):
    assert False

def test_afterwards(shared):
    assert none_is_left() and shared.poll() is None
    note(shared.pid)
"""
    status, output, left = run(tmp_path, tests)
    assert (status, left) == (1, []), output
    assert "3 failed, 5 passed" in output and "1 error" in output, output
    assert len(re.findall(r"^E +Failed: Timeout", output, re.MULTILINE)) == 2, output


@pytest.mark.parametrize(
    ("limit", "fate", "number"),
    [
        (60, "time.sleep(2); os.kill(os.getpid(), signal.SIGKILL)", signal.SIGKILL),
        (1, "signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM]); time.sleep(600)", signal.SIGABRT),
    ],
    ids=["killed", "deaf to the alarm"],
)
def test_children_end_when_pytest_cannot_end_them(tmp_path, limit, fate, number):
    status, output, left = run(tmp_path, f"@pytest.mark.timeout({limit})\ndef test_it(): sleeper(); {fate}")
    assert status == 128 + number, output
    eventually(lambda: ended(left))
