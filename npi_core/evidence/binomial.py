"""The exact confidence interval for a binomial proportion."""

from math import isqrt, lgamma, log, log1p

import numpy as np

TAIL = 0.025  # the probability outside each limit of a 95% confidence interval


def clopper_pearson(successes: int, n: int) -> tuple[float, float]:
    """Clopper and Pearson's 95% confidence interval, as from R's ``binom.test``.

    Examples
    --------
    >>> [round(limit, 4) for limit in clopper_pearson(60, 72)]
    [0.727, 0.9108]
    """
    return _lower_limit(successes, n), 1 - _lower_limit(n - successes, n)


def _lower_limit(successes: int, n: int) -> float:
    """The proportion at which this many successes or more have the probability `TAIL`."""
    if successes == 0:
        return 0.0
    # Counts that are ten standard deviations further out add nothing to the tail.
    counts = np.arange(successes, min(n, successes + 5 * isqrt(n) + 50) + 1)
    first = lgamma(n + 1) - lgamma(successes + 1) - lgamma(n - successes + 1)
    ratios = (n - counts[:-1]) / counts[1:]
    log_coefficients = np.cumsum(np.append(first, np.log(ratios)))
    low, high = 0.0, successes / n
    while high - low > 1e-13 * high:
        p = (low + high) / 2
        tail = np.exp(log_coefficients + counts * log(p) + (n - counts) * log1p(-p)).sum()
        if tail < TAIL:
            low = p
        else:
            high = p
    return low
