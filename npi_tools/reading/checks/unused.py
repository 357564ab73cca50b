"""Warn of an unused column whose contents show that it may change what the rows mean."""

from collections.abc import Sequence

import numpy as np

from npi_core.errors import Message, Use
from npi_core.inputs.samples import Dataset, values_of
from npi_tools.reading.layout.names import is_identifier, numbers_rows
from npi_tools.reading.layout.summaries import refuse_summaries
from npi_tools.reading.numbers import MISSING, are_counts
from npi_tools.reading.table import Column, Table, listed


def warn_of_status(table: Table, unused: Sequence[Column], groups: np.ndarray) -> None:
    """Warn of a column of "<" and ">", or of true and false if the table holds nothing else."""
    unused = [x for x in unused if not is_identifier(x) and not numbers_rows(x)]
    for column in unused:
        if column.distinct() > 3:
            continue
        entries = sorted(set(column.coded.texts) - MISSING)
        signs = {"<", ">"} & set(entries)
        logical = {entry.lower() for entry in entries} in ({"0", "1"}, {"true", "false"})
        if signs or (logical and len(unused) == 1 and not _is_designed(column, groups)):
            table.warn(
                f'Column "{column.name}" holds only {listed(entries)}, and was not used. If it ',
                Message("marks censored values, name it with ", Use("status"), ", "),
                Message(Use("censored"), " or ", Use("below"), "."),
            )


def _is_designed(column: Column, groups: np.ndarray) -> bool:
    """Whether two codes divide every group in half, or only recode the groups."""
    used = groups >= 0
    sizes = np.bincount(groups[used])
    first = np.bincount(groups[used], column.coded.codes[used] == 0)
    return bool((2 * first == sizes).all() or ((first == 0) | (first == sizes)).all())


def warn_of_frequencies(table: Table, unused: Sequence[Column], dataset: Dataset) -> None:
    """Warn if each group has a single row, or lists the same few values once each and in order."""
    samples = [values_of(sample) for sample in dataset.groups.values()]
    size = sum(map(len, samples))
    if size > 500:
        return
    whole = [x for x in unused if are_counts([x]) and not is_identifier(x) and not numbers_rows(x)]
    if size == len(samples):
        refuse_summaries([dataset.value_column, *(column.name for column in unused)])
        if whole:
            table.warn(
                "Each group has a single value. The method needs raw values, and not summaries. ",
                Message("For a number of events, name the total with ", Use("out_of"), "."),
            )
        return
    steps = {step for sample in samples for step in np.sign(np.diff(sample)).tolist()}
    grid = len(np.unique(np.concatenate(samples))) * len(samples)
    if whole and steps in ({1}, {-1}) and size >= max(6, 0.75 * grid):
        table.warn(
            "The groups list nearly the same values, once each, as a table of frequencies does. ",
            Message("If a column says how many subjects each row stands for, name it with "),
            Message(Use("count"), "."),
        )
