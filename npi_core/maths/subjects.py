"""Repeated measures: which subjects certainly satisfy an event, and which possibly do.

A subject's record allows each of its values to lie in a range: a single point if the value was
observed, a half-line if it was censored, and anywhere if it is missing.
"""

from dataclasses import dataclass

import numpy as np

from npi_core.maths.events import Event


@dataclass(frozen=True, eq=False)
class Ranges:
    """The values that one group's record allows, with an entry for each subject."""

    low: np.ndarray
    high: np.ndarray
    excludes_low: np.ndarray  # a right-censored value is strictly above its limit
    excludes_high: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, signs: np.ndarray, bottom: float, top: float) -> "Ranges":
        """From values that are NaN where missing, on a scale from ``bottom`` to ``top``."""
        is_missing = np.isnan(values)
        low = np.where(is_missing | (signs < 0), bottom, values)
        high = np.where(is_missing | (signs > 0), top, values)
        return cls(low, high, excludes_low=signs > 0, excludes_high=signs < 0)


def certain(ranges: list[Ranges], event: Event) -> np.ndarray:
    """Whether all the values that a subject's record allows satisfy the event."""
    holds = np.ones(len(ranges[0].low), bool)
    for j, larger in enumerate(ranges):
        for i in directly_below(event, j):
            smaller = ranges[i]
            may_touch = event.weak | smaller.excludes_high | larger.excludes_low
            holds &= (smaller.high < larger.low) | ((smaller.high == larger.low) & may_touch)
    return holds


def possible(ranges: list[Ranges], event: Event, ties_allowed: bool, step: int) -> np.ndarray:
    """Whether some values that a subject's record allows satisfy all the comparisons at once.

    Each group in turn takes the least value that it can. ``step`` is the least possible increase:
    1 for categories that are numbered consecutively, and 0 for measurements.
    """
    holds = np.ones(len(ranges[0].low), bool)
    least: list[np.ndarray] = []
    must_exceed: list[np.ndarray] = []  # whether that least value is itself ruled out
    for j, own in enumerate(ranges):
        floor = own.low
        is_open = own.excludes_low
        for i in directly_below(event, j):
            if ties_allowed:
                bound, bound_is_open = least[i], must_exceed[i]
            else:
                bound, bound_is_open = least[i] + step, np.full(len(floor), step == 0)
            is_open = (is_open & (floor >= bound)) | (bound_is_open & (bound >= floor))
            floor = np.maximum(floor, bound)
        holds &= (floor < own.high) | ((floor == own.high) & ~is_open & ~own.excludes_high)
        least.append(floor)
        must_exceed.append(is_open)
    return holds


def directly_below(event: Event, j: int) -> list[int]:
    """The groups directly below group j. The other comparisons follow from these."""
    below = event.below[j]
    return [i for i in range(j) if below >> i & 1 and not event.above[i] & below]
