"""The probability of an event in the populations (AUC, VUS or HUM), with a confidence interval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import exp, fsum, log, log1p, sqrt
from typing import Literal, NamedTuple

import numpy as np

from npi_core.evidence.binomial import TAIL
from npi_core.evidence.permutations import Ranked
from npi_core.evidence.placement_values import placement_values
from npi_core.inputs.samples import Sample, is_censored, values_of
from npi_core.maths.events import Event

Method = Literal["logit", "hoeffding", "clopper-pearson"]

# Fisher's series for the 97.5% point of Student's t, in powers of 1 / degrees of freedom.
_STUDENT_SERIES = (1.959964, 2.3723, 2.8225, 2.556, 1.59)


@dataclass(frozen=True, eq=False)
class Estimate:
    """The proportion of tuples that follow the event, with ties broken at random.

    Attributes
    ----------
    value : float or None
    confidence : (float, float) or None
        A 95% confidence interval for the probability in the populations.
    why : str
        The reason, if those are None.
    parts : dict of str to ndarray
        By group, each observation's placement value: the proportion among the tuples that
        include it. It is empty for strata.
    method : {"logit", "hoeffding", "clopper-pearson"} or None
        How the confidence interval was formed. A "logit" interval uses DeLong's variance, and
        is cut back to Hoeffding's limits where it would pass them.
    is_widened : bool
        Whether a limit was moved outwards, to allow for a tail that the smallest group may lack.
    """

    value: float | None
    confidence: tuple[float, float] | None
    why: str = ""
    parts: dict[str, np.ndarray] = field(default_factory=dict, repr=False)
    method: Method | None = None
    is_widened: bool = False


class _Term(NamedTuple):
    """One group's contribution to the variance, and the number of observations behind it."""

    variance: float
    size: int


def estimate(strata: Sequence[Mapping[str, Sample]], event: Event) -> Estimate:
    """For several strata, this is the mean of their estimates, weighted by subjects."""
    placements = []
    for stratum in strata:
        samples = [stratum[label] for label in event.labels]
        if any(map(is_censored, samples)):
            return Estimate(None, None, "censored values cannot all be put in order")
        by_group = placement_values(Ranked.of([values_of(sample) for sample in samples]), event)
        if by_group is None:
            return Estimate(None, None, "the event is too large for it to be computed")
        placements.append(by_group)

    subjects = [sum(map(len, by_group)) for by_group in placements]
    total = sum(subjects)
    weighted = [(n / total, by_group) for n, by_group in zip(subjects, placements, strict=True)]
    # Sorting makes the rounding the same for any order of the rows.
    value = fsum(weight * float(np.sort(by_group[0]).mean()) for weight, by_group in weighted)
    if value > 1 - 1e-13:
        value = 1.0
    parts = dict(zip(event.labels, placements[0], strict=True)) if len(strata) == 1 else {}

    # The estimate varies no more than the mean of this many independent tuples does.
    tuples = min(min(map(len, by_group)) / weight for weight, by_group in weighted)
    lowest = _hoeffding_limit(value, tuples, towards=0.0)
    highest = _hoeffding_limit(value, tuples, towards=1.0)
    terms = [term for weight, by_group in weighted for term in _terms(value, weight, by_group)]
    standard_error = sqrt(fsum(term.variance for term in terms))
    if not 0 < value < 1 or standard_error <= 1e-9 * value or tuples == 1:
        return Estimate(value, (lowest, highest), parts=parts, method="hoeffding")

    low, high = _logit_interval(value, terms)
    usual = max(low, lowest), min(high, highest)
    widened = _allow_for_unseen_tail(usual, value, tuples, groups=len(event.labels))
    return Estimate(value, widened, parts=parts, method="logit", is_widened=widened != usual)


def _terms(value: float, weight: float, placements: list[np.ndarray]) -> list[_Term]:
    """A stratum's terms of DeLong's variance."""
    if min(map(len, placements)) == 1:  # nothing to estimate it from, so take the most it can be
        return [_Term(weight**2 * value * (1 - value), 2)]
    return [
        _Term(weight**2 * float(np.sort(group).var(ddof=1)) / len(group), len(group))
        for group in placements
    ]


def _logit_interval(value: float, terms: list[_Term]) -> tuple[float, float]:
    variance = fsum(term.variance for term in terms)
    welch = 1 / fsum((term.variance / variance) ** 2 / (term.size - 1) for term in terms)
    # A sum of several terms overstates the variance, which already does part of the work of the
    # t distribution. So Welch's degrees of freedom are multiplied by the effective number of terms.
    concentration = fsum((term.variance / variance) ** 2 for term in terms)
    t = _student(welch / concentration)
    error = sqrt(variance) / (value * (1 - value))
    # The logit of a proportion is biased away from zero, by about this much.
    bias = (value - 0.5) * error * min(error, t)
    centre = log(value / (1 - value)) - bias
    return _expit(centre - t * error), _expit(centre + t * error)


def _allow_for_unseen_tail(
    interval: tuple[float, float], value: float, size: float, groups: int
) -> tuple[float, float]:
    """Widen an interval for the part of a population that a sample of this size can miss.

    Every tuple that drew on that part might break the order. With two groups, every one might
    equally follow it.
    """
    seen = float(TAIL ** (1 / size))
    low, high = interval
    low = min(low, seen * value)
    if groups == 2:
        high = max(high, 1 - seen * (1 - value))
    return low, high


def _student(freedom: float) -> float:
    """The 97.5% point of t, without SciPy. It is within 1% from 2 degrees of freedom up."""
    return sum(term / freedom**power for power, term in enumerate(_STUDENT_SERIES))


def _expit(x: float) -> float:
    return exp(min(x, 0)) / (1 + exp(-abs(x)))


def _hoeffding_limit(value: float, tuples: float, towards: float) -> float:
    """Hoeffding's confidence limit towards 0 or 1, which holds for any populations."""
    inside = value
    outside = towards
    for _ in range(45):
        p = (inside + outside) / 2
        if not 0 < p < 1:
            break
        if tuples * _divergence(value, p) < -log(TAIL):
            inside = p
        else:
            outside = p
    return outside


def _divergence(value: float, p: float) -> float:
    """The Kullback-Leibler divergence between two Bernoulli distributions."""
    divergence = 0.0
    if value > 0:
        divergence += value * log(value / p)
    if value < 1:
        divergence += (1 - value) * (log1p(-value) - log1p(-p))
    return divergence
