"""McNemar's exact test, which compares two markers that are measured repeatedly on each subject.

A subject's values either follow the order or do not, so two markers give paired binary outcomes.
"""

from collections.abc import Mapping

import numpy as np

from npi_core.markers.delong import are_paired
from npi_core.results.ordering import Ordering
from npi_core.results.subject_counts import classify


class McNemarTests:
    """One-sided tests between markers with no undecided subjects, each at this level."""

    def __init__(self, results: Mapping[str, Ordering], level: float) -> None:
        self._level = level
        self._follows = {}
        if share_subjects(list(results.values())):
            self._follows = {name: _follows_order(result) for name, result in results.items()}

    def lower_than(self, name: str) -> list[str]:
        """The markers for which significantly fewer subjects follow the order."""
        from scipy.special import bdtr  # slow to import

        lower = []
        for other, follows in self._follows.items():
            only_this = np.count_nonzero(self._follows[name] & ~follows)
            only_other = np.count_nonzero(follows & ~self._follows[name])
            if bdtr(only_other, only_this + only_other, 0.5) <= self._level:
                lower.append(other)
        return lower


def share_subjects(results: list[Ordering]) -> bool:
    """Whether the markers' tables of subjects are known to line up."""
    # With strata, each marker may have lost different subjects along with an incomplete stratum.
    tables = {(result.design.size, frozenset(result.design.dropped)) for result in results}
    return are_paired(results) and len(tables) == 1


def _follows_order(result: Ordering) -> np.ndarray:
    design = result.design
    assert design.subjects is not None
    sure, _ = classify(design.subjects, design, result.partial_order)
    return sure
