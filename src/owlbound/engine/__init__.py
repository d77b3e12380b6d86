"""Steers the stages: queries, consistency, entailment and classification, in the terms of the model."""

from owlbound.engine.engine import Engine
from owlbound.engine.pipeline import STAGES

__all__ = ["STAGES", "Engine"]
