"""Counts that need no search: the empirical count, the paper's bounds and perfect ordering."""

from collections.abc import Sequence
from math import prod

import numpy as np

from npi_core.maths.counting import Counter, Placed, merge_twins
from npi_core.maths.events import Event, Lattice
from npi_core.maths.pooled import Pool
from npi_core.maths.sides import Count, Masses, Side
from npi_core.maths.weights import Group


def at_data(side: Side) -> Placed:
    """Outer groups at their best ends, and middle groups at their observations."""
    placed = {}
    for j in range(side.q):
        if j in side.event.middle:
            placed[j] = Masses(side.pool.ranks[j], side.q)
        else:
            placed[j] = side.ends(j)
    return placed


def count_at_data(side: Side, lattice: Lattice) -> int:
    """One of the paper's two inner bounds. On the lower side it is also the empirical count."""
    placed = merge_twins(side.event, at_data(side), side.dtype)
    return int(Counter(lattice, placed, side.dtype).total())


def count_tallies(side: Side, lattice: Lattice, tallies: Sequence[np.ndarray]) -> int:
    """The ways to satisfy the event, given how many of each group are in each category."""
    gaps = np.arange(side.pool.gap_count)
    placed = {j: side.masses(j, gaps, tally) for j, tally in enumerate(tallies)}
    return int(Counter(lattice, merge_twins(side.event, placed, object), object).total())


def separated(side: Side, lattice: Lattice) -> int:
    """The smallest bound for a chain: the choices of intervals that lie wholly in order."""
    lefts = {j: side.left_ends(j) for j in range(side.q)}
    rights = {j: side.right_ends(j) for j in range(side.q)}
    return int(Counter(lattice, lefts, side.dtype, arrivals=rights).total())


def feasible(side: Side) -> int:
    """The largest bound for a chain: the choices of intervals that could be in order."""
    assert isinstance(side.pool, Pool)
    if side.feasible is None:
        # weight[g] counts the choices so far whose largest left end is in gap g. A new group
        # leaves each of them one interval that holds that end, and any that starts after it.
        weight: np.ndarray = np.zeros(side.pool.gap_count, side.dtype)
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
        early = np.flatnonzero(owner < half)
        late = np.flatnonzero(owner >= half)
        settled = _pass_on(weight[early], owner[early], start, half)
        weight[early] = settled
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


def best_lower(event: Event, groups: Sequence[Group]) -> Count:
    """The lower count for perfectly ordered data.

    A group loses its first interval if another must be below it, and its last if one must be above.
    """
    counted = all(group.counted for group in groups)
    kept: list[Count] = []
    for group, below, above in zip(groups, event.below, event.above, strict=True):
        start = 1 if below else 0
        stop = len(group.values) if above else len(group.values) + 1
        if counted:
            kept.append(stop - start)
        else:
            kept.append(min(float(group.shares[start:stop].sum()), 1.0))
    return prod(kept)


def outer_bound(side: Side, lattice: Lattice) -> Count:
    """A bound for any event, from letting each mass be at both ends of its range at once."""
    # An event that is not a chain can count a choice twice, and so exceed the denominator.
    dtype = object if side.counted and not side.event.is_chain else side.dtype
    firsts = merge_twins(side.event, {j: side.ends(j) for j in range(side.q)}, dtype)
    lasts = dict(firsts)
    for j in side.event.middle:
        gaps = side.candidates(j)
        starts, stops = side.spans(j, gaps)
        firsts[j] = side.placed(j, gaps[starts])
        lasts[j] = side.placed(j, gaps[stops - 1])
    if side.upper:
        return Counter(lattice, lasts, dtype, arrivals=firsts).total()
    return Counter(lattice, firsts, dtype, arrivals=lasts).total()


def pairwise_bound(side: Side) -> Count:
    """A loose bound that needs no lattice, from the event's comparisons one at a time."""
    two_groups = Lattice(steps=[(0b00, 0), (0b01, 1)], full=0b11)
    dtype = np.int64 if side.counted else float
    counts = []
    for j, k in np.ndindex(side.q, side.q):
        is_below = side.event.below[k] >> j & 1
        between = side.event.above[j] & side.event.below[k]
        if not is_below or between:
            continue
        if side.upper:
            placed = {0: side.left_ends(j), 1: side.right_ends(k)}
        else:
            placed = {0: side.right_ends(j), 1: side.left_ends(k)}
        count = Counter(two_groups, placed, dtype).total()
        if side.counted:  # the other groups may take any of their masses
            count *= side.denominator // ((side.sizes[j] + 1) * (side.sizes[k] + 1))
        counts.append(count)
    if side.upper:
        return min(counts)
    return side.denominator - sum(side.denominator - side.outwards(count) for count in counts)
