import sys

import psutil

from bench.measure import measure


def python(code):
    return [sys.executable, "-c", code]


def starting(code):
    return python(f"import subprocess; subprocess.run({python(code)!r}, start_new_session=True)")


def test_memory_counts_a_child(tmp_path):
    cost = measure(starting("import time; x = b'x' * 100_000_000; time.sleep(1)"), tmp_path, limit=60)
    assert not cost.failure
    assert cost.peak_bytes > 100_000_000


def test_the_limit_ends_the_whole_tree(tmp_path):
    child = "import os, time; print(os.getpid(), flush=True); time.sleep(600)"
    cost = measure(starting(child), tmp_path, limit=3)
    assert cost.failure == "stopped at the limit of 3 s"
    pid = int((tmp_path / "log.txt").read_text())
    try:
        psutil.Process(pid).wait(10)
    except psutil.NoSuchProcess:
        pass
    except psutil.TimeoutExpired:  # in a container nobody may reap it
        assert psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_a_failure_is_reported_and_not_repeated(tmp_path):
    command = python("import sys; open('runs', 'a').write('x'); sys.exit('out of luck')")
    assert measure(command, tmp_path, limit=60, repeat=3).failure == "exit status 1: out of luck"
    assert (tmp_path / "runs").read_text() == "x"
    assert not measure(command, tmp_path, limit=60, repeat=3, accepted=[1]).failure
    assert (tmp_path / "runs").read_text() == "xxxx"
