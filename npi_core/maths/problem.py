"""The groups' masses and an event, with the work that several answers share."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from npi_core.maths import bounds, exact
from npi_core.maths.budget import WORK_LIMIT, Budget, OutOfWork
from npi_core.maths.counting import Balance, merged_lattice
from npi_core.maths.events import Event, Lattice, null_probability
from npi_core.maths.pooled import Pool, Scale
from npi_core.maths.profiles import best_gaps
from npi_core.maths.sides import Count, Gaps, Side
from npi_core.maths.weights import Group

Report = Callable[[int], object] | None


@dataclass(frozen=True, eq=False)
class Problem:
    """Properties that come as a pair hold the lower side, then the upper."""

    groups: list[Group]  # numbered as in the event
    event: Event
    ties: str
    work_limit: int
    levels: np.ndarray | None = None  # the scale, if the values are categories
    constants: bool = False  # whether it compares population quantiles, which are not random

    @cached_property
    def sides(self) -> list[Side]:
        pool: Pool | Scale
        if self.levels is not None:
            pool = Scale(self.groups, self.levels)
        else:
            pool = Pool(self.groups, ties_ascend=self.event.weak)
        favoured = pool
        if self.levels is None and self.ties == "all" and not self.event.weak and pool.tied:
            favoured = Pool(self.groups, ties_ascend=True)
        return [Side(pool, self.event, upper=False), Side(favoured, self.event, upper=True)]

    @property
    def most_steps(self) -> int:
        """The largest lattice worth counting on. A low work limit does not shrink it."""
        longest = 0
        for group in self.groups:
            is_plain = group.counted and not group.ends
            longest = max(longest, len(group.values if is_plain else group.shares))
        affordable = max(self.work_limit, WORK_LIMIT) // (30 * longest + 30000)
        return max(4 * len(self.groups), affordable)

    @cached_property
    def lattice(self) -> Lattice | None:
        return merged_lattice(self.event, self.most_steps)

    @cached_property
    def empirical_count(self) -> int | None:
        """How many choices of observations satisfy the event, or None under unequal weights."""
        side = self.sides[0]
        if not (self.lattice and side.counted):
            return None
        if isinstance(side.pool, Scale):
            return bounds.count_tallies(side, self.lattice, list(side.pool.tallies))
        return bounds.count_at_data(side, self.lattice)

    def chance(self) -> Fraction | None:
        """The event's probability under the null hypothesis of identical distributions.

        The common distribution is continuous, or for categories has the pooled proportions.
        """
        side = self.sides[0]
        if self.constants:
            return None
        if not isinstance(side.pool, Scale):
            return null_probability(self.event, self.most_steps)
        if not (self.lattice and side.counted):
            return None
        pooled_tally = side.pool.tallies.sum(axis=0)
        count = bounds.count_tallies(side, self.lattice, [pooled_tally] * side.q)
        return Fraction(count, sum(side.sizes) ** side.q)

    def solve(self, report: Report) -> tuple[list[exact.Solution], int]:
        """Both solutions, and the work that they took."""
        budgets = [Budget(self.work_limit // 2, report) for _ in self.sides]
        solutions = [
            exact.solve(side, self.lattice, budget)
            for side, budget in zip(self.sides, budgets, strict=True)
        ]
        if not all(solution.exact for solution in solutions):  # both values must then be outer
            for side, solution in zip(self.sides, solutions, strict=True):
                solution.outer = side.outwards(solution.outer)
        return solutions, sum(budget.spent for budget in budgets)

    def balance_at(self, side: Side, gaps: Gaps) -> Balance:
        assert self.lattice
        return Balance(self.lattice, exact.placed(side, gaps), side.dtype)

    # The rest is defined for chains of plain data only, whose lattice always exists.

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
    def single_moves(self) -> list[dict[int, tuple[Count, np.ndarray]]]:
        """For each middle group moved alone, the best count and the gaps that attain it."""
        return [
            {j: best_gaps(side, balance, j) for j in self.event.middle}
            for side, balance in zip(self.sides, self.balances, strict=True)
        ]

    def algorithm_b(self, report: Report) -> list[int] | None:
        """The sweep, confined to the gaps that were best for each group alone."""
        assert self.lattice
        counts = []
        for side, moves in zip(self.sides, self.single_moves, strict=True):
            solution = exact.Solution.unknown(side)
            allowed = {j: gaps for j, (_, gaps) in moves.items()}
            budget = Budget(self.work_limit // 2, report)
            try:
                exact.search(side, self.lattice, allowed, budget, solution)
            except OutOfWork:
                return None
            counts.append(int(solution.outer))
        return counts
