"""The fast path: a SELECT or ASK over one basic graph pattern, parsed without importing rdflib."""

from itertools import count

from owlbound.model.terms import RDF_TYPE, Term
from owlbound.sparql.algebra import Pattern, Query, Select, Triple, hidden
from owlbound.sparql.parsing.tokens import Scanned, Token


class _NotPlainError(Exception):
    """The query is richer than this parser, or wrong. The general parser tells which."""


def parse_plain(scanned: Scanned) -> Query | None:
    try:
        return _Parser(scanned).query()
    except _NotPlainError:
        return None


class _Parser:
    def __init__(self, scanned: Scanned) -> None:
        self.scanned = scanned
        self.pending = [Token("end", "", "", 0), *reversed(scanned.tokens)]
        self.triples: list[Triple] = []
        self.fresh = map(hidden, count())

    def query(self) -> Query:
        asks = self._accept("ASK")
        if not asks:
            self._expect("SELECT")
        distinct = not asks and (self._accept("DISTINCT") or self._accept("REDUCED"))
        variables = () if asks else self._projection()
        self._accept("WHERE")
        self._expect("{")
        while not self._accept("}"):
            self._statement()
            if self.pending[-1].value != "}":
                self._expect(".")
        if self.pending[-1].kind != "end":
            raise _NotPlainError
        select = Select(Pattern(tuple(self.triples)), variables, distinct=distinct)
        _, prefixes, base, source = self.scanned
        return Query("ask" if asks else "select", select, (), tuple(prefixes.items()), base, source)

    def _projection(self) -> tuple[Term, ...]:
        if self._accept("*"):
            variables = [token.value for token in self.scanned.tokens if token.kind == "variable"]
        else:
            variables = [self._take("variable")]
            while self.pending[-1].kind == "variable":
                variables.append(self._take("variable"))
        return tuple(dict.fromkeys(variables))

    def _statement(self) -> None:
        before = len(self.triples)
        subject = self._node()
        # `[ :p :o ]` is a statement by itself.
        if len(self.triples) == before or self.pending[-1].value not in (".", "}"):
            self._properties(subject)

    def _properties(self, subject: Term) -> None:
        while True:
            predicate = RDF_TYPE if self._accept("a") else self._take("iri", "variable")
            self.triples.append((subject, predicate, self._node()))
            while self._accept(","):
                self.triples.append((subject, predicate, self._node()))
            if not self._accept(";"):
                return
            while self._accept(";"):
                pass
            if self.pending[-1].value in (".", "]", "}"):
                return

    def _node(self) -> Term:
        if self.pending[-1].kind == "blank":
            return hidden(self._take("blank"))
        if not self._accept("["):
            return self._take("variable", "iri", "literal", "number")
        node = next(self.fresh)
        if not self._accept("]"):
            self._properties(node)
            self._expect("]")
        return node

    def _take(self, *kinds: str) -> Term:
        if self.pending[-1].kind not in kinds:
            raise _NotPlainError
        return self.pending.pop().value

    def _accept(self, value: str) -> bool:
        found = self.pending[-1].value == value
        if found:
            self.pending.pop()
        return found

    def _expect(self, value: str) -> None:
        if not self._accept(value):
            raise _NotPlainError
