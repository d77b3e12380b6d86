"""The examples in docs/queries.md give what the page says."""

import re
from pathlib import Path

import pytest
from sparql.support import ask, written

from owlbound import read
from owlbound.engine import Engine

PAGE = (Path(__file__).parents[2] / "docs" / "queries.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"^\| `(SELECT .*?)` \| (.*?) \| (.*?) \| (.*?) \|$", PAGE, re.MULTILINE)


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    path = tmp_path_factory.mktemp("manual") / "zoo.ttl"
    path.write_text(re.search(r"```turtle\n(.*?)```", PAGE, re.DOTALL)[1], encoding="utf-8")
    engine = Engine(read.load([path]))
    yield engine
    engine.close()


@pytest.mark.parametrize(("query", "certain", "ground", "stated"), EXAMPLES)
def test_example(engine, query, certain, ground, stated):
    for semantics, cell in (("certain", certain), ("ground", ground), ("stated", stated)):
        rows = written(ask(engine, query, semantics), "table").splitlines()[2:]
        assert (sorted(rows) if semantics == "stated" else rows) == re.findall("`(.*?)`", cell)
