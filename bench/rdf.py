"""The input as plain triples: for the bare parse, and as the one file that a peer reads."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from pyoxigraph import NamedNode, Quad, RdfFormat, parse, serialize

from owlbound.model.errors import InputError
from owlbound.model.terms import OWL, RDF
from owlbound.read.access.files import File
from owlbound.read.access.formats import Syntax, syntax_of

_IMPORTS = NamedNode(OWL + "imports")


def quads(path: Path) -> Iterator[Quad]:
    """Parses Turtle, N-Triples, TriG or RDF/XML with pyoxigraph alone."""
    file = File.at(path)
    head, encoding = file.head()
    syntax = syntax_of(head)
    is_rdf_xml = syntax is Syntax.XML and RDF in head and "<Ontology" not in head
    if not is_rdf_xml and syntax is not Syntax.TURTLE:
        raise InputError("this needs Turtle, N-Triples or RDF/XML", str(path))
    format = RdfFormat.RDF_XML if is_rdf_xml else RdfFormat.TRIG
    with file.open() as stream:
        # pyoxigraph reads only UTF-8, and refuses an XML declaration that says otherwise.
        source = stream if encoding == "utf-8" else re.sub(r"\A\s*<\?xml[^>]*>", "", file.text())
        try:
            yield from parse(source, format, base_iri=file.base, rename_blank_nodes=True)
        except SyntaxError as error:
            raise InputError(error.msg, str(path), error.lineno) from None


def merge(files: Sequence[Path], target: Path) -> None:
    """Writes the format that the suffix names. Imports are left out, or a peer would download them."""
    triples = (quad.triple for file in files for quad in quads(file) if quad.predicate != _IMPORTS)
    serialize(triples, target)
