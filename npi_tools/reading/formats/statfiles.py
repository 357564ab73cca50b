"""Files saved by SPSS, Stata and SAS."""

import io
import re
from typing import Any

import numpy as np

from npi_core.errors import InputError, Use
from npi_tools.reading.table import Column, Table, as_text, check_cells, listed

# How each format starts, its program, and pyreadstat's name for it.
FORMATS = {
    rb"\$FL[23]@\(#\)": ("SPSS", "sav"),
    rb".{0,200}SPSS PORT FILE": ("SPSS", "por"),
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00": ("Stata", "dta"),
    rb"\x00{12}\xc2\xea\x81\x60": ("SAS", "sas7bdat"),
    rb"HEADER RECORD\*{7}LIB": ("SAS", "xport"),
}


def format_of(data: bytes) -> tuple[str, str] | None:
    return next((kind for magic, kind in FORMATS.items() if re.match(magic, data, re.DOTALL)), None)


def read_stat(data: bytes, kind: tuple[str, str], encoding: str | None) -> Table:
    program, suffix = kind
    try:
        import pyreadstat
    except ImportError as error:
        raise InputError(
            f"The file is from {program}, and reading it needs the package pyreadstat.",
            f"Install that if this computer can have it, or save the data as CSV in {program}.",
        ) from error
    settings: dict[str, Any] = {"encoding": encoding} if encoding and suffix != "por" else {}
    settings |= {"user_missing": True} if suffix == "sav" else {}  # so that they can be named
    read = getattr(pyreadstat, f"read_{suffix}")
    try:
        _, about = read(io.BytesIO(data), metadataonly=True, **settings)
        check_cells((about.number_rows or 0) * about.number_columns)
        found, about = read(io.BytesIO(data), output_format="dict", **settings)
    except InputError:
        raise
    except Exception as error:  # pyreadstat lets many kinds through
        raise InputError(
            f"The {program} file cannot be read: {str(error).rstrip('.')}.",
            *("Save it again, or as CSV. If its text is the trouble, give ", Use("encoding"), "."),
        ) from error
    columns = []
    for j, (name, values) in enumerate(found.items()):
        column = Column(as_text(name), np.fromiter(map(stored_cell, values), object), j)
        ranges = [(x["lo"], x["hi"]) for x in about.missing_ranges.get(name, ())]
        declare_missing(column, ranges)
        labels, kind = (
            about.variable_value_labels.get(name, {}),
            about.readstat_variable_types[name],
        )
        # Stata's letters for missing values, such as "a", may have labels too.
        codes = sorted(x for x in labels if isinstance(x, str) == (kind == "string"))
        column.labels = {as_text(code): as_text(labels[code]) for code in codes}
        kept = [x for x in codes if not _within(x, ranges)]
        column.levels = list(dict.fromkeys(as_text(labels[code]) for code in kept))
        columns.append(column)
    if not columns or not len(columns[0].cells):
        raise InputError("The file is empty, or has no rows of data.")
    return Table(columns, np.arange(len(columns[0].cells)) + 1)


def stored_cell(cell: Any) -> object:
    """Keep numbers. Dates and truth values become text, so that they never pass for numbers."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if cell is None or cell != cell:
        return None
    return cell if isinstance(cell, int | float) else str(cell).replace("\0", "\ufffd").strip()


def _within(cell: Any, ranges: list[Any]) -> bool:
    text = isinstance(cell, str)
    return cell is not None and any(
        isinstance(a, str) == text and a <= cell <= b for a, b in ranges
    )


def declare_missing(column: Column, ranges: list[Any]) -> None:
    """Empty the cells that lie in the ranges which the file itself declares as missing."""
    if ranges and (codes := [x for x in dict.fromkeys(column.cells) if _within(x, ranges)]):
        column.cells[np.fromiter(map(set(codes).__contains__, column.cells), bool)] = None
        column.remark = f'The file declares {listed(codes)} as missing in column "{column.name}".'
