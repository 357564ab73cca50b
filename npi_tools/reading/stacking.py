"""Stack the cells of several columns into one, keeping where each came from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from npi_core.inputs.options import Options
from npi_tools.reading.labels import uncoded
from npi_tools.reading.numbers import is_reading, present
from npi_tools.reading.roles import Roles
from npi_tools.reading.table import Coded, Column, Table, alike


def is_text(column: Column, options: Options) -> bool:
    """Whether a column holds words and no values."""
    if column.named and (options.levels is not None or column.ordered):
        return False
    cells = column.cells[:1000][present(column.cells[:1000])]
    return not any(map(is_reading, cells)) and bool(uncoded(list(set(cells)), options))


def filled_cells(table: Table, column: Column) -> np.ndarray:
    if table.in_memory:
        return present(column.cells)
    return column.cells != "" if column.cells.dtype == object else np.ones(len(column.cells), bool)


def stack(
    table: Table, roles: Roles, columns: Sequence[Column], which: np.ndarray, at: np.ndarray
) -> np.ndarray:
    """Give the table a row for each of these cells, and return them."""
    cells = np.stack(alike([column.measured for column in columns]), axis=1)[at, which]
    table.origins = [column.name for column in columns], which
    table.rows, table.widths, table.columns = table.rows[at], None, roles.columns + roles.factors
    table.notes += [column.remark for column in columns if column.remark and column.echoes is None]
    for column in table.columns:
        column.cells, column.known, column.echoes = column.cells[at], None, None
    return cells


def labelled(name: str, names: list[str], codes: np.ndarray, table: Table) -> Column:
    return table.add(Column(name, np.array(names, object)[codes], known=Coded(names, codes)))


def value_column(sources: Sequence[Column], cells: np.ndarray, table: Table) -> Column:
    shared = all(x.levels == sources[0].levels for x in sources)
    like = sources[0] if shared else Column("", cells)
    return table.add(replace(like, name="value", cells=cells, known=None, echoes=None, remark=""))
