"""Data made ready to judge: sorted, split into strata, or adjusted for covariates."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from npi_core.errors import Caution, InputError, Message, Use
from npi_core.evidence.trend import Selection
from npi_core.inputs import masses as kinds
from npi_core.inputs import regression
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Censored, Dataset, Sample, prepared
from npi_core.maths.events import Event
from npi_core.results.predictions import Prediction
from npi_core.results.probabilities import Interval
from npi_core.text import listing, plural

MOST_STRATA = 1000
_CUT_POINTS_AS_DATA = (
    "The regression's cut points are calibrated for one next observation. Using them for several, "
    "or for a quantile, has no such guarantee."
)


@dataclass(frozen=True)
class Design:
    """What all the events on one data set share."""

    dataset: Dataset
    options: Options
    samples: dict[str, Sample]  # what the engine gets: cut points, under a regression
    scale: np.ndarray | None  # of categories; pairs and strata keep the whole of it
    at: dict[str, float]
    strata: dict[str, "Design"]
    dropped: dict[str, list[str]]  # the groups that each unusable stratum lacks
    _pairs: dict[tuple[str, str, bool], Interval] = field(default_factory=dict)

    @classmethod
    def of(cls, dataset: Dataset, options: Options, scale: np.ndarray | None = None) -> "Design":
        _refuse_what_has_no_method(dataset, options)
        if options.ordinal and scale is None:
            scale = kinds.scale(prepared(list(dataset.groups.values())), dataset.levels)
        at = regression.chosen_point(dataset, options.at) if dataset.covariates else {}
        if at:
            options = replace(options, at=list(at.values()))  # one point for all strata
        strata: dict[str, Design] = {}
        dropped: dict[str, list[str]] = {}
        if dataset.strata is not None:
            dataset, parts, dropped = _split(dataset)
            strata = {name: _of_stratum(name, part, options, scale) for name, part in parts.items()}
        groups = regression.adjusted(dataset, at) if at and not strata else dataset.groups
        samples = dict(zip(groups, prepared(list(groups.values())), strict=True))
        return cls(dataset, options, samples, scale, at, strata, dropped)

    @property
    def size(self) -> int:
        return sum(map(len, self.samples.values()))

    @property
    def weights(self) -> dict[str, Fraction]:
        return {name: Fraction(part.size, self.size) for name, part in self.strata.items()}

    @property
    def layers(self) -> list[dict[str, Sample]]:
        """The samples of each stratum, or of the whole as one."""
        return [part.samples for part in self.strata.values()] or [self.samples]

    @property
    def limits(self) -> int:
        """How many values are censored."""
        censored = (x for x in self.samples.values() if isinstance(x, Censored))
        return sum(int(np.count_nonzero(sample.signs)) for sample in censored)

    @property
    def several(self) -> bool:
        """Whether the question is about more than one next observation from each group."""
        return bool(self.options.quantile or (self.options.next or 1) > 1)

    @property
    def work_limit(self) -> int:
        return kinds.work_limit(self.options)

    def limited(self, work: int) -> "Design":
        """With this work limit, which any strata share."""
        strata = {name: x.limited(work // len(self.strata)) for name, x in self.strata.items()}
        return replace(self, options=replace(self.options, work_limit=work), strata=strata)

    @cached_property
    def selection(self) -> Selection:
        return Selection(self.layers)

    def pair(self, smaller: str, larger: str, weak: bool) -> Interval:
        """The probability of one comparison on its own."""
        if (key := (smaller, larger, weak)) not in self._pairs:
            if self.strata:
                found = self.mean([part.pair(*key) for part in self.strata.values()])
            else:
                two = {label: self.samples[label] for label in (smaller, larger)}
                event = Event.chain(list(two), weak=weak)
                whole = Prediction._solved(
                    two, event, None, self.options, self.scale, None, ignored=[]
                )
                counts = whole.lower_count, whole.upper_count, whole.denominator
                found = Interval(*counts, _shares=whole._shares)
            self._pairs[key] = found
        return self._pairs[key]

    def mean(self, intervals: list[Interval]) -> Interval:
        """Of one interval for each stratum, weighted by subjects."""
        pairs = list(zip(self.weights.values(), intervals, strict=True))
        return Interval._between(
            *(float(sum(w * i.fractions[k] for w, i in pairs)) for k in (0, 1))
        )

    @property
    def cautions(self) -> list[str]:
        found: list[str] = (
            [] if self.strata else [*regression.extrapolations(self.dataset, self.at)]
        )
        for name, part in self.strata.items():
            found += [Caution(f'Stratum "{name}": ', c) for c in part.cautions]
        if self.at and self.several and not self.strata:
            found.append(Caution(_CUT_POINTS_AS_DATA))
        if self.dropped:
            lacks = listing(f'"{name}" (no {listing(gone)})' for name, gone in self.dropped.items())
            rule = "A stratum that lacks a group has no answer, so the mean leaves out "
            found.append(Caution(rule, f"{lacks}."))
        return found


def _refuse_what_has_no_method(dataset: Dataset, options: Options) -> None:
    if empty := [label for label, sample in dataset.groups.items() if not len(sample)]:
        raise InputError(f"Group {empty[0]!r} is empty.", "List the others in ", Use("order"), ".")
    if not dataset.covariates:
        if options.at is not None:
            cause = Message(Use("at"), " gives the values of covariates, but none is named.")
            raise InputError(cause, "Name them with ", Use("adjust"), ".")
        return
    remedy = "Leave out ", Use("adjust"), ", or form strata and name them with ", Use("by"), "."
    if any(isinstance(x, Censored) and x.signs.any() for x in dataset.groups.values()):
        raise InputError("A least squares line needs every value, and some are censored.", *remedy)
    if options.ordinal or dataset.levels:
        raise InputError("A least squares line needs measurements, and not categories.", *remedy)


def _split(dataset: Dataset) -> tuple[Dataset, dict[str, Dataset], dict[str, list[str]]]:
    """The rows of the strata that have every group, those strata, and what the others lack."""
    codes, names = dataset.strata, dataset.strata_names
    assert codes is not None
    if len(names) > MOST_STRATA:
        raise InputError(
            f"There are {len(names):,} strata, and the limit is {MOST_STRATA:,}.",
            *("For a covariate that is measured, use ", Use("adjust"), "."),
        )
    sizes = np.array([np.bincount(codes[g], minlength=len(names)) for g in dataset.groups])
    whole = sizes.min(axis=0) > 0
    if not whole.any():
        raise InputError(
            "No stratum has values in every group.",
            *("Choose fewer groups with ", Use("order"), ", or coarser strata with ", Use("by")),
            *(". For a covariate that is measured, use ", Use("adjust"), "."),
        )
    parts = {
        names[k]: _rows(dataset, {g: codes[g] == k for g in dataset.groups})
        for k in np.flatnonzero(whole)
    }
    dropped = {
        names[k]: [g for g, n in zip(dataset.groups, sizes[:, k], strict=True) if not n]
        for k in np.flatnonzero(sizes.any(axis=0) & ~whole)
    }
    kept = {g: whole[codes[g]] for g in dataset.groups}
    strata = {g: codes[g][rows] for g, rows in kept.items()}
    lost = f"{plural(int(sizes[:, ~whole].sum()), 'row')} in strata that lack a group"
    skipped = (*dataset.skipped, lost) if dropped else dataset.skipped
    return replace(_rows(dataset, kept), strata=strata, skipped=skipped), parts, dropped


def _rows(dataset: Dataset, kept: dict[str, np.ndarray]) -> Dataset:
    def take(by_group: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        return {label: by_group[label][rows] for label, rows in kept.items()}

    rows = dataset.rows and take(dataset.rows)
    covariates = {name: take(x) for name, x in dataset.covariates.items()}
    return replace(
        dataset, groups=take(dataset.groups), covariates=covariates, strata=None, rows=rows
    )


def _of_stratum(name: str, part: Dataset, options: Options, scale: np.ndarray | None) -> Design:
    try:
        return Design.of(part, options, scale)
    except InputError as error:
        raise InputError(Message(f'Stratum "{name}": ', error.cause), error.remedy) from None
