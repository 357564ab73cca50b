"""Read a DataFrame as a table."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from npi_core.errors import InputError, Message, Use
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Dataset, Source
from npi_tools.reading.advice import advised
from npi_tools.reading.meaning import interpret
from npi_tools.reading.numbers import mostly_numbers
from npi_tools.reading.roles import FLAGS
from npi_tools.reading.shaped import by_name
from npi_tools.reading.table import Coded, Column, Table
from npi_tools.reading.vocabulary import SCALE, is_heading

QUICK_CELLS = 50_000


def from_frame(
    frame: pd.DataFrame, options: Options, ordered: bool, markers: bool = False
) -> Sequence[Dataset]:
    if not len(frame):
        raise InputError("The DataFrame has no rows. An ordering needs at least two groups.")
    columns = [column_of(str(name), frame.iloc[:, j], j) for j, name in enumerate(frame.columns)]
    if (options.rows or options.table) and columns and _labels_in_index(frame, columns[0], options):
        name = str(frame.index.name or "index")
        columns.insert(0, column_of(name, frame.index.to_series(), -1))
    table = Table(columns, frame.index.to_numpy(), in_memory=True)

    def attempt(options: Options) -> list[Dataset]:
        own = table.copy()
        named = _named(own, frame, options, markers)
        return interpret(own, Source("", "", ()), named, ordered, markers)

    return advised(attempt, options, frame.size <= QUICK_CELLS)


def _labels_in_index(frame: pd.DataFrame, first: Column, options: Options) -> bool:
    """`pd.crosstab` and `pivot` put the rows' labels there, and not in the first column."""
    if frame.index.name is None and frame.index.dtype.kind in "iu":
        return False
    if options.group is not None:
        return str(options.group) == frame.index.name
    return mostly_numbers(first.cells) and not (
        is_heading(first.name) or SCALE.fullmatch(first.name)
    )


def column_of(name: str, series: pd.Series, position: int = 0) -> Column:
    """Numbers stay numbers and gaps become None. Anything else becomes text."""
    column = Column(name, np.empty(0), position, spell=str)
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf":
        column.cells = series.to_numpy()
        return column
    if isinstance(series.dtype, pd.CategoricalDtype):
        column.levels, column.ordered = list(map(str, series.cat.categories)), series.cat.ordered
    if isinstance(series.dtype, pd.CategoricalDtype | pd.StringDtype):  # which pandas codes quickly
        codes, found = pd.factorize(series)
        column.cells = np.append(_cells(pd.Series(found)), np.array(None))[codes]
        if len(set(texts := list(map(str, found))) - {""}) == len(texts):
            column.known = Coded(texts, codes)
    else:
        column.cells = _cells(series)
    return column


def _cells(series: pd.Series) -> np.ndarray:
    cells = series.astype(object).to_numpy(copy=True)
    cells[series.isna().to_numpy()] = None
    kept = (str, Real, Decimal, type(None))
    if other := {x for x in set(map(type, cells)) if x is bool or not issubclass(x, kept)}:
        cells[:] = [str(cell) if type(cell) in other else cell for cell in cells]
    return cells


def _named(table: Table, frame: pd.DataFrame, options: Options, markers: bool) -> Options:
    """Add to the table the columns that were given as values, and name them in the options."""

    def add(option: str, name: Any, values: Any) -> str:
        if np.ndim(values) != 1 or len(values) != len(frame):
            cause = f" needs a column's name, or a value for each of the {len(frame):,} rows."
            raise InputError(Message(Use(option), cause))
        series = pd.Series(values)
        if isinstance(values, pd.Series) and not values.index.equals(frame.index):
            raise InputError(
                Message("The index of ", Use(option), " differs from the DataFrame's.")
            )
        # The column that the values were made from is replaced, and so is not called unused.
        busy = {str(x) for x in (options.group, options.value, "group", "value")}
        name = f"{name} (given)" if str(name) in busy else str(name)
        table.columns = [column for column in table.columns if column.name != name]
        table.columns.append(column_of(name, series, len(frame.columns)))
        return name

    def is_name(setting: Any) -> bool:
        return np.isscalar(setting) or (isinstance(setting, tuple) and setting in frame.columns)

    names: dict[str, Any] = {}
    for option, setting in options.given("group", "value", "count", "by", *FLAGS).items():
        if not is_name(setting) and not (markers and option == "value"):
            names[option] = add(option, getattr(setting, "name", None) or option, setting)
    adjust = options.adjust
    listing = isinstance(adjust, Sequence) and all(map(is_name, adjust))
    listing = listing and (len(adjust) != len(frame) or set(adjust) <= set(frame.columns))
    if adjust is not None and not is_name(adjust) and not listing:
        names["adjust"] = [add("adjust", name, x) for name, x in by_name(adjust).items()]
    return replace(options, **names)
