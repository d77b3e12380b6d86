"""A pytest plugin that tests the oracle tests: each must fail if the reasoner gives up.

With `--give-up`, only they run, once for each function that their `oracle` mark names, with that function
replaced by one that decides nothing. The run passes if an assertion fails every time.
"""

import sys

import numpy as np
import pytest

from owlbound.engine import Engine
from owlbound.model.expressions import THING
from owlbound.model.outcomes import Answers, Decision, Subsumptions
from owlbound.tasks.classification import classify
from owlbound.tasks.entailment import entails

_REASONS = ("it gave up",)
_BY_DEFAULT = "answer", "check"


def pytest_addoption(parser):
    parser.addoption("--give-up", action="store_true", help="expect oracle tests to fail on an idle reasoner")


def pytest_configure(config):
    config.addinivalue_line(
        "markers",
        "oracle(*functions): fails if one of answer, check, entails and classify gives up; by default the "
        "first two. Every test in tests/properties counts as marked.",
    )


def pytest_generate_tests(metafunc):
    test = metafunc.definition
    mark = test.get_closest_marker("oracle")
    if metafunc.config.option.give_up and (mark or test.path.parent.name == "properties"):
        fails = pytest.mark.xfail(raises=(AssertionError, pytest.fail.Exception), strict=True)
        functions = [pytest.param(each, marks=fails) for each in (mark and mark.args) or _BY_DEFAULT]
        metafunc.parametrize("giving_up", functions, indirect=True)


def pytest_collection_modifyitems(config, items):
    if config.option.give_up:
        items[:] = [
            item for item in items if hasattr(item, "callspec") and "giving_up" in item.callspec.params
        ]


@pytest.fixture(autouse=True)
def giving_up(request, monkeypatch):
    if not (name := getattr(request, "param", None)):
        return
    real, idle = {
        "answer": (Engine.answer, _no_answers),
        "check": (Engine.check, _no_decision),
        "entails": (entails, _no_decision),
        "classify": (classify, _no_hierarchy),
    }[name]
    for owner in Engine, *sys.modules.values():  # a module may have imported it by name
        if getattr(owner, "__dict__", {}).get(name) is real:
            monkeypatch.setattr(owner, name, idle)
    if name == "answer":
        monkeypatch.setattr(Engine, "answer_each", lambda engine, each: list(map(engine.answer, each)))


def _no_answers(engine, query, *_, **__):
    nothing = np.zeros((0, len(query.answer)), np.int64)
    return Answers(nothing, nothing, False, _REASONS)


def _no_decision(*_, **__):
    return Decision(None, _REASONS)


def _no_hierarchy(engine, *_, **__):
    above = {each: frozenset([each, THING.name]) for each in [THING.name, *engine.kb.signature.classes]}
    return Subsumptions(above, frozenset(), reasons=_REASONS)
