"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile

import numpy as np

from npi_core.errors import Caution, InputError
from npi_core.text import plural
from npi_tools.reading.formats.sheet_marks import Marks, column_number, in_xls, marks_of
from npi_tools.reading.formats.statfiles import stored_cell
from npi_tools.reading.numbers import ERRORS
from npi_tools.reading.table import Grid, check_bytes, check_cells, choose_sheet, listed, rows_named


def read_workbook(data: bytes, sheet: str | None) -> Grid:
    """Read the chosen sheet, or the only one that is not empty."""
    from python_calamine import CalamineWorkbook

    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if archive:
            _check_archive(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        if sheet is None and len(names) > 1:
            names = [name for name in names if book.get_sheet_by_name(name).height]
        name = choose_sheet(names, sheet, "sheet")
        chosen = book.get_sheet_by_name(name)
        rows = chosen.to_python(skip_empty_area=False)
        marks = marks_of(archive, name) if archive else in_xls(data, book.sheet_names.index(name))
        marks.merged += [(a[0], b[0], a[1]) for a, b in chosen.merged_cell_ranges or ()]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        raise InputError(
            "The file is a damaged or password-protected workbook, or an archive of another "
            "kind. Save the data again as .xlsx or CSV."
        ) from error
    cells = np.frompyfunc(stored_cell, 1, 1)(np.array(rows, dtype=object, ndmin=2))
    several = sheet is None and len(book.sheet_names) > 1
    notes = [f'Sheet "{name}" was used; the others are empty.'] if several else []
    return _marked(Grid(cells, np.arange(len(cells)) + 1, notes), marks)


def _marked(grid: Grid, marks: Marks) -> Grid:
    """Allow for what the sheet's owner sees, and its values alone do not show."""
    height, width = grid.cells.shape
    for (i, j), error in marks.errors.items():
        if i < height and j < width and grid.cells[i, j] in ("", None, error):
            grid.cells[i, j] = error if error in ERRORS else "#VALUE!"
    for first, last, j in marks.merged:
        if first < last and first < height and j < width:
            grid.merged.append((first + 1, last + 1, j, grid.cells[first, j]))
    filled = (grid.cells != "").any(axis=1)
    if (hidden := filled & np.isin(grid.rows - 1, marks.hidden)).any():
        cause = f"The sheet hides {rows_named(grid.rows[hidden])}, but they were read. "
        grid.notes.append(Caution(cause, "Delete any that are not data."))
    if (filtered := filled & np.isin(grid.rows - 1, marks.filtered)).any():
        where = rows_named(grid.rows[filtered])
        grid.notes.append(f"Skipped {where}, hidden by the sheet's filter.")
        grid.skipped.append(plural(int(filtered.sum()), "hidden row"))
        grid.cells, grid.rows = grid.cells[~filtered], grid.rows[~filtered]
    return grid


def _check_archive(archive: zipfile.ZipFile) -> None:
    """Calamine allocates a sheet's whole rectangle, and aborts Python if that fails."""
    check_bytes(sum(member.file_size for member in archive.infolist()))
    names = archive.namelist()
    if {"xdata.json", "analyses.json"}.intersection(names):
        raise InputError("The file is from jamovi or JASP.", "Export its data as CSV there.")
    if not any(name.startswith("xl/") or name == "content.xml" for name in names):
        cause = f"The file is a zip archive of {listed(names, 3)}, and not a workbook."
        raise InputError(cause, "Unpack it, and name the data file in it.")
    for name in names:
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            xml = archive.read(name)
            filled = rb'<c r="%b"[^>]*(?<!/)>'
            columns = set(re.findall(filled % rb"([A-Z]{2,3})\d+", xml))
            if columns:  # 26 columns of Excel's 2**20 rows are within the limit
                last = max(columns, key=lambda letters: (len(letters), letters))
                width = column_number(last)
                check_cells(width * max(map(int, re.findall(filled % rb"[A-Z]+(\d+)", xml))))
