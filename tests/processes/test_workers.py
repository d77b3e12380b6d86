"""What goes wrong in a worker reaches the user as what it is."""

import asyncio
import math
import os
import sys

import pytest
from front.running import BY_CASES, STAFF, WHO, turtle

from owlbound import InputError, Reasoner
from owlbound.cli.app import run
from owlbound.cli.commands import COMMANDS
from owlbound.processes import Deadline, InterruptedWorkError, Worker, WorkerBugError
from owlbound.processes.memory import physical_memory
from owlbound.serve.messages import Question, Service
from owlbound.serve.pool import Pool, WorkerLost

RUNS_ITS_REQUESTS = """
import os
from owlbound.model.errors import InputError
from owlbound.processes import serve

def fail(error):
    raise error

serve(lambda: lambda text: eval(text))
"""
FAULTY_CLINGO = """
from owlbound.asp import solver
from owlbound.processes import serve

def faulty(request):
    if {when}:
        raise {error}
    return solver.run(request)

serve(lambda: faulty)
"""
PAID = "SELECT ?x { ?x a :Paid }"


@pytest.fixture
def worker(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    workers = []

    def make(source, label="it"):
        (tmp_path / "made_up.py").write_text(source)
        workers.append(Worker("made_up", label))
        return workers[-1]

    yield make
    for each in workers:
        each.close()


@pytest.mark.parametrize(
    ("request_", "error", "message"),
    [
        ("1 / 0", WorkerBugError, r"(?s)Traceback.*made_up\.py.*ZeroDivisionError"),
        ("lambda: 'no pickle'", WorkerBugError, "pickle"),
        ("bytearray(2**60)", InterruptedWorkError, "it failed: it ran out of memory"),
        ("fail(RuntimeError('std::bad_alloc'))", InterruptedWorkError, "it ran out of memory"),
        ("print('last words', flush=True), os._exit(9)", InterruptedWorkError, "saying: last words"),
        ("fail(InputError('bad', 'kb.ttl', 3))", InputError, r"kb\.ttl, line 3: bad"),
    ],
)
def test_an_error_keeps_its_kind_and_the_worker_goes_on(worker, request_, error, message):
    evaluator = worker(RUNS_ITS_REQUESTS)
    with pytest.raises(error, match=message):
        evaluator.call(request_, Deadline(60))
    assert evaluator.call("print('noise') or 'x' * 300_000", Deadline(60)) == "x" * 300_000


def test_a_worker_that_cannot_be_imported_gives_its_traceback(worker):
    with pytest.raises(WorkerBugError, match="NameError"):
        worker("misspelt").call(None, Deadline(60))


def test_a_retired_worker_starts_no_more(worker):
    evaluator = worker(RUNS_ITS_REQUESTS)
    evaluator.retire()
    with pytest.raises(InterruptedWorkError, match="stopped"):
        evaluator.call("1", Deadline(60))
    assert not evaluator.running


@pytest.fixture
def with_faulty_clingo(worker, monkeypatch, capfd):
    def call(error, *arguments, when="True"):
        source = FAULTY_CLINGO.format(error=error, when=when)
        monkeypatch.setattr("owlbound.asp.clingo.clingo_worker", lambda: worker(source, "clingo"))
        monkeypatch.setattr("gc.freeze", lambda: None)
        with pytest.raises(SystemExit) as exit:
            run(COMMANDS, arguments)
        return exit.value.code, capfd.readouterr().err

    return call


def test_a_bug_in_a_late_stage_is_no_stage_that_gave_up(with_faulty_clingo, tmp_path):
    arguments = "query", turtle(tmp_path, BY_CASES), "-q", PAID
    status, said = with_faulty_clingo("KeyError(7)", *arguments, when="not isinstance(request, tuple)")
    assert status == 70
    assert "in faulty" in said and "KeyError: 7" in said


@pytest.mark.parametrize("command", [["query", "-q", WHO], ["classify"], ["profile"]], ids=lambda c: c[0])
def test_a_lack_of_memory_says_so(with_faulty_clingo, command):
    status, said = with_faulty_clingo("MemoryError", *command, STAFF)
    assert status == 3
    assert "clingo failed: it ran out of memory" in said


def test_a_lack_of_memory_says_so_where_a_stage_goes_on_without_the_worker(with_faulty_clingo, tmp_path):
    arguments = "query", turtle(tmp_path, BY_CASES), "-q", PAID, "--stages", "models"
    status, said = with_faulty_clingo("MemoryError", *arguments, when="'models.lp' in request[0]")
    assert status == 3
    assert "clingo failed: it ran out of memory" in said


FAULTY_REASONER = """
import os
from owlbound.processes import serve
from owlbound.serve.messages import Reply, Service

def handle(request):
    if isinstance(request, Service):
        return True
    return Reply(200, b"%d" % os.getpid(), is_last=eval(request.query))

serve(lambda: handle)
"""


def test_the_endpoint_logs_a_bug_and_replaces_a_worker_that_is_spent(worker, monkeypatch, caplog):
    monkeypatch.setattr("owlbound.serve.pool.Worker", lambda module, label: worker(FAULTY_REASONER, label))

    async def ask():
        pool = Pool(Service(None, None, "certain", None, math.inf), 1)
        try:
            with pytest.raises(WorkerLost, match="a bug in owlbound"):
                await pool.ask(Question("1 / 0", "", None), None)
            with pytest.raises(WorkerLost, match="ran out of memory"):
                await pool.ask(Question("bytearray(2**60)", "", None), None)
            return [
                (await pool.ask(Question(is_last, "", None), None)).body
                for is_last in ("False", "True", "False")
            ]
        finally:
            await pool.close()

    first, second, third = asyncio.run(ask())
    assert first == second != third
    assert "ZeroDivisionError" in caplog.text


def ask_hermit(folder):
    with Reasoner(turtle(folder, BY_CASES), stages=["hermit"]) as reasoner:
        return reasoner.query(PAID)


@pytest.fixture
def ulimit(tmp_path, monkeypatch):
    """Has each worker run under `ulimit -v`."""
    if sys.platform != "linux":
        pytest.skip("needs ulimit -v")

    def limit(kilobytes):
        python = tmp_path / "python"
        python.write_text(f'#!/bin/sh\nulimit -v {kilobytes}\nexec "{sys.executable}" "$@"\n')
        python.chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(python))

    return limit


def test_hermit_starts_with_little_address_space_and_options_for_another_java(tmp_path, monkeypatch, ulimit):
    ulimit(1_500_000)
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC -javaagent:missing.jar")
    monkeypatch.setenv("_JAVA_OPTIONS", "-XX:+UseParallelGC -Xms8g -Xmx8g")
    monkeypatch.setenv("JDK_JAVA_OPTIONS", "--no-such-option")
    result = ask_hermit(tmp_path)
    assert (len(result), result.complete, result.stages[-1].name) == (2, True, "hermit")


def test_hermit_says_why_it_cannot_start(tmp_path, monkeypatch, ulimit):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-Xmx9999999g")
    assert "Could not reserve enough space" in ask_hermit(tmp_path).reasons[-1]
    assert os.listdir() == ["kb.ttl"]
    ulimit(600_000)
    reason = ask_hermit(tmp_path).reasons[-1]
    assert reason.startswith("HermiT could not start") and reason.endswith("ulimit allows 585 MB")


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/", {"memory.max": "5000"}),
        ("0::/a/b", {"a/b/memory.max": "max", "a/memory.max": "5000", "memory.max": "9000"}),
        ("3:cpu:/a\n2:memory:/docker/x", {"memory/memory.limit_in_bytes": "5000", "a/memory.max": "1"}),
    ],
)
def test_a_container_limits_the_memory(tmp_path, groups, files):
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{n}": files[n] for n in files}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert physical_memory(tmp_path) == 5000
