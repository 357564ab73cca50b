"""The number of strictly increasing tuples, and its mean and variance over all relabellings."""

from fractions import Fraction
from itertools import pairwise
from math import comb, factorial, perm, prod

import numpy as np

_MOST_WORK = 10**9
_CELLS_AT_ONCE = 2 * 10**6


def increasing_tuples(samples: list[np.ndarray]) -> int:
    """The exact count, from sorted samples."""
    dtype = np.int64 if prod(map(len, samples)) < 2**63 else object
    ending_here = np.ones(len(samples[0]), dtype)
    for previous, sample in pairwise(samples):
        running = np.concatenate([np.zeros(1, dtype), np.cumsum(ending_here)])
        ending_here = running[previous.searchsorted(sample)]
    return int(ending_here.sum())


def untied_moments(sizes: list[int]) -> tuple[Fraction, Fraction]:
    # Two tuples share some groups' observations and interleave freely between those. ways[k][i]
    # sums over the sets of i shared groups that end at group k; group q + 1 closes every set.
    q = len(sizes)
    ways = [[0] * (q + 2) for _ in range(q + 2)]
    ways[0][0] = 1
    for k in range(1, q + 2):
        for previous in range(k):
            free = sizes[previous : k - 1]
            weight = comb(2 * len(free), len(free)) * prod(n - 1 for n in free)
            for i in range(previous + 1):
                ways[k][i + 1] += ways[previous][i] * weight
    both = sum(Fraction(ways[q + 1][i + 1], factorial(2 * q - i)) for i in range(q + 1))
    mean = Fraction(prod(sizes), factorial(q))
    return mean, prod(sizes) * both - mean**2


def tied_moments(sizes: list[int], ties: np.ndarray) -> tuple[Fraction, Fraction] | None:
    """In doubles, given how many observations share each value; None if that is too costly."""
    q = len(sizes)
    total = sum(sizes)
    if q**3 * len(ties) > _MOST_WORK:
        return None
    pairs = np.zeros((q + 1, q + 1, q + 1))
    pairs[0, 0, 0] = 1
    for piece in np.array_split(ties, 1 + q * q * len(ties) // _CELLS_AT_ONCE):
        _extend(pairs, piece, sizes)
    unit = Fraction(total**q, factorial(q))
    mean = prod(sizes) * Fraction(pairs[0, q, 0]) * unit / perm(total, q)
    square = sum(
        Fraction(pairs[q, q, k]) * prod(sizes) ** 2 * unit**2 / total**k / perm(total, 2 * q - k)
        for k in range(max(2 * q - total, 0), q + 1)
    )
    variance = square - mean**2
    return mean, variance if variance > mean**2 / 10**12 else Fraction(0)


def _extend(pairs: np.ndarray, ties: np.ndarray, sizes: list[int]) -> None:
    """Take in more values.

    pairs[a, b, k], for a <= b, counts the pairs of rising tuples of lengths a and b that have k
    observations in common, each at the same place in both. It is weighted by the ways in which
    the groups can supply them, and by a! b! / N^(a + b - k) to stay in range.
    """
    q = len(sizes)
    total = sum(sizes)
    one = ties / total  # the ways to pick one observation with each value, scaled
    two = one * (ties - 1) / total  # and likewise to pick two
    previous: dict[int, np.ndarray] = {}
    for a in range(q + 1):
        below: dict[int, np.ndarray] = {}  # the pairs that lie wholly below each value
        apart = 1 - 1 / sizes[a - 1]  # the chance that two picks from group a differ
        for b in range(a, q + 1):
            gains = np.zeros((a + 1, len(ties)))
            if a:
                gains[:a] = apart * a * (previous[b] * one + b * previous[b - 1] * two)
            if b > a:
                gains += b * below[b - 1] * one
            elif a:
                gains[:a] += apart * a * previous[b] * one  # or the other tuple ends last
                gains[1:] += a * a * previous[a - 1] * one / sizes[a - 1]
            running = pairs[a, b, : a + 1, np.newaxis] + np.cumsum(gains, axis=1)
            below[b] = np.column_stack([pairs[a, b, : a + 1], running[:, :-1]])
            pairs[a, b, : a + 1] = running[:, -1]
        previous = below
