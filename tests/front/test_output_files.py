"""`-o` never replaces a file that the command reads."""

import gzip
import json
import os
from pathlib import Path

import pytest
from front.running import NS, WHO, turtle

from owlbound.cli.app import run
from owlbound.cli.commands import COMMANDS

CATALOG = """<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<uri name="urn:listed" uri="../far/listed.ttl"/></catalog>"""


@pytest.fixture
def owlbound(tmp_path, monkeypatch, capfd):
    """Runs a command in a folder with every kind of input. Gives its status, messages and changed files."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gc.freeze", lambda: None)
    for folder in ("kb", "far", "data/deep", "queries"):
        os.makedirs(folder)
    by_url = (tmp_path / "far/by-url.ttl").as_uri()
    turtle(tmp_path, f"<urn:main> owl:imports <urn:listed>, <urn:beside>, <{by_url}> .", "kb/main.ttl")
    turtle(tmp_path, "<urn:beside> a owl:Ontology .", "kb/beside.ttl")
    for name in ("far/listed.ttl", "far/by-url.ttl", "far/mapped.ttl", "plain.ttl", "claim.ttl"):
        turtle(tmp_path, ":ann :worksFor :sales . :sales a :Department .", name)
    Path("data/deep/more.ttl.gz").write_bytes(gzip.compress(Path("plain.ttl").read_bytes()))
    Path("kb/catalog-v001.xml").write_text(CATALOG)
    Path("context.json").write_text(json.dumps({"@context": {"@vocab": NS}}))
    Path("linked.jsonld").write_text(json.dumps({"@context": "context.json", "@id": "urn:a", "@type": "A"}))
    Path("queries/who.rq").write_text(WHO)
    os.symlink("plain.ttl", "soft.ttl")
    os.symlink("far", "elsewhere")
    os.link("plain.ttl", "hard.ttl")
    os.link("queries/who.rq", "far/who.csv")

    def contents():
        return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    def call(line):
        before = contents()
        with pytest.raises(SystemExit) as exit:
            run(COMMANDS, line.split())
        changed = {name for name, content in contents().items() if before.get(name) != content}
        return exit.value.code, capfd.readouterr().err, changed

    return call


@pytest.mark.parametrize(
    "line",
    [
        *(
            f"{name} plain.ttl -o plain.ttl"
            for name in ["check", "explain", "classify", "materialize", "profile"]
        ),
        *(f"check plain.ttl -o {name}" for name in ("soft.ttl", "hard.ttl", "./kb/../plain.ttl")),
        "check soft.ttl -o plain.ttl",
        "check data -o data/deep/more.ttl.gz",
        *(
            f"check kb/main.ttl -o {name}"
            for name in ("kb/beside.ttl", "kb/catalog-v001.xml", "elsewhere/listed.ttl", "far/by-url.ttl")
        ),
        "check plain.ttl --import urn:unused=far/mapped.ttl -o far/mapped.ttl",
        "check linked.jsonld -o context.json",
        "entails plain.ttl --conclusion claim.ttl -o claim.ttl",
        "entails plain.ttl --conclusion linked.jsonld -o context.json",
        "explain plain.ttl --conclusion claim.ttl -o claim.ttl",
        *(
            f"{command} plain.ttl -q queries/who.rq -o queries/who.rq"
            for command in ("query", "explain", "rewrite", "completeness", "export --encoding rsa")
        ),
        "query plain.ttl -q queries --format csv -o far",
    ],
)
def test_an_input_is_refused_as_the_output(owlbound, line):
    status, said, changed = owlbound(line)
    assert (status, changed) == (2, set())
    assert "cannot write: it is" in said and "input" in said


def test_a_file_that_only_lies_beside_an_input_is_replaced(owlbound):
    Path("kb/old.ttl").write_text(Path("plain.ttl").read_text())
    assert owlbound("check kb/main.ttl -o kb/old.ttl") == (0, "", {"kb/old.ttl"})


def test_an_import_is_spared_when_the_reading_is_cut_short_before_it(owlbound, monkeypatch):
    monkeypatch.setattr("owlbound.read.reading.load", lambda *_, **__: all(not n for n in iter(int, 1)))
    status, said, changed = owlbound("materialize kb/main.ttl --time-limit 0 -o far/listed.ttl")
    assert (status, changed) == (3, set())
    assert "far/listed.ttl is left as it was" in said
