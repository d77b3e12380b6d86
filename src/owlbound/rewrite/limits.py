"""Work is counted in steps rather than seconds, so that a refusal is the same on every machine."""


class LimitError(Exception):
    """The work ran into a limit, which the message states."""


class Budget:
    def __init__(self, steps: int, work: str) -> None:
        self.steps = self.left = steps
        self.work = work

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise LimitError(f"{self.work} takes more than the limit of {self.steps:,} steps")
