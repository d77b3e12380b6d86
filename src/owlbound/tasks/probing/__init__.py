"""What must hold of fresh elements, the probes, of which only some classes are given."""

from owlbound.tasks.probing.probes import Probed, Probes

__all__ = ["Probed", "Probes"]
