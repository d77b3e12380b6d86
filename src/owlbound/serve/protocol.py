"""The query operation of the SPARQL 1.1 Protocol, as an ASGI application."""

import asyncio
from urllib.parse import parse_qsl

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from owlbound.model.terms import iri
from owlbound.serve.messages import Question, Reply, refusal
from owlbound.serve.pool import Pool, WorkerLost
from owlbound.sparql.algebra import Dataset

LARGEST_REQUEST = 1 << 20
FORM = "application/x-www-form-urlencoded"
QUERY = "application/sparql-query"
READ_ONLY = "this endpoint is read-only"
RDFLIB_DEFAULT_GRAPH = "<urn:x-rdflib:default>"  # how rdflib's Dataset asks for the endpoint's own


def application(pool: Pool, timeout: float | None, host_names: frozenset[str] | None) -> Starlette:
    """With `host_names`, requests for any other host are refused."""

    async def reply_to(request: Request) -> Reply:
        try:
            if host_names and _host_name(request) not in host_names:
                raise HTTPException(403, f"this endpoint answers only as {' or '.join(sorted(host_names))}")
            async with asyncio.timeout(timeout) as limit:
                return await pool.ask(await _read_question(request), limit.when())
        except HTTPException as error:
            return refusal(error.status_code, error.detail)
        except (UnicodeDecodeError, ClientDisconnect):
            return refusal(400, "the request is cut short or is not UTF-8")
        except TimeoutError:
            return refusal(503, f"no result within the time limit of {timeout:g} s")
        except WorkerLost as error:
            return refusal(500, str(error))

    async def endpoint(request: Request) -> Response:
        reply = await reply_to(request)
        headers = {**reply.headers, "Vary": "Accept", "X-Content-Type-Options": "nosniff"}
        return Response(reply.body, reply.status, headers, reply.media_type)

    return Starlette(routes=[Route("/sparql", endpoint, methods=["GET", "POST"])])


def _host_name(request: Request) -> str:
    host = request.headers.get("host", "localhost").lower()
    return host if host.endswith("]") else host.rsplit(":", 1)[0]


async def _read_question(request: Request) -> Question:
    parameters = _read_form(request.scope["query_string"])
    if request.method == "POST":
        media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
        if media_type == "application/sparql-update":
            raise HTTPException(400, READ_ONLY)
        if media_type not in (FORM, QUERY):
            raise HTTPException(415, f"send the query as {FORM} or {QUERY}")
        body = await _read_body(request)
        parameters += _read_form(body) if media_type == FORM else [("query", body.decode("utf-8-sig"))]
    given = {name for name, _ in parameters}
    if "update" in given:
        raise HTTPException(400, READ_ONLY)
    queries = [value for name, value in parameters if name == "query"]
    if len(queries) != 1:
        raise HTTPException(400, "give exactly one `query` parameter")
    return Question(queries[0], ",".join(request.headers.getlist("accept")), _read_dataset(parameters))


def _read_dataset(parameters: list[tuple[str, str]]) -> Dataset | None:
    default, named = (
        tuple(iri(value) for name, value in parameters if name == key)
        for key in ("default-graph-uri", "named-graph-uri")
    )
    if default == (RDFLIB_DEFAULT_GRAPH,) and not named:
        return None
    return Dataset(default, named) if default or named else None


def _read_form(encoded: bytes) -> list[tuple[str, str]]:
    return parse_qsl(encoded.decode(), errors="strict")


async def _read_body(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > LARGEST_REQUEST:
            raise HTTPException(413, f"a request may have at most {LARGEST_REQUEST:,} bytes")
    return bytes(body)
