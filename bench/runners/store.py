"""The joins of the peers that have no query engine of their own."""

from collections.abc import Iterable, Mapping

from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat, Store


def answer(triples: Iterable[tuple[str, str, str]], queries: Mapping[str, str]) -> None:
    """Writes NAME.json for each query. The terms are in Turtle syntax."""
    store = Store()
    store.load("".join(f"{s} {p} {o} .\n" for s, p, o in triples), RdfFormat.TURTLE, lenient=True)
    for name, text in queries.items():
        result = store.query(text)
        assert not isinstance(result, QueryTriples)
        result.serialize(f"{name}.json", QueryResultsFormat.JSON)
