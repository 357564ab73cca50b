"""The populations' probability of an event: its estimate, and a 95% confidence interval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import exp, fsum, log, log1p, sqrt

import numpy as np

from npi_core.evidence.permutations import Ranked, is_censored
from npi_core.evidence.placement_values import held_shares
from npi_core.inputs.samples import Sample, values_of
from npi_core.maths.events import Event

_TAIL = 0.025


@dataclass(frozen=True, eq=False)
class Share:
    """The empirical value with ties shared, and its sampling error.

    Attributes
    ----------
    value : float or None
    confidence : (float, float) or None
        A 95% interval for the populations' probability, with ties shared.
    why : str
        The reason, if those are None.
    parts : dict of str to ndarray
        The share with each observation held fixed, in the order given. Empty for strata.
    """

    value: float | None
    confidence: tuple[float, float] | None
    why: str = ""
    parts: dict[str, np.ndarray] = field(default_factory=dict, repr=False)


def share(strata: Sequence[Mapping[str, Sample]], event: Event) -> Share:
    """For several strata, the mean of their shares, weighted by subjects."""
    found = []
    for stratum in strata:
        samples = [stratum[label] for label in event.labels]
        if any(map(is_censored, samples)):
            return Share(None, None, "censored values cannot all be put in order")
        parts = held_shares(Ranked.of([values_of(sample) for sample in samples]), event)
        if parts is None:
            return Share(None, None, "the event is too large to share out at a bearable cost")
        found.append(parts)
    subjects = [sum(map(len, parts)) for parts in found]
    weights = [n / sum(subjects) for n in subjects]
    value = fsum(w * float(np.sort(p[0]).mean()) for w, p in zip(weights, found, strict=True))
    value = 1.0 if value > 1 - 1e-13 else value
    labelled = dict(zip(event.labels, found[0], strict=True)) if len(found) == 1 else {}
    return Share(value, _interval(value, weights, found), parts=labelled)


def _interval(
    value: float, weights: list[float], strata: list[list[np.ndarray]]
) -> tuple[float, float]:
    pairs = list(zip(weights, strata, strict=True))
    tuples = min(min(map(len, parts)) / w for w, parts in pairs)
    low, high = _sure_limit(value, tuples, 0.0), _sure_limit(value, tuples, 1.0)
    terms = [(w * w * v, n) for w, parts in pairs for v, n in _variances(value, parts)]
    variance = fsum(v for v, _ in terms)
    if not 0 < value < 1 or sqrt(variance) <= 1e-9 * value or tuples == 1:
        return low, high
    # Welch's degrees of freedom, times the number of terms that count: a sum of several
    # overstates the variance, which already does part of the t distribution's work.
    squares = [((v / variance) ** 2, n) for v, n in terms]
    freedom = 1 / fsum(s / (n - 1) for s, n in squares) / fsum(s for s, _ in squares)
    error, t = sqrt(variance) / (value * (1 - value)), _student(freedom)
    # The logit of a share is biased away from a half, by about this much.
    centre = log(value / (1 - value)) + (0.5 - value) * error * min(error, t)
    return max(low, _expit(centre - t * error)), min(high, _expit(centre + t * error))


def _variances(value: float, parts: list[np.ndarray]) -> list[tuple[float, int]]:
    """Each group's term of a stratum's variance, and the observations behind it."""
    if min(map(len, parts)) == 1:  # nothing to estimate it from, so take the most it can be
        return [(value * (1 - value), 2)]
    return [(float(np.sort(part).var(ddof=1)) / len(part), len(part)) for part in parts]


def _student(freedom: float) -> float:
    """The 97.5% point of t by Fisher's series, to spare SciPy's import. Within 1% from 2 up."""
    return sum(term / freedom**k for k, term in enumerate((1.959964, 2.3723, 2.8225, 2.556, 1.59)))


def _expit(x: float) -> float:
    return exp(min(x, 0)) / (1 + exp(-abs(x)))


def _sure_limit(value: float, tuples: float, end: float) -> float:
    """Hoeffding's limit towards 0 or 1, which holds for any populations.

    The share varies no more than the mean of so many independent tuples does.
    """
    inside, outside = value, end
    for _ in range(45):
        p = (inside + outside) / 2
        if not 0 < p < 1:
            break
        divergence = value * log(value / p) if value else 0
        divergence += (1 - value) * (log1p(-value) - log1p(-p)) if value < 1 else 0
        inside, outside = (p, outside) if tuples * divergence < -log(_TAIL) else (inside, p)
    return outside
