"""The prediction for strata: the mean of their predictions, weighted by their sizes."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import nextafter

from npi_core.results.optimum import Optimum
from npi_core.results.probabilities import Interval, weighted_mean, without_counts
from npi_core.results.subject_counts import SubjectCounts


@dataclass(frozen=True, eq=False)
class StrataMean:
    parts: dict[str, Optimum | SubjectCounts]
    weights: dict[str, Fraction]

    def without_placements(self) -> "StrataMean":
        parts = {
            name: part.without_placements() if isinstance(part, Optimum) else part
            for name, part in self.parts.items()
        }
        return StrataMean(parts, self.weights)

    def _of_intervals(self, intervals: Sequence[Interval | None]) -> Interval | None:
        known = [interval for interval in intervals if interval is not None]
        if len(known) < len(intervals):
            return None
        return weighted_mean(known, self.weights.values())

    def _of_numbers(self, numbers: Sequence[Fraction | float | None]) -> Fraction | None:
        """The weighted mean of a number from each stratum, or None if any is None."""
        total = Fraction(0)
        for weight, number in zip(self.weights.values(), numbers, strict=True):
            if number is None:
                return None
            total += weight * Fraction(number)
        return total

    @property
    def interval(self) -> Interval:
        mean = weighted_mean([part.interval for part in self.parts.values()], self.weights.values())
        if self.exact:
            return mean
        return without_counts(nextafter(mean.lower, 0), nextafter(mean.upper, 1))

    @property
    def exact(self) -> bool:
        return all(part.exact for part in self.parts.values())

    @property
    def work(self) -> int:
        return sum(part.work for part in self.parts.values())

    @property
    def inner(self) -> Interval | None:
        return self._of_intervals([part.inner for part in self.parts.values()])

    @property
    def best_possible(self) -> Interval | None:
        return self._of_intervals([part.best_possible for part in self.parts.values()])

    @property
    def chance(self) -> Fraction | None:
        return self._of_numbers([part.chance for part in self.parts.values()])

    @property
    def empirical(self) -> float | None:
        mean = self._of_numbers([part.empirical for part in self.parts.values()])
        return None if mean is None else float(mean)

    @property
    def empirical_count(self) -> None:
        return None
