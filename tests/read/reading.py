"""What the tests of the reader share."""

from pathlib import Path

import pyoxigraph as ox

from owlbound import read
from owlbound.model.terms import OWL, RDF, RDFS, XSD

EX = "http://example.org/e#"
NAMESPACES = {
    "": EX,
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "xsd": XSD,
    "swrl": "http://www.w3.org/2003/11/swrl#",
}
PREFIXES = " ".join(f"@prefix {prefix}: <{base}> ." for prefix, base in NAMESPACES.items()) + "\n"
LIBRARY = Path(__file__).parent / "library"
FORMATS = ("ttl", "nt", "nq", "trig", "rdf", "jsonld", "owx", "ofn", "omn")


def e(name):
    return f"<{EX}{name}>"


def write(folder, name, text):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def turtle(folder, *texts):
    """Loads each text, with the usual prefixes on its first line, as a file of one knowledge base."""
    return read.load([write(folder, f"kb{number}.ttl", PREFIXES + text) for number, text in enumerate(texts)])


def functional_text(axioms):
    return f"Prefix(:=<{EX}>) Ontology(\n{axioms}\n)"


def functional(folder, axioms):
    return read.load([write(folder, "kb.ofn", functional_text(axioms))])


def rdf_xml(body, prolog=""):
    return f'{prolog}<rdf:RDF xmlns="{EX}" xmlns:rdf="{RDF}" xmlns:owl="{OWL}">\n{body}\n</rdf:RDF>'


def rows(kb, triples):
    columns = (
        map(kb.terms.__getitem__, column) for column in (triples.subject, triples.predicate, triples.object)
    )
    return set(zip(*columns, strict=True))


def short(kb, triples):
    """The triples as lines of prefixed names."""
    lines = "\n".join(" ".join(row) for row in rows(kb, triples))
    for prefix, base in NAMESPACES.items():
        lines = lines.replace(f"<{base}", f"{prefix}:")
    return set(lines.replace(">", "").replace("rdf:type", "a").splitlines())


def content(kb):
    return set(kb.axioms), rows(kb, kb.facts), rows(kb, kb.annotations), kb.signature, kb.warnings


def library(suffix):
    """One ontology as text in the format that usually has this suffix."""
    if (LIBRARY / f"library.{suffix}").exists():
        return (LIBRARY / f"library.{suffix}").read_text(encoding="utf-8")
    syntax, quads = ox.RdfFormat.from_extension(suffix), list(ox.parse(path=LIBRARY / "library.ttl"))
    labels = {}  # in place of random ones

    def relabel(term):
        return (
            labels.setdefault(term, ox.BlankNode(f"n{len(labels)}"))
            if isinstance(term, ox.BlankNode)
            else term
        )

    graphs = [ox.DefaultGraph(), ox.NamedNode("urn:graph") if syntax.supports_datasets else ox.DefaultGraph()]
    quads = [
        ox.Quad(*map(relabel, quad.triple), graphs[number // 20 % 2]) for number, quad in enumerate(quads)
    ]
    return ox.serialize(quads, format=syntax).decode()
