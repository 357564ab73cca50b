"""The work limit. Work is counted, not timed, so every machine gives the same answer."""

from collections.abc import Callable
from dataclasses import dataclass

WORK_LIMIT = 300_000_000


class OutOfWork(Exception):
    pass


@dataclass
class Budget:
    """One unit is about one integer operation."""

    limit: int
    report: Callable[[int], object] | None = None
    spent: int = 0

    def require(self, units: int) -> None:
        if self.spent + units > self.limit:
            raise OutOfWork

    def spend(self, units: int) -> None:
        self.require(units)
        self.spent += units
        if self.report:
            self.report(units)
