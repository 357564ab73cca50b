"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile

import numpy as np

from npi_core.errors import InputError
from npi_core.reading.table import Table, check_bytes, check_cells, choose_sheet


def read_workbook(data: bytes, sheet: str | None) -> Table:
    """Read the chosen sheet, or the only one that is not empty."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_size(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        if sheet is None and len(names) > 1:
            names = [name for name in names if book.get_sheet_by_name(name).height]
        name = choose_sheet(names, sheet, "sheet")
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        raise InputError(
            "The file is a damaged or password-protected workbook, or an archive of another "
            "kind. Save the data again as .xlsx or CSV."
        ) from error
    cells = np.frompyfunc(_cell, 1, 1)(np.array(rows, dtype=object, ndmin=2))
    several = sheet is None and len(book.sheet_names) > 1
    notes = [f'Sheet "{name}" was used; the others are empty.'] if several else []
    return Table(cells, np.arange(len(cells)) + 1, notes)


def _cell(cell: object) -> object:
    """Keep numbers. Dates and truth values become text, so that they never pass for numbers."""
    if isinstance(cell, bool):
        return str(cell).upper()
    return cell if isinstance(cell, int | float) else str(cell).replace("\0", "\ufffd").strip()


def _check_size(archive: zipfile.ZipFile) -> None:
    """Calamine allocates a sheet's whole rectangle, and aborts Python if that fails."""
    check_bytes(sum(member.file_size for member in archive.infolist()))
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            xml = archive.read(name)
            filled = rb'<c r="%b"[^>]*(?<!/)>'
            columns = set(re.findall(filled % rb"([A-Z]{2,3})\d+", xml))
            if columns:  # 26 columns of Excel's 2**20 rows are within the limit
                last = max(columns, key=lambda letters: (len(letters), letters))
                width = sum((c - 64) * 26**place for place, c in enumerate(reversed(last)))
                check_cells(width * max(map(int, re.findall(filled % rb"[A-Z]+(\d+)", xml))))
