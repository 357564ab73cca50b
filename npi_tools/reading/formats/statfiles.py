"""Files saved by SPSS, Stata and SAS."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import Any

import numpy as np

from npi_core.errors import InputError, Use
from npi_tools.reading.formats.cells import (
    as_typed,
    declare_missing,
    is_within,
    stored_cell,
)
from npi_tools.reading.table import Column, Table, as_text, check_cells


@dataclass(frozen=True)
class Format:
    program: str
    suffix: str  # by which pyreadstat knows it
    signature: bytes  # a pattern for the start of the file


FORMATS = [
    Format("SPSS", "sav", rb"\$FL[23]@\(#\)"),
    Format("SPSS", "por", rb".{0,200}SPSS PORT FILE"),
    Format("Stata", "dta", rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00"),
    Format("SAS", "sas7bdat", rb"\x00{12}\xc2\xea\x81\x60"),
    Format("SAS", "xport", rb"HEADER RECORD\*{7}LIB"),
]

# pyreadstat's own conversion fails a whole file for one bad date, and wraps durations at 24
# hours, so dates are converted here and durations stay numbers.
_DAY = 86_400
_ORIGINS = {
    "SPSS": datetime(1582, 10, 14),
    "Stata": datetime(1960, 1, 1),
    "SAS": datetime(1960, 1, 1),
}
# A pattern for some display formats, what they show, and the seconds in one stored unit.
_TIME_FORMATS: dict[str, list[tuple[str, str, float]]] = {
    "SPSS": [
        (r"DATETIME|YMDHMS", "moment", 1),
        (r"[AEJS]?DATE|QYR|MOYR|WKYR", "date", 1),
    ],
    "Stata": [
        (r"%-?t[cC](?!HH)", "moment", 0.001),
        (r"%-?t?d", "date", _DAY),
    ],
    "SAS": [
        (r"DATETIME|DATEAMPM|MDYAMPM|(B|E|IS)8601D[TN]", "moment", 1),
        (r"(WEEK|WORD)?DATE|MMDDYY|DDMMYY|YYMMDD|MONYY|(B|E|IS)8601DA", "date", _DAY),
    ],
}


def format_of(data: bytes) -> Format | None:
    for candidate in FORMATS:
        if re.match(candidate.signature, data, re.DOTALL):
            return candidate
    return None


def read_stat(data: bytes, kind: Format, encoding: str | None) -> Table:
    values, metadata = _parse(data, kind, encoding)
    columns = [
        _column(name, stored, position, metadata, kind.program)
        for position, (name, stored) in enumerate(values.items())
    ]
    if not columns or not len(columns[0].cells):
        raise InputError("The file is empty, or has no rows of data.")
    return Table(columns, np.arange(len(columns[0].cells)) + 1)


def _parse(data: bytes, kind: Format, encoding: str | None) -> tuple[dict[str, Any], Any]:
    try:
        import pyreadstat
    except ImportError as error:
        raise InputError(
            f"The file is from {kind.program}, and reading it needs the package pyreadstat.",
            f"Install that if this computer can have it, or save a CSV file in {kind.program}.",
        ) from error
    settings: dict[str, Any] = {"disable_datetime_conversion": True}
    if encoding and kind.suffix != "por":
        settings["encoding"] = encoding
    if kind.suffix == "sav":
        settings["user_missing"] = True  # so that the codes can be named in a note
    read = getattr(pyreadstat, f"read_{kind.suffix}")
    try:
        _, metadata = read(io.BytesIO(data), metadataonly=True, **settings)
        check_cells((metadata.number_rows or 0) * metadata.number_columns)
        return read(io.BytesIO(data), output_format="dict", **settings)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # pyreadstat lets many kinds through
        raise InputError(
            f"The {kind.program} file cannot be read: {str(error).rstrip('.')}.",
            "Save it again, or as CSV. If its text is the trouble, give ",
            Use("encoding"),
            ".",
        ) from error


def _column(name: str, values: Any, position: int, metadata: Any, program: str) -> Column:
    stored_type = metadata.readstat_variable_types[name]
    if stored_type == "float":
        values = as_typed(np.array(values, dtype=np.float32)).tolist()
    column = Column(as_text(name), np.fromiter(map(stored_cell, values), object), position)
    ranges = [(span["lo"], span["hi"]) for span in metadata.missing_ranges.get(name, ())]
    declare_missing(column, ranges)

    spell_time = _time_speller(program, metadata.original_variable_types.get(name) or "")
    if spell_time and stored_type != "string":
        column.cells = np.frompyfunc(cache(spell_time), 1, 1)(column.cells)
        return column

    labels = metadata.variable_value_labels.get(name, {})
    # Stata's letters for missing values, such as "a", may have labels too.
    codes = sorted(code for code in labels if isinstance(code, str) == (stored_type == "string"))
    column.labels = {as_text(code): as_text(labels[code]) for code in codes}
    levels = [as_text(labels[code]) for code in codes if not is_within(code, ranges)]
    column.levels = list(dict.fromkeys(levels))
    return column


def _time_speller(program: str, display: str) -> Callable[[Any], str | None] | None:
    """What turns a column's numbers into text, if its display format makes them times."""
    matches = [entry for entry in _TIME_FORMATS[program] if re.match(entry[0], display)]
    if not matches:
        return None
    _, shown_as, unit = matches[0]

    def spell(number: Any) -> str | None:
        if number is None:
            return None
        try:
            moment = _ORIGINS[program] + timedelta(seconds=number * unit)
        except (OverflowError, ValueError):
            return "(not a valid date)"
        return str(moment.date() if shown_as == "date" else moment)

    return spell
