"""Merges documents into one graph with one numbering of terms."""

from collections import defaultdict
from itertools import count

import numpy as np

from owlbound.model.knowledge import Column, KnowledgeBase, Triples
from owlbound.model.terms import Term, Terms
from owlbound.read.document import Block, Document


class Store:
    """Blank nodes are renamed `blank_prefix` and a number, so that those of two files never collide."""

    def __init__(self, blank_prefix: str | None = "_:b") -> None:
        self._kb = KnowledgeBase()
        self._numbers: defaultdict[Term, int] = defaultdict(count().__next__)
        self._blank_prefix = blank_prefix
        self._blank_numbers = count()
        self._triples: list[Triples] = [Triples()]
        self._annotations: list[Triples] = [Triples()]

    def add(self, document: Document) -> None:
        file = len(self._kb.files)
        self._kb.files.append(document.name)
        self._kb.warnings += document.warnings
        self._kb.prefixes = document.prefixes | self._kb.prefixes
        blanks: defaultdict[Term, Term] = defaultdict(self._fresh_blank)
        for block in document.blocks:
            numbers = self._number(block, blanks)
            subject, predicate, value = (numbers[column] for column in block.triples.T)
            triples = Triples(subject, predicate, value, np.full(len(subject), file, np.int32))
            (self._annotations if block.annotations else self._triples).append(triples)

    def finish(self) -> KnowledgeBase:
        """A knowledge base whose `facts` are all the triples, not yet mapped. The store is then spent."""
        self._numbers.default_factory = None
        self._kb.terms = Terms()
        self._kb.terms.texts, self._kb.terms.numbers = list(self._numbers), self._numbers
        self._kb.facts = Triples.concatenate(self._triples)
        self._kb.annotations = Triples.concatenate(self._annotations)
        self._triples.clear()
        return self._kb

    def _fresh_blank(self) -> Term:
        return f"{self._blank_prefix}{next(self._blank_numbers)}"

    def _number(self, block: Block, blanks: defaultdict[Term, Term]) -> Column:
        terms = block.terms
        if self._blank_prefix:
            terms = [blanks[term] if term[0] == "_" else term for term in terms]
        return np.fromiter(map(self._numbers.__getitem__, terms), np.int32, len(terms))
