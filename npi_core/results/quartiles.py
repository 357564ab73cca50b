"""Each group's median and quartiles, in the way that suits its kind of data."""

from collections.abc import Sequence
from typing import Any, TypedDict

import numpy as np

from npi_core.inputs.samples import Censored, Sample, is_censored, values_of

SHARES = np.array([0.25, 0.5, 0.75])

Quantile = float | str | None  # a category is given by name


class GroupSummary(TypedDict):
    """A row of the table of groups. A quantile that censoring hides is None."""

    label: str
    n: int
    censored: int
    median: Quantile
    quartiles: list[Quantile]


def summarise(
    label: str, sample: Sample, ordinal: bool, levels: Sequence[str] | None
) -> GroupSummary:
    censored = int(np.count_nonzero(sample.signs)) if isinstance(sample, Censored) else 0
    first, median, third = _quartiles(sample, ordinal, levels)
    return GroupSummary(
        label=label, n=len(sample), censored=censored, median=median, quartiles=[first, third]
    )


def _quartiles(sample: Sample, ordinal: bool, levels: Sequence[str] | None) -> list[Quantile]:
    values = values_of(sample).astype(float)
    if not len(values):  # a visit that every subject of a stratum missed
        return [None, None, None]
    if is_censored(sample):
        estimates = _of_censored(values, sample.signs).tolist()
        return [None if np.isnan(x) else x for x in estimates]
    method: Any = "inverted_cdf" if ordinal or levels else "linear"
    # Halved, so that the distance between two values cannot overflow.
    quantiles: list[float] = (2 * np.quantile(values / 2, SHARES, method=method)).tolist()
    if levels:
        return [_number_if_one(levels[int(code) - 1]) for code in quantiles]
    return list(quantiles)


def _of_censored(values: np.ndarray, signs: np.ndarray) -> np.ndarray:
    if (signs <= 0).all():
        return -_of_censored(-values, -signs)[::-1]
    # Kaplan and Meier's estimate. Detection limits beside right-censoring are the lowest values.
    order = np.lexsort([signs, values])
    values = values[order]
    signs = signs[order]
    surviving = np.cumprod(1 - (signs <= 0) / np.arange(len(values), 0, -1))
    shown = np.append(np.where(signs == 0, values, np.nan), np.nan)
    return np.asarray(shown[np.searchsorted(1 - surviving, SHARES - 1e-9)])


def _number_if_one(name: str) -> float | str:
    try:
        return float(name) if np.isfinite(float(name)) else name
    except ValueError:
        return name
