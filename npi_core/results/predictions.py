"""How the next observations will fall: the NPI answer, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import nextafter, prod
from typing import Any, Literal, Self

import numpy as np

from npi_core.errors import InputError, Use
from npi_core.inputs import masses as kinds
from npi_core.inputs.events import chain_text
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Sample
from npi_core.maths.bounds import best_lower, perfect_bounds
from npi_core.maths.events import Event
from npi_core.maths.exact import Solution
from npi_core.maths.problem import Problem, Report
from npi_core.maths.sides import Count, Gaps
from npi_core.maths.weights import ABOVE, BELOW
from npi_core.progress import progress
from npi_core.results.probabilities import Bounds, Interval, Placement, Profile

SideName = Literal["lower", "upper"]
SIDES: tuple[SideName, SideName] = ("lower", "upper")


@dataclass(frozen=True, repr=False)
class Prediction(Interval):
    """The lower and upper probability of an event.

    If ``exact`` is false, the work limit was reached: ``lower`` and ``upper`` are guaranteed outer
    values, and ``inner`` holds the best values attained. Whatever is not defined for the event or
    the kind of data is None. All but the fields is worked out when first asked for.
    """

    exact: bool
    event: str
    order: list[str]
    sizes: list[int]
    ties: str
    ignored: list[str]
    work: int = field(compare=False)
    _problem: Problem = field(compare=False)
    _solutions: list[Solution] = field(compare=False)

    @classmethod
    def _solved(
        cls,
        samples: Mapping[str, Sample],
        event: Event,
        text: str | None,
        options: Options,
        levels: kinds.Levels,
        report: Report,
        **more: Any,
    ) -> Self:
        """Judge prepared samples. ``more`` holds ``ignored`` and the fields of a subclass."""
        problem = kinds.problem([samples[label] for label in event.labels], event, options, levels)
        (lower, upper), work = problem.solve(report)
        order = list(event.labels if event.is_chain else samples)
        return cls(
            **vars(Interval._of(problem.sides[0], lower.outer, upper.outer)),
            exact=lower.exact and upper.exact,
            event=text or chain_text(order, event.weak),
            order=order,
            sizes=[len(samples[label]) for label in order],
            ties=options.ties,
            work=work,
            _problem=problem,
            _solutions=[lower, upper],
            **more,
        )

    def without_placements(self) -> Self:
        """Without pooled orders and placements, of which thousands would fill the memory."""
        bare = [replace(solution, gaps=None) for solution in self._solutions]
        return replace(self, _problem=replace(self._problem), _solutions=bare)

    @property
    def lower(self) -> float:
        value = super().lower
        outside = self.exact or value <= self.fractions[0]
        return value if outside else nextafter(value, 0)

    @property
    def upper(self) -> float:
        value = super().upper
        outside = self.exact or value >= self.fractions[1]
        return value if outside else nextafter(value, 1)

    @property
    def inner(self) -> Interval | None:
        """The most extreme counts that some placement was seen to attain."""
        lower, upper = (solution.inner for solution in self._solutions)
        if lower is None or upper is None:
            return None
        return Interval._of(self._problem.sides[0], lower, upper)

    @property
    def is_chain(self) -> bool:
        return self._problem.event.is_chain

    @property
    def is_plain_chain(self) -> bool:
        """Whether the paper's bounds and algorithms apply: a chain, and masses from A(n)."""
        return self.is_chain and self._problem.sides[0].plain

    @property
    def tied_values(self) -> int:
        """How many distinct values are observed in more than one group."""
        return self._problem.sides[0].pool.tied

    @property
    def empirical_count(self) -> int | None:
        """How many of the ``prod(sizes)`` tuples of observations satisfy the event."""
        return self._problem.empirical_count

    @property
    def empirical(self) -> float | None:
        return None if self.empirical_count is None else self.empirical_count / prod(self.sizes)

    @cached_property
    def chance(self) -> Fraction | None:
        """The event's probability for alike groups. Categories take their pooled shares."""
        return self._problem.chance()

    @property
    def best_possible(self) -> Interval | None:
        """The exact result for perfectly ordered measurements of these sizes."""
        problem, side = self._problem, self._problem.sides[0]
        if any(group.ends for group in problem.groups):  # sizes alone do not settle it
            return None
        return Interval._of(side, best_lower(problem.event, problem.groups), side.denominator)

    @property
    def beyond(self) -> dict[str, float] | None:
        """With right-censoring, each group's mass above its largest observed value."""
        return self._tails(ABOVE, 1, np.inf)

    @property
    def beneath(self) -> dict[str, float] | None:
        """With detection limits, each group's mass below its smallest observed value."""
        return self._tails(BELOW, 0, -np.inf)

    def _tails(self, status: int, end: int, infinity: float) -> dict[str, float] | None:
        return self._unbounded(end, infinity) if self._has(status) else None

    def _has(self, status: int) -> bool:
        return any(g.status is not None and status in g.status for g in self._problem.groups)

    def _unbounded(self, end: int, infinity: float) -> dict[str, float]:
        masses = {label: self.masses(label) for label in self.order}
        return {k: min(float(m[2][m[end] == infinity].sum()), 1.0) for k, m in masses.items()}

    def masses(self, group: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The left end, right end and probability of each of a group's masses.

        Intervals of measurements are open, and those of categories include both ends.
        """
        if str(group) not in self.order:
            raise InputError(f"{group!r} is not in the event. Choose from {self.order}.")
        own = self._problem.groups[self._problem.event.labels.index(str(group))]
        left, right = own.intervals(*self._problem.sides[0].pool.edges()[[0, -1]])
        return left, right, own.shares.copy()

    @cached_property
    def bounds(self) -> Bounds | None:
        return Bounds(*self._problem.bounds(), self.denominator) if self.is_plain_chain else None

    @property
    def perfect_bounds(self) -> Bounds | None:
        """The four bounds for perfectly ordered data of these sizes."""
        return (
            Bounds(*perfect_bounds(self.sizes), self.denominator) if self.is_plain_chain else None
        )

    @property
    def group_sums(self) -> dict[str, Interval] | None:
        """For each middle group, the counts from optimising that group alone."""
        if not self.is_plain_chain:
            return None
        low, high = self._problem.single_moves
        return {self.order[j]: Interval(low[j][0], high[j][0], self.denominator) for j in low}

    @property
    def algorithm_a(self) -> Interval | None:
        """The best of ``group_sums``: never wider than the exact interval."""
        if self.group_sums is None:
            return None
        sums = self.group_sums.values() or [self]
        lower, upper = min(s.lower_count for s in sums), max(s.upper_count for s in sums)
        return Interval(lower, upper, self.denominator)

    @cached_property
    def algorithm_b(self) -> Interval | None:
        """The best joint use of Algorithm A's sub-intervals. None if past the work limit."""
        if not self.is_plain_chain or len(self.order) <= 3:
            return self.algorithm_a
        with progress("Algorithm B, work limit used", self._problem.work_limit) as report:
            counts = self._problem.algorithm_b(report)
        return Interval(counts[0], counts[1], self.denominator) if counts else None

    def profile(self, group: Any, side: SideName) -> Profile:
        """The K^j profile of a middle group of a chain."""
        if not self.is_chain:
            raise InputError("K^j is defined only for a chain. Use placement() for other events.")
        if str(group) not in self.order[1:-1]:
            raise InputError(f"{group!r} is not a middle group. Choose from {self.order[1:-1]}.")
        i, j = _side_index(side), self.order.index(str(group))
        view = self._problem.sides[i]
        if view.plain:
            return Profile._of(view, self._problem.balances[i], j)
        return Profile._of(view, self._problem.balance_at(view, self._attained(i)[1]), j)

    def placement(self, side: SideName) -> Placement:
        """A placement that attains the lower or upper count (the inner one, if not exact)."""
        i = _side_index(side)
        return Placement._of(self._problem.sides[i], *self._attained(i), self.order)

    def _attained(self, i: int) -> tuple[Count, Gaps]:
        solution = self._solutions[i]
        if solution.inner is not None and solution.gaps is None:  # a ranking does not keep them
            solution = self._problem.solve(None)[0][i]
        if solution.inner is None or solution.gaps is None:
            remedy = "Raise ", Use("work_limit"), ", or simplify it."
            raise InputError("This event is too wide to count.", *remedy)
        return solution.inner, solution.gaps


def _side_index(side: str) -> int:
    if side not in SIDES:
        raise InputError(f"side must be 'lower' or 'upper', not {side!r}.")
    return SIDES.index(side)
