"""Time and processes: deadlines, and the workers that can be ended when one passes."""

from owlbound.processes.deadlines import Deadline
from owlbound.processes.errors import InterruptedWorkError, OutOfTimeError, WorkerBugError
from owlbound.processes.serving import serve
from owlbound.processes.workers import Worker

__all__ = ["Deadline", "InterruptedWorkError", "OutOfTimeError", "Worker", "WorkerBugError", "serve"]
