"""The rank statistic for trend: the pairs that agree with the event, less those that disagree."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from npi_core.evidence.exact_null import exact_distribution
from npi_core.evidence.permutations import Margins, Ranked, Tables
from npi_core.evidence.statistic import Distribution, Stratified, looks_normal, root, shape


class Concordance(Stratified):
    """The statistic for some events, summed over strata with van Elteren's weights."""

    def __init__(self, strata: Sequence[Ranked], relations: np.ndarray) -> None:
        super().__init__(strata, relations)
        self._weights = np.array([1 / (margins.total + 1) for margins in self.margins])
        self._signs = relations.reshape(len(relations), -1) / 2

    @cached_property
    def _variances(self) -> np.ndarray:
        """By stratum and event."""
        variances = [daniels_variance(margins, self.relations) for margins in self.margins]
        weighted: np.ndarray = self._weights[:, np.newaxis] ** 2 * variances
        return weighted

    @cached_property
    def _spread(self) -> np.ndarray:
        """Each event's standard deviation."""
        spread: np.ndarray = np.sqrt(self._variances.sum(axis=0))
        return spread

    def key(self) -> Hashable:
        return self.relations.astype(np.int8).tobytes(), *(margins.key for margins in self.margins)

    def observed(self) -> np.ndarray:
        total: np.ndarray = self._weights @ [_balance(ranked).ravel() for ranked in self.strata]
        return total[:, np.newaxis]

    def sums(self, stratum: int, tables: Tables) -> np.ndarray:
        balances = _balances(self.margins[stratum], tables)
        sums: np.ndarray = self._weights[stratum] * balances.reshape(-1, balances.shape[-1])
        return sums

    def z(self, sums: np.ndarray) -> np.ndarray:
        z: np.ndarray = (self._signs / self._spread[:, np.newaxis]) @ sums
        return z

    def by_recursion(self) -> Distribution | None:
        if len(self.margins) > 1:
            return None
        distribution = exact_distribution(self.margins[0], self.relations[0])
        if distribution is None:
            return None
        counts, chances = distribution
        return counts * self._weights[0] / self._spread[0], chances

    def tail_bound(self, z: float) -> float:
        """Chernoff's bound for chains, and 1 for other events.

        Without ties a chain's statistic is sub-Gaussian with its own variance. With ties it is
        the mean over the ways to break them, so it varies less.
        """
        relation = self.relations[0]
        is_chain = np.count_nonzero(relation) == len(relation) * (len(relation) - 1)
        if z <= 0 or not is_chain:
            return 1.0
        untied = [daniels_variance(margins.untied(), relation) for margins in self.margins]
        variance = self._weights**2 @ untied
        return len(self.relations) * float(np.exp(-((z * self._spread[0]) ** 2) / (2 * variance)))

    def normal_factor(self) -> np.ndarray:
        # Each event is a signed sum of the events that compare a single pair of groups.
        first, second = np.triu_indices(self.relations.shape[1], 1)
        pairs = np.zeros((len(first), *self.relations.shape[1:]))
        pairs[np.arange(len(first)), first, second] = 1
        pairs -= pairs.transpose(0, 2, 1)
        covariance = np.zeros((len(first), len(first)))
        for weight, margins in zip(self._weights, self.margins, strict=True):
            of_sums = daniels_variance(margins, pairs + pairs[:, np.newaxis])
            of_differences = daniels_variance(margins, pairs - pairs[:, np.newaxis])
            covariance += weight**2 * (of_sums - of_differences) / 4
        factor: np.ndarray = self.relations[:, first, second] @ root(covariance)
        factor /= self._spread[:, np.newaxis]
        return factor

    def is_near_normal(self) -> bool:
        """Judged by the statistic's linear part, whose cumulants follow from the margins."""
        third, fourth, step = np.zeros((3, len(self.relations)))
        strata = zip(self._weights, self.margins, self._variances, strict=True)
        for weight, margins, variance in strata:
            if len(margins.ties) == 1:
                continue
            group_skew, group_kurtosis = shape(margins.sizes @ self.relations, margins.sizes)
            rank_skew, rank_kurtosis = shape(margins.centred_ranks, margins.ties)
            excess = abs((group_kurtosis - 3) * (rank_kurtosis - 3)) + 6
            third += variance**1.5 * group_skew * rank_skew / margins.total**0.5
            fourth += variance**2 * excess / margins.total
            # What one swap between the two largest groups and the two commonest values changes.
            # Other values fill in the steps, the more so the more there are of them.
            commonest = np.sort(margins.ties)[-2:].sum() / margins.total
            swap = np.sort(margins.sizes)[-2:].sum() * commonest**3
            step = np.maximum(step, weight * max(swap, 2))
        return looks_normal(self._spread, third, fourth, step)


def _balance(ranked: Ranked) -> np.ndarray:
    """For groups i and j, the pairs in which j's observation is the larger, less the reverse."""
    sizes = ranked.margins.sizes
    width = len(ranked.margins.ties)
    balance = np.zeros((len(sizes), len(sizes)))
    ends = np.cumsum(sizes)
    for i, end in enumerate(ends[:-1]):
        here = np.bincount(ranked.levels[end - sizes[i] : end], minlength=width)
        lead = 2 * np.cumsum(here) - here - sizes[i]
        balance[i, i + 1 :] = np.add.reduceat(lead[ranked.levels[end:]], ends[i:-1] - end)
    return balance - balance.T


def _balances(margins: Margins, tables: Tables) -> np.ndarray:
    """The same for a batch of tables, with the draws last."""
    counts = tables.counts
    rest = margins.rest
    balances = np.zeros((len(margins.sizes), len(margins.sizes), counts.shape[2]))
    for i, here in enumerate(counts[:-1]):
        lead = 2 * np.cumsum(here, axis=0) - here - margins.sizes[rest[i]]
        balances[rest[i], rest[i + 1 :]] = np.einsum("cd,jcd->jd", lead, counts[i + 1 :])
    # A group's balances against all the others add up to its sum of centred ranks.
    rank_sums = np.einsum("cd,jcd->jd", margins.centred_ranks[tables.levels], counts)
    against_rest = balances.sum(axis=0) - balances.sum(axis=1)
    balances[margins.largest, rest] = rank_sums - against_rest[rest]
    return balances - balances.transpose(1, 0, 2)


def daniels_variance(margins: Margins, relation: np.ndarray) -> np.ndarray:
    """The statistic's variance over all relabellings, ties included, for any weights on pairs."""
    n = margins.total
    sizes = margins.sizes.astype(float)
    ties = margins.ties.astype(float)
    # Sums of squares of the scores for pairs of groups (a) and of values (b), and of their rows.
    a = sizes @ relation**2 @ sizes
    a_rows = (sizes @ relation) ** 2 @ sizes
    b = ties @ (n - ties)
    b_rows = ties @ margins.centred_ranks**2
    triples = (a_rows - a) * (b_rows - b) / (n * (n - 1) * max(n - 2, 1))
    variance: np.ndarray = triples + a * b / (2 * n * (n - 1))
    return variance
