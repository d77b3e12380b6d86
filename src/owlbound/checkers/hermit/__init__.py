"""HermiT as a checker."""

from owlbound.processes import Worker


def hermit_worker() -> Worker:
    # Otherwise the C library reserves 64 MB for each of Java's threads, which counts under `ulimit -v`.
    return Worker("owlbound.checkers.hermit.worker", "HermiT", {"MALLOC_ARENA_MAX": "1"})
