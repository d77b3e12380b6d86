"""Parses JSON-LD, after putting the contexts that it refers to in their place."""

import json
import re
from typing import Any
from urllib.parse import urljoin

import numpy as np
import pyoxigraph as ox

from owlbound.model.errors import InputError
from owlbound.model.terms import is_iri
from owlbound.read.access.files import File, line_at
from owlbound.read.access.network import CONTEXT, referenced_file
from owlbound.read.document import Document, is_absolute
from owlbound.read.limits import MAX_CONTEXTS, MAX_JSON_NESTING
from owlbound.read.parsers.rdf.oxigraph import parse_once, repaired

_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])')


def parse_jsonld(file: File, allow_network: bool) -> Document:
    text = file.text()
    tree = _decode(text, file.name)
    if file.context:
        tree = {"@context": file.context, "@included": tree}
    contexts = _Contexts(allow_network)
    contexts.inline(tree, file)
    data = (json.dumps(tree) if contexts.read else text).encode()
    # A strict parse would silently drop each node whose IRI is a little off, and each undefined key.
    document = parse_once(file, data, ox.RdfFormat.JSON_LD, lenient=True)
    document.paths += contexts.paths
    (block,) = document.blocks
    keys = np.unique(block.triples[:, 1]).tolist()
    undefined = [key for key in keys if not (is_iri(block.terms[key]) and is_absolute(block.terms[key][1:]))]
    block = block.take(~np.isin(block.triples[:, 1], undefined))
    if not len(block.triples) and tree not in ([], {}) and (undefined or "@graph" not in tree):
        raise InputError("it is JSON but holds no JSON-LD statement; is its @context missing?", file.name)
    if undefined:
        example = block.terms[undefined[0]].strip("<>")[:80]
        document.warnings.append(f"{file.name}: keys that no context defines are left out, such as {example}")
    document.blocks = [repaired(block, file.base)]
    return document


def _decode(text: str, file: str) -> Any:
    depth = 0
    for found in _BRACKET.finditer(text):
        depth += bool(found[1]) - bool(found[2])
        if depth > MAX_JSON_NESTING:
            cause = f"values are nested more than {MAX_JSON_NESTING} levels deep"
            raise InputError(cause, file, line_at(text, found.start()))
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"invalid JSON: {error.msg}", file, error.lineno) from None
    except ValueError as error:
        raise InputError(f"invalid JSON: {error}", file) from None


class _Contexts:
    def __init__(self, allow_network: bool) -> None:
        self._allow_network = allow_network
        self.read: dict[str, list[Any]] = {}
        self.paths: list[str] = []
        self._opened = 0

    def inline(self, tree: Any, file: File) -> None:
        pending = [tree]
        while pending:
            node = pending.pop()
            if isinstance(node, list):
                pending += node
            elif isinstance(node, dict) and "@value" not in node:
                pending += [value for key, value in node.items() if key != "@context"]
                if "@context" in node:
                    node["@context"] = self._resolved(node["@context"], file)

    def _resolved(self, context: Any, file: File) -> list[Any]:
        resolved = []
        for part in context if isinstance(context, list) else [context]:
            if isinstance(part, str):
                resolved += self._fetched(part, file)
                continue
            self.inline(part, file)
            if isinstance(part, dict) and isinstance(part.get("@import"), str):
                for imported in self._fetched(part.pop("@import"), file):
                    part = imported | part if isinstance(imported, dict) else part
            resolved.append(part)
        return resolved

    def _fetched(self, reference: str, referrer: File) -> list[Any]:
        try:
            address = urljoin(referrer.base, reference)
        except ValueError:
            raise InputError(f"the JSON-LD context {reference} is no address", referrer.name) from None
        if address not in self.read:
            self._opened += 1
            if self._opened > MAX_CONTEXTS:
                raise InputError(
                    f"it needs more than {MAX_CONTEXTS} contexts, or they form a cycle", referrer.name
                )
            file = referenced_file(address, referrer, self._allow_network, CONTEXT)
            if file is None:
                hint = "" if self._allow_network else "; --allow-network lets it be downloaded"
                raise InputError(f"the JSON-LD context {address} is not found{hint}", referrer.name)
            self.paths += file.paths()
            tree = _decode(file.text(), file.name)
            if not isinstance(tree, dict) or "@context" not in tree:
                raise InputError("it holds no @context", file.name)
            self.read[address] = self._resolved(tree["@context"], file)
            if len(self.read[address]) > MAX_CONTEXTS:
                raise InputError(f"it needs more than {MAX_CONTEXTS} contexts", file.name)
        return self.read[address]
