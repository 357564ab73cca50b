"""The pooled order of the data, which is all that any count depends on."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from npi_core.maths.weights import ABOVE, BELOW, OBSERVED, Group


class Pool:
    """Measurements merged into one order. Gap g lies just left of value g."""

    def __init__(self, groups: Sequence[Group], ties_ascend: bool) -> None:
        self.members = groups
        q = len(groups)
        # A stable sort settles ties by the order in which the groups are joined.
        joined = range(q) if ties_ascend else range(q)[::-1]
        censored = any(group.status is not None for group in groups)
        # "Below x" comes before any observed x, and "above x" after it.
        statuses = (BELOW, OBSERVED, ABOVE) if censored else (OBSERVED,)
        parts = [_with_status(groups[j], status) for status in statuses for j in joined]
        values = np.concatenate(parts)
        lengths = [len(part) for part in parts]
        order = np.argsort(values, kind="stable")
        labels = np.array(list(joined) * len(statuses), np.min_scalar_type(-q - 1))
        self.values = values.take(order)
        self.gap_count = len(values) + 1
        self.groups = labels.repeat(lengths).take(order)
        self.ranks = [np.flatnonzero(self.groups == j) for j in range(q)]
        self.status = None
        if censored:
            self.status = np.array(statuses, np.int8).repeat(q).repeat(lengths).take(order)

    def edges(self) -> np.ndarray:
        return np.concatenate([[-np.inf], self.values.astype(float), [np.inf]])

    def first_gaps(self, j: int) -> np.ndarray:
        """The first gap that is open to each of group j's masses."""
        gaps = np.concatenate([[0], self.ranks[j] + 1])
        ends = self.members[j].ends
        return gaps.take(ends[0]) if ends else gaps

    def last_gaps(self, j: int) -> np.ndarray:
        gaps = np.concatenate([self.ranks[j], [len(self.groups)]])
        ends = self.members[j].ends
        return gaps.take(ends[1] - 1) if ends else gaps

    def reach(self, upper: bool) -> tuple[np.ndarray, np.ndarray]:
        """For each gap, the first and last group that could need it.

        For the upper, a mass never loses by sliding left past an observation of a later group,
        or right past one of an earlier group. So group j needs only the gaps with a group <= j
        on their left and one >= j on their right. The lower is the mirror image.
        """
        top = len(self.members) - 1
        groups = self.groups if upper else top - self.groups
        first = np.concatenate([np.array([0], groups.dtype), groups])
        last = np.concatenate([groups, np.array([top], groups.dtype)])
        if self.status is not None:
            first, last = _past_censored(first, last, self.status, top)
        if upper:
            return first, last
        return top - last, top - first

    @cached_property
    def tied(self) -> int:
        """How many distinct values are observed in more than one group."""
        same = self.values[1:] == self.values[:-1]
        if self.status is not None:
            same &= (self.status[1:] == OBSERVED) & (self.status[:-1] == OBSERVED)
        shared = self.values[1:].compress(same & (self.groups[1:] != self.groups[:-1]))
        if len(shared) == 0:
            return 0
        return 1 + int(np.count_nonzero(shared[1:] != shared[:-1]))


def _with_status(group: Group, status: int) -> np.ndarray:
    if group.status is None:
        return group.values if status == OBSERVED else group.values[:0]
    return group.values.compress(group.status == status)


def _past_censored(
    first: np.ndarray, last: np.ndarray, status: np.ndarray, top: int
) -> tuple[np.ndarray, np.ndarray]:
    """The reach when some values only start intervals, or only end them.

    All masses can slide past such a value together. So only a gap between a start and an end is
    needed, and a mass that leaves it must pass every value up to the next such gap.
    """
    starts = np.append(True, status != BELOW)
    ends = np.append(status != ABOVE, True)
    needed = np.flatnonzero(starts & ends)
    least = np.minimum.reduceat(
        np.where(starts, first, top)[: needed[-1] + 1], np.append(0, needed[:-1] + 1)
    )
    most = np.maximum.reduceat(np.where(ends, last, 0), needed)
    most[:-1] = np.maximum(most[:-1], least[1:] - 1)  # a mass that may slide either way goes left
    first = np.full_like(first, top)
    last = np.zeros_like(last)
    first[needed] = least
    last[needed] = most
    return first, last


class Scale:
    """Categories in place of a pool. Gap g is category g, and masses that share it are tied."""

    def __init__(self, groups: Sequence[Group], levels: np.ndarray) -> None:
        self.members = groups
        self.values = levels
        self.gap_count = len(levels)
        # For each group, how many of its values lie in each category or a lower one.
        self.running = [np.searchsorted(group.values, levels, "right") for group in groups]
        self.tallies = np.diff(self.running, prepend=0)
        self.tied = int(np.count_nonzero(np.count_nonzero(self.tallies, axis=0) > 1))

    @cached_property
    def ranks(self) -> list[np.ndarray]:
        return [np.arange(self.gap_count).repeat(tally) for tally in self.tallies]

    def edges(self) -> np.ndarray:
        return self.values.astype(float)

    def first_gaps(self, j: int) -> np.ndarray:
        return self._holding(j, 0)

    def last_gaps(self, j: int) -> np.ndarray:
        return self._holding(j, 1)

    def _holding(self, j: int, end: int) -> np.ndarray:
        ends = self.members[j].ends
        assert ends
        return np.searchsorted(self.running[j][:-1], ends[end])

    def reach(self, upper: bool) -> tuple[np.ndarray, np.ndarray]:
        """Any group may need any category."""
        return np.zeros(self.gap_count, int), np.full(self.gap_count, len(self.members) - 1)
