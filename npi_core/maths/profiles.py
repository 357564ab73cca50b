"""The K^j profile of a middle group, on which Algorithms A and B rest."""

import numpy as np

from npi_core.maths.counting import Balance
from npi_core.maths.sides import Count, Side


def best_by_interval(side: Side, j: int, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From K in every gap: each interval's best, and which gaps attain one."""
    first = side.pool.first_gaps(j)
    last = side.pool.last_gaps(j)
    if not side.overlaps(j):
        return _choose(side, k, first, last + 1)
    best = k[_best_within(k, first, last + 1, side.upper)]
    # If a gap attains the best of any interval that holds it, that is the worst of them.
    gaps = np.arange(len(k))
    first_holder = np.searchsorted(last, gaps)
    past_last_holder = np.searchsorted(first, gaps, "right")
    worst_holder = _best_within(best, first_holder, past_last_holder, not side.upper)
    return best, k == best[worst_holder]


def optimise(side: Side, balance: Balance, j: int) -> tuple[Count, np.ndarray]:
    """The best count from moving group j alone, and for each mass the first gap that gives it."""
    if not side.overlaps(j):
        count, gaps = best_gaps(side, balance, j)
        return count, gaps.take(side.masses(j, gaps).before(side.left_ends(j)))
    gaps = side.candidates(j)
    k = balance.worth(j, side.masses(j, gaps))
    starts, stops = side.spans(j, gaps)
    chosen = _best_within(k, starts, stops, side.upper)
    return total(k.take(chosen), side.weights[j]), gaps.take(chosen)


def best_gaps(side: Side, balance: Balance, j: int) -> tuple[Count, np.ndarray]:
    """The same count for intervals that share no gap, and every candidate that gives it."""
    gaps = side.candidates(j)
    k = balance.worth(j, side.masses(j, gaps))
    starts, stops = side.spans(j, gaps)
    best, chosen = _choose(side, k, starts, stops)
    return total(best, side.weights[j]), gaps.compress(chosen)


def _choose(
    side: Side, k: np.ndarray, starts: np.ndarray, stops: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The best K in each of some spans that follow one another, and which entries attain it."""
    best = side.best.reduceat(k, starts)
    return best, k == np.repeat(best, stops - starts)


def _best_within(k: np.ndarray, starts: np.ndarray, stops: np.ndarray, upper: bool) -> np.ndarray:
    """Where the first best K lies in each of some spans that may overlap.

    Two windows whose width is a power of two cover any span, so long overlaps cost only log N.
    """
    better = np.greater if upper else np.less
    best = np.maximum if upper else np.minimum
    positions = starts.copy()
    width = 1
    waiting = np.flatnonzero(stops - starts > 1)
    offset = np.zeros(len(k), np.int32)  # how far into each window its best lies
    while len(waiting):
        left = starts[waiting]
        right = stops[waiting] - width
        window = np.where(better(k[right], k[left]), right, left)
        positions[waiting] = window + offset[window]  # final, unless the two windows leave a hole
        waiting = waiting.compress(right - left > width)
        later = better(k[width:], k[:-width])
        # This takes the later window's offset where it is better, and is faster than np.where.
        offset = offset[:-width] + later * (offset[width:] + width - offset[:-width])
        k = best(k[width:], k[:-width])
        width *= 2
    return positions


def total(best: np.ndarray, weights: np.ndarray | None) -> Count:
    """The weighted sum, as a Python number."""
    if weights is not None:
        best = best * weights
    count: Count = best.sum(keepdims=True).item()
    return count
