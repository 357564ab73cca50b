"""What a test statistic must provide for its null distribution to be found.

An event is given as a ``relation``: a matrix with 1 where the row's group must be below the
column's, -1 where it must be above, and 0 elsewhere. Several events stack along a first axis.
A statistic is computed in two steps: ``sums`` that add up over strata or subjects, with one
column for each relabelling, and from those a standardised value ``z`` for each event.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from math import log

import numpy as np

from npi_core.evidence.permutations import Ranked, Tables, batches

Distribution = tuple[np.ndarray, np.ndarray]  # values, and their probabilities

_MOST_LISTED = 2 * 10**6  # cells of all the tables together
_NORMAL_TOLERANCE = 0.1


class Statistic(ABC):
    """A statistic for one event or several, and the relabellings of its data."""

    relations: np.ndarray
    size: int  # the number of observations
    is_constant: bool  # whether every relabelling gives the same data
    family = "trend test"

    @abstractmethod
    def observed(self) -> np.ndarray:
        """The sums for the data as they are labelled."""

    @abstractmethod
    def z(self, sums: np.ndarray) -> np.ndarray:
        """The standardised statistic, by event and relabelling."""

    @abstractmethod
    def is_near_normal(self) -> bool:
        """Whether the normal approximation can be trusted."""

    @abstractmethod
    def normal_factor(self) -> np.ndarray:
        """The matrix that turns independent normal draws into the events' z."""

    @abstractmethod
    def cost(self) -> int:
        """The work of one random relabelling, in cells."""

    @abstractmethod
    def relabelled(self, rng: np.random.Generator, draws: int) -> Iterator[np.ndarray]:
        """The sums for this many random relabellings, in batches."""

    def key(self) -> Hashable:
        """Equal for statistics that have the same null distribution, or None if not known."""
        return None

    def by_recursion(self) -> Distribution | None:
        """The exact null distribution of z for a single event, if it is affordable."""
        return None

    def listed(self) -> Distribution | None:
        """The sums for every relabelling, if there are few enough."""
        return None

    def tail_bound(self, z: float) -> float:
        """A proved upper bound on the probability that the largest z reaches this value."""
        return 1.0


class Stratified(Statistic):
    """A statistic of independent groups, whose observations are relabelled within strata."""

    def __init__(self, strata: Sequence[Ranked], relations: np.ndarray) -> None:
        self.strata = strata
        self.relations = relations
        self.margins = [stratum.margins for stratum in strata]
        self.size = sum(margins.total for margins in self.margins)
        self.is_constant = all(len(margins.ties) == 1 for margins in self.margins)

    @abstractmethod
    def sums(self, stratum: int, tables: Tables) -> np.ndarray:
        """One stratum's part of the sums, for each of these tables."""

    def cost(self) -> int:
        return sum(margins.cost for margins in self.margins)

    def relabelled(self, rng: np.random.Generator, draws: int) -> Iterator[np.ndarray]:
        for batch in batches(draws, max(margins.cost for margins in self.margins)):
            total = np.zeros(1)
            for stratum, margins in enumerate(self.margins):
                total = total + self.sums(stratum, margins.random(rng, batch))
            yield total

    def listed(self) -> Distribution | None:
        cells = sum(len(margins.sizes) * len(margins.ties) for margins in self.margins)
        if cells**2 > _MOST_LISTED:
            return None
        most_tables = _MOST_LISTED / (cells + len(self.relations) / 20)
        if sum(margins.log_tables() for margins in self.margins) > log(most_tables):
            return None
        sums = np.zeros((1, 1))
        chances = np.ones(1)
        for stratum, margins in enumerate(self.margins):
            tables, own_chances = margins.every()
            combined = sums[:, :, np.newaxis] + self.sums(stratum, tables)[:, np.newaxis]
            sums = combined.reshape(len(combined), -1)
            chances = np.outer(chances, own_chances).ravel()
        return sums, chances


def looks_normal(
    spread: np.ndarray, third: np.ndarray, fourth: np.ndarray, step: np.ndarray
) -> bool:
    """Whether the skewness, the excess kurtosis and the step between values are all small.

    ``third`` and ``fourth`` are cumulants, and ``spread`` is the standard deviation.
    """
    departures = abs(third) / spread**3, fourth / spread**4, step / spread
    return bool(np.max(departures) <= _NORMAL_TOLERANCE)


def shape(scores: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The skewness and kurtosis of scores that occur so many times each."""
    shares = counts / counts.sum()
    centred = scores - (scores @ shares)[..., np.newaxis]
    squares = centred * centred
    variance = squares @ shares
    skewness = (squares * centred) @ shares / variance**1.5
    kurtosis = (squares * squares) @ shares / variance**2
    return skewness, kurtosis


def root(covariance: np.ndarray) -> np.ndarray:
    """The symmetric square root, which unlike the eigenvectors is the same on every machine."""
    values, vectors = np.linalg.eigh(covariance)
    symmetric: np.ndarray = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return symmetric
