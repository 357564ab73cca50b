"""Is one marker's probability greater than another's? DeLong's comparison, for any event.

An estimate's error is a sum of one term for each subject. Two markers' terms for one subject go
together, and a marker has no term for a subject on whom it was not measured.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from npi_core.inputs.samples import values_of
from npi_core.results.ordering import Ordering

# A small group may by luck hold no odd subject, and its variance may even be 0. So each group is
# given this share of one more subject, as far from the rest as its greatest part is from 0.
_UNSEEN = 0.25


@dataclass(frozen=True)
class Difference:
    """One marker's `shared_empirical` less another's.

    The ``confidence`` intervals of all the pairs hold together, 95% of the time by default.
    """

    value: float
    standard_error: float
    confidence: tuple[float, float]


@dataclass(frozen=True)
class _Error:
    """The sampling error of one marker's `shared_empirical`."""

    terms: np.ndarray  # whose squares add up to the variance
    subjects: np.ndarray
    unseen: float  # more variance, which no other marker shares
    freedom: float  # Satterthwaite's degrees, for groups that vary alike

    @classmethod
    def of(cls, result: Ordering) -> "_Error":
        terms, subjects, unseen, variances, sizes = [], [], 0.0, [], []
        for weight, parts, rows in _cells(result):
            n = len(parts)
            terms.append(weight * (parts - parts.mean()) / np.sqrt(n * max(n - 1, 1)))
            subjects.append(rows)
            unseen += _UNSEEN * (weight * (parts.max() / n if n > 1 else 1)) ** 2
            variances.append(weight**2 / n)
            sizes.append(max(n - 1, 1))
        freedom = sum(variances) ** 2 / np.sum(np.square(variances) / sizes)
        return cls(np.concatenate(terms), np.concatenate(subjects), unseen, freedom)


def _cells(result: Ordering) -> Iterator[tuple[float, np.ndarray, np.ndarray]]:
    """For each group in each stratum: its weight, its parts of the share, and their subjects."""
    labels = sorted(result.order)
    for name, layer in (result.strata or {"": result}).items():
        data, weight = layer.design.dataset, float(result.design.weights.get(name, 1))
        for label, parts in layer.estimate.parts.items():  # which are in the values' sorted order
            order = np.argsort(values_of(data.groups[label]))
            rows = order if data.rows is None else data.rows[label][order]
            yield weight, parts, rows * len(labels) + labels.index(label)


def are_paired(results: Iterable[Ordering]) -> bool:
    """Whether it is known which observations come from one subject."""
    datasets = [result.design.dataset for result in results]
    tables = {(d.source.sha256, d.group_column, frozenset(d.groups)) for d in datasets}
    return len(tables) == 1 and all(d.rows is not None for d in datasets)


class Pairs:
    """One-sided tests between markers, each at the given level."""

    def __init__(self, results: Mapping[str, Ordering], level: float) -> None:
        from scipy.special import stdtrit  # slow to import

        errors = [_Error.of(result) for result in results.values()]
        self._names = np.array(list(results), object)
        self._place = {name: i for i, name in enumerate(results)}
        self._shares = np.array([result.shared_empirical for result in results.values()])
        self._variances = np.array([error.terms @ error.terms for error in errors])
        self._unseen = np.array([error.unseen for error in errors])
        self._critical = -stdtrit([error.freedom for error in errors], level)
        self._terms = _by_subject(errors) if are_paired(results.values()) else None

    def beaten_by(self, name: str) -> list[str]:
        leads, _, margins = self._against_all(name)
        return self._names[leads > margins].tolist()

    def difference(self, first: str, second: str) -> Difference:
        lead, error, margin = (float(x[self._place[second]]) for x in self._against_all(first))
        return Difference(lead, error, (max(lead - margin, -1), min(lead + margin, 1)))

    def _against_all(self, name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A marker's lead over each, its standard error, and the lead that chance could give."""
        i, variances, terms = self._place[name], self._variances, self._terms
        # If the pairing is unknown, take the covariance that makes the error greatest.
        shared = -np.sqrt(variances * variances[i]) if terms is None else terms @ terms[i]
        seen = np.maximum(variances + variances[i] - 2 * shared, 0)
        errors = np.sqrt(seen + self._unseen + self._unseen[i])
        critical = np.maximum(self._critical, self._critical[i])
        return self._shares[i] - self._shares, errors, critical * errors


def _by_subject(errors: list[_Error]) -> np.ndarray:
    subjects = np.unique(np.concatenate([error.subjects for error in errors]))
    terms = np.zeros((len(errors), len(subjects)))
    for row, error in zip(terms, errors, strict=True):
        row[subjects.searchsorted(error.subjects)] = error.terms
    return terms
