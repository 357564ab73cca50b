"""The result that callers get: an answer that shows itself, for one data set or for its strata."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import nextafter
from typing import Any, NoReturn, Self

from npi_core.errors import InputError
from npi_core.inputs.design import Design
from npi_core.maths.events import Event
from npi_core.maths.problem import Report
from npi_core.results import overview
from npi_core.results.answers import Answer
from npi_core.results.probabilities import Interval


@dataclass(frozen=True, repr=False)
class Ordering(Answer):
    """The answer for one event, as `ordering` gives it. It prints as a summary."""

    def __repr__(self) -> str:
        return overview.text(self)

    def _repr_markdown_(self) -> str:
        return overview.markdown(self)

    def _again(self, event: Event) -> "Ordering":
        return answer(self.design, event, None, None, self.selected)


@dataclass(frozen=True, repr=False)
class Stratified(Ordering):
    """The mean over strata. It has no masses of its own, so only they have placements."""

    _parts: dict[str, Any] = field(compare=False)

    @property
    def strata(self) -> dict[str, Any]:
        return self._parts

    def without_placements(self) -> Self:
        return replace(
            self, _parts={name: r.without_placements() for name, r in self._parts.items()}
        )

    def _mean(self, name: str) -> Any:
        found = [getattr(part, name) for part in self._parts.values()]
        if None in found:
            return None
        if isinstance(found[0], Interval):
            return self.design.mean(found)
        return sum(
            w * Fraction(x) for w, x in zip(self.design.weights.values(), found, strict=True)
        )

    @property
    def inner(self) -> Interval | None:
        return self._mean("inner")

    @property
    def best_possible(self) -> Interval | None:
        return self._mean("best_possible")

    @cached_property
    def chance(self) -> Fraction | None:
        return self._mean("chance")

    @property
    def empirical(self) -> float | None:
        mean = self._mean("empirical")
        return None if mean is None else float(mean)

    @property
    def empirical_count(self) -> None:
        return None

    @property
    def is_chain(self) -> bool:
        return self.partial_order.is_chain

    @property
    def is_plain_chain(self) -> bool:
        return False

    @property
    def tied_values(self) -> int:
        return sum(part.tied_values for part in self._parts.values())

    def _has(self, status: int) -> bool:
        return any(part._has(status) for part in self._parts.values())

    def _unbounded(self, end: int, infinity: float) -> dict[str, float]:
        tails = [part._unbounded(end, infinity) for part in self._parts.values()]
        pairs = list(zip(self.design.weights.values(), tails, strict=True))
        return {label: sum(w * tail[label] for w, tail in pairs) for label in self.order}

    def profile(self, group: Any, side: str) -> NoReturn:
        self.placement(side)

    def masses(self, group: Any) -> NoReturn:
        self.placement("lower")

    def placement(self, side: str) -> NoReturn:
        raise InputError("A mean over strata has no masses of its own.", "Ask one of its strata.")


def answer(
    case: Design, event: Event, text: str | None, report: Report, picked: bool = False
) -> Ordering:
    own: dict[str, Any] = {
        "ignored": list(case.dataset.ignored),
        "design": case,
        "partial_order": event,
        "selected": picked,
    }
    if not case.strata:
        return Ordering._solved(case.samples, event, text, case.options, case.scale, report, **own)
    parts = {name: answer(part, event, text, report, picked) for name, part in case.strata.items()}
    first, mean = next(iter(parts.values())), case.mean(list(parts.values()))
    if not (exact := all(part.exact for part in parts.values())):
        mean = Interval._between(nextafter(mean.lower, 0), nextafter(mean.upper, 1))
    totals: dict[str, Any] = {
        "exact": exact,
        "sizes": [len(case.samples[label]) for label in first.order],
        "work": sum(part.work for part in parts.values()),
        "_problem": None,
        "_solutions": [],
    }
    return Stratified(**vars(first) | vars(mean) | own | totals, _parts=parts)
