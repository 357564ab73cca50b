"""Keep the part of a sheet or a text file that the user says holds the table."""

import re

import numpy as np

from npi_core.errors import InputError
from npi_tools.reading.formats.xlsx import column_index
from npi_tools.reading.table import Grid


def keep_range(grid: Grid, cell_range: str) -> Grid:
    """The cells in a range such as "B3:E8", or from "B3" on. Columns keep their positions."""
    rows = sorted(int(digits) for digits in re.findall(r"\d+", cell_range))
    columns = sorted(map(column_index, re.findall(rb"[A-Z]+", cell_range.encode())))
    positions = np.arange(grid.cells.shape[1])
    grid = grid.take(grid.rows >= rows[0])
    grid.cells[:, positions < columns[0]] = ""
    if ":" in cell_range:
        grid = grid.take(grid.rows <= rows[1])
        grid.cells[:, positions > columns[1]] = ""
    if (grid.cells == "").all():
        raise InputError(f"The cells {cell_range} are empty.", "Check the range and the sheet.")
    grid.skipped.append(f"any cells outside the range {cell_range}")
    return grid
