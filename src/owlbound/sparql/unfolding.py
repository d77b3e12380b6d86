"""Turns the fixed-length parts of property paths into triples."""

from collections.abc import Iterator
from itertools import pairwise

from owlbound.model.terms import Term
from owlbound.sparql.algebra import Path, PathPattern, Pattern, Triple

Edge = tuple[Term, Path | Term, Term]


def unfold(edges: list[Edge], fresh: Iterator[Term]) -> Pattern:
    """Sequences and inverses become triples of one pattern, so their inner nodes may be unnamed."""
    triples: list[Triple] = []
    paths: list[PathPattern] = []
    pending = edges[::-1]
    while pending:
        subject, path, target = pending.pop()
        match path:
            case Path("^", (inner,)):
                pending.append((target, inner, subject))
            case Path("/", steps):
                stops = pairwise([subject, *(next(fresh) for _ in steps[1:]), target])
                pending += reversed([(a, step, b) for (a, b), step in zip(stops, steps, strict=True)])
            case Path():
                paths.append(PathPattern(subject, path, target))
            case _:
                triples.append((subject, path, target))
    return Pattern(tuple(triples), tuple(paths))
