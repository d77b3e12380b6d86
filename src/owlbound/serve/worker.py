"""A process with an engine of its own, which answers one question at a time."""

import io
import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import Any
from urllib.parse import quote

from owlbound import sparql
from owlbound.asp.worker import prestart
from owlbound.engine import Engine
from owlbound.model.errors import InconsistentError, InputError
from owlbound.serve.messages import LENGTH, Question, Reply, Service, pack, refusal
from owlbound.serve.negotiation import GRAPH_TYPES, TABLE_FORMATS, choose

LONGEST_HEADER = 1000


def main() -> None:
    # Replies get the pipe to themselves, whatever a library may print.
    replies = open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(2, 1)
    inbox: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=[inbox], daemon=True).start()
    prestart()
    service: Service = inbox.get()
    engine = Engine(service.kb, stages=service.stages, timeout=service.timeout)
    reply: object = engine.check().holds
    while True:
        replies.write(pack(reply))
        replies.flush()
        reply = _answer(engine, service.semantics, inbox.get())


def _listen(inbox: SimpleQueue[Any]) -> None:
    """Read in a thread, so that the process ends with the server even in the middle of a query."""
    try:
        while header := sys.stdin.buffer.read(LENGTH.size):
            inbox.put(pickle.loads(sys.stdin.buffer.read(*LENGTH.unpack(header))))
    finally:
        os._exit(0)


def _answer(engine: Engine, semantics: str, question: Question) -> Reply:
    engine.timeout = question.timeout
    try:
        query = sparql.parse(question.query, engine.kb.prefixes)
        offers = GRAPH_TYPES if query.form == "construct" else TABLE_FORMATS
        media_type = choose(question.accept, offers)
        if media_type is None:
            return refusal(406, f"this query's result comes as {', '.join(offers)}")
        result = sparql.evaluate(query, engine, semantics)
    except InputError as error:
        return refusal(400, str(error))
    except InconsistentError:
        return refusal(500, "the knowledge base is inconsistent; `owlbound explain` shows why")
    headers = {"Owlbound-Complete": str(result.complete).lower()}
    if result.reasons:
        reasons = "; ".join(result.reasons)[:LONGEST_HEADER]
        headers["Owlbound-Reasons"] = quote(reasons, safe=" ,:;/#()<>'", errors="replace").strip()
    return Reply(200, _serialize(result, media_type), media_type, headers)


def _serialize(result: sparql.Result, media_type: str) -> bytes:
    body = io.BytesIO()
    result.write(body, TABLE_FORMATS.get(media_type, "turtle" if media_type == "text/turtle" else "ntriples"))
    if media_type in ("application/rdf+xml", "application/ld+json"):
        from pyoxigraph import RdfFormat, parse, serialize

        triples = parse(body.getvalue(), RdfFormat.N_TRIPLES, lenient=True)
        return serialize(triples, format=RdfFormat.from_media_type(media_type)) or b""
    return body.getvalue()


if __name__ == "__main__":
    main()
