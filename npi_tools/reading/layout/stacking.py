"""What the layouts share that have each group's values in a column or a row of their own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from npi_core.errors import InputError
from npi_core.inputs.options import Options
from npi_core.text import plural
from npi_tools.reading.codes import uncoded
from npi_tools.reading.layout import names, summaries
from npi_tools.reading.layout.roles import Roles
from npi_tools.reading.numbers import is_empty, is_reading, numbers_of, present
from npi_tools.reading.table import MAX_GROUPS, Coded, Column, Table, as_text, joinable, listed


def data_columns(table: Table, roles: Roles, options: Options) -> list[Column]:
    """The columns that no option names, once the rows and columns of summaries are skipped."""
    stated = [*(options.labels or ()), *(options.levels or ())]
    busy = roles.columns + roles.filters
    columns = [column for column in table.columns if column not in busy]
    if len(columns) > MAX_GROUPS + 1 and not options.rows:  # one may hold row names
        raise InputError(f"The table has more columns than the limit of {MAX_GROUPS:,} groups.")
    if not set(stated) & set(table.names):
        summaries.refuse_summaries([column.name for column in columns])

    # A column that held only the summaries' labels goes with them, but an empty group stays.
    empty = [column for column in columns if column.named and is_empty(column)]
    if not options.table:
        labels = columns[0] if options.rows and columns else None
        summaries.skip_summary_rows(table, columns, labels, stated)
    columns = [column for column in columns if column in empty or not is_empty(column)]

    if totals := _summary_columns(table, columns, stated, options):
        table.tell(f"Skipped {listed(x.name for x in totals)} as summaries of each row.")
        table.skipped.append(plural(len(totals), "summary column"))
    columns = [column for column in columns if column not in totals]
    if len(columns) < 2:
        raise InputError(f"The table needs two or more columns of data, but has {len(columns)}.")
    return columns


def _summary_columns(
    table: Table, columns: list[Column], stated: list[str], options: Options
) -> list[Column]:
    """The columns that summarise each row. In a table of counts, rows of totals are skipped too."""
    rest = columns[1:]
    if options.rows and not options.table:  # no replicate is called "SD" or "n"
        return [x for x in rest if names.summaries_among([x.name]) or x.name.startswith("%")]
    if options.table and rest and max(len(rest), len(table.rows)) <= 200:
        labels = [as_text(cell) for cell in columns[0].cells]
        if rows := summaries.margins(table, labels, numbers_of(rest).T, stated):
            summaries.skip_labelled(table, columns[0], [labels[i] for i in rows])
        if totals := summaries.margins(table, [x.name for x in rest], numbers_of(rest), stated):
            return [rest[j] for j in totals]
    return summaries.summary_columns(columns, stated)


def is_text(column: Column, options: Options) -> bool:
    """Whether a column holds words and no values."""
    if column.named and (options.levels is not None or column.ordered):
        return False
    top = column.cells[:1000]
    cells = top[present(top)]
    return not any(map(is_reading, cells)) and bool(uncoded(list(set(cells)), options))


def filled_cells(table: Table, columns: Sequence[Column]) -> np.ndarray:
    """Mark the cells that are not empty, with a column of the result for each of the columns."""
    filled = np.ones((len(table.rows), len(columns)), bool)
    for j, column in enumerate(columns):
        if table.in_memory:
            filled[:, j] = present(column.cells)
        elif column.cells.dtype == object:
            filled[:, j] = column.cells != ""
    return filled


def without_padding(filled: np.ndarray, axis: int) -> np.ndarray:
    """Mark the cells up to the last entry of each column (axis 0) or each row (axis 1)."""
    return np.flip(np.logical_or.accumulate(np.flip(filled, axis), axis), axis)


def stack(
    table: Table, columns: Sequence[Column], at: tuple[np.ndarray, ...], carried: list[Column]
) -> Column:
    """Give the table a row for each cell ``at`` these rows and columns, and return those cells.

    Of its other columns, the table keeps only the ``carried`` ones.
    """
    rows, places = at
    cells = np.stack(joinable(table, columns), axis=1)[rows, places]
    table.origins = [column.name for column in columns], places
    table.rows = table.rows[rows]
    table.widths = None
    table.notes += [column.remark for column in columns if column.remark and column.echoes is None]
    table.columns = list(carried)
    for column in carried:
        column.cells = column.cells[rows]
        column.known = column.echoes = None
    if any(column.levels != columns[0].levels for column in columns):
        return table.add(Column("value", cells))
    value = replace(columns[0], name="value", cells=cells, known=None, echoes=None, remark="")
    return table.add(value)


def labelled(name: str, labels: list[str], codes: np.ndarray, table: Table) -> Column:
    return table.add(Column(name, np.array(labels, object)[codes], known=Coded(labels, codes)))
