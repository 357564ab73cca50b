"""Data frames saved by R as .rds or .rda."""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from npi_core.errors import InputError
from npi_core.reading.table import Table, as_text, check_cells, choose_sheet, listed


class Frame(NamedTuple):
    """A data frame as R stored it. A pandas frame would hide repeated names and refuse lists."""

    columns: Mapping[str, Any]
    attributes: Mapping[str, Any]


def read_r(data: bytes, sheet: str | None, encoding: str | None) -> Table:
    """Read the data frame in an .rds file, or the chosen or only one in an .rda file."""
    import rdata

    constructors: Any = {
        "data.frame": Frame,
        "factor": _factor,
        "Date": lambda days, _: _dates(days, "D"),
        "POSIXct": lambda seconds, _: _dates(seconds, "s"),
        "integer64": lambda bits, _: np.ma.masked_equal(np.asarray(bits).view(np.int64), -(2**63)),
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about file extensions and classes of no use here
            parsed = rdata.parser.parse_data(data)
            encoding = encoding or parsed.extra.encoding or "utf-8"
            saved = rdata.conversion.convert(parsed, constructors, default_encoding=encoding)
        objects = saved if isinstance(saved, dict) else {"data": saved}
        frames = {str(name): item for name, item in objects.items() if isinstance(item, Frame)}
        name = choose_sheet(list(frames), sheet, "data frame")
        table = _table(frames[name])
    except InputError:
        raise
    except Exception as error:  # rdata has no error class of its own
        raise InputError(
            "The R file is damaged, or holds something that cannot be read. Save the data frame "
            "alone with saveRDS() or write.csv(), or give --encoding."
        ) from error
    if sheet is None and len(objects) > 1:
        table.notes.append(f'The data frame "{name}" was used; it is the only one in the file.')
    return table


def _factor(codes: Any, attributes: Mapping[str, Any]) -> pd.Categorical:
    levels = [None if level is None else _cell(level) for level in attributes["levels"]]
    labels = np.array([None, *levels], dtype=object)[np.ma.filled(codes, 0)]
    known = list(dict.fromkeys(level for level in levels if level is not None))
    return pd.Categorical(labels, known, ordered="ordered" in attributes["class"])


def _dates(numbers: Any, unit: Any) -> np.ndarray:
    """Spell dates out, so that they never pass for numbers."""
    dates = pd.to_datetime(np.ma.filled(numbers.astype(float), np.nan), unit=unit, errors="coerce")
    return np.where(dates.isna(), np.array(None), dates.astype(str))


def _cell(cell: Any) -> object:
    if isinstance(cell, bytes):
        raise InputError("Some text in the R file cannot be decoded. Try --encoding cp1252.")
    if isinstance(cell, bool):
        return str(cell).upper()
    if cell is None or cell != cell:
        return None
    return cell if isinstance(cell, int | float) else as_text(cell).replace("\0", "\ufffd")


def _table(frame: Frame) -> Table:
    names = [as_text(name) for name in frame.attributes["names"]]
    if len(frame.columns) < len(names):
        repeated = {name: None for name in names if names.count(name) > 1}
        raise InputError(f"More than one column is named {listed(repeated)}. Rename them in R.")
    row_names = frame.attributes["row.names"]
    # R abbreviates the row names 1 to n as (NA, -n).
    height = abs(int(row_names[1])) if np.ma.is_masked(row_names) else len(row_names)
    check_cells(height * len(names))
    table = Table(np.empty((height, len(names)), object), np.arange(height) + 1, [], names)
    for j, column in enumerate(frame.columns.values()):
        if isinstance(column, pd.Categorical):
            if column.ordered:
                table.levels[j] = [as_text(level) for level in column.categories]
            table.cells[:, j] = np.array([*column.categories, None], object)[column.codes]
        elif getattr(column, "shape", None) in {(height,), (height, 1)}:  # scale() gives the second
            vector = np.ma.ravel(getattr(column, "values", column))
            table.cells[:, j] = [_cell(cell) for cell in vector.tolist()]
        else:
            table.cells[:, j] = "(a list or matrix)"
    return table
