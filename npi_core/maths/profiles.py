"""The K^j profile of a middle group, on which Algorithms A and B rest."""

from dataclasses import dataclass

import numpy as np

from npi_core.maths.counting import Balance
from npi_core.maths.pooled import Side


@dataclass(frozen=True, eq=False)
class Profile:
    """What a mass of one middle group adds to the count in each gap, on one side.

    Attributes
    ----------
    edges : ndarray
        The pooled data between -inf and inf. Gap g runs from ``edges[g]`` to ``edges[g + 1]``.
    left, right, k : ndarray
        For each gap: the chains that end to its left, those that start to its right, and their
        product K^j. Other middle groups stay at their observations.
    interval : ndarray
        For each gap, which of the group's intervals holds it, from 0.
    best : ndarray
        For each interval, the least K^j (lower side) or the greatest (upper side).
    chosen : ndarray
        For each gap, whether it attains its interval's best.
    """

    edges: np.ndarray
    left: np.ndarray
    right: np.ndarray
    k: np.ndarray
    interval: np.ndarray
    best: np.ndarray
    chosen: np.ndarray

    @property
    def total(self) -> int:
        """The count when this group alone is optimised."""
        return int(self.best.sum())

    @property
    def subintervals(self) -> list[list[tuple[float, float]]]:
        """For each interval, its chosen stretches, with neighbouring gaps joined."""
        joined = self.chosen[1:] & self.chosen[:-1] & (np.diff(self.interval) == 0)
        firsts = np.flatnonzero(self.chosen & ~np.append(False, joined))
        lasts = np.flatnonzero(self.chosen & ~np.append(joined, False))
        stretches: list[list[tuple[float, float]]] = [[] for _ in self.best]
        for first, last in zip(firsts, lasts, strict=True):
            ends = float(self.edges[first]), float(self.edges[last + 1])
            stretches[self.interval[first]].append(ends)
        return stretches


def profile(side: Side, balance: Balance, j: int) -> Profile:
    gaps = np.arange(len(side.pool.groups) + 1)
    [(left, right)] = balance.factors(j, side.masses(j, gaps))
    k = left * right
    best, chosen = choose(side, j, gaps, k)
    interval = np.searchsorted(side.pool.ranks[j], gaps)
    return Profile(side.pool.edges(), left, right, k, interval, best, chosen)


def choose(side: Side, j: int, gaps: np.ndarray, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each interval's best K among the gaps, and which gaps attain it."""
    starts = side.starts(j, gaps)
    best = side.best.reduceat(k, starts)
    return best, k == np.repeat(best, np.diff(starts, append=len(gaps)))


def optimise(side: Side, balance: Balance, j: int) -> tuple[int, np.ndarray]:
    """The best count from moving group j alone, and the candidate gaps that attain it."""
    gaps = side.candidates(j)
    best, chosen = choose(side, j, gaps, balance.worth(j, side.masses(j, gaps)))
    return int(best.sum()), gaps.compress(chosen)
