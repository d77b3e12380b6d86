"""The names with which an axiom about classes or properties follows, found for all candidates at once."""

from owlbound.tasks.schema.search import Instances, instances
from owlbound.tasks.schema.templates import inclusions_of

__all__ = ["Instances", "inclusions_of", "instances"]
