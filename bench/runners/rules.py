"""An OWL 2 RL engine: it materialises, and the queries run on the triples that it gives."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import cast

from rdflib import Graph, Literal, URIRef
from rdflib.term import Node

from bench.runners.store import answer

Triples = Iterable[tuple[Node, Node, Node]]


def with_reasonable(file: str) -> Triples:
    import reasonable  # type: ignore[import-untyped]

    reasoner = reasonable.PyReasoner()
    reasoner.load_file(file)
    return cast(Triples, reasoner.reason())


def with_owlrl(file: str) -> Triples:
    import owlrl  # type: ignore[import-untyped]

    graph = Graph().parse(file)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    return graph


def main(plan_file: str) -> None:
    plan = json.loads(Path(plan_file).read_text())
    closure = {"reasonable": with_reasonable, "owlrl": with_owlrl}[plan["engine"]](plan["file"])
    # The rules also derive generalised triples, which are not RDF.
    legal = ((s, p, o) for s, p, o in closure if not isinstance(s, Literal) and isinstance(p, URIRef))
    answer(((s.n3(), p.n3(), o.n3()) for s, p, o in legal), plan["queries"])


if __name__ == "__main__":
    main(sys.argv[1])
