"""Steers the stages to answer a conjunctive query or to check consistency, in the terms of the model."""

from owlbound.engine.engine import Engine
from owlbound.engine.pipeline import STAGES

__all__ = ["STAGES", "Engine"]
