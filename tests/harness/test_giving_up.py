import subprocess
import sys

from front.running import ROOT

TESTS = """
import pytest
from owlbound.tasks.entailment import entails

@pytest.mark.oracle("entails")
def test_that_accepts_unknown():
    assert entails(None, []).holds is not False

@pytest.mark.oracle("entails")
def test_that_does_not():
    assert entails(None, []).holds

@pytest.mark.oracle("entails")
def test_that_is_broken():
    raise KeyError

def test_of_something_else():
    pass
"""


def test_only_a_failed_assertion_counts_as_noticing(tmp_path):
    (tmp_path / "test_it.py").write_text(TESTS)
    line = [sys.executable, "-m", "pytest", "-c", ROOT / "pyproject.toml", "--rootdir", tmp_path, tmp_path]
    done = subprocess.run([*line, "--give-up", "-rx"], capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 1 and " 2 failed, 1 xfailed in " in done.stdout, done.stdout
    assert "XFAIL test_it.py::test_that_does_not" in done.stdout
