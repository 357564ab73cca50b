"""Dependent data: clusters are replaced by their means, and subjects are laid out in a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from npi_core.errors import InputError, Message, Use
from npi_core.inputs import masses
from npi_core.inputs.options import Options
from npi_core.inputs.samples import (
    Censored,
    Dataset,
    Sample,
    Units,
    fits_float,
    is_censored,
    values_of,
)

MOST_CELLS = 50_000_000  # subjects times groups
MOST_STRATA = 1_000
_DIGITS = 14  # of a mean; the rest are rounding error, which would break ties


@dataclass(frozen=True, eq=False)
class SubjectTable:
    """A row for each subject and a column for each group.

    ``values`` is NaN where a value is missing. ``signs`` is 1 where a value is right-censored,
    -1 where it is left-censored and 0 elsewhere.
    """

    labels: list[str]
    values: np.ndarray
    signs: np.ndarray

    def __len__(self) -> int:
        return len(self.values)

    @property
    def has_missing(self) -> bool:
        return bool(np.isnan(self.values).any())

    def select(self, labels: Sequence[str]) -> "SubjectTable":
        columns = [self.labels.index(label) for label in labels]
        return SubjectTable(list(labels), self.values[:, columns], self.signs[:, columns])


def averaged(dataset: Dataset, units: Units, options: Options) -> Dataset:
    """The data with one value, the mean, for each cluster or subject in each group."""
    if units.kind == "subject":
        _refuse_what_subjects_cannot_answer(dataset, units, options)
    if dataset.strata is not None:
        _require_one_stratum_each(dataset.strata, units)
    groups: dict[str, Sample] = {}
    codes = {}
    strata = {}
    covariates: dict[str, dict[str, np.ndarray]] = {name: {} for name in dataset.covariates}
    for label, sample in dataset.groups.items():
        own = units.codes[label]
        replicates = np.bincount(own, minlength=units.count)
        codes[label] = np.flatnonzero(replicates)
        one_row_each = np.zeros(units.count, int)
        one_row_each[own] = np.arange(len(own))
        one_row_each = one_row_each[codes[label]]

        groups[label] = sample[one_row_each]
        if len(one_row_each) < len(own):
            _refuse_to_average(dataset, units, options, label, replicates[own] > 1)
            means = _means(values_of(sample), own, replicates)
            if isinstance(sample, Censored):
                groups[label] = Censored(means, sample.signs[one_row_each])
            else:
                groups[label] = means
        for name, by_group in dataset.covariates.items():
            covariates[name][label] = _means(by_group[label], own, replicates)
        if dataset.strata is not None:
            strata[label] = dataset.strata[label][one_row_each]
    return replace(
        dataset,
        groups=groups,
        units=replace(units, codes=codes),
        covariates=covariates,
        strata=None if dataset.strata is None else strata,
        rows=None if dataset.rows is None else codes,  # markers are now paired by cluster
    )


def subject_table(dataset: Dataset, units: Units) -> SubjectTable:
    """From data that have at most one value for each subject in each group."""
    columns = [values_of(sample) for sample in dataset.groups.values()]
    if not all(map(fits_float, columns)):  # only their order matters, and doubles would lose it
        ranks = np.unique(np.concatenate(columns, dtype=object), return_inverse=True)[1]
        columns = np.split(ranks, np.cumsum([len(column) for column in columns])[:-1])
    shape = (units.count, len(columns))
    values = np.full(shape, np.nan, order="F")
    signs = np.zeros(shape, np.int8, order="F")
    for j, (label, sample) in enumerate(dataset.groups.items()):
        values[units.codes[label], j] = columns[j]
        if isinstance(sample, Censored):
            signs[units.codes[label], j] = sample.signs
    return SubjectTable(list(dataset.groups), values, signs)


def _means(values: np.ndarray, codes: np.ndarray, replicates: np.ndarray) -> np.ndarray:
    present = replicates > 0
    shares = values.astype(float) / replicates[codes]  # divided first, so that nothing overflows
    means = np.bincount(codes, shares, len(replicates))[present]
    magnitudes = np.bincount(codes, np.abs(shares), len(replicates))[present]
    rounded = _significant_digits(means)
    rounded[np.abs(means) < magnitudes * 10.0**-_DIGITS] = 0
    # A value that has no replicates is left exactly as it was.
    return np.where(replicates[present] > 1, rounded, means)


def _significant_digits(values: np.ndarray) -> np.ndarray:
    exponents = np.ceil(np.log10(np.abs(values), out=np.zeros(len(values)), where=values != 0))
    scale = 10.0 ** np.clip(_DIGITS - exponents, 0, 300)
    return np.asarray(np.round(values * scale) / scale)


def _refuse_to_average(
    dataset: Dataset, units: Units, options: Options, label: str, is_replicate: np.ndarray
) -> None:
    several = f'In group "{label}", a {units.kind} has several values'
    alternative: str = ""
    if units.kind == "subject" and units.count <= MOST_STRATA:
        alternative = Message(" Blocks of several individuals can be strata, with ", Use("by"), ".")
    sample = dataset.groups[label]
    if isinstance(sample, Censored) and sample.signs[is_replicate].any():
        raise InputError(
            f"{several}, some of which are censored, and censored values cannot be averaged.",
            "If the rows are successive periods of follow-up (start-stop data), keep each "
            f"subject's last row. Otherwise compute one value for each {units.kind} in each group, "
            "such as its Kaplan-Meier median, and analyse those.",
            alternative,
        )
    if options.ordinal or dataset.levels:
        raise InputError(
            f"{several}, and categories cannot be averaged.",
            f"Compute one number for each {units.kind} in each group, such as its proportion of "
            "events or its mean score, and analyse those as measurements.",
            alternative,
        )


def _refuse_what_subjects_cannot_answer(dataset: Dataset, units: Units, options: Options) -> None:
    if options.quantile is not None or (options.next or 1) > 1:
        option = Use("quantile" if options.quantile is not None else "next")
        raise InputError(
            "With repeated measures, the method predicts the values of one next subject. There is "
            "none for several next subjects or for quantiles.",
            Message("Leave out ", option, "."),
        )
    masses.check(options)
    if options.ordinal and any(map(is_censored, dataset.groups.values())):
        cause = Message("Some values are censored, and no method joins those with ", Use("ordinal"))
        raise InputError(Message(cause, "."), "Leave that option out.")
    if dataset.covariates:
        raise InputError(
            "There is no method that combines regression with repeated measures. Each subject is "
            "compared only with itself, which already allows for its fixed characteristics.",
            Message("Leave out ", Use("adjust"), ", or form strata with ", Use("by"), "."),
        )
    if units.count * len(dataset.groups) > MOST_CELLS:
        raise InputError(
            f"{units.count:,} subjects in {len(dataset.groups):,} groups need more than "
            f"{MOST_CELLS:,} values.",
            Message("Choose fewer groups with ", Use("order"), "."),
        )
    visits = np.zeros(units.count, int)
    for codes in units.codes.values():
        visits[codes] += 1  # once for each group, however many replicates there are
    if visits.max() < 2:
        raise InputError(
            "No subject has values in more than one group, so these are not repeated measures.",
            Message("If each belongs to a single group, use ", Use("cluster"), " instead. "),
            "For start-stop survival data, keep each subject's last row.",
        )


def _require_one_stratum_each(strata: dict[str, np.ndarray], units: Units) -> None:
    # The same label in two groups is two clusters, but it is one subject.
    sets = [list(strata)] if units.kind == "subject" else [[label] for label in strata]
    for labels in sets:
        codes = np.concatenate([units.codes[label] for label in labels])
        own = np.concatenate([strata[label] for label in labels])
        stratum_of = np.zeros(units.count, own.dtype)
        stratum_of[codes] = own
        if (stratum_of[codes] != own).any():
            raise InputError(
                f"A {units.kind} has values in more than one stratum, so the strata are not "
                "independent.",
                Message("Analyse one stratum at a time with ", Use("where"), ", or give "),
                f"different {units.kind}s different labels.",
            )
