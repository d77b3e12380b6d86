"""Finds and parses the files behind the sources that a user gives."""

import gzip
from collections.abc import Iterator, Sequence
from pathlib import Path

import pyoxigraph as ox

from owlbound.model.errors import InputError
from owlbound.read.document import Document
from owlbound.read.parsers.rdf import blocks_of


def documents(sources: Sequence[object]) -> Iterator[Document]:
    for source in sources:
        root = Path(str(source))
        for path in sorted(root.iterdir()) if root.is_dir() else [root]:
            try:
                data = path.read_bytes()
                data = gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data
                is_xml = data.lstrip().startswith((b"<?xml", b"<rdf:", b"<!"))
                syntax = ox.RdfFormat.RDF_XML if is_xml else ox.RdfFormat.TURTLE
                parser = ox.parse(data, syntax, base_iri=path.resolve().as_uri())
                yield Document(str(path), list(blocks_of(parser)), parser.prefixes)
            except (OSError, SyntaxError) as error:
                raise InputError(str(error), str(path)) from None
