"""The data, and the calls that are timed. The previous release must be able to run them too."""

import random
import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from npi_core import ordering

sys.path.append(str(Path(__file__).parents[1] / "tests"))
reference = import_module("reference")


def normal(q: int, n: int, shift: float, seed: int = 1) -> list[list[float]]:
    r = random.Random(seed)
    return [[round(r.gauss(j * shift, 1), 6) for _ in range(n)] for j in range(q)]


@cache
def arrays(q: int, n: int, shift: float) -> list[np.ndarray]:
    return [np.array(sample) for sample in normal(q, n, shift)]


def exact(groups: Any) -> tuple[int | None, int | None] | None:
    """The lower and upper count, or None if the work limit was reached."""
    result = ordering(groups)
    return (result.lower_count, result.upper_count) if result.exact else None


def bounds(groups: Any) -> tuple[int, ...]:
    result = ordering(groups, work_limit=0)
    assert result.bounds
    return result.bounds.counts


def exact_and_bounds(groups: Any) -> bool:
    """Whether the result is exact and lies within its bounds."""
    result = ordering(groups)
    assert result.bounds and result.lower_count is not None and result.upper_count is not None
    a, b, c, d = result.bounds.counts
    return result.exact and a <= result.lower_count <= b <= c <= result.upper_count <= d


def bounds_and_algorithm_a(groups: Any) -> tuple[int | None, ...]:
    result = ordering(groups, work_limit=0)
    assert result.bounds and result.algorithm_a
    return *result.bounds.counts, result.algorithm_a.lower_count, result.algorithm_a.upper_count


def bracket(groups: Any) -> str:
    """How near the attained counts come to the outer ones."""
    result = ordering(groups)
    if result.exact:
        return "exact"
    inner = result.inner
    assert inner
    return (
        f"not exact: lower {result.lower:.4g} to {inner.lower:.4g}, "
        f"upper {inner.upper:.4g} to {result.upper:.4g}"
    )


def size(q: int, n: int, shift: float) -> str:
    return f"{q:,} x {n:,}, shift {shift}"


def argsort(pooled: np.ndarray) -> None:
    np.argsort(pooled)


def direct_sums(groups: Any) -> tuple[int, ...]:
    return reference.direct_bounds(reference.ranked(groups, later_first=True))


def exhaustive_search(groups: Any) -> tuple[int, ...]:
    pairs = reference.chain(len(groups))
    return tuple(
        reference.search(reference.ranked(groups, later_first=not upper), pairs, upper)
        for upper in (False, True)
    )
