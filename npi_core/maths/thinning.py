"""Before a long sweep of a chain, rule out gaps that can never be better than another.

A mass adds L * R, the ordered choices to its left times those to its right. Moving on to its
next gap gains (rise in L) * (new R) and loses (old L) * (fall in R). Letting the other masses range
over their own gaps bounds all four factors. This only saves time: the sweep is exact without it.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from npi_core.maths.budget import Budget
from npi_core.maths.sides import Choices, Masses, Side

FEW_CHOICES = 50  # per group; with fewer, the sweep is quicker than thinning

Allowed = dict[int, Choices]


def thin(side: Side, allowed: Allowed, budget: Budget) -> Allowed:
    """Fewer gaps for the middle groups, among which the best count can still be attained."""
    if not side.event.is_chain or side.denominator >= 2**1000:  # which would overflow a double
        return allowed
    # L * R leaves one group out. Past 64 bits, doubles with a margin stand in for integers.
    fits_integers = side.counted and side.denominator // (min(side.sizes) + 1) < 2**63
    margin = 0 if fits_integers else side.rounding
    earlier = None
    while True:  # fewer gaps give tighter bounds, so repeat while a round removes a fifth
        spare = sum(len(choices.gaps) - int(choices.mass[-1]) - 1 for choices in allowed.values())
        if spare <= FEW_CHOICES * side.q or (earlier and 5 * spare > 4 * earlier):
            return allowed
        # Where intervals overlap, a gap is often certain to be worse only than a distant one.
        farthest = 1
        for j, choices in allowed.items():
            if side.overlaps(j):
                farthest = max(farthest, int(np.bincount(choices.mass).max()) - 1)
        for power in reversed(range(farthest.bit_length())):
            budget.spend(2 * (spare + min(sum(side.sizes), 2 * side.q * side.pool.gap_count)))
            allowed = _round(side, allowed, 2**power, margin)
        earlier = spare


def _round(side: Side, allowed: Allowed, step: int, margin: float) -> Allowed:
    """Compare each of a mass's gaps with the one that is ``step`` further on."""
    groups = [allowed.get(j) or Choices.none(side.ends(j)) for j in range(side.q)]
    backwards = _ways(side, [choices.mirrored() for choices in groups[::-1]], step, margin)
    rights = [(ways[:, ::-1], fall[:, ::-1]) for ways, fall in backwards]
    thinned = {}
    for j, (left, rise) in enumerate(_ways(side, groups, step, margin), start=1):
        right, fall = rights[-j]
        least, most = rise * right - (left * fall)[::-1]  # the change in the count
        # Only one test is strict, so of two equally good gaps the first stays.
        if side.upper:
            move = least > 0
            stay = most <= 0
        else:
            move = most < 0
            stay = least >= 0
        mass = groups[j].mass
        same_mass = mass[step:] == mass[:-step]
        beaten = np.zeros(len(mass), bool)
        beaten[:-step] = same_mass & move
        beaten[step:] |= same_mass & stay
        kept = groups[j].only(~beaten)
        thinned[j] = _in_order(kept) if side.overlaps(j) else kept
    return thinned


def _ways(
    side: Side, groups: list[Choices], step: int, margin: float
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each middle group, L at each gap and its rise from there, as rows (least, most)."""
    low = np.ones(len(groups[0].gaps), float if margin else np.int64)
    high = low
    here = slice(-step)
    there = slice(step, None)
    for earlier, later in pairwise(groups[:-1]):
        least = _running_sum(low.compress(earlier.first), earlier.weights)
        most = _running_sum(high.compress(earlier.last), earlier.weights)
        # How many of the previous group's masses must, and may, lie to the left of each gap.
        points = Masses(later.gaps, 1 if side.ascending else -1)
        must = Masses(earlier.gaps.compress(earlier.last), 0, earlier.weights).before(points)
        may = Masses(earlier.gaps.compress(earlier.first), 0, earlier.weights).before(points)
        low = least.take(must)
        high = most.take(may)
        rise = np.stack([low[there] - least.take(may[here]), high[there] - most.take(must[here])])
        if margin:  # where no mass can lie between the two gaps, the rise is 0 without error
            error = margin * high[there] * (may[there] > must[here])
            rise[0] -= error
            rise[1] += error
        yield np.stack([low[here], high[here]]), np.maximum(rise, 0, out=rise)


def _running_sum(ways: np.ndarray, weights: np.ndarray | None) -> np.ndarray:
    if weights is not None:
        ways = ways * weights
    return np.append(0, np.cumsum(ways))


def _in_order(choices: Choices) -> Choices:
    """Drop the gaps that would put a mass out of its turn. The leftmost optimum uses none."""
    while True:
        earliest = np.maximum.accumulate(choices.gaps[choices.first])
        latest = np.minimum.accumulate(choices.gaps[choices.last][::-1])[::-1]
        kept = (earliest[choices.mass] <= choices.gaps) & (choices.gaps <= latest[choices.mass])
        if kept.all():
            return choices
        choices = choices.only(kept)
