"""The built-ins of SWRL for URIs. A part that a URI lacks is the empty text."""

import re

from owlbound.datatypes.builtins.operands import Composition, Operation, UndefinedError, as_text, text_value
from owlbound.datatypes.numerals import INTEGER
from owlbound.datatypes.values import ANY_URI, Value, parse
from owlbound.model.iris import resolve, split_reference
from owlbound.model.terms import literal, split_literal


def _resolved(reference: Value, base: Value) -> Value:
    if not split_reference(as_text(reference))[0] and not split_reference(as_text(base))[0]:
        raise UndefinedError
    return parse(literal(resolve(as_text(reference), as_text(base)), ANY_URI))


def _build(*parts: Value) -> Value:
    scheme, host, port, path, query, fragment = (
        split_literal(part.literal)[0] if part.space == INTEGER else as_text(part) for part in parts
    )
    authority = "//" + host + (port and ":" + port) if host else ""
    path = "/" + path if host and path and not path.startswith("/") else path
    text = (
        (scheme and scheme + ":") + authority + path + (query and "?" + query) + (fragment and "#" + fragment)
    )
    return parse(literal(text, ANY_URI))


def _parts(uri: Value) -> list[Value]:
    scheme, authority, path, query, fragment = split_reference(as_text(uri))
    port = re.search(r":[0-9]*\Z", authority)
    host, number = (authority[2 : port.start()], port[0][1:]) if port else (authority[2:], "")
    return list(map(text_value, (scheme[:-1], host, number, path, query[1:], fragment[1:])))


FUNCTIONS = {"resolveURI": Operation(_resolved, 2, 2)}
COMPOSITIONS = {"anyURI": Composition(_build, _parts, 6, 6)}
