"""The prediction for repeated measures: A(n) applied to whether a subject satisfies the event."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from npi_core.inputs import masses
from npi_core.inputs.dependence import SubjectTable
from npi_core.inputs.design import Design
from npi_core.maths import subjects
from npi_core.maths.events import Event, null_probability
from npi_core.results.probabilities import Interval

MOST_STEPS = 10_000  # in counting the orderings that satisfy an event


@dataclass(frozen=True)
class SubjectCounts:
    """How many of ``n`` subjects satisfy the event.

    Attributes
    ----------
    n : int
    sure : int
        The subjects that satisfy it whatever their missing, censored or tied values really were.
    possible : int
        The subjects that satisfy it for some such values, including the sure ones.
    incomplete : int
        The subjects that have a missing or censored value.
    """

    n: int
    sure: int
    possible: int
    incomplete: int
    chance: Fraction | None

    @classmethod
    def of(cls, table: SubjectTable, design: Design, event: Event) -> "SubjectCounts":
        is_sure, is_possible = classify(table, design, event)
        own = table.select(event.labels)
        is_unknown = np.isnan(own.values) | (own.signs != 0)
        return cls(
            n=len(table),
            sure=int(is_sure.sum()),
            possible=int(is_possible.sum()),
            incomplete=int(is_unknown.any(axis=1).sum()),
            chance=null_probability(event, MOST_STEPS) if design.scale is None else None,
        )

    @property
    def undecided(self) -> int:
        return self.possible - self.sure

    @property
    def interval(self) -> Interval:
        return Interval(self.sure, self.possible + 1, self.n + 1)

    @property
    def inner(self) -> Interval:
        return self.interval

    @property
    def exact(self) -> bool:
        return True

    @property
    def work(self) -> int:
        return 0

    @property
    def best_possible(self) -> Interval:
        return Interval(self.n, self.n + 1, self.n + 1)

    @property
    def empirical_count(self) -> int | None:
        """Unknown if a missing or censored value might decide whether a subject counts."""
        return None if self.incomplete and self.undecided else self.sure

    @property
    def empirical(self) -> float | None:
        return None if self.empirical_count is None else self.empirical_count / self.n

    def to_dict(self) -> dict[str, int]:
        return {
            "n": self.n,
            "sure": self.sure,
            "possible": self.possible,
            "undecided": self.undecided,
        }


def classify(table: SubjectTable, design: Design, event: Event) -> tuple[np.ndarray, np.ndarray]:
    """For each subject, whether it surely satisfies the event, and whether it possibly does."""
    masses.check_ties(event, design.options)
    table = table.select(event.labels)
    if design.scale is None:
        values = table.values
        bottom, top = -np.inf, np.inf
        step = 0
        ties_allowed = event.weak or design.options.ties == "all"
    else:
        places = np.searchsorted(design.scale, table.values)
        values = np.where(np.isnan(table.values), np.nan, places)
        bottom, top = 0, len(design.scale) - 1
        step = 1
        ties_allowed = event.weak
    ranges = [
        subjects.Ranges.of(values[:, j], table.signs[:, j], bottom, top)
        for j in range(len(event.labels))
    ]
    return subjects.certain(ranges, event), subjects.possible(ranges, event, ties_allowed, step)
