"""The trend statistic: pairs of observations that agree with the event, less those that do not.

An event is given as a ``relation``: a matrix with 1 where the row's group must be below the
column's, -1 where it must be above, and 0 elsewhere. Several events stack along a first axis.
"""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from npi_core.evidence.permutations import Margins, Ranked, Tables

_TOLERANCE = 0.1  # of the normal curve, for skewness, excess kurtosis and the size of a step


class Concordance:
    """The statistic for some events, summed over strata with van Elteren's weights."""

    def __init__(self, strata: Sequence[Ranked], relations: np.ndarray) -> None:
        self.strata, self.relations = strata, relations
        self.margins = [stratum.margins for stratum in strata]
        self._weights = [1 / (margins.total + 1) for margins in self.margins]
        self._signs = relations.reshape(len(relations), -1) / 2

    @cached_property
    def _variances(self) -> np.ndarray:
        """By stratum and event."""
        pairs = zip(self._weights, self.margins, strict=True)
        return np.array([w * w * daniels_variance(m, self.relations) for w, m in pairs])

    @cached_property
    def _spread(self) -> np.ndarray:
        return np.sqrt(self._variances.sum(axis=0))

    @cached_property
    def key(self) -> Hashable:
        """Equal for statistics that have the same distribution."""
        return self.relations.astype(np.int8).tobytes(), *(m.key for m in self.margins)

    @cached_property
    def observed(self) -> np.ndarray:
        pairs = zip(self._weights, self.strata, strict=True)
        return np.sum([w * balance(ranked) for w, ranked in pairs], axis=0).reshape(-1, 1)

    def sums(self, stratum: int, tables: Tables) -> np.ndarray:
        found = balances(self.margins[stratum], tables)
        return self._weights[stratum] * found.reshape(-1, found.shape[-1])

    def z(self, sums: np.ndarray) -> np.ndarray:
        return (self._signs / self._spread[:, np.newaxis]) @ sums

    def z_of_count(self, count: np.ndarray) -> np.ndarray:
        """For one event and one stratum, the z of the statistic's plain values."""
        return count * self._weights[0] / self._spread[0]

    def tail_bound(self, z: float) -> float:
        """A proved bound on the chance that the largest z gets this far. 1 for all but chains.

        Without ties a chain's statistic is sub-Gaussian with its own variance, which gives
        Chernoff's bound. With ties it is the mean over the ways to break them, so varies less.
        """
        chain = self.relations[0]
        if z <= 0 or np.count_nonzero(chain) < len(chain) * (len(chain) - 1):
            return 1.0
        pairs = zip(self._weights, self.margins, strict=True)
        untied = sum(w * w * daniels_variance(m.untied(), chain) for w, m in pairs)
        return len(self.relations) * float(np.exp(-((z * self._spread[0]) ** 2) / (2 * untied)))

    def normal_factor(self) -> np.ndarray:
        """Turns independent normal draws into the events' z, with their covariances."""
        first, second = np.triu_indices(self.relations.shape[1], 1)
        basis = np.zeros((len(first), *self.relations.shape[1:]))
        basis[np.arange(len(first)), first, second] = 1
        basis -= basis.transpose(0, 2, 1)
        covariance = sum(
            w * w * (daniels_variance(m, basis + basis[:, np.newaxis]) / 4)
            - w * w * (daniels_variance(m, basis - basis[:, np.newaxis]) / 4)
            for w, m in zip(self._weights, self.margins, strict=True)
        )
        return (
            self.relations[:, first, second]
            @ root(np.asarray(covariance))
            / self._spread[:, np.newaxis]
        )

    @cached_property
    def near_normal(self) -> bool:
        """Judged by the statistic's linear part, whose cumulants follow from the margins."""
        third = fourth = step = np.zeros(len(self.relations))
        for w, m, variance in zip(self._weights, self.margins, self._variances, strict=True):
            if len(m.ties) == 1:
                continue
            skew_a, tails_a = shape(m.sizes @ self.relations, m.sizes)
            skew_b, tails_b = shape(m.centred_ranks, m.ties)
            third = third + variance**1.5 * skew_a * skew_b / m.total**0.5
            fourth = fourth + variance**2 * (abs((tails_a - 3) * (tails_b - 3)) + 6) / m.total
            # What one swap between the two largest groups and the two commonest values changes.
            # Other values fill in the steps, the more so the more there are of them.
            commonest = np.partition(m.ties, -2)[-2:].sum() / m.total
            swap = np.sort(m.sizes)[-2:].sum() * commonest**3
            step = np.maximum(step, w * max(swap, 2))
        flaws = abs(third) / self._spread**3, fourth / self._spread**4, step / self._spread
        return bool(np.max(flaws) <= _TOLERANCE)


def balance(ranked: Ranked) -> np.ndarray:
    """For groups i and j, the pairs in which j's observation is the larger, less the reverse."""
    sizes, width = ranked.margins.sizes, len(ranked.margins.ties)
    found = np.zeros((len(sizes), len(sizes)))
    ends = np.cumsum(sizes)
    for i, end in enumerate(ends[:-1]):
        here = np.bincount(ranked.levels[end - sizes[i] : end], minlength=width)
        lead = 2 * np.cumsum(here) - here - sizes[i]
        found[i, i + 1 :] = np.add.reduceat(lead[ranked.levels[end:]], ends[i:-1] - end)
    return found - found.T


def balances(margins: Margins, tables: Tables) -> np.ndarray:
    """The same for a batch of tables, with the draws last."""
    counts, rest = tables.counts, margins.rest
    found = np.zeros((len(margins.sizes), len(margins.sizes), counts.shape[2]))
    for i, here in enumerate(counts[:-1]):
        lead = 2 * np.cumsum(here, axis=0) - here - margins.sizes[rest[i]]
        found[rest[i], rest[i + 1 :]] = np.einsum("cd,jcd->jd", lead, counts[i + 1 :])
    # A group's balances against all the others add up to its sum of centred ranks.
    rank_sums = np.einsum("cd,jcd->jd", margins.centred_ranks[tables.levels], counts)
    found[margins.largest, rest] = rank_sums - (found.sum(axis=0) - found.sum(axis=1))[rest]
    return found - found.transpose(1, 0, 2)


def daniels_variance(margins: Margins, relation: np.ndarray) -> np.ndarray:
    """The statistic's variance over all relabellings, ties included, for any weights on pairs."""
    n, sizes, ties = margins.total, margins.sizes.astype(float), margins.ties.astype(float)
    a, a_rows = sizes @ relation**2 @ sizes, (sizes @ relation) ** 2 @ sizes
    b, b_rows = ties @ (n - ties), ties @ margins.centred_ranks**2
    triples = (a_rows - a) * (b_rows - b) / (n * (n - 1) * max(n - 2, 1))
    return triples + a * b / (2 * n * (n - 1))


def shape(scores: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The skewness and kurtosis of scores that occur so many times each."""
    shares = counts / counts.sum()
    centred = scores - (scores @ shares)[..., np.newaxis]
    squares = centred * centred
    variance = squares @ shares
    return squares * centred @ shares / variance**1.5, squares * squares @ shares / variance**2


def root(covariance: np.ndarray) -> np.ndarray:
    """The symmetric square root, which unlike the eigenvectors is the same on every machine."""
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
