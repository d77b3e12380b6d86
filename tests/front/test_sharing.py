"""One reasoner, used from several threads and from forked children."""

import io
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from front.running import NS, STAFF, WHO, turtle

from owlbound import Reasoner

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

GROUPS = range(8)
# Each group has answers of its own, which take reasoning by cases or an unnamed individual.
GROUP = """
:Staff# rdfs:subClassOf [ a owl:Class ; owl:unionOf ( :Hourly# :Salaried# ) ] .
:Hourly# rdfs:subClassOf :Paid# . :Salaried# rdfs:subClassOf :Paid# .
:Hourly# rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :uses ; owl:someValuesFrom :Clock# ] .
:ann# a :Staff# . :bo# a :Hourly# . :cy# a :Salaried# .
"""


def questions(group):
    return {
        f"SELECT ?x {{ ?x a :Paid{group} }}": {f"ann{group}", f"bo{group}", f"cy{group}"},
        f"SELECT ?x {{ ?x :uses [ a :Clock{group} ] }}": {f"bo{group}"},
        f"SELECT ?x {{ ?x a :Paid{group} FILTER (?x NOT IN (:bo{group}, :new{group})) }}": {
            f"ann{group}",
            f"cy{group}",
        },
    }


def answers(reasoner, group):
    results = {query: reasoner.query(query) for query in questions(group)}
    assert all(result.complete for result in results.values())
    return {query: {row.x.removeprefix(NS) for row in result} for query, result in results.items()}


@pytest.fixture
def path(tmp_path):
    return turtle(tmp_path, "".join(GROUP.replace("#", str(group)) for group in GROUPS))


@pytest.fixture
def reasoner(path):
    with Reasoner(path) as made:
        yield made


class Child:
    """Runs a function in a forked process."""

    def __init__(self, function, *arguments):
        context = multiprocessing.get_context("fork")
        self._results, sender = context.Pipe(duplex=False)
        self._process = context.Process(target=lambda: sender.send(function(*arguments)))
        self._process.start()
        sender.close()

    def result(self):
        try:
            assert self._results.poll(60), "the child hangs"
            return self._results.recv()
        finally:
            self._process.kill()
            self._process.join()


def test_eight_threads_each_get_their_own_answers(reasoner):
    start = threading.Barrier(len(GROUPS))

    def ask(group):
        start.wait()
        return answers(reasoner, group)

    with ThreadPoolExecutor(len(GROUPS)) as threads:
        assert list(threads.map(ask, GROUPS)) == [questions(group) for group in GROUPS]
    assert reasoner.timeout == 60


def test_a_result_is_written_while_another_thread_adds_terms():
    with Reasoner(STAFF) as reasoner, ThreadPoolExecutor(1) as threads:
        triples = reasoner.materialize()
        expected = str(triples).encode() + b"\n"
        asking = threads.submit(
            lambda: [bool(reasoner.query(f"ASK {{ :n{n} a :Employee }}")) for n in range(5)]
        )
        while True:
            triples.write(written := io.BytesIO())
            assert written.getvalue() == expected
            if asking.done():
                break
        assert asking.result() == [False] * 5


@needs_fork
def test_forked_children_and_their_parent_each_get_their_own_answers(reasoner):
    def ask_and_close(group):
        with reasoner:
            return answers(reasoner, group)

    children = {0: Child(ask_and_close, 0)}  # while the worker that was started early is still waiting
    assert answers(reasoner, 1) == questions(1)
    children |= {group: Child(ask_and_close, group) for group in (2, 3)}
    assert answers(reasoner, 4) == questions(4)
    assert {group: child.result() for group, child in children.items()} == {g: questions(g) for g in children}
    assert answers(reasoner, 5) == questions(5)


@needs_fork
@pytest.mark.parametrize("moment", ["normalising", "stage tableau"])
def test_a_fork_while_another_thread_is_in_a_query(path, moment):
    parent, arrived, forked = os.getpid(), threading.Event(), threading.Event()

    def pause(message):
        if os.getpid() == parent and message.startswith(moment):
            arrived.set()
            forked.wait(60)

    def ask_both():
        with Reasoner(STAFF) as own:
            return answers(reasoner, 1), len(own.query(WHO))

    with Reasoner(path, progress=pause) as reasoner, ThreadPoolExecutor(1) as threads:
        asking = threads.submit(answers, reasoner, 0)
        assert arrived.wait(60)
        child = Child(ask_both)
        forked.set()
        assert (asking.result(), child.result()) == (questions(0), (questions(1), 3))


FORK_IN_AN_IMPORT = """
import os, signal, sys, threading, time
from owlbound import Reasoner

reasoner = Reasoner(sys.argv[1])
query = "SELECT ?x { ?x a :Employee FILTER (?x != :ann) OPTIONAL { ?x :worksFor ?y } }"
threading.Thread(target=lambda: list(reasoner.query(query))).start()
while "rdflib" not in sys.modules:
    time.sleep(0.001)
if not os.fork():
    signal.alarm(60)
    os._exit(len(list(reasoner.query(query))))
print(os.waitstatus_to_exitcode(os.wait()[1]))
"""


@needs_fork
def test_a_fork_while_another_thread_imports_on_first_use():
    line = [sys.executable, "-W", "ignore", "-c", FORK_IN_AN_IMPORT, STAFF]
    done = subprocess.run(line, capture_output=True, text=True, timeout=100)
    assert (done.stdout, done.stderr) == ("2\n", "")


def test_a_pickled_reasoner_reasons_afresh(reasoner):
    assert reasoner.check()
    with pickle.loads(pickle.dumps(reasoner)) as copy:
        assert answers(copy, 1) == questions(1)
