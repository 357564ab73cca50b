"""Search the gaps between distinct values for the cuts that classify subjects best.

``below[j][g]`` counts group j's observations below gap g. A class that holds k of its own scores
its lower probability: k, or k - 1 between two cuts, over n + 1. Among equal sums, the one with
more middle classes that hold some of their own wins, and then the lowest cuts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import lcm

import numpy as np

_running_best = np.maximum.accumulate


@dataclass(frozen=True)
class _Class:
    """Holding k of its own scores max(weight * k - charge, 0)."""

    below: np.ndarray
    weight: float
    charge: float

    def mirrored(self) -> "_Class":
        return _Class((self.below[-1] - self.below)[::-1], self.weight, self.charge)


@dataclass(frozen=True)
class Refits:
    """The cuts that are chosen when one observation of a group is left out.

    There is one entry for each of the group's distinct values.
    """

    counts: np.ndarray  # how many of the group's observations have the value
    gaps: np.ndarray  # by value and cut
    is_correct: np.ndarray  # whether those cuts classify the value correctly

    @property
    def correct_count(self) -> int:
        return int(self.counts[self.is_correct].sum())


def cut_values(values: np.ndarray) -> np.ndarray:
    """A cut for each gap of sorted distinct values: halfway, and half a step beyond the ends."""
    if len(values) == 1:
        cuts: np.ndarray = values + np.array([-0.5, 0.5]) * max(1, abs(values[0]))
        return cuts
    half_steps = values[1:] / 2 - values[:-1] / 2
    lowest = min(values[0] - half_steps[0], np.nextafter(values[0], -np.inf))
    highest = values[-1] + half_steps[-1]
    return np.concatenate([[lowest], _halfway(values[:-1], values[1:]), [highest]])


def _halfway(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    middle = low / 2 + high / 2
    return np.where((low <= middle) & (middle < high), middle, low)  # neighbouring doubles


def best_gaps(below: Sequence[np.ndarray]) -> tuple[list[int], list[tuple[int, int]]]:
    """Each cut's gap, and the first and last gap that it takes in any equally good set."""
    near = _nearly_best(below)
    classes, top = _classes([counts[near] for counts in below], [int(c[-1]) for c in below], 1)
    before, after = _optima(classes, top, [0] * (len(classes) - 1))
    gaps = []
    ranges = []
    gap = 0
    for j, one in enumerate(classes[:-1]):
        gain = np.maximum(one.weight * (one.below[gap:] - one.below[gap]) - one.charge, 0)
        gap += int(np.argmax(gain + after[j][gap:]))
        total = before[j + 1] + after[j]
        first, last = near[total == total.max()][[0, -1]].tolist()
        gaps.append(int(near[gap]))
        ranges.append((first, last))
    return gaps, ranges


def _nearly_best(below: Sequence[np.ndarray]) -> np.ndarray:
    """The outer gaps and those that doubles cannot rule out, since long integers are slow."""
    q = len(below)
    classes = []
    for j, counts in enumerate(below):
        weight = 1 / (counts[-1] + 1)
        charge = weight if 0 < j < q - 1 else 0
        classes.append(_Class(counts.astype(float), weight, charge))
    before, after = _optima(classes, q + 1, [0] * (q - 1))
    totals = (left + right for left, right in zip(before[1:], after, strict=False))
    near = np.any([total >= total.max() - 1e-9 for total in totals], axis=0)
    near[[0, -1]] = True
    return np.flatnonzero(near)


def leave_one_out(values: np.ndarray, below: Sequence[np.ndarray], j: int) -> Refits:
    """Choose the cuts again without each observation of group j in turn.

    Leaving one out changes only class j's score, so the best cuts on either side of it are found
    once. Each cut pays its gap as one digit below the score: that makes the lowest cuts win
    among equals, and lets them be read off the winning total.
    """
    q = len(below)
    base = len(values) + 1
    sizes = [int(counts[-1]) for counts in below]
    sizes[j] -= 1
    classes, top = _classes(below, sizes, base ** (q - 1))
    digits = [base**place for place in reversed(range(q - 1))]
    before, after = _optima(classes, top, digits)

    # The best total, if class j starts (opening) or ends (closing) at each gap.
    own = classes[j]
    opening = before[j] - own.weight * own.below
    closing = after[j] + own.weight * own.below
    opened = _running_best(opening)
    closed = _best_from(closing)
    counts = np.diff(below[j])
    t = np.flatnonzero(counts)  # value t lies between gaps t and t + 1
    both_below = _running_best(opened + closing)[t]
    both_above = _best_from(opening + closed)[t + 1]
    either_side = opened[t] + closed[t + 1] - own.weight
    with_own = np.maximum(np.maximum(both_below, both_above), either_side) - own.charge
    without_own = (_running_best(before[j]) + after[j]).max()
    paid = -np.maximum(with_own, without_own)
    gaps = np.column_stack([paid // digit % base for digit in digits]).astype(int)

    # A value that nobody shares goes with its subject, and the gaps on its two sides merge.
    is_alone = np.diff(np.sum(below, axis=0))[t] == 1
    last_gap_below = t - (is_alone & (values[t] <= _merged_cuts(values)[t]))
    cuts_below = (gaps <= last_gap_below[:, np.newaxis]).sum(axis=1)
    return Refits(counts[t], gaps, cuts_below == j)


def _merged_cuts(values: np.ndarray) -> np.ndarray:
    """For each value, the cut in the gap that its removal leaves."""
    if len(values) == 1:
        return values
    first = cut_values(values[1:3])[0]
    last = cut_values(values[-3:-1])[-1]
    return np.concatenate([[first], _halfway(values[:-2], values[2:]), [last]])


def _classes(below: Sequence[np.ndarray], sizes: list[int], unit: int) -> tuple[list[_Class], int]:
    """The classes, with exact scores in steps of ``unit``, and a number above any total."""
    q = len(below)
    whole = q * unit * lcm(*(n + 1 for n in sizes))
    top = (q + 1) * whole
    classes = []
    for j, (counts, n) in enumerate(zip(below, sizes, strict=True)):
        weight = whole // (n + 1)
        charge = weight - unit if 0 < j < q - 1 else 0  # the unit rewards holding any at all
        classes.append(_Class(counts.astype(np.int64 if top < 2**60 else object), weight, charge))
    return classes, top


def _optima(
    classes: list[_Class], top: int, tolls: list[int]
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """For each class, the best of those before it by its lower cut, and after it by its upper."""
    gaps = np.arange(len(classes[0].below)).astype(classes[0].below.dtype)
    before = _prefixes(classes, top, tolls, gaps)
    after = _prefixes([one.mirrored() for one in classes[::-1]], top, tolls[::-1], gaps[::-1])
    return before, [best[::-1] for best in after[::-1]]


def _prefixes(
    classes: list[_Class], top: int, tolls: list[int], gaps: np.ndarray
) -> list[np.ndarray]:
    best = [np.full_like(gaps, -top)]
    best[0][0] = 0  # the first class can start nowhere else
    for one, toll in zip(classes, tolls, strict=False):
        held = one.weight * one.below
        credited = _running_best(best[-1] - held) + held - one.charge
        best.append(np.maximum(credited, _running_best(best[-1])) - toll * gaps)
    return best


def _best_from(scores: np.ndarray) -> np.ndarray:
    return _running_best(scores[::-1])[::-1]
