"""Each group's median and quartiles, in the way that suits its kind of data."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from npi_core.inputs.samples import Censored, Sample

SHARES = np.array([0.25, 0.5, 0.75])


def quartiles(
    sample: Sample, ordinal: bool, levels: Sequence[str] | None
) -> list[float | str | None]:
    """The three quartiles: categories by name, and None where censoring hides one."""
    if isinstance(sample, Censored):
        values, signs = sample.values.astype(float), sample.signs
        if signs.any():
            return [None if np.isnan(x) else x for x in _of_censored(values, signs).tolist()]
        sample = values
    method: Any = "inverted_cdf" if ordinal or levels else "linear"
    # Halved, so that the distance between two values cannot overflow.
    found = (2 * np.quantile(sample.astype(float) / 2, SHARES, method=method)).tolist()
    return [_number_if_one(levels[int(k) - 1]) for k in found] if levels else found


def _of_censored(values: np.ndarray, signs: np.ndarray) -> np.ndarray:
    if (signs <= 0).all():
        return -_of_censored(-values, -signs)[::-1]
    # Kaplan and Meier's estimate. Detection limits beside right-censoring are the lowest values.
    order = np.lexsort([signs, values])
    values, signs = values[order], signs[order]
    surviving = np.cumprod(1 - (signs <= 0) / np.arange(len(values), 0, -1))
    shown = np.append(np.where(signs == 0, values, np.nan), np.nan)
    return shown[np.searchsorted(1 - surviving, SHARES - 1e-9)]


def _number_if_one(name: str) -> float | str:
    try:
        return float(name) if np.isfinite(float(name)) else name
    except ValueError:
        return name
