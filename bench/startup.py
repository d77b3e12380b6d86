"""The README's example against an interpreter that only imports clingo."""

import statistics
import subprocess
import sys
import time

from bench import markdown
from bench.measure import ROOT

_EXAMPLE = "owlbound", "query", "examples/staff.ttl", "-q", "examples/staff.rq"
_COMMANDS = {"python -c 'import clingo'": ("-c", "import clingo"), " ".join(_EXAMPLE): ("-m", *_EXAMPLE)}

HEADER = "Command", "Time", "Ratio"


def startup(repeat: int) -> list[list[str]]:
    """The two take turns, after one round that warms the caches. No sampler competes with them."""
    rounds = [[_seconds(arguments) for arguments in _COMMANDS.values()] for _ in range(repeat + 1)]
    medians = [statistics.median(runs) for runs in zip(*rounds[1:], strict=True)]
    return [
        [f"`{command}`", markdown.seconds(median), markdown.ratio(median, medians[0])]
        for command, median in zip(_COMMANDS, medians, strict=True)
    ]


def _seconds(arguments: tuple[str, ...]) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=ROOT, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started
