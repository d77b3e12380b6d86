"""One run of one command: the options that commands share, loading, and reporting."""

from __future__ import annotations

import gc
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

from typer import Argument, Option

from owlbound.asp.worker import prestart
from owlbound.cli import output
from owlbound.cli.terminal import Terminal
from owlbound.model.errors import InputError

if TYPE_CHECKING:
    from owlbound.model.outcomes import StageReport
    from owlbound.reasoner import Reasoner
    from owlbound.results.report import Report
    from owlbound.results.verdicts import Verdict
    from owlbound.sparql import Result


class Status(IntEnum):
    YES = 0
    NO = 1
    BAD_INPUT = 2
    UNKNOWN = 3
    BUG = 70  # Python's own status for a crash is 1, which would read as a no.
    CLOSED_PIPE = 141


@dataclass
class Session:
    """The fields are the arguments and options of every command."""

    files: Annotated[
        list[str],
        Argument(metavar="FILES", help="Ontologies and data: files or folders, plain or compressed."),
    ]
    imports: Annotated[
        list[str] | None, Option("--import", metavar="IRI=FILE", help="Where an import lives. May repeat.")
    ] = None
    ignore_missing_imports: Annotated[
        bool, Option("--ignore-missing-imports", help="Go on without the imports that are not found.")
    ] = False
    allow_network: Annotated[bool, Option("--allow-network", help="Fetch imports and JSON-LD contexts.")] = (
        False
    )
    stats: Annotated[bool, Option("--stats", help="Show bounds and times on standard error.")] = False

    def __post_init__(self) -> None:
        self.terminal = Terminal()
        self._reasoner: Reasoner | None = None
        self._warnings_shown = 0

    def load(self, output_path: str = output.STANDARD_OUTPUT) -> Reasoner:
        """Read the files, unless the result could not be written anyway."""
        output.check_writable(output_path)
        prestart()  # It starts up while numpy is imported.
        from owlbound.reasoner import Reasoner

        start = time.perf_counter()
        self._reasoner = Reasoner(
            *self.files,
            imports=dict(map(_split_import, self.imports or ())),
            allow_network=self.allow_network,
            ignore_missing_imports=self.ignore_missing_imports,
            progress=self.terminal.progress if self.terminal.interactive else None,
            **self._reasoning_options(),
        )
        gc.freeze()
        gc.enable()
        self._show_new_warnings()
        if self.stats:
            self.terminal.say(f"loaded {self._reasoner} in {time.perf_counter() - start:.3f} s")
        self._lap = time.perf_counter()
        return self._reasoner

    @contextmanager
    def writing(self, path: str) -> Iterator[BinaryIO]:
        self.terminal.clear()
        with output.opened(path) as stream:
            yield stream

    def print(self, text: object, path: str) -> None:
        with self.writing(path) as stream:
            if lines := str(text):
                stream.write(f"{lines}\n".encode(errors="backslashreplace"))

    def conclude(self, result: Report | Result, stages: Sequence[StageReport] = (), name: str = "") -> Status:
        """Say where the result falls short and what it took."""
        lead = f"{name}: " if name else ""
        self._show_new_warnings()
        undecided = getattr(result, "holds", True) is None
        self.terminal.say_each(lead + ("unknown" if undecided else "incomplete"), result.reasons)
        if self.stats:
            self.show_statistics(lead, stages)
        return Status.YES if result.complete else Status.UNKNOWN

    def show_statistics(self, lead: str, stages: Sequence[StageReport]) -> None:
        """The time since loading or the last statistics, and what each stage did in it."""
        start, self._lap = self._lap, time.perf_counter()
        self.terminal.say(f"{lead}done in {self._lap - start:.3f} s")
        self.terminal.show_stages(stages)

    def announce(self, verdict: Verdict, path: str) -> Status:
        self.print(verdict, path)
        status = self.conclude(verdict, verdict.stages)
        return Status.NO if verdict.holds is False else status

    def point_to_explain(self) -> None:
        import shlex

        words = ["owlbound", "explain", *self.files]
        words += [word for mapping in self.imports or () for word in ("--import", mapping)]
        words += ["--ignore-missing-imports"] * self.ignore_missing_imports
        words += ["--allow-network"] * self.allow_network
        self.terminal.say(f"To see why, run: {shlex.join(words)}")

    def close(self) -> None:
        self.terminal.clear()
        if self._reasoner:
            self._reasoner.close()
        # Python never frees a frozen cycle, so the exit does not wait for millions of strings.
        self._cycle = self
        gc.freeze()

    def _reasoning_options(self) -> dict[str, Any]:
        return {}

    def _show_new_warnings(self) -> None:
        warnings = self._reasoner.warnings if self._reasoner else ()
        self.terminal.say_each("warning", warnings[self._warnings_shown :])
        self._warnings_shown = len(warnings)


@dataclass
class ReasoningSession(Session):
    """The further options of the commands that reason."""

    stages: Annotated[
        str | None,
        Option(
            "--stages",
            metavar="A,B",
            help="Use only these of rsa, models, strengthened, summary, dependencies, clingo and hermit. "
            "datalog is always on.",
        ),
    ] = None
    timeout: Annotated[
        float,
        Option(
            metavar="SECONDS", help="The time for closing the gap of one query or check; inf for no limit."
        ),
    ] = 60

    def _reasoning_options(self) -> dict[str, Any]:
        stages = None if self.stages is None else self.stages.replace(",", " ").split()
        return {"stages": stages, "timeout": self.timeout}


def _split_import(mapping: str) -> tuple[str, str]:
    """An IRI and a path may both hold `=`, so take the split that names a file.

    >>> _split_import("http://example.org/get?id=7=README.md")
    ('http://example.org/get?id=7', 'README.md')
    """
    splits = [(mapping[:at], mapping[at + 1 :]) for at in range(1, len(mapping) - 1) if mapping[at] == "="]
    if not splits:
        raise InputError(f"--import takes IRI=FILE, not {mapping}")
    return next((split for split in splits if os.path.exists(split[1])), splits[-1])
