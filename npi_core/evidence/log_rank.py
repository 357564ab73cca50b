"""The log-rank trend statistic, for censored data."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from npi_core.evidence.concordance import root, shape
from npi_core.evidence.permutations import Ranked, Tables

# Simulation set these. The largest z of many orderings nears its limit more slowly than one z.
_MOST_SKEW, _MOST_TAILS = 0.06, 0.1
_FEWEST_SUBJECTS, _FEWEST_DEATHS, _FEWEST_DEATHS_TO_SELECT = 30, 15, 200


class LogRank:
    """Expected less observed deaths, scored by group, over their hypergeometric spread.

    Dividing each relabelling by its own spread keeps the test near its level when the groups
    are followed for different times.
    """

    def __init__(
        self, strata: Sequence[tuple[Ranked, np.ndarray]], relations: np.ndarray, peto: bool = False
    ) -> None:
        """Each stratum comes with its deaths at each level.

        With ``peto``, each death is weighted by its stratum's Kaplan-Meier estimate just before
        it, as with ``rho = 1`` in R's ``survdiff``.
        """
        self.name = "Peto-Peto" if peto else "log-rank"
        self.strata, self.relations = [ranked for ranked, _ in strata], relations
        self.margins = [ranked.margins for ranked in self.strata]
        self.deaths = [deaths for _, deaths in strata]
        self._scores = relations.sum(axis=1) / 2  # for a chain, 1 to q less their mean
        self._products = np.einsum("ki,kj->kij", self._scores, self._scores).reshape(
            len(relations), -1
        )
        self._curves = [_curves(ranked.margins.ties, deaths, peto) for ranked, deaths in strata]

    @cached_property
    def key(self) -> Hashable:
        """Equal for statistics that have the same distribution."""
        deaths = (deaths.tobytes() for deaths in self.deaths)
        margins = (margins.key for margins in self.margins)
        return self.name, self._scores.tobytes(), *deaths, *margins

    @cached_property
    def observed(self) -> np.ndarray:
        return np.sum([self.sums(s, ranked.table()) for s, ranked in enumerate(self.strata)], 0)

    def sums(self, stratum: int, tables: Tables) -> np.ndarray:
        """By draw, each group's expected less observed deaths, and then their covariances."""
        margins, counts = self.margins[stratum], tables.counts
        surplus, once, twice = (curve[tables.levels] for curve in self._curves[stratum])
        at_risk = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
        steps = np.diff(twice, axis=0, prepend=0)
        covariance = -np.einsum("icd,jcd->ijd", at_risk * steps, at_risk)
        covariance[np.diag_indices(len(counts))] += np.einsum("cd,jcd->jd", once, counts)
        # Over all the groups these sum to nothing, which gives the largest group's.
        restore = np.eye(len(margins.sizes))[:, margins.rest]
        restore[margins.largest] = -1
        covariance = restore @ np.tensordot(restore, covariance, 1)
        surpluses = restore @ np.einsum("cd,jcd->jd", surplus, counts)
        return np.vstack([surpluses, *covariance])

    def z(self, sums: np.ndarray) -> np.ndarray:
        q = self._scores.shape[1]
        variance = self._products @ sums[q:]
        variance[variance < 1e-10] = np.inf  # no death had two scores at risk
        return self._scores @ sums[:q] / np.sqrt(variance)

    def normal_factor(self) -> np.ndarray:
        """Turns independent normal draws into the events' z, with their covariances."""
        q = self._scores.shape[1]
        factor = self._scores @ root(self.observed[q:].reshape(q, q))
        return factor / np.maximum(np.linalg.norm(factor, axis=1, keepdims=True), 1e-5)

    @cached_property
    def near_normal(self) -> bool:
        """Judged as if each death drew its score from the groups at their full sizes."""
        second = third = fourth = np.zeros(len(self._scores))
        telling = 0
        for margins, deaths in zip(self.margins, self.deaths, strict=True):
            shares = margins.sizes / margins.total
            variance = self._scores**2 @ shares - (self._scores @ shares) ** 2
            skew, tails = shape(self._scores, margins.sizes)
            # Of deaths that are tied, those beyond the number of survivors tell nothing more.
            at_risk = np.cumsum(margins.ties[::-1])[::-1]
            told = np.minimum(deaths, at_risk - deaths).sum()
            telling += told
            second = second + told * variance
            third = third + told * variance**1.5 * skew
            fourth = fourth + told * variance**2 * tails
        return bool(
            telling >= (_FEWEST_DEATHS if len(self._scores) == 1 else _FEWEST_DEATHS_TO_SELECT)
            and sum(margins.total for margins in self.margins) >= _FEWEST_SUBJECTS
            and (abs(third) <= _MOST_SKEW * second**1.5).all()
            and (fourth <= _MOST_TAILS * second**2).all()
        )


def lifetimes(
    sizes: np.ndarray, times: np.ndarray, censored: np.ndarray
) -> tuple[Ranked, np.ndarray]:
    """Levels for the times of death and for the censorings between them, and the deaths at each."""
    deaths = np.bincount(times[~censored], minlength=times.max() + 1)
    merged = Ranked.of([2 * np.cumsum(deaths > 0)[times] + censored], sizes.tolist())
    return merged, np.bincount(merged.levels[~censored], minlength=len(merged.margins.ties))


def _curves(ties: np.ndarray, deaths: np.ndarray, peto: bool) -> list[np.ndarray]:
    """By level: a subject's expected less observed deaths, and its two terms of the variance."""
    at_risk = np.cumsum(ties[::-1])[::-1].astype(float)
    hazard = deaths / at_risk
    weights = np.ones(len(ties))
    if peto:
        weights[1:] = np.cumprod(1 - hazard[:-1])
    spread = weights**2 * hazard * (at_risk - deaths) / np.maximum(at_risk - 1, 1)
    surplus = np.cumsum(weights * hazard) - weights * (deaths > 0)
    return [surplus, np.cumsum(spread), np.cumsum(spread / at_risk)]
