"""Cut-offs that sort subjects into the groups, and how well they will class the next ones."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from npi_core.errors import InputError, Use
from npi_core.inputs.options import DATA, Options, takes
from npi_core.inputs.samples import Censored, Dataset
from npi_core.orderings import gathered, judge
from npi_core.results import wording
from npi_core.results.ordering import Ordering
from npi_core.results.predictions import Interval
from npi_core.tables import Table, paragraph
from npi_core.text import escape, exact_number, listing, probability
from npi_core.thresholds import search as thresholds

MOST_TO_REFIT = 4_000_000  # distinct values times groups squared: a few seconds


@dataclass(frozen=True)
class Classed(Interval):
    """The lower and upper probability that a group's next subject is classed rightly.

    Of its ``size`` observations, ``right_count`` are classed rightly, and ``leave_one_out_count``
    by the cut-offs that the data give without them.
    """

    label: str
    size: int
    right_count: int
    leave_one_out_count: int | None

    @property
    def empirical(self) -> float:
        return self.right_count / self.size

    @property
    def leave_one_out(self) -> float | None:
        return None if self.leave_one_out_count is None else self.leave_one_out_count / self.size

    def to_dict(self) -> dict[str, Any]:
        keys = ["size", "right_count", "empirical", "leave_one_out_count", "leave_one_out"]
        return {"label": self.label, **super().to_dict(), **{k: getattr(self, k) for k in keys}}


@dataclass(frozen=True, repr=False)
class Cutoffs:
    """The answer of `cutoffs`. It prints as a summary.

    A value on a cut-off goes to the class below it. ``equally_good`` has each cut-off's lowest and
    highest place among the sets that do equally well.
    """

    cutoffs: list[float]
    classes: list[Classed]
    equally_good: list[tuple[float, float]]
    _no_refit: str = field(compare=False)
    _values: np.ndarray = field(compare=False)
    dataset: Dataset = field(compare=False)
    ordering: Ordering = field(compare=False)

    @property
    def p_alike(self) -> float | None:
        """The p-value of the trend test. Noise has best cut-offs too."""
        return self.ordering.p_alike

    def to_dict(self) -> dict[str, Any]:
        """Plain values, under the keys of the command's JSON."""
        read = ["order_from", "missing", "unlabelled"]
        return {
            "cutoffs": self.cutoffs,
            "classes": [one.to_dict() for one in self.classes],
            "p_alike": self.p_alike,
            "equally_good": [list(ends) for ends in self.equally_good],
            "levels": self.dataset.levels and list(self.dataset.levels),
            "why_no_leave_one_out": self._no_refit or None,
            "ignored": list(self.dataset.ignored),
            **{key: getattr(self.dataset, key) for key in read},
        }

    def table(self) -> Table:
        rows = []
        for j, one in enumerate(self.classes):
            counts = one.right_count, one.leave_one_out_count
            rates = ["–" if k is None else probability(k, one.size) for k in counts]
            rows.append([one.label, self._rule(j), f"{one.size:,}", *wording.ends(one), *rates])
        header = ["Class", "Values", "n", "Lower", "Upper", "Empirical", "Leave-one-out"]
        return Table(header, rows, words=2)

    def _rule(self, j: int) -> str:
        if not self.classes[j].upper_count:
            return "(never chosen)"
        low, high = [-np.inf, *self.cutoffs, np.inf][j : j + 2]
        if levels := self.dataset.levels:
            names = [name for code, name in enumerate(levels, 1) if low < code <= high]
            return " to ".join(dict.fromkeys([names[0], names[-1]]))
        above = [f"above {self._shown(low)}"] if j > 0 else []
        return ", ".join(above + ([f"up to {self._shown(high)}"] if high < np.inf else []))

    def _shown(self, cut: float) -> str:
        """With as few digits as class the data in the same way."""
        rounded = (float(f"{cut:.{digits}g}") for digits in range(4, 18))
        gap = self._values.searchsorted(cut, "right")
        inside = (x for x in rounded if self._values.searchsorted(x, "right") == gap)
        return exact_number(next((x for x in inside if x not in self._values), cut))

    def _remarks(self) -> list[str]:
        return [
            "Prediction. A group's next subject is classed rightly with a probability from Lower "
            "to Upper. The cut-offs were chosen from these same data, so those and the empirical "
            "rates are optimistic. Leave-one-out chooses them again without each subject in turn.",
            *self.cautions(),
            f"Evidence. {wording.evidence(self.ordering)}",
        ]

    def cautions(self) -> list[str]:
        found = [self._no_refit] * bool(self._no_refit)
        if never := [one.label for one in self.classes if not one.upper_count]:
            found.append(
                f"No value is classed as {listing(never)}: that would cost the other classes at "
                "least as much as it gained."
            )
        if any(low < high for low, high in self.equally_good):
            found.append("Other cut-offs do equally well. These are the lowest.")
        return found

    def __repr__(self) -> str:
        return self.table().text() + "\n\n" + "\n".join(map(paragraph, self._remarks()))

    def _repr_markdown_(self) -> str:
        return "\n\n".join([self.table().markdown(), *map(escape, self._remarks())])


@takes(*DATA, "order", "event", "level")
def cutoffs(groups: Any, **options: Any) -> Cutoffs:
    """Choose q - 1 cut-offs, to maximise the total lower probability of classing rightly.

    Parameters
    ----------
    groups : mapping, sequence, DataFrame or Dataset
        As for `ordering`, from smallest to largest. An ``event`` must be a chain.

    Returns
    -------
    Cutoffs

    Examples
    --------
    >>> result = cutoffs({"low": [1, 2, 5], "mid": [3, 4, 6], "high": [7, 8, 9]})
    >>> result.cutoffs, [one.lower for one in result.classes]
    ([2.5, 6.5], [0.5, 0.5, 0.75])
    """
    checked = Options.of(options)
    return choose(gathered(groups, checked), checked)


def choose(dataset: Dataset, options: Options) -> Cutoffs:
    """The cut-offs for the chain in the options, or else for the dataset's order."""
    trend = judge(dataset, Options(event=options.event, level=options.level, work_limit=0))
    dataset = _in_order(trend)
    samples = list(dataset.groups.values())
    values = np.unique(np.concatenate(samples))
    below = [np.append(0, sample.searchsorted(values, "right")) for sample in samples]
    gaps, ranges = thresholds.best_gaps(below)
    places = thresholds.cut_values(values)
    cuts, no_refit = places[gaps].tolist(), _why_no_refit(dataset, len(values))
    edges, ends, classes = [0, *gaps, len(values)], [-np.inf, *cuts, np.inf], []
    for j, (label, sample) in enumerate(dataset.groups.items()):
        n, k = len(sample), int(below[j][edges[j + 1]] - below[j][edges[j]])
        lower = max(k - (0 < j < len(cuts)), 0)
        upper = k + 1 if _can_hold(ends[j], ends[j + 1], dataset.levels) else 0
        refitted = None if no_refit or n == 1 else thresholds.left_out_right(values, below, j)
        classes.append(Classed(lower, upper, n + 1, label, n, k, refitted))
    if not no_refit and min(map(len, samples)) == 1:
        no_refit = "A group of one has no leave-one-out rate, since nothing of it would remain."
    equal = [(float(places[first]), float(places[last])) for first, last in ranges]
    return Cutoffs(cuts, classes, equal, no_refit, values, dataset, trend)


def _can_hold(low: float, high: float, levels: tuple[str, ...] | None) -> bool:
    return any(low < code <= high for code in range(1, len(levels) + 1)) if levels else low < high


def _why_no_refit(dataset: Dataset, distinct: int) -> str:
    if distinct * len(dataset.groups) ** 2 <= MOST_TO_REFIT:
        return ""
    return f"There are no leave-one-out rates: {distinct:,} distinct values would take too long."


def _in_order(result: Ordering) -> Dataset:
    """With sorted doubles, from the lowest class to the highest."""
    if not result.is_chain:
        raise InputError(
            "Cut-offs need the groups in one line, and this event leaves some uncompared.",
            *("List them from smallest to largest in ", Use("order"), "."),
        )
    samples = []
    for label in result.order:
        if isinstance(sample := result.design.samples[label], Censored):
            raise InputError(
                f"Group {label!r} has censored values. A limit does not always say on which side "
                "of a cut-off the true value lies, so there are no cut-offs for such data.",
                "Judge the ordering instead, which allows for limits.",
            )
        samples.append(sample)
    if samples[0].dtype == object and not _distinct_as_doubles(set(np.concatenate(samples))):
        raise InputError(
            "These values have more digits than a cut-off can hold.",
            "Subtract a constant from them, or rescale them.",
        )
    groups = {label: x.astype(float) for label, x in zip(result.order, samples, strict=True)}
    return replace(result.design.dataset, groups=groups)


def _distinct_as_doubles(values: set[Any]) -> bool:
    return len({float(x) for x in values if abs(x) < 1e308}) == len(values)
