"""Excel and OpenDocument workbooks."""

import io
import zipfile
from typing import Any

import numpy as np

from npi_core.errors import Caution, InputError
from npi_core.text import plural
from npi_tools.reading.formats import sheet_marks, xlsx
from npi_tools.reading.formats.cells import stored_cell
from npi_tools.reading.formats.sheet_marks import Marks
from npi_tools.reading.numbers import ERRORS
from npi_tools.reading.table import Grid, check_bytes, check_cells, choose_sheet, listed, rows_named


def read_workbook(data: bytes, sheet: str | None) -> Grid:
    """Read the chosen sheet, or the only one that is not empty."""
    try:
        book = _Workbook(data)
        names = book.worksheets
        if sheet is None and len(names) > 1:
            names = [name for name in names if book.has_cells(name)]
        name = choose_sheet(names, sheet, "sheet")
        rows, marks = book.read(name)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        raise InputError(
            "The file is a damaged or password-protected workbook, or an archive of another "
            "kind. Save the data again as .xlsx or CSV."
        ) from error
    cells = np.frompyfunc(stored_cell, 1, 1)(np.array(rows, dtype=object, ndmin=2))
    grid = Grid(cells, np.arange(len(cells)) + 1, notes=[])
    if sheet is None and len(book.worksheets) > 1:
        grid.notes.append(f'Sheet "{name}" was used; the others are empty.')
    _apply(marks, grid)
    return grid


class _Workbook:
    """Calamine's reading of a workbook, with the checks and the marks that it lacks."""

    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum

        self.archive = None
        if data.startswith(b"PK"):
            _check_archive(zipfile.ZipFile(io.BytesIO(data)))
            data = xlsx.repaired(data)
            self.archive = zipfile.ZipFile(io.BytesIO(data))
        self.data = data
        self.book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.worksheets = [
            sheet.name
            for sheet in self.book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def has_cells(self, name: str) -> bool:
        return self._cells_spanned(name) > 0 or self.book.get_sheet_by_name(name).height > 0

    def read(self, name: str) -> tuple[list[list[Any]], Marks]:
        # Calamine allocates a sheet's whole rectangle, and aborts Python if that fails.
        check_cells(self._cells_spanned(name))
        sheet = self.book.get_sheet_by_name(name)
        marks = self._marks(name)
        for (first_row, column), (last_row, _) in sheet.merged_cell_ranges or ():
            marks.merged.append((first_row, last_row, column))
        return sheet.to_python(skip_empty_area=False), marks

    def _cells_spanned(self, name: str) -> int:
        if self.archive and xlsx.is_xlsx(self.archive):
            return xlsx.cells_spanned(self.archive, name)
        return 0

    def _marks(self, name: str) -> Marks:
        if self.archive is None:
            return sheet_marks.in_xls(self.data, self.worksheets.index(name))
        if xlsx.is_xlsx(self.archive):
            return xlsx.marks_of(self.archive, name)
        if "content.xml" in self.archive.namelist():
            return sheet_marks.in_ods(self.archive.read("content.xml"), name)
        return Marks()


def _apply(marks: Marks, grid: Grid) -> None:
    """Allow for what the sheet's owner sees, and its values alone do not show."""
    height, width = grid.cells.shape
    for (i, j), error in marks.errors.items():
        if i < height and j < width and grid.cells[i, j] in ("", None, error):
            grid.cells[i, j] = error if error in ERRORS else "#VALUE!"
    for first, last, j in marks.merged:
        if first < last and first < height and j < width:
            grid.merged.append((first + 1, last + 1, j, grid.cells[first, j]))

    filled = (grid.cells != "").any(axis=1)
    hidden = filled & np.isin(grid.rows - 1, marks.hidden)
    if hidden.any():
        cause = f"The sheet hides {rows_named(grid.rows[hidden])}, but they were read. "
        grid.notes.append(Caution(cause, "Delete any that are not data."))
    filtered = filled & np.isin(grid.rows - 1, marks.filtered)
    if filtered.any():
        where = rows_named(grid.rows[filtered])
        grid.notes.append(f"Skipped {where}, hidden by the sheet's filter.")
        grid.skipped.append(plural(int(filtered.sum()), "hidden row"))
        grid.cells = grid.cells[~filtered]
        grid.rows = grid.rows[~filtered]


def _check_archive(archive: zipfile.ZipFile) -> None:
    check_bytes(sum(member.file_size for member in archive.infolist()))
    names = [name.replace("\\", "/") for name in archive.namelist()]
    if not any(name.startswith("xl/") or name == "content.xml" for name in names):
        cause = f"The file is a zip archive of {listed(names, 3)}, and not a workbook."
        raise InputError(cause, "Unpack it, or export its data as CSV.")
