"""Helpers that run the command as a user would."""

import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "owlbound"]
STAFF, CLASH, CLAIM, QUEUE = (
    str(ROOT / "examples" / f"{n}.ttl") for n in ("staff", "clash", "claim", "queue")
)
WHO = "SELECT ?who { ?who :worksFor [ a :Department ] }"
NS = "http://example.org/staff#"
PREFIXES = f"""@prefix : <{NS}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
# Ann is :Paid in either case, which the datalog stage alone cannot see.
BY_CASES = """
:Staff rdfs:subClassOf [ a owl:Class ; owl:unionOf ( :Hourly :Salaried ) ] .
:Hourly rdfs:subClassOf :Paid . :Salaried rdfs:subClassOf :Paid .
:ann a :Staff . :bo a :Hourly .
"""
# Minutes of hashing, none of which is reasoning, so that no timeout of the engine can stop it.
_DIGITS = " ".join(f"VALUES ?{name} {{ {' '.join(map(repr, '0123456789'))} }}" for name in "abcde")
_HASHES = " ".join(f"FILTER (SHA512(CONCAT(?a, ?b, ?c, ?d, ?e, '{salt}')) != '')" for salt in range(200))
SLOW = f"SELECT (COUNT(*) AS ?n) {{ {_DIGITS} {_HASHES} }}"


def turtle(folder, text, name="kb.ttl"):
    (folder / name).write_text(PREFIXES + text, encoding="utf-8")
    return str(folder / name)


def owlbound(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    done = subprocess.run([*COMMAND, *map(str, arguments)], encoding="utf-8", timeout=120, **options)
    assert "Traceback" not in (done.stderr or ""), done.stderr
    return done


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "still waiting"
        time.sleep(0.02)
    return outcome


def ended(processes):
    def alive(process):
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return not any(map(alive, processes))
