"""Read the columns that say how many subjects a row stands for."""

from dataclasses import replace

import numpy as np

from npi_core.errors import InputError
from npi_core.inputs.options import Options
from npi_tools.reading.numbers import code_number
from npi_tools.reading.table import Column, Table
from npi_tools.reading.values.measurements import read_numbers


def read_counts(table: Table, column: Column, options: Options) -> np.ndarray:
    """Whole numbers from 0 up, or NaN. In a table of counts or a life table, "" stands for 0."""
    if column.cells.dtype == object and (options.table or options.censored_count is not None):
        column = replace(column, cells=np.where(column.cells == "", "0", column.cells))
    # A code for a missing value, such as 99, may well be a real count.
    codes = [code for code in options.missing or () if not code_number(code) >= 0]
    (measured,) = read_numbers(table, [column], Options(decimal=options.decimal, missing=codes))
    counts = measured.numbers
    wrong = (counts < 0) | (counts > np.floor(counts)) | measured.percent
    if measured.signs is not None:
        wrong |= measured.signs != 0
    if wrong.any():
        cause = f"{table.cell(column, wrong.argmax())} is not a count."
        raise InputError(cause, "Counts are whole numbers from 0 up.")
    return counts


def read_events(table: Table, column: Column, totals: np.ndarray, options: Options) -> np.ndarray:
    """The number of events in each row, which cannot exceed its total."""
    events = read_counts(table, column, options)
    if (impossible := events > totals).any():
        row = impossible.argmax()
        raise InputError(
            f"{table.cell(column, row)} is more than that row's total of {totals[row]:,.0f}.",
            "The value must be the number of events, out of the total.",
        )
    return events
