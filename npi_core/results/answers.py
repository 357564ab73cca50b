"""A prediction together with what the data say about the populations."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from npi_core.evidence.trend import Outcome, trend_test
from npi_core.evidence.vus import Share, share
from npi_core.inputs.design import Design
from npi_core.inputs.samples import Censored
from npi_core.maths.events import Event, chance_if_alike
from npi_core.results.predictions import Prediction
from npi_core.results.probabilities import Interval
from npi_core.results.quartiles import quartiles

LEVEL = 0.05
MOST_STEPS = 10_000
_REGRESSION = "sampling error is worked out for strata, but not for a regression"


@dataclass(frozen=True, repr=False)
class Answer(Prediction, ABC):
    """All that this adds is worked out when first asked for."""

    design: Design = field(compare=False)
    partial_order: Event = field(compare=False)
    selected: bool = field(compare=False)  # whether it is one of a ranking

    @property
    def p_alike(self) -> float | None:
        """The one-sided p-value of the trend test. In a ranking it allows for the picking."""
        return self.trend.p

    @property
    def shared_empirical(self) -> float | None:
        """The empirical value with ties shared, which is the usual VUS."""
        return self.estimate.value

    @property
    def confidence(self) -> tuple[float, float] | None:
        """A 95% confidence interval for what `shared_empirical` estimates."""
        return self.estimate.confidence

    @property
    def absent(self) -> dict[str, str]:
        """Why each of those three is None, if it is."""
        why = self.estimate.why
        reasons = {"p_alike": self.trend.how, "shared_empirical": why, "confidence": why}
        return {name: reason for name, reason in reasons.items() if getattr(self, name) is None}

    @property
    def neighbours(self) -> dict[tuple[str, str], Interval]:
        """For each (smaller, larger) pair that the event compares directly, that pair alone."""
        event, place = self.partial_order, {label: j for j, label in enumerate(self.order)}
        pairs = [
            (event.labels[j], event.labels[k])
            for k, below in enumerate(event.below)
            for j in range(k)
            if below >> j & 1 and not event.above[j] & below
        ]
        pairs.sort(key=lambda pair: sorted(map(place.__getitem__, pair)))
        return {pair: self.design.pair(*pair, event.weak) for pair in pairs}

    @cached_property
    def groups(self) -> list[dict[str, Any]]:
        """Each group's label, size, number of limits, median and quartiles."""
        case, found = self.design, []
        for label in self.order:
            sample = case.dataset.groups[label] if case.at else case.samples[label]
            first, median, third = quartiles(sample, case.options.ordinal, self.levels)
            limits = int(np.count_nonzero(sample.signs)) if isinstance(sample, Censored) else 0
            row = {"label": label, "n": len(sample), "censored": limits}
            found.append(row | {"median": median, "quartiles": [first, third]})
        return found

    @cached_property
    def tied_observations(self) -> int:
        """How many observations share their value with one in another group."""
        total = 0
        for samples in self.design.layers if self.tied_values else ():
            seen = [
                x.values[x.signs == 0] if isinstance(x, Censored) else x for x in samples.values()
            ]
            values, counts = zip(*(np.unique(x, return_counts=True) for x in seen), strict=True)
            _, at, groups = np.unique(np.concatenate(values), False, True, True)
            total += int(np.concatenate(counts)[groups[at] > 1].sum())
        return total

    @property
    def levels(self) -> tuple[str, ...] | None:
        """The names of the values 1, 2, ..., if they stand for text."""
        return self.design.dataset.levels

    @property
    def at(self) -> dict[str, float] | None:
        """The next subjects' covariates, under a regression."""
        return self.design.at or None

    @property
    def strata(self) -> dict[str, Any] | None:
        """Each stratum's own result, if this one is their mean."""
        return None

    @cached_property
    def never_falls(self) -> Any:
        """For categories with no event given, the result for the same order with <=."""
        options = self.design.options
        if not options.ordinal or options.event is not None or self.partial_order.weak:
            return None
        found = self._again(replace(self.partial_order, weak=True))
        return found.without_placements() if self.selected else found

    @property
    def cannot_rise(self) -> bool:
        """Whether there are too few categories for each group to be above the last."""
        scale = self.design.scale
        return scale is not None and len(scale) < len(self.order) and bool(self.never_falls)

    @property
    def sort_key(self) -> tuple[Fraction, ...]:
        """What a ranking sorts by."""
        return self.fractions + (self.never_falls.fractions if self.cannot_rise else ())

    @abstractmethod
    def _again(self, event: Event) -> "Answer":
        """The result for another event on the same data."""

    @property
    def empirical_count(self) -> int | None:
        return None if self.at else super().empirical_count  # cut points are no observations

    @cached_property
    def trend(self) -> Outcome:
        if self.at:
            return Outcome(None, _REGRESSION)
        if self.selected:
            return self.design.selection.test(self.partial_order)
        return trend_test(self.design.layers, self.partial_order)

    @property
    def significance_level(self) -> float:
        return self.design.options.level or LEVEL

    @cached_property
    def estimate(self) -> Share:
        if self.at:
            return Share(None, None, _REGRESSION)
        if self.design.several:
            return Share(None, None, "it is about single observations")
        return share(self.design.layers, self.partial_order)

    @cached_property
    def null_probability(self) -> Fraction | None:
        """The share of the q! orderings that fit, which goes with `shared_empirical`."""
        return chance_if_alike(self.partial_order, MOST_STEPS)

    def _prediction(self) -> dict[str, Any]:
        return {
            **{key: getattr(self, key) for key in ("event", "order", "sizes")},
            **super().to_dict(),
            **{key: getattr(self, key) for key in ("exact", "empirical", "empirical_count")},
            "inner": self.inner and self.inner.to_dict(),
            "chance": None if self.chance is None else float(self.chance),
        }

    def to_record(self) -> dict[str, Any]:
        """`to_dict` without the tables of groups and pairs, for a row of a long list."""
        case = self.design
        keys = ["p_alike", "shared_empirical", "absent", "ties", "tied_values", "ignored"]
        kinds = case.options.given("kind")
        kinds |= {key: getattr(self, key) for key in ("at", "beyond", "beneath")}
        if self.never_falls:
            kinds["never_falls"] = self.never_falls._prediction()
        if self.strata:
            kinds["strata"] = {
                name: part.to_record() | {"weight": float(case.weights[name])}
                for name, part in self.strata.items()
            }
            kinds["strata_left_out"] = case.dropped
        return {
            **self._prediction(),
            **{key: getattr(self, key) for key in keys},
            "confidence": self.confidence and list(self.confidence),
            "p_alike_method": None if self.p_alike is None else self.trend.how,
            "best_possible": self.best_possible and self.best_possible.to_dict(),
            **{key: setting for key, setting in kinds.items() if setting is not None},
        }

    def to_dict(self) -> dict[str, Any]:
        """Plain values, under the keys of the JSON that ``npi order`` writes."""
        dataset = self.design.dataset
        return self.to_record() | {
            "tied_observations": self.tied_observations,
            "groups": self.groups,
            "neighbours": [
                {"smaller": smaller, "larger": larger, **found.to_dict()}
                for (smaller, larger), found in self.neighbours.items()
            ],
            **{key: getattr(dataset, key) for key in ("order_from", "missing", "unlabelled")},
            **{key: list(getattr(dataset, key)) for key in ("skipped", "unused")},
        }
