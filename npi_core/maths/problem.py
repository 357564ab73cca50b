"""Checked samples and an event, with the work that several answers share."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from npi_core.maths import bounds, exact
from npi_core.maths.budget import WORK_LIMIT, Budget, OutOfWork
from npi_core.maths.counting import Balance, merged_lattice
from npi_core.maths.events import Event, Lattice
from npi_core.maths.pooled import Pool, Side
from npi_core.maths.profiles import optimise

Report = Callable[[int], object] | None


@dataclass(frozen=True, eq=False)
class Problem:
    """Properties that come as a pair hold the lower side, then the upper."""

    samples: list[np.ndarray]  # sorted, and numbered as in the event
    event: Event
    ties: str
    work_limit: int

    @cached_property
    def sides(self) -> list[Side]:
        pool = Pool(self.samples, ties_ascend=False)
        favoured = Pool(self.samples, True) if self.ties == "all" and pool.tied else pool
        return [Side(pool, self.event, upper=False), Side(favoured, self.event, upper=True)]

    @property
    def most_steps(self) -> int:
        """The largest lattice worth counting on. A low work limit does not shrink it."""
        longest = max(len(sample) for sample in self.samples)
        return max(
            4 * len(self.samples), max(self.work_limit, WORK_LIMIT) // (30 * longest + 30000)
        )

    @cached_property
    def lattice(self) -> Lattice | None:
        return merged_lattice(self.event, self.most_steps)

    @cached_property
    def empirical_count(self) -> int | None:
        return bounds.count_at_data(self.sides[0], self.lattice) if self.lattice else None

    def solve(self, report: Report) -> tuple[list[exact.Solution], int]:
        """Both solutions, and the work that they took."""
        budgets = [Budget(self.work_limit // 2, report) for _ in self.sides]
        solutions = [
            exact.solve(s, self.lattice, b) for s, b in zip(self.sides, budgets, strict=True)
        ]
        return solutions, sum(budget.spent for budget in budgets)

    # The rest is defined for chains only, whose lattice always exists.

    @cached_property
    def balances(self) -> list[Balance]:
        assert self.lattice
        return [Balance(self.lattice, bounds.at_data(side), side.dtype) for side in self.sides]

    def bounds(self) -> tuple[int, int, int, int]:
        assert self.lattice and self.empirical_count is not None
        lower, upper = self.sides
        return (
            bounds.separated(lower, self.lattice),
            self.empirical_count,
            bounds.count_at_data(upper, self.lattice),
            bounds.feasible(upper),
        )

    @cached_property
    def single_moves(self) -> list[dict[int, tuple[int, np.ndarray]]]:
        """For each middle group moved alone, the best count and the gaps that attain it."""
        pairs = zip(self.sides, self.balances, strict=True)
        return [{j: optimise(side, b, j) for j in self.event.middle} for side, b in pairs]

    def algorithm_b(self, report: Report) -> list[int] | None:
        """The sweep, confined to the gaps that were best for each group alone."""
        assert self.lattice
        with suppress(OutOfWork):
            counts = []
            for side, moves in zip(self.sides, self.single_moves, strict=True):
                found = exact.Solution(side.denominator if side.upper else 0)
                allowed = {j: gaps for j, (_, gaps) in moves.items()}
                exact.search(
                    side, self.lattice, allowed, Budget(self.work_limit // 2, report), found
                )
                counts.append(found.outer)
            return counts
        return None
