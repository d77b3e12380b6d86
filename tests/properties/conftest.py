import pytest
from oracles.hunt import RememberingClingo

from owlbound.engine.pipeline import Solvers


@pytest.fixture(scope="session")
def solvers():
    shared = Solvers(RememberingClingo())
    yield shared
    shared.close()
