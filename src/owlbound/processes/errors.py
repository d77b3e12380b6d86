"""The ways in which work ends without a result."""


class InterruptedWorkError(Exception):
    """The work gave no result, and other work may make up for it. The message says why."""


class OutOfTimeError(InterruptedWorkError):
    def __init__(self, message: str = "time ran out") -> None:
        super().__init__(message)


class WorkerBugError(Exception):
    """A worker raised an error that nobody expected. The message has its traceback."""
