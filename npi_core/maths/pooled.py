"""The pooled order of the data, which is all that any count depends on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

from npi_core.maths.events import Event

Gaps = dict[int, np.ndarray]  # for each middle group, some gaps in increasing order


@dataclass(frozen=True)
class Masses:
    """Where one group's masses sit, left to right. Within a gap, a smaller slot comes first."""

    gaps: np.ndarray
    slot: int
    weights: np.ndarray | None = None  # only for merged groups; otherwise each counts once

    def before(self, points: "Masses") -> np.ndarray:
        """How many of these masses lie to the left of each of the points."""
        same_gap_counts = self.slot < points.slot
        start, stop = min(self.gaps[0], points.gaps[0]), max(self.gaps[-1], points.gaps[-1])
        if not 1000 < stop - start < 8 * len(points.gaps):
            return np.searchsorted(self.gaps, points.gaps, "right" if same_gap_counts else "left")
        # For many points, one running count over the gaps beats a search for each.
        table = np.zeros(stop - start + 2, np.int32)
        table[self.gaps - (start - 1 + same_gap_counts)] = 1
        return np.cumsum(table, out=table)[points.gaps - start]

    def mirrored(self) -> "Masses":
        weights = None if self.weights is None else self.weights[::-1]
        return Masses(-self.gaps[::-1], -self.slot, weights)


class Pool:
    """Sorted samples merged into one order. Gap g lies just left of observation g."""

    def __init__(self, samples: Sequence[np.ndarray], ties_ascend: bool) -> None:
        # A stable sort settles ties by the order in which the groups are joined.
        joined = np.arange(len(samples), dtype=np.min_scalar_type(-len(samples) - 1))
        joined = joined if ties_ascend else joined[::-1]
        values = np.concatenate([samples[j] for j in joined])
        order = np.argsort(values, kind="stable")
        self.sizes = [len(sample) for sample in samples]
        self.values = values.take(order)
        self.groups = np.repeat(joined, [self.sizes[j] for j in joined]).take(order)
        self.ranks = [np.flatnonzero(self.groups == j) for j in range(len(samples))]

    def edges(self) -> np.ndarray:
        return np.concatenate([[-np.inf], self.values.astype(float), [np.inf]])

    @cached_property
    def tied(self) -> int:
        """How many distinct values occur in more than one group."""
        same = self.values[1:] == self.values[:-1]
        shared = self.values[1:].compress(same & (self.groups[1:] != self.groups[:-1]))
        return int(np.count_nonzero(shared[1:] != shared[:-1])) + min(len(shared), 1)


class Side:
    """The pooled order as seen when the count is made least (lower) or greatest (upper)."""

    def __init__(self, pool: Pool, event: Event, upper: bool) -> None:
        self.pool, self.event, self.upper = pool, event, upper
        self.q = len(pool.sizes)
        self.denominator = prod(n + 1 for n in pool.sizes)
        # No partial count exceeds the denominator, so it decides whether 64 bits are enough.
        self.dtype: type = np.int64 if self.denominator < 2**63 else object
        self.best = np.maximum if upper else np.minimum
        self.feasible: int | None = None  # remembered by bounds.feasible, which is slow and shared

    def masses(self, j: int, gaps: np.ndarray) -> Masses:
        """Masses that share a gap line up with the event for the upper, against it otherwise."""
        return Masses(gaps, j if self.upper else -j)

    def observations(self, j: int) -> Masses:
        return Masses(self.pool.ranks[j], self.q)

    def left_ends(self, j: int) -> Masses:
        return self.masses(j, np.append(-1, self.pool.ranks[j]) + 1)

    def right_ends(self, j: int) -> Masses:
        return self.masses(j, np.append(self.pool.ranks[j], len(self.pool.groups)))

    def ends(self, j: int) -> Masses:
        """The best place for an outer group's masses, and a starting place for a middle one's."""
        lowest = not self.event.below[j]
        return self.left_ends(j) if lowest == self.upper else self.right_ends(j)

    @cached_property
    def reach(self) -> tuple[np.ndarray, np.ndarray]:
        """For each gap, the first and last group that could need it.

        For the upper, a mass never loses by sliding left past an observation of a later group,
        or right past one of an earlier group. So group j needs only the gaps with a group <= j
        on their left and one >= j on their right. The lower is the mirror image.
        """
        groups = self.pool.groups
        start, stop = np.array([[0], [self.q - 1]], dtype=groups.dtype)
        if self.upper:
            return np.concatenate([start, groups]), np.concatenate([groups, stop])
        return np.concatenate([groups, start]), np.concatenate([stop, groups])

    def candidates(self, j: int) -> np.ndarray:
        """The gaps that group j needs. Each of its intervals holds at least one."""
        first, last = self.reach
        return np.flatnonzero((first <= j) & (j <= last))

    def starts(self, j: int, gaps: np.ndarray) -> np.ndarray:
        """Where each of group j's intervals begins in a sorted list of gaps."""
        return self.masses(j, gaps).before(self.left_ends(j))
