"""Counts that need no search: the empirical count, the paper's bounds and perfect ordering."""

from collections.abc import Sequence
from math import prod

import numpy as np

from npi_core.maths.counting import Counter, Placed, merge_twins
from npi_core.maths.events import Event, Lattice
from npi_core.maths.pooled import Side


def at_data(side: Side) -> Placed:
    """Outer groups at their best ends, and middle groups at their observations."""
    middle = side.event.middle
    return {j: side.observations(j) if j in middle else side.ends(j) for j in range(side.q)}


def count_at_data(side: Side, lattice: Lattice) -> int:
    """The paper's two inner bounds. On the lower side it is also the empirical count."""
    return Counter(lattice, merge_twins(side.event, at_data(side), side.dtype), side.dtype).total()


def separated(side: Side, lattice: Lattice) -> int:
    """The lower's lower bound for a chain: choices of intervals that are wholly in order."""
    lefts = {j: side.left_ends(j) for j in range(side.q)}
    rights = {j: side.right_ends(j) for j in range(side.q)}
    return Counter(lattice, lefts, side.dtype, arrivals=rights).total()


def feasible(side: Side) -> int:
    """The upper's upper bound for a chain: choices of intervals that could be in order."""
    if side.feasible is None:
        # weight[g] counts the choices so far whose largest left end is in gap g. A new group
        # leaves each of them one interval that holds that end, and any that starts after it.
        weight: np.ndarray = np.zeros(len(side.pool.groups) + 1, side.dtype)
        weight[side.left_ends(0).gaps] = 1
        if side.q <= 4:
            for ranks in side.pool.ranks[1:]:
                weight[ranks + 1] = np.cumsum(weight)[ranks]
        else:
            _pass_on(weight, np.insert(side.pool.groups, 0, 0), 0, side.q)
        side.feasible = int(weight.sum())
    return side.feasible


def _pass_on(weight: np.ndarray, owner: np.ndarray, start: int, stop: int) -> np.ndarray:
    """The loop in ``feasible``, by halves of the groups: N log q additions in place of N q."""
    if stop - start > 1:
        half = (start + stop) // 2
        early, late = np.flatnonzero(owner < half), np.flatnonzero(owner >= half)
        weight[early] = settled = _pass_on(weight[early], owner[early], start, half)
        to_left = np.append(0, np.cumsum(settled))[late - np.arange(len(late))]
        weight[late] = _pass_on(weight[late] + to_left, owner[late], half, stop)
    return weight


def perfect_bounds(sizes: Sequence[int]) -> tuple[int, int, int, int]:
    """The four bounds when each group lies wholly below the next."""
    first, *middle, last = sizes
    return (
        first * last * prod(n - 1 for n in middle),
        prod(sizes),
        (first + 1) * (last + 1) * prod(middle),
        prod(n + 1 for n in sizes),
    )


def best_lower(event: Event, sizes: Sequence[int]) -> int:
    """The lower count for perfectly ordered data: an outer interval is lost per compared side."""
    roles = zip(sizes, event.below, event.above, strict=True)
    return prod(n + 1 - bool(below) - bool(above) for n, below, above in roles)


def outer_bound(side: Side, lattice: Lattice) -> int:
    """A bound for any event, from letting each mass be at both ends of its range at once."""
    dtype = side.dtype if side.event.is_chain else object  # other events can count twice
    firsts = merge_twins(side.event, {j: side.ends(j) for j in range(side.q)}, dtype)
    lasts = dict(firsts)
    for j in side.event.middle:
        gaps = side.candidates(j)
        starts = side.starts(j, gaps)
        firsts[j] = side.masses(j, gaps[starts])
        lasts[j] = side.masses(j, gaps[np.append(starts[1:], len(gaps)) - 1])
    placed, arrivals = (lasts, firsts) if side.upper else (firsts, lasts)
    return min(Counter(lattice, placed, dtype, arrivals).total(), side.denominator)


def pairwise_bound(side: Side) -> int:
    """A loose bound that needs no lattice, from the event's comparisons one at a time."""
    event, sizes, counts = side.event, side.pool.sizes, []
    for j, k in np.ndindex(side.q, side.q):
        if event.below[k] >> j & 1 and not event.above[j] & event.below[k]:
            low, high = side.left_ends, side.right_ends
            smaller, larger = (low(j), high(k)) if side.upper else (high(j), low(k))
            others = side.denominator // ((sizes[j] + 1) * (sizes[k] + 1))
            counts.append(int(smaller.before(larger).sum()) * others)
    if side.upper:
        return min(counts)
    return max(0, side.denominator - sum(side.denominator - count for count in counts))
