"""The worker process in which clingo runs. It imports nothing else that is heavy."""

import contextlib
import os
import re
import sys
import tempfile
import time
from collections import defaultdict
from typing import Any

import clingo
from clingo._internal import _c_call, _ffi, _lib

from owlbound.processes import InterruptedWorkError, serve
from owlbound.processes.memory import address_space, physical_memory

_BULK_FROM = 50_000  # characters
_TOO_LARGE = re.compile("Id out of range|too large|overflow|max_size", re.IGNORECASE)
_PLAIN_FACT = re.compile(r"^([a-z_]+\([-\d,]+\))\.\n", re.MULTILINE)


class Contexts:
    """The functions that `refine.lp` calls. A context is the set of classes pushed to a witness so far."""

    def __init__(self) -> None:
        self._pushed: dict[clingo.Symbol, frozenset[clingo.Symbol]] = defaultdict(frozenset)
        self._numbers: dict[frozenset[clingo.Symbol], clingo.Symbol] = {}
        self._classes: list[list[clingo.Symbol]] = []

    def context_with(
        self, need: clingo.Symbol, pushed: clingo.Symbol, limit: clingo.Symbol
    ) -> list[clingo.Symbol]:
        context = self._pushed[need] = self._pushed[need] | {pushed}
        if context not in self._numbers:
            if len(self._classes) >= limit.number:
                return []
            self._numbers[context] = clingo.Number(len(self._classes))
            self._classes.append(list(context))
        return [self._numbers[context]]

    def classes_in(self, context: clingo.Symbol) -> list[clingo.Symbol]:
        return self._classes[context.number]


def run(request: tuple[str, list[str], list[str | None], bool, float]) -> list[tuple[list[str], bool]]:
    """Grounds once, and solves under each assumption in turn until time runs out.

    For each, gives the shown atoms of every model or only the last, and whether the search ended by itself.
    """
    text, options, assumptions, keep_all, seconds = request
    end = time.monotonic() + seconds
    control = clingo.Control(["--warn=none", *options])
    _load(control, text)
    control.ground([("base", [])], Contexts())
    outcomes: list[tuple[list[str], bool]] = []
    for assumption in assumptions:
        outcomes.append(_solve(control, assumption, keep_all, end))
        if not outcomes[-1][1]:
            break
    return outcomes


def _solve(
    control: clingo.Control, assumption: str | None, keep_all: bool, end: float
) -> tuple[list[str], bool]:
    models: list[tuple[Any, int]] = []

    def keep(model: clingo.Model) -> None:
        models[len(models) if keep_all else 0 :] = [_shown(model)]

    assumed = [] if assumption is None else [(clingo.parse_term(assumption), True)]
    with control.solve(assumed, on_model=keep, async_=True) as search:
        finished = search.wait(max(0.0, end - time.monotonic()))
        if finished:
            search.get()  # only this raises an error from the solver's thread, such as a lack of memory
        else:
            search.cancel()
    return [_printed(*model) for model in models], finished


def _load(control: clingo.Control, text: str) -> None:
    """Facts load twice as fast in clingo's intermediate format as through its parser."""
    if len(text) < _BULK_FROM:
        control.add("base", [], text)
        return
    parts = _PLAIN_FACT.split(text)
    statements = "".join([f"4 {len(fact)} {fact} 0\n" for fact in parts[1::2]])
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "facts.aspif")
        with open(path, "w", encoding="ascii", newline="\n") as file:
            file.write(f"asp 1 0 0\n{statements}0\n")
        control.load_aspif([path])
    control.add("base", [], "".join(parts[::2]))


# clingo's Python objects cost about 5 µs an atom, so a model stays in C until it is one string.


def _shown(model: clingo.Model) -> tuple[Any, int]:
    shown = _lib.clingo_show_type_shown
    count = _c_call("size_t", _lib.clingo_model_symbols_size, model._rep, shown)
    symbols = _ffi.new("clingo_symbol_t[]", count)
    _lib.clingo_model_symbols(model._rep, shown, symbols, count)
    return symbols, count


def _printed(symbols: Any, count: int) -> str:
    together = _c_call("clingo_symbol_t", _lib.clingo_symbol_create_function, b"", symbols, count, True)
    return str(clingo.Symbol(together))


def _run_within_means(request: Any) -> object:
    """Tells the errors of a program that is too large for this machine from those of a wrong one."""
    try:
        return run(request)
    except OSError as error:
        raise InterruptedWorkError(f"it cannot write a temporary file: {error}") from None
    except RuntimeError as error:
        if "temporarily unavailable" in str(error):
            raise InterruptedWorkError("it ran out of memory or of threads") from None
        if _TOO_LARGE.search(str(error)):
            raise InterruptedWorkError(f"the program is too large: {error}") from None
        raise


def _limit_memory() -> None:
    """A grounding that explodes should fail here, before it takes the machine down."""
    if sys.platform == "linux":
        import resource

        limit = int(min(physical_memory() / 2, address_space()))
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


if __name__ == "__main__":
    _limit_memory()
    serve(lambda: _run_within_means)
