import pytest
from core.writing import knowledge

from owlbound.engine import Engine
from owlbound.engine.pipeline import Solvers


@pytest.fixture(scope="session")
def solvers():
    shared = Solvers()
    yield shared
    shared.close()


@pytest.fixture
def engine_for(solvers):
    """Engines that share two workers, as starting those costs more than most cases do."""

    def make(text, stages=None, **options):
        return Engine(knowledge(text), stages=stages and stages.split(","), solvers=solvers, **options)

    return make
