"""The parts of an answer: intervals, bounds, placements and profiles."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from typing import Any

import numpy as np

from npi_core.maths.counting import Balance
from npi_core.maths.profiles import best_by_interval, total
from npi_core.maths.sides import Count, Gaps, Side


@dataclass(frozen=True)
class Interval:
    """A lower and an upper probability, as counts over one denominator.

    Where the masses have unequal weights there are no counts, and those three are None.
    """

    lower_count: Any
    upper_count: Any
    denominator: Any
    _shares: tuple[float, float] | None = field(default=None, kw_only=True, repr=False)

    @classmethod
    def _between(cls, lower: float, upper: float) -> "Interval":
        return Interval(None, None, None, _shares=(lower, upper))

    @classmethod
    def _of(cls, side: Side, lower: Count, upper: Count) -> "Interval":
        if side.counted:
            return Interval(lower, upper, side.denominator)
        return cls._between(float(min(lower, upper)), float(upper))  # rounding could cross them

    @property
    def fractions(self) -> tuple[Fraction, Fraction]:
        """The two probabilities, with nothing more lost to rounding."""
        if self._shares:
            return Fraction(self._shares[0]), Fraction(self._shares[1])
        total = self.denominator
        return Fraction(self.lower_count, total), Fraction(self.upper_count, total)

    @property
    def lower(self) -> float:
        return self._shares[0] if self._shares else self.lower_count / self.denominator

    @property
    def upper(self) -> float:
        return self._shares[1] if self._shares else self.upper_count / self.denominator

    def to_dict(self) -> dict[str, Any]:
        """Plain values, under the keys of the commands' JSON."""
        keys = ["lower", "upper", "lower_count", "upper_count", "denominator"]
        return {key: getattr(self, key) for key in keys}


@dataclass(frozen=True)
class Bounds:
    """The paper's four bounds, as counts: two round the lower, two round the upper."""

    lower_lower: int
    lower_upper: int
    upper_lower: int
    upper_upper: int
    denominator: int

    @property
    def counts(self) -> tuple[int, int, int, int]:
        return self.lower_lower, self.lower_upper, self.upper_lower, self.upper_upper


@dataclass(frozen=True, eq=False)
class Placement:
    """A place for every mass, by group, and the count that it attains.

    ``subintervals`` has one (left, right) row per mass, on the scale of the data. ``positions``
    has one number per mass on the scale of the pooled ranks 1 to N, which also settles ties and
    the order within a gap: counting ordered tuples of positions gives ``count``. Where masses
    have weights, each tuple counts as their product. ``observations`` has each group's pooled
    ranks, and ``edges[r]`` is the value of rank r; categories are ranked from 0. In step with them,
    ``signs`` is 1 for a right-censored value, -1 for a detection limit and 0 for the rest.
    """

    count: Any  # a probability, if the result has no counts
    subintervals: dict[str, np.ndarray]
    positions: dict[str, np.ndarray]
    observations: dict[str, np.ndarray]
    signs: dict[str, np.ndarray]
    edges: np.ndarray

    @classmethod
    def _of(cls, side: Side, count: Count, middle: Gaps, order: list[str]) -> "Placement":
        edges, size = side.pool.edges(), side.pool.gap_count
        found = cls(count, {}, {}, {}, {}, edges)
        for label in order:
            j = side.event.labels.index(label)
            gaps = middle[j] if j in middle else side.ends(j).gaps
            slot = j + 1 if side.ascending else side.q - j
            found.subintervals[label] = np.column_stack([edges[:size][gaps], edges[-size:][gaps]])
            found.positions[label] = gaps + slot / (side.q + 1)
            found.observations[label] = side.pool.ranks[j] + (len(edges) - size)
            signs = side.pool.members[j].status
            found.signs[label] = np.zeros(side.sizes[j], np.int8) if signs is None else signs.copy()
        return found


@dataclass(frozen=True, eq=False)
class Profile:
    """What a mass of one middle group adds to the count in each gap, on one side.

    For the paper's plain data, other middle groups stay at their observations. For other kinds
    they stay where the result places them. With unequal weights, K^j is a probability.

    Attributes
    ----------
    edges : ndarray
        The pooled data between -inf and inf. Gap g runs from ``edges[g]`` to ``edges[g + 1]``.
        For categories, gap g is the category ``edges[g]``.
    left, right, k : ndarray
        For each gap: the ordered choices from the earlier groups to its left, those from the
        later groups to its right, and their product K^j.
    interval : ndarray
        For each gap, the first of the group's intervals that holds it, from 0.
    best : ndarray
        For each interval, the least K^j (lower side) or the greatest (upper side).
    chosen : ndarray
        For each gap, whether it attains the best of an interval that holds it.
    first, last, weights : ndarray
        For each interval: its first and last gap, and the weight of its mass.
    """

    edges: np.ndarray
    left: np.ndarray
    right: np.ndarray
    k: np.ndarray
    interval: np.ndarray
    best: np.ndarray
    chosen: np.ndarray
    first: np.ndarray
    last: np.ndarray
    weights: np.ndarray

    @classmethod
    def _of(cls, side: Side, balance: Balance, j: int) -> "Profile":
        gaps, pool, weights = np.arange(side.pool.gap_count), side.pool, side.weights[j]
        [(left, right)] = balance.factors(j, side.masses(j, gaps))
        k, first, last = left * right, pool.first_gaps(j), pool.last_gaps(j)
        best, chosen = best_by_interval(side, j, k)
        weights = np.ones(len(best), int) if weights is None else weights.copy()
        interval = np.searchsorted(last, gaps)
        return cls(pool.edges(), left, right, k, interval, best, chosen, first, last, weights)

    @property
    def total(self) -> Count:
        """The count when this group alone is optimised."""
        return total(self.best, self.weights)

    @property
    def subintervals(self) -> list[list[tuple[float, float]]]:
        """For each interval, its chosen stretches, with neighbouring gaps joined."""
        k, stretches = self.k.tolist(), []
        lefts, rights = self.edges[: len(k)].tolist(), self.edges[-len(k) :].tolist()
        for first, last, best in zip(self.first, self.last, self.best.tolist(), strict=True):
            runs = groupby(range(first, last + 1), k.__getitem__)
            chosen = [list(run) for value, run in runs if value == best]
            stretches.append([(lefts[run[0]], rights[run[-1]]) for run in chosen])
        return stretches
