"""The prediction for independent groups: the extreme placements of their probability masses."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import prod

import numpy as np

from npi_core.errors import InputError, Message, Use
from npi_core.inputs import masses
from npi_core.inputs.design import Design
from npi_core.maths.bounds import best_lower, perfect_bounds
from npi_core.maths.events import Event
from npi_core.maths.exact import Solution
from npi_core.maths.problem import Problem, Report
from npi_core.maths.profiles import best_by_interval
from npi_core.maths.sides import Count, Gaps
from npi_core.maths.weights import ABOVE
from npi_core.progress import progress
from npi_core.results.probabilities import (
    SIDES,
    Bounds,
    Interval,
    Placement,
    Profile,
    SideName,
    without_counts,
)


@dataclass(frozen=True, eq=False)
class Optimum:
    """The solutions for the lower and the upper side, and what can be derived from them."""

    problem: Problem
    solutions: list[Solution]
    work: int

    @classmethod
    def of(cls, design: Design, event: Event, report: Report = None) -> "Optimum":
        ordered = [design.samples[label] for label in event.labels]
        problem = masses.problem(ordered, event, design.options, design.scale)
        solutions, work = problem.solve(report)
        return cls(problem, solutions, work)

    def without_placements(self) -> "Optimum":
        solutions = [replace(solution, gaps=None) for solution in self.solutions]
        return Optimum(replace(self.problem), solutions, self.work)

    def _interval(self, lower: Count, upper: Count) -> Interval:
        side = self.problem.sides[0]
        if side.counted:
            return Interval(int(lower), int(upper), int(side.denominator))
        return without_counts(float(min(lower, upper)), float(upper))  # rounding could cross them

    @property
    def interval(self) -> Interval:
        lower, upper = self.solutions
        return self._interval(lower.outer, upper.outer)

    @property
    def exact(self) -> bool:
        return all(solution.exact for solution in self.solutions)

    @property
    def inner(self) -> Interval | None:
        lower, upper = self.solutions
        if lower.inner is None or upper.inner is None:
            return None
        return self._interval(lower.inner, upper.inner)

    @property
    def best_possible(self) -> Interval | None:
        problem = self.problem
        if any(group.ends for group in problem.groups):  # the sizes alone do not determine it
            return None
        lower = best_lower(problem.event, problem.groups)
        return self._interval(lower, problem.sides[0].denominator)

    @property
    def tied_values(self) -> int:
        return self.problem.sides[0].pool.tied

    @property
    def empirical_count(self) -> int | None:
        return self.problem.empirical_count

    @property
    def empirical(self) -> float | None:
        if self.empirical_count is None:
            return None
        return self.empirical_count / prod(self._sizes)

    @property
    def _sizes(self) -> list[int]:
        return [len(group.values) for group in self.problem.groups]

    @cached_property
    def chance(self) -> Fraction | None:
        return self.problem.chance()

    def masses(self, label: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        group = self.problem.groups[self.problem.event.labels.index(label)]
        edges = self.problem.sides[0].pool.edges()
        left, right = group.intervals(edges[0], edges[-1])
        return left, right, group.shares.copy()

    def tail_mass(self, label: str, sign: int) -> float:
        """A group's mass that may lie above (1) or below (-1) all its observed values."""
        left, right, shares = self.masses(label)
        is_unbounded = right == np.inf if sign == ABOVE else left == -np.inf
        return min(float(shares[is_unbounded].sum()), 1.0)

    @property
    def is_plain_chain(self) -> bool:
        """Whether the paper's bounds and algorithms apply: a chain, with the masses of A(n)."""
        return self.problem.event.is_chain and self.problem.sides[0].plain

    @property
    def _denominator(self) -> int:
        return int(self.problem.sides[0].denominator)

    @cached_property
    def bounds(self) -> Bounds:
        return Bounds(*self.problem.bounds(), self._denominator)

    @property
    def perfect_bounds(self) -> Bounds:
        return Bounds(*perfect_bounds(self._sizes), self._denominator)

    @property
    def group_sums(self) -> dict[str, Interval]:
        lower, upper = self.problem.single_moves
        labels = self.problem.event.labels
        return {labels[j]: self._interval(lower[j][0], upper[j][0]) for j in lower}

    @property
    def algorithm_a(self) -> Interval:
        lower_moves, upper_moves = self.problem.single_moves
        if not lower_moves:  # there is no middle group
            return self.interval
        lower = min(count for count, _ in lower_moves.values())
        upper = max(count for count, _ in upper_moves.values())
        return self._interval(lower, upper)

    @cached_property
    def algorithm_b(self) -> Interval | None:
        if len(self.problem.groups) <= 3:
            return self.algorithm_a
        with progress("Algorithm B, work limit used", self.problem.work_limit) as report:
            counts = self.problem.algorithm_b(report)
        return None if counts is None else self._interval(counts[0], counts[1])

    def profile(self, label: str, side_name: SideName) -> Profile:
        i = _side_index(side_name)
        j = self.problem.event.labels.index(label)
        side = self.problem.sides[i]
        if side.plain:
            balance = self.problem.balances[i]
        else:
            balance = self.problem.balance_at(side, self._attained(i)[1])
        gaps = np.arange(side.pool.gap_count)
        [(left, right)] = balance.factors(j, side.masses(j, gaps))
        k = left * right
        best, chosen = best_by_interval(side, j, k)
        last = side.pool.last_gaps(j)
        weights = side.weights[j]
        return Profile(
            edges=side.pool.edges(),
            left=left,
            right=right,
            k=k,
            interval=np.searchsorted(last, gaps),
            best=best,
            chosen=chosen,
            first=side.pool.first_gaps(j),
            last=last,
            weights=np.ones(len(best), int) if weights is None else weights.copy(),
        )

    def placement(self, side_name: SideName, order: list[str]) -> Placement:
        i = _side_index(side_name)
        side = self.problem.sides[i]
        count, middle = self._attained(i)
        edges = side.pool.edges()
        size = side.pool.gap_count
        placement = Placement(count, {}, {}, {}, {}, edges)
        for label in order:
            j = side.event.labels.index(label)
            gaps = middle[j] if j in middle else side.ends(j).gaps
            slot = j + 1 if side.ascending else side.q - j
            signs = side.pool.members[j].status
            if signs is None:
                signs = np.zeros(side.sizes[j], np.int8)
            ends = [edges[:size][gaps], edges[-size:][gaps]]
            placement.subintervals[label] = np.column_stack(ends)
            placement.positions[label] = gaps + slot / (side.q + 1)
            placement.observations[label] = side.pool.ranks[j] + (len(edges) - size)
            placement.signs[label] = signs.copy()
        return placement

    def _attained(self, i: int) -> tuple[Count, Gaps]:
        solution = self.solutions[i]
        if solution.inner is not None and solution.gaps is None:  # a ranking does not keep them
            solution = self.problem.solve(None)[0][i]
        if solution.inner is None or solution.gaps is None:
            remedy = Message("Raise ", Use("work_limit"), ", or simplify it.")
            raise InputError("This event is too wide to count.", remedy)
        return solution.inner, solution.gaps


def _side_index(side: SideName) -> int:
    if side not in SIDES:
        raise InputError(f"side must be 'lower' or 'upper', not {side!r}.")
    return SIDES.index(side)
