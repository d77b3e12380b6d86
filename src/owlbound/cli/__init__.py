"""The `owlbound` command: a thin layer over `Reasoner`."""

import gc
import os
import signal
import sys
from types import FrameType
from typing import NoReturn

INTERRUPTED = 128 + signal.SIGINT


def main() -> None:
    # Nothing here multiplies matrices, and starting a thread for each core is slow.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing and loading make many objects and no cycles. The collector comes back for the reasoning.
    gc.disable()
    signal.signal(signal.SIGTERM, _unwind)
    try:
        from owlbound.cli.app import run
        from owlbound.cli.commands import COMMANDS

        run(COMMANDS, sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _unwind(number: int, frame: FrameType | None) -> NoReturn:
    """Leave as on Ctrl-C, so that workers are ended and half-written files removed."""
    raise SystemExit(128 + number)
