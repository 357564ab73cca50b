"""Before a long sweep of a chain, rule out gaps that lose to a neighbour whatever else happens.

A mass is worth L * R, the chains to its left times those to its right. Moving on to its next gap
gains (rise in L) * (new R) and loses (old L) * (fall in R). Letting the other masses range over
their own gaps bounds all four factors. This only saves time: the sweep is exact without it.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from npi_core.maths.budget import Budget
from npi_core.maths.pooled import Gaps, Masses, Side

FEW_CHOICES = 50  # per group; with fewer, the sweep is quicker than thinning

Options = tuple[Masses, np.ndarray]  # a group's gaps, and which interval holds each


def thin(side: Side, allowed: Gaps, budget: Budget) -> Gaps:
    """Fewer gaps for the middle groups, among which the best count can still be attained."""
    sizes = side.pool.sizes
    # L * R leaves one group out. Past 64 bits the arithmetic would cost about what it saves.
    if not side.event.is_chain or side.denominator // (min(sizes) + 1) >= 2**63:
        return allowed
    earlier = None
    while True:  # fewer gaps give tighter bounds, so repeat while a round removes a fifth
        choices = sum(len(gaps) - sizes[j] - 1 for j, gaps in allowed.items())
        if choices <= FEW_CHOICES * side.q or (earlier and 5 * choices > 4 * earlier):
            return allowed
        budget.spend(2 * (choices + sum(sizes)))
        allowed, earlier = _round(side, allowed), choices


def _round(side: Side, allowed: Gaps) -> Gaps:
    places = [side.masses(j, allowed[j]) if j in allowed else side.ends(j) for j in range(side.q)]
    options = [(p, side.observations(j).before(p)) for j, p in enumerate(places)]
    mirrored = [(p.mirrored(), interval[::-1]) for p, interval in reversed(options)]
    rights = [(ways[:, ::-1], fall[:, ::-1]) for ways, fall in _chains(mirrored)]
    thinned = {}
    for j, (left, rise) in enumerate(_chains(options), start=1):
        right, fall = rights[-j]
        least, most = rise * right - (left * fall)[::-1]  # the change in the count
        # Only one test is strict, so of two equally good gaps the first stays.
        move, stay = (least > 0, most <= 0) if side.upper else (most < 0, least >= 0)
        same_interval = np.diff(options[j][1]) == 0
        beaten = np.append(same_interval & move, False) | np.append(False, same_interval & stay)
        thinned[j] = allowed[j][~beaten]
    return thinned


def _chains(options: list[Options]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each middle group, L at each gap and its rise to the next, as rows (least, most)."""
    low = high = np.ones(len(options[0][1]), np.int64)
    for (masses, interval), (points, _) in pairwise(options[:-1]):
        first = np.append(True, np.diff(interval) != 0)
        last = np.roll(first, -1)
        least, most = np.append(0, np.cumsum(low[first])), np.append(0, np.cumsum(high[last]))
        # How many of the previous group's masses must, and may, lie to the left of each gap.
        must = Masses(masses.gaps[last], masses.slot).before(points)
        may = Masses(masses.gaps[first], masses.slot).before(points)
        low, high = least[must], most[may]
        rise = [np.maximum(low[1:] - least[may[:-1]], 0), high[1:] - most[must[:-1]]]
        yield np.stack([low[:-1], high[:-1]]), np.stack(rise)
