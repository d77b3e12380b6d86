"""Parses the RDF syntaxes with pyoxigraph."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyoxigraph as ox

from owlbound.read.document import Block, intern

_BATCH = 50_000


def blocks_of(triples: Iterator[ox.Triple] | Iterator[ox.Quad]) -> Iterator[Block]:
    """Lets pyoxigraph print the triples and cuts its text up, which beats asking for each term."""
    while text := ox.serialize(islice(triples, _BATCH), format=ox.RdfFormat.N_TRIPLES):
        characters = np.frombuffer(text, np.uint8).copy()
        spaces, ends = np.flatnonzero(characters == ord(" ")), np.flatnonzero(characters == ord("\n"))
        first = np.searchsorted(spaces, np.concatenate([[0], ends[:-1]]))
        # Only an object holds spaces, so three of them cut a line into its terms and the full stop.
        characters[np.concatenate([spaces[first], spaces[first + 1], ends - 2])] = ord("\n")
        pieces = str(characters.data, "utf-8").split("\n")
        del pieces[-1], pieces[3::4]
        terms, positions = intern(pieces)
        yield Block(terms, positions.reshape(-1, 3))
