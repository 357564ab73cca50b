"""The classical tests that the paper sets beside NPI."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt
from typing import Any

import numpy as np

from npi_core.errors import InputError
from npi_core.evidence.concordance import daniels_variance
from npi_core.evidence.null import SMALLEST_P, normal_tail
from npi_core.evidence.permutations import Margins, Ranked, batches, dealt, is_censored
from npi_core.evidence.terpstra_magel import tied_moments, untied_moments
from npi_core.inputs.options import DATA, Options, takes
from npi_core.inputs.samples import prepared, values_of
from npi_core.orderings import gathered, ordering
from npi_core.progress import progress

Moments = tuple[Fraction, Fraction]  # a mean and a variance

MOST_GROUPS = 100
_HUGE = Fraction(10**300)  # still a double
_CORRECTED = "Large-sample p-values are corrected for ties, except for plain Jonckheere-Terpstra."
_NAMES = {
    "kw": "Kruskal-Wallis",
    "jt": "Jonckheere-Terpstra",
    "jt_ties": "JT, tie-corrected",
    "mjt": "Modified JT",
    "tm": "Terpstra-Magel",
}


@dataclass(frozen=True)
class TestResult:
    """One classical test.

    Attributes
    ----------
    name : str
    statistic : int or float
    p : float or None
        The large-sample approximation, corrected for ties in all tests but "jt".
    permutation_p : float or None
        A Monte Carlo estimate.
    remark : str
        A sentence on what ties did to ``p``, or on why it is None.
    paper_p : float or None
        The large-sample p-value as the paper finds it: only Kruskal-Wallis allows for ties.
    """

    __test__ = False  # pytest would collect it by its name

    name: str
    statistic: int | float
    p: float | None
    permutation_p: float | None
    remark: str = ""
    paper_p: float | None = None


@takes(*DATA)
def classical_tests(
    groups: Any,
    *,
    permutations: int = 9999,
    seed: int = 0,
    order: Sequence[Hashable] | None = None,
    **options: Any,
) -> dict[str, TestResult]:
    """Test "all groups alike". All but Kruskal-Wallis are one-sided, for an increasing trend.

    Parameters
    ----------
    groups, order
        As for `ordering`.
    permutations : int
        Random relabellings behind each permutation p-value; 0 skips them.
    seed : int
        Seeds the relabellings.

    Returns
    -------
    dict
        Results under the keys "kw", "jt", "jt_ties", "mjt" and "tm".

    Examples
    --------
    >>> classical_tests([[1, 2, 5], [3, 6, 7], [4, 8, 9]])["jt"].statistic
    23
    """
    from scipy.stats import kruskal  # slow to import, and needed nowhere else

    samples = gathered(groups, Options.of(options | {"order": order})).groups
    if len(samples) > MOST_GROUPS:
        raise InputError(f"The classical tests take up to {MOST_GROUPS} groups. Choose fewer.")
    for name, number in (("permutations", permutations), ("seed", seed)):
        if not isinstance(number, int | np.integer) or number < 0:
            raise InputError(f"{name} must be a whole number from 0 up, not {number!r}.")
    if limited := [label for label, sample in samples.items() if is_censored(sample)]:
        raise InputError(
            f"The classical tests need every value, and group {limited[0]!r} has some that are "
            "only limits.",
            "The p-value for alike groups in the answer itself allows for them.",
        )
    ranked = Ranked.of([values_of(sample) for sample in prepared(list(samples.values()))])
    margins, by_group = ranked.margins, ranked.by_group()
    sizes, width = margins.sizes.tolist(), len(margins.ties)
    columns = (np.bincount(levels, minlength=width)[:, np.newaxis] for levels in by_group)
    observed = _statistics(columns, margins)
    permuted = _permute(ranked, observed, int(permutations), seed)

    def result(key: str, value: Fraction, paper: Moments, p: float | None, why: str) -> TestResult:
        shown = int(value) if value.denominator == 1 else float(value)
        estimate = permuted.get(key.removesuffix("_ties"))
        return TestResult(_NAMES[key], shown, p, estimate, why, _normal(value, *paper))

    h, kw_p = map(float, kruskal(*by_group) if width > 1 else (0, 1))
    jt, mjt = (Fraction(int(observed[key][0]), 2) for key in ("jt", "mjt"))
    tm = Fraction(ordering(by_group, work_limit=0).empirical_count or 0)
    steps = np.arange(len(sizes)) - np.arange(len(sizes))[:, np.newaxis]
    untied, tied = margins.untied(), width < margins.total
    plain_jt, plain_tm = _pair_moments(untied, np.sign(steps)), untied_moments(sizes)
    jt_p, mjt_p = (
        _normal(value, *_pair_moments(margins, weights))
        for value, weights in ((jt, np.sign(steps)), (mjt, steps))
    )
    mjt_remark = _CORRECTED * tied
    tm_p, tm_remark = _tied_tm(tm, margins) if tied else (_normal(tm, *plain_tm), "")
    return {
        "kw": TestResult(_NAMES["kw"], h, kw_p, permuted.get("kw"), paper_p=kw_p),
        "jt": result("jt", jt, plain_jt, _normal(jt, *plain_jt), ""),
        "jt_ties": result("jt_ties", jt, plain_jt, jt_p, ""),
        "mjt": result("mjt", mjt, _pair_moments(untied, steps), mjt_p, mjt_remark),
        "tm": result("tm", tm, plain_tm, tm_p, tm_remark),
    }


def affordable_permutations(sizes: Sequence[int]) -> int:
    """9,999 draws, or as many as take a few seconds: none, if that would be under 99."""
    return next((n for n in (9999, 999, 99) if n * sum(sizes) * len(sizes) <= 10**8), 0)


def _statistics(counts: Iterable[np.ndarray], margins: Margins) -> dict[str, Any]:
    """From each group's counts by level and draw, values that rise with the four statistics."""
    earlier = weighted = np.zeros(1, np.int64)
    chains = np.ones(1)
    found: dict[str, Any] = {"kw": 0, "jt": 0, "mjt": 0}
    for here, n in zip(counts, margins.sizes, strict=True):
        found["kw"] += np.einsum("c,cd->d", margins.centred_ranks, here) ** 2 / n
        found["jt"] += (here * earlier).sum(axis=0)  # doubled, so that half a tie is whole
        found["mjt"] += (here * weighted).sum(axis=0)
        earlier = earlier + 2 * np.cumsum(here, axis=0) - here
        weighted = weighted + earlier
        running = np.cumsum(chains * here / n, axis=0)
        chains = np.vstack([np.zeros_like(running[0]), running[:-1]])
    return found | {"tm": running[-1]}


def _permute(ranked: Ranked, observed: dict[str, Any], draws: int, seed: int) -> dict[str, float]:
    rng, margins = np.random.default_rng(seed), ranked.margins
    extreme = dict.fromkeys(observed, 1)  # the observed labelling counts as one draw
    with progress("Permuting", draws) as report:
        for batch in batches(draws, margins.total * len(margins.sizes)):
            counts = dealt(rng, margins.sizes, ranked.levels[:, np.newaxis], batch)
            for key, values in _statistics(counts, margins).items():
                extreme[key] += int((values >= observed[key] * (1 - 1e-12)).sum())
            report(batch)
    return {key: count / (draws + 1) for key, count in extreme.items() if draws}


def _normal(statistic: Fraction, mean: Fraction, variance: Fraction) -> float:
    if not variance:
        return 1.0
    z = sqrt(min((statistic - mean) ** 2 / variance, Fraction(10**6)))
    return normal_tail(z if statistic > mean else -z)


def _pair_moments(margins: Margins, weights: np.ndarray) -> Moments:
    """Of a weighted sum of Mann-Whitney counts."""
    mean = Fraction(int(margins.sizes @ abs(weights) @ margins.sizes), 4)
    return mean, Fraction(float(daniels_variance(margins, weights))) / 4


def _tied_tm(count: Fraction, margins: Margins) -> tuple[float | None, str]:
    """Terpstra and Magel's large-sample p-value under ties, and a remark on it."""
    from scipy.special import gammaincc

    if len(margins.ties) < len(margins.sizes):
        return 1.0, "Terpstra-Magel can see no trend with fewer distinct values than groups."
    moments = tied_moments(margins.sizes.tolist(), margins.ties)
    if moments is None:
        return None, "Terpstra-Magel has no large-sample p: correcting it for ties is too costly."
    mean, variance = moments
    if len(margins.sizes) == 2 or not variance:
        return _normal(count, mean, variance), _CORRECTED
    # From three groups up the count is skewed, and the normal tail is far too thin.
    p = gammaincc(float(mean * mean / variance), float(min(count * mean / variance, _HUGE)))
    return max(float(p), SMALLEST_P), _CORRECTED
