"""DeLong's comparison of two markers' AUCs, extended to any event.

An estimate's error is a sum of one term for each subject. Two markers' terms for one subject are
correlated, and a marker has no term for a subject on whom it was not measured.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import sqrt
from statistics import NormalDist

import numpy as np

from npi_core.evidence.binomial import TAIL
from npi_core.evidence.null import normal_tail
from npi_core.inputs.samples import values_of
from npi_core.orderings import judge
from npi_core.results.ordering import Ordering

# A small group may happen to contain no misclassified subject, so that its variance is far too
# small, or 0. The conservative adjustment gives each group this fraction of one more subject, as
# far from the others as the group's largest placement value is from 0.
_EXTRA_SUBJECT = 0.25


@dataclass(frozen=True)
class DeLongTest:
    """The standard paired test, on the subjects who have both markers, as in R's pROC.

    Attributes
    ----------
    difference, standard_error : float
    z, p : float or None
        The statistic and its two-sided p-value, or None if the standard error is 0.
    confidence : (float, float)
        The 95% confidence interval. Like ``p``, it is not adjusted for other comparisons.
    n : int
        The number of subjects, or of clusters.
    """

    difference: float
    standard_error: float
    z: float | None
    p: float | None
    confidence: tuple[float, float]
    n: int


@dataclass(frozen=True)
class Difference:
    """One marker's `shared_empirical` less another's.

    Attributes
    ----------
    value : float
    standard_error : float
        DeLong's standard error, with a conservative adjustment for small samples.
    confidence : (float, float)
        The intervals of all the pairs hold simultaneously, 95% of the time by default.
    delong : DeLongTest or None
        The standard test with no adjustment, if it is known which values share a subject.
    """

    value: float
    standard_error: float
    confidence: tuple[float, float]
    delong: DeLongTest | None = None


@dataclass(frozen=True)
class _Error:
    """The sampling error of one marker's `shared_empirical`."""

    terms: np.ndarray  # whose squares add up to the variance
    subjects: np.ndarray
    adjustment: float  # more variance, which no other marker shares
    freedom: float  # Satterthwaite's degrees of freedom, for groups of equal variance

    @classmethod
    def of(cls, result: Ordering) -> "_Error":
        terms = []
        subjects = []
        variances = []
        degrees = []
        adjustment = 0.0
        for weight, placements, own_subjects in _groups_in_strata(result):
            n = len(placements)
            terms.append(weight * (placements - placements.mean()) / sqrt(n * max(n - 1, 1)))
            subjects.append(own_subjects)
            largest_term = placements.max() / n if n > 1 else 1
            adjustment += _EXTRA_SUBJECT * (weight * largest_term) ** 2
            variances.append(weight**2 / n)
            degrees.append(max(n - 1, 1))
        freedom = sum(variances) ** 2 / np.sum(np.square(variances) / degrees)
        return cls(np.concatenate(terms), np.concatenate(subjects), adjustment, freedom)


def _groups_in_strata(result: Ordering) -> Iterator[tuple[float, np.ndarray, np.ndarray]]:
    """For each group in each stratum: its weight, its placement values, and their subjects."""
    labels = sorted(result.order)
    for name, stratum in (result.strata or {"": result}).items():
        dataset = stratum.design.dataset
        weight = float(result.design.weights.get(name, 1))
        for label, placements in stratum.estimate.parts.items():
            order = np.argsort(values_of(dataset.groups[label]))  # the order of the placements
            rows = order if dataset.rows is None else dataset.rows[label][order]
            yield weight, placements, rows * len(labels) + labels.index(label)


def are_paired(results: Iterable[Ordering]) -> bool:
    """Whether it is known which observations come from one subject."""
    datasets = [result.design.dataset for result in results]
    tables = {(data.source.sha256, data.group_column, frozenset(data.groups)) for data in datasets}
    return len(tables) == 1 and all(data.rows is not None for data in datasets)


def delong_test(first: Ordering, second: Ordering) -> DeLongTest | None:
    """None if the markers are not paired, or share fewer than two subjects in some group."""
    if not are_paired([first, second]):
        return None
    one = _on_shared_subjects(first, second)
    other = _on_shared_subjects(second, first)
    if one is None or one.shared_empirical is None:
        return None
    if other is None or other.shared_empirical is None:
        return None
    difference = one.shared_empirical - other.shared_empirical
    terms = _by_subject([_Error.of(one), _Error.of(other)])
    error = float(np.linalg.norm(terms[0] - terms[1]))
    margin = NormalDist().inv_cdf(1 - TAIL) * error
    confidence = (difference - margin, difference + margin)
    if error < 1e-12:
        return DeLongTest(difference, 0.0, None, None, confidence, one.design.size)
    z = difference / error
    return DeLongTest(difference, error, z, 2 * normal_tail(abs(z)), confidence, one.design.size)


def _on_shared_subjects(result: Ordering, other: Ordering) -> Ordering | None:
    """The result for those subjects who also have the other marker."""
    dataset = result.design.dataset
    other_rows = other.design.dataset.rows
    assert dataset.rows is not None and other_rows is not None
    if all(np.array_equal(rows, other_rows[label]) for label, rows in dataset.rows.items()):
        return result if min(result.sizes) > 1 else None
    shared = {label: np.isin(rows, other_rows[label]) for label, rows in dataset.rows.items()}
    if any(is_shared.sum() < 2 for is_shared in shared.values()):
        return None
    strata = None
    if dataset.strata is not None:
        strata = {label: dataset.strata[label][shared[label]] for label in shared}
        if not set.intersection(*(set(codes.tolist()) for codes in strata.values())):
            return None
    subset = replace(
        dataset,
        groups={label: sample[shared[label]] for label, sample in dataset.groups.items()},
        rows={label: rows[shared[label]] for label, rows in dataset.rows.items()},
        strata=strata,
        units=None,  # any clusters have been averaged already
    )
    return judge(subset, replace(result.design.options, work_limit=0))


class AdjustedTests:
    """One-sided tests between markers, with the conservative adjustment, each at this level."""

    def __init__(self, results: Mapping[str, Ordering], level: float) -> None:
        from scipy.special import stdtrit  # slow to import

        errors = [_Error.of(result) for result in results.values()]
        self._results = results
        self._names = np.array(list(results), object)
        self._place = {name: i for i, name in enumerate(results)}
        self._estimates = np.array([result.shared_empirical for result in results.values()])
        self._variances = np.array([error.terms @ error.terms for error in errors])
        self._adjustments = np.array([error.adjustment for error in errors])
        self._critical = -stdtrit([error.freedom for error in errors], level)
        self._terms = _by_subject(errors) if are_paired(results.values()) else None

    def lower_than(self, name: str) -> list[str]:
        """The markers whose estimate is significantly lower than this one's."""
        differences, _, margins = self._against_all(name)
        return list(self._names[differences > margins])

    def difference(self, first: str, second: str) -> Difference:
        value, error, margin = (float(row[self._place[second]]) for row in self._against_all(first))
        confidence = (max(value - margin, -1), min(value + margin, 1))
        standard = delong_test(self._results[first], self._results[second])
        return Difference(value, error, confidence, standard)

    def _against_all(self, name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A marker's difference from each, with its standard error and its critical value."""
        i = self._place[name]
        if self._terms is None:  # the pairing is unknown, so take the least favourable covariance
            covariances = -np.sqrt(self._variances * self._variances[i])
        else:
            covariances = self._terms @ self._terms[i]
        variances = np.maximum(self._variances + self._variances[i] - 2 * covariances, 0)
        errors = np.sqrt(variances + self._adjustments + self._adjustments[i])
        critical = np.maximum(self._critical, self._critical[i])
        return self._estimates[i] - self._estimates, errors, critical * errors


def _by_subject(errors: list[_Error]) -> np.ndarray:
    """The terms, with a row for each marker and a column for each subject."""
    subjects = np.unique(np.concatenate([error.subjects for error in errors]))
    terms = np.zeros((len(errors), len(subjects)))
    for row, error in zip(terms, errors, strict=True):
        row[subjects.searchsorted(error.subjects)] = error.terms
    return terms
