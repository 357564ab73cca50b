"""Where masses sit and where they may go, when the count is made least or greatest."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

import numpy as np

from npi_core.maths.budget import Budget
from npi_core.maths.events import Event
from npi_core.maths.pooled import Pool, Scale

Gaps = dict[int, np.ndarray]  # for each middle group, some gaps in increasing order
Count = int | float  # a double where weights are unequal, and then the denominator is 1

EPSILON = 2.0**-52
TOLERANCE = 1e-10  # in doubles, the relative error that the sweep may accept by merging near ties


@dataclass(frozen=True)
class Masses:
    """Where one group's masses sit, left to right. Within a gap, a smaller slot comes first."""

    gaps: np.ndarray
    slot: int
    weights: np.ndarray | None = None  # without them each counts once, and has its own gap

    def before(self, points: "Masses") -> np.ndarray:
        """How many of these masses lie to the left of each of the points."""
        same_gap_counts = self.slot < points.slot
        start = min(self.gaps[0], points.gaps[0])
        stop = max(self.gaps[-1], points.gaps[-1])
        if not 1000 < stop - start < 8 * len(points.gaps):
            return np.searchsorted(self.gaps, points.gaps, "right" if same_gap_counts else "left")
        # For many points, one running count over the gaps beats a search for each.
        origin = start if same_gap_counts else start - 1
        places = self.gaps - origin
        if self.weights is None:
            table = np.zeros(stop - start + 2, np.int32)
            table[places] = 1
        else:
            table = np.bincount(places, minlength=stop - start + 2)
        np.cumsum(table, out=table)
        counts: np.ndarray = table[points.gaps - start]
        return counts

    def mirrored(self) -> "Masses":
        weights = None if self.weights is None else self.weights[::-1]
        return Masses(-self.gaps[::-1], -self.slot, weights)


@dataclass(frozen=True)
class Choices:
    """The gaps that are open to a group's masses: mass by mass, and left to right for each."""

    gaps: np.ndarray
    mass: np.ndarray  # whose choice each gap is
    weights: np.ndarray | None  # one for each mass
    merged: np.ndarray | int = 1  # how many of the group's intervals each mass stands for

    @classmethod
    def none(cls, masses: Masses) -> "Choices":
        """Masses that must stay where they are."""
        return cls(masses.gaps, np.arange(len(masses.gaps)), masses.weights)

    @cached_property
    def first(self) -> np.ndarray:
        """Whether each gap is the first that is open to its mass."""
        return np.concatenate([[True], self.mass[1:] != self.mass[:-1]])

    @cached_property
    def last(self) -> np.ndarray:
        """Whether each gap is the last that is open to its mass."""
        return np.concatenate([self.first[1:], [True]])

    def only(self, kept: np.ndarray) -> "Choices":
        return replace(self, gaps=self.gaps.compress(kept), mass=self.mass.compress(kept))

    def mirrored(self) -> "Choices":
        weights = None if self.weights is None else self.weights[::-1]
        return Choices(-self.gaps[::-1], self.mass[::-1], weights)


class Side:
    """The pooled order as seen when the count is made least (lower) or greatest (upper)."""

    def __init__(self, pool: Pool | Scale, event: Event, upper: bool) -> None:
        self.pool = pool
        self.event = event
        self.upper = upper
        self.q = len(pool.members)
        self.sizes = [len(group.values) for group in pool.members]
        self.best = np.maximum if upper else np.minimum
        # Masses that share a gap line up to suit the side, but in a category they are tied.
        self.ascending = event.weak if isinstance(pool, Scale) else upper
        self.feasible: int | None = None  # remembered by bounds.feasible, which is slow and shared
        self.counted = all(group.counted for group in pool.members)
        self.weights = [group.weights if self.counted else group.shares for group in pool.members]
        self.plain = all(weights is None for weights in self.weights)  # A(n), as in the paper
        self.denominator = prod(n + 1 for n in self.sizes) if self.counted else 1
        # No partial count exceeds the denominator, so it decides whether 64 bits are enough.
        whole = np.int64 if self.denominator < 2**63 else object
        self.dtype: type = whole if self.counted else float
        # A count in doubles is a sum of products with no signs, so this bounds its relative error.
        self.rounding = 4 * EPSILON * (sum(self.sizes) + 4 * self.q)

    def outwards(self, bound: Count) -> Count:
        """A bound on this side's count that still holds after rounding."""
        if self.counted:
            return bound
        margin = self.rounding + TOLERANCE
        return min(bound * (1 + margin), 1) if self.upper else bound * (1 - margin)

    def masses(self, j: int, gaps: np.ndarray, weights: np.ndarray | None = None) -> Masses:
        return Masses(gaps, j if self.ascending else -j, weights)

    def placed(self, j: int, gaps: np.ndarray) -> Masses:
        """All of group j's masses, given a gap for each."""
        return self.masses(j, gaps, self.weights[j])

    def left_ends(self, j: int) -> Masses:
        return self.placed(j, self.pool.first_gaps(j))

    def right_ends(self, j: int) -> Masses:
        return self.placed(j, self.pool.last_gaps(j))

    def ends(self, j: int) -> Masses:
        """The best place for an outer group's masses, and a starting place for a middle one's."""
        lowest = not self.event.below[j]
        return self.left_ends(j) if lowest == self.upper else self.right_ends(j)

    @cached_property
    def reach(self) -> tuple[np.ndarray, np.ndarray]:
        return self.pool.reach(self.upper)

    def candidates(self, j: int) -> np.ndarray:
        """The gaps that group j needs. Each of its intervals holds at least one."""
        first, last = self.reach
        return np.flatnonzero((first <= j) & (j <= last))

    def overlaps(self, j: int) -> bool:
        """Whether group j's intervals can share a gap."""
        return self.pool.members[j].ends is not None

    def spans(self, j: int, gaps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where each of group j's intervals starts and stops in a sorted list of gaps."""
        listed = self.masses(j, gaps)
        starts = listed.before(self.left_ends(j))
        if not self.overlaps(j):
            return starts, np.concatenate([starts[1:], [len(gaps)]])
        return starts, listed.before(self.masses(j, self.pool.last_gaps(j) + 1))

    def choices(self, j: int, gaps: np.ndarray, budget: Budget) -> Choices:
        """Which of these gaps are open to each mass. Masses with the same ones are merged."""
        starts, stops = self.spans(j, gaps)
        weights = self.weights[j]
        if weights is None or not self.overlaps(j):
            return Choices(gaps, np.repeat(np.arange(len(starts)), stops - starts), weights)
        heads = np.flatnonzero(np.diff(starts + stops, prepend=-1))
        merged = np.diff(heads, append=len(starts))
        lengths = (stops - starts)[heads]
        budget.spend(100 * (int(lengths.sum()) - len(gaps)))  # long overlaps could fill the memory
        mass = np.repeat(np.arange(len(heads)), lengths)
        index = np.arange(len(mass)) + (stops[heads] - np.cumsum(lengths))[mass]
        return Choices(gaps[index], mass, np.add.reduceat(weights, heads), merged)
