"""Warn where the data suggest that the wrong column was read, or that a needed one was not."""

from collections.abc import Sequence

import numpy as np

from npi_core.errors import Message, Use
from npi_core.inputs.samples import Censored, Dataset
from npi_tools.reading.layout.names import is_identifier, numbers_rows
from npi_tools.reading.numbers import MISSING, are_counts
from npi_tools.reading.table import Column, Table, listed


def warn_of_same_values(table: Table, unused: Sequence[Column], dataset: Dataset) -> bool:
    """Warn if the groups all hold the same values, or nearly so, and tell whether they do."""
    samples = list(dataset.groups.values())
    if any(isinstance(sample, Censored) or not len(sample) for sample in samples):
        return False
    first = samples[0]
    if all(sample.min() == sample.max() == first[0] for sample in samples):
        table.warn(
            f'Every value of "{dataset.value_column}" is the same. If they come from formulas in '
            "a workbook, it may have been saved without computing them: recalculate and save it."
        )
        return True
    if all(len(x) == len(first) and x.max() == first.max() for x in samples) and all(
        np.array_equal(np.sort(sample), np.sort(first)) for sample in samples
    ):
        fact = "all hold the same values"
    elif _are_lists(samples) and any(are_counts([column]) for column in _informative(unused)):
        fact = "each list nearly the same values"
    else:
        return False
    table.warn(
        f'The groups {fact} of "{dataset.value_column}", so the data are probably in another ',
        Message("column. Check ", Use("value"), ". If a column says how many subjects each row "),
        Message("stands for, name it with ", Use("count"), "."),
    )
    return True


def _are_lists(samples: list[np.ndarray]) -> bool:
    """Whether each group has most of the values, once each and in order, as frequencies do."""
    size = sum(map(len, samples))
    if not 6 <= size <= 500:
        return False
    steps = {step for sample in samples for step in np.sign(np.diff(sample)).tolist()}
    grid = len(np.unique(np.concatenate(samples))) * len(samples)
    return steps in ({1}, {-1}) and size >= 0.75 * grid


def warn_of_status(table: Table, unused: Sequence[Column], groups: np.ndarray) -> None:
    """Warn of a column of "<" and ">", or of true and false if the table holds nothing else.

    Most tables with many columns have some of true and false, so those get only a note.
    """
    unused = _informative(unused)
    indicators = []
    for column in unused:
        if column.distinct() > 3:
            continue
        entries = sorted(set(column.coded.texts) - MISSING)
        logical = {entry.lower() for entry in entries} in ({"0", "1"}, {"true", "false"})
        logical = logical and not _is_designed(column, groups)
        if (logical and len(unused) == 1) or {"<", ">"} & set(entries):
            table.warn(
                f'Column "{column.name}" holds only {listed(entries)}, and was not used. If it ',
                Message("marks censored values, name it with ", Use("status"), ", "),
                Message(Use("censored"), " or ", Use("below"), "."),
            )
        elif logical:
            indicators.append(column.name)
    if indicators:
        table.notes.append(
            "No value was taken as censored, and no yes-or-no column was used "
            f"({listed(indicators, 5)})."
        )


def _is_designed(column: Column, groups: np.ndarray) -> bool:
    """Whether two codes divide every group in half, or only recode the groups."""
    used = groups >= 0
    sizes = np.bincount(groups[used])
    first = np.bincount(groups[used], column.coded.codes[used] == 0)
    return bool((2 * first == sizes).all() or ((first == 0) | (first == sizes)).all())


def _informative(columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if not is_identifier(column) and not numbers_rows(column)]
