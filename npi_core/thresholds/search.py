"""Search the gaps between distinct values for the cuts that class subjects best.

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


def cut_values(values: np.ndarray) -> np.ndarray:
    """A cut for each gap of sorted distinct values: halfway, and half a step beyond the ends."""
    if len(values) == 1:
        return values + np.array([-0.5, 0.5]) * max(1, abs(values[0]))
    first, last = (values[1:] / 2 - values[:-1] / 2)[[0, -1]]
    least = min(values[0] - first, np.nextafter(values[0], -np.inf))
    return np.concatenate([[least], _halfway(values[:-1], values[1:]), [values[-1] + last]])


def _halfway(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    middle = low / 2 + high / 2
    return np.where((low <= middle) & (middle < high), middle, low)  # neighbouring doubles


def best_gaps(below: Sequence[np.ndarray]) -> tuple[list[int], list[tuple[int, int]]]:
    """Each cut's gap, and the first and last gap that it takes in any equally good set."""
    near = _nearly_best(below)
    classes, top = _classes([counts[near] for counts in below], [int(c[-1]) for c in below], 1)
    before, after = _optima(classes, top, [0] * (len(classes) - 1))
    gaps, ranges, gap = [], [], 0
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
    q, classes = len(below), []
    for j, counts in enumerate(below):
        weight = 1 / (counts[-1] + 1)
        classes.append(_Class(counts.astype(float), weight, weight * (0 < j < q - 1)))
    before, after = _optima(classes, q + 1, [0] * (q - 1))
    totals = (left + right for left, right in zip(before[1:], after, strict=False))
    near = np.any([total >= total.max() - 1e-9 for total in totals], axis=0)
    near[[0, -1]] = True
    return np.flatnonzero(near)


def left_out_right(values: np.ndarray, below: Sequence[np.ndarray], j: int) -> int:
    """How many of group j are classed rightly by the cuts that the others would have given.

    Leaving one out changes only class j's score, so the best cuts on either side of it are found
    once. Each cut pays its gap as one digit below the score: that makes the lowest cuts win
    among equals, and lets them be read off the winning total.
    """
    q, base = len(below), len(values) + 1
    sizes = [int(counts[-1]) - (k == j) for k, counts in enumerate(below)]
    classes, top = _classes(below, sizes, base ** (q - 1))
    digits = [base**place for place in range(q - 1)][::-1]
    before, after = _optima(classes, top, digits)
    left, right, one = before[j], after[j], classes[j]
    opening, closing = left - one.weight * one.below, right + one.weight * one.below
    opened, closed = _running_best(opening), _best_from(closing)
    own = np.diff(below[j])
    t = np.flatnonzero(own)  # value t lies between gaps t and t + 1
    both_below = _running_best(opened + closing)[t]
    both_above = _best_from(opening + closed)[t + 1]
    either_side = opened[t] + closed[t + 1] - one.weight
    total = np.maximum(np.maximum(both_below, both_above), either_side) - one.charge
    paid = -np.maximum(total, (_running_best(left) + right).max())

    # A value that nobody shares goes with its subject, and the gaps on its two sides merge.
    alone = np.diff(np.sum(below, axis=0))[t] == 1
    last_below = t - (alone & (values[t] <= _merged_cuts(values)[t]))
    rightly = np.ones(len(t), bool)
    if j > 0:
        rightly &= paid // digits[j - 1] % base <= last_below
    if j < q - 1:
        rightly &= paid // digits[j] % base > last_below
    return int(own[t][rightly].sum())


def _merged_cuts(values: np.ndarray) -> np.ndarray:
    """For each value, the cut in the gap that its removal leaves."""
    if len(values) == 1:
        return values
    first, last = cut_values(values[1:3])[0], cut_values(values[-3:-1])[-1]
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
    found = [np.full_like(gaps, -top)]
    found[0][0] = 0  # the first class can start nowhere else
    for one, toll in zip(classes, tolls, strict=False):
        held = one.weight * one.below
        credited = _running_best(found[-1] - held) + held - one.charge
        found.append(np.maximum(credited, _running_best(found[-1])) - toll * gaps)
    return found


def _best_from(scores: np.ndarray) -> np.ndarray:
    return _running_best(scores[::-1])[::-1]
