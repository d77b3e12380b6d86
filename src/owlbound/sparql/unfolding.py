"""Turns the fixed-length parts of property paths into triples."""

from collections.abc import Iterator
from itertools import pairwise

from owlbound.model.terms import Term
from owlbound.sparql.algebra import Join, Node, Path, PathPattern, Pattern, Triple

Edge = tuple[Term, Path | Term, Term]


def unfold(edges: list[Edge], fresh: Iterator[Term]) -> Node:
    """Sequences and inverses become triples of one pattern, so their inner nodes may be unnamed."""
    triples: list[Triple] = []
    paths: list[Node] = []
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
    return Join((Pattern(tuple(triples)), *paths)) if paths else Pattern(tuple(triples))
