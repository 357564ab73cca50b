"""Seeded simulations behind the pages on what NPI promises and on the exact method."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import log10
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betainc, ndtr, ndtri

from npi_core.evidence.vus import Share, share
from npi_core.inputs.events import read_event
from npi_core.markers.comparison import compare_markers
from npi_core.maths.events import Event
from npi_core.orderings import ordering, rank_orderings
from npi_core.results.wording import verdict

Rng = np.random.Generator

_CLAIMS = ("Chance is an unlikely explanation", "more than chance can explain")


def normal_groups(rng: Rng, sizes: Sequence[int], shift: float) -> list[np.ndarray]:
    """Normal samples of unit variance, each with a mean ``shift`` above the last."""
    return [rng.normal(j * shift, 1, n) for j, n in enumerate(sizes)]


def true_probability(q: int, shift: float) -> float:
    """The chance that draws from those q populations are in order, by numerical integration."""
    edges = np.linspace(-8, 8 + q * shift, 20_001)
    return _in_order([ndtr(edges - j * shift) for j in range(q)])


def faultless_ranking(q: int) -> float:
    """The chance that a cycle of a ranked set sample is in order, if no set is misranked."""
    edges = np.linspace(0, 1, 20_001)
    return _in_order([betainc(rank, q + 1 - rank, edges) for rank in range(1, q + 1)])


def _in_order(distributions: list[np.ndarray]) -> float:
    """Integrate over distribution functions that share a fine grid."""
    below = np.ones(len(distributions[0]) - 1)
    for distribution in distributions:
        weights = below * np.diff(distribution)
        below = np.cumsum(weights) - weights / 2
    return float(weights.sum())


def landings(draw: Callable[[tuple[int, int]], np.ndarray], n: int, trials: int) -> np.ndarray:
    """The share of trials in which observation n + 1 falls in each interval of the first n."""
    values = draw((trials, n + 1))
    return np.bincount((values[:, :-1] < values[:, -1:]).sum(axis=1), minlength=n + 1) / trials


def bootstrap_interval(rng: Rng, groups: list[np.ndarray], resamples: int = 400) -> np.ndarray:
    """The 95% percentile interval for the empirical value of three groups."""
    weights = [_resampled(rng, len(sample), resamples) for sample in groups]
    return np.quantile(_volumes(groups, weights), [0.025, 0.975])


def bootstrap_difference(*markers: Mapping[str, np.ndarray]) -> np.ndarray:
    """The same for one marker's value minus another's, with subjects in the same order in both."""
    rng = np.random.default_rng(1)
    weights = [_resampled(rng, len(sample), 2000) for sample in markers[0].values()]
    first, second = (_volumes(list(groups.values()), weights) for groups in markers)
    return np.quantile(first - second, [0.025, 0.975])


def _volumes(groups: list[np.ndarray], weights: list[np.ndarray]) -> np.ndarray:
    x, y, z = groups
    return ((weights[0] @ (x[:, None] < y)) * weights[1] * (weights[2] @ (z[:, None] > y))).sum(1)


def _resampled(rng: Rng, n: int, resamples: int) -> np.ndarray:
    """For each resample, the share of it that each of n observations makes up."""
    picks = rng.integers(n, size=(resamples, n)) + n * np.arange(resamples)[:, np.newaxis]
    return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape) / n


def repeated_studies(
    rng: Rng, sizes: Sequence[int], shift: float, trials: int, bootstrap: bool = True
) -> pd.DataFrame:
    """Averages over many three-group studies, with a row for each group size."""
    truth, rows = true_probability(3, shift), []
    for n in np.repeat(sizes, trials):
        groups = normal_groups(rng, [n] * 3, shift)
        result = ordering(groups)
        intervals: dict[str, Any] = {"": (result.lower, result.upper)}
        intervals["confidence_"] = result.confidence
        if bootstrap:
            intervals["bootstrap_"] = bootstrap_interval(rng, groups)
        row = {"n": n, "lower": result.lower, "upper": result.upper}
        for name, (low, high) in intervals.items():
            row |= {f"{name}width": high - low, f"{name}covers": low <= truth <= high}
        rows.append(row)
    return pd.DataFrame(rows).groupby("n").mean()


def false_alarms(rng: Rng, sizes: Sequence[int], trials: int, scores: bool = False) -> pd.DataFrame:
    """How often three alike groups seem to differ, with a row for each group size.

    Under "claimed", the printed answer says so. Under "misread", an NPI interval lies above 1/6,
    or for two markers above the other's. With ``scores`` the data lie on five points.
    """
    rows = []
    for n in np.repeat(sizes, trials):
        first, second = (_measured(rng.normal(size=(3, n)), scores, 0) for _ in range(2))
        comparison = compare_markers({"first": first, "second": second})
        one, best = comparison["first"].result, rank_orderings(first)[0]
        found = {
            "order": (verdict(one), one.lower > 1 / 6),
            "rank": (verdict(best), best.lower > 1 / 6),
            "compare": (str(comparison), bool(comparison.markers[0].beats)),
        }
        row: dict[tuple[str, str], bool] = {}
        for command, (text, misread) in found.items():
            row["claimed", command] = any(claim in " ".join(text.split()) for claim in _CLAIMS)
            row["misread", command] = misread
        rows.append(row)
    table = pd.DataFrame(rows, np.repeat(sizes, trials), pd.MultiIndex.from_tuples(rows[0]))
    return table.groupby(level=0).mean()


def coverage(
    rng: Rng,
    sizes: Sequence[int],
    means: Sequence[float],
    trials: int,
    scores: bool = False,
    event: str | None = None,
) -> float:
    """How often `confidence` holds the probability for normal populations, or their scores."""
    labels, middle = [f"X{j + 1}" for j in range(len(sizes))], float(np.mean(means))
    order = Event.from_pairs(read_event(event)[0]) if event else Event.chain(labels)

    def study(noise: Iterable[np.ndarray]) -> Share:
        shifted = (mean + x for mean, x in zip(means, noise, strict=True))
        return share([dict(zip(labels, _measured(shifted, scores, middle), strict=True))], order)

    # Evenly spaced quantiles stand for a whole population.
    truth = study([ndtri((np.arange(4000) + 0.5) / 4000)] * len(sizes)).value
    found = np.array([study(map(rng.standard_normal, sizes)).confidence for _ in range(trials)])
    return float(np.mean((found[:, 0] <= truth) & (truth <= found[:, 1])))


def _measured(groups: Iterable[np.ndarray], scores: bool, middle: float) -> list[np.ndarray]:
    """The values, or their scores on a five-point scale around ``middle``."""
    return [np.clip(np.round(x - middle), -2, 2) + 3 if scores else x for x in groups]


def shortfalls(rng: Rng, q: int, sizes: Sequence[int], shift: float, trials: int) -> pd.DataFrame:
    """The average share of the exact interval's width that A and B find, by group size."""
    rows = []
    for n in np.repeat(sizes, trials):
        result = ordering(normal_groups(rng, [n] * q, shift))
        a, b = result.algorithm_a, result.algorithm_b
        assert result.exact and a and b, "these sizes are past the work limit"
        exact, *widths = (i.upper_count - i.lower_count for i in (result, a, b))
        rows.append([n, *(width / exact for width in widths), widths[1] == exact])
    return pd.DataFrame(rows, columns=["n", "a", "b", "b_exact"]).groupby("n").mean()


def log_placements(groups: Sequence[np.ndarray]) -> float:
    """The base-10 logarithm of the paper's count of placements, for data without ties."""
    pooled, total = np.sort(np.concatenate(groups)), 0.0
    for sample in groups[1:-1]:
        ranks = np.searchsorted(pooled, np.sort(sample))
        total += sum(map(log10, np.diff(ranks, prepend=-1, append=len(pooled))))
    return total
