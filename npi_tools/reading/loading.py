"""Turn a file into a table of named columns."""

import hashlib
import os
from pathlib import Path

from npi_core.errors import InputError, Use
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Source
from npi_tools.reading.formats import files
from npi_tools.reading.layout.cell_range import keep_range
from npi_tools.reading.layout.header import name_columns
from npi_tools.reading.listing import ColumnSummary, summarise
from npi_tools.reading.table import Grid, Table


def load_table(file: str | os.PathLike, options: Options) -> tuple[Table, Source]:
    path = os.fsdecode(file)
    data = files.read_bytes(path)
    name = "standard input" if path == "-" else Path(path).name
    source = Source(name, hashlib.sha256(data).hexdigest(), ())
    parsed = files.parse(files.unpacked(data), options.sheet, options.encoding)
    if isinstance(parsed, Grid):
        if options.cell_range:
            parsed = keep_range(parsed, options.cell_range)
        return name_columns(parsed, options), source
    if options.cell_range:
        raise InputError("The file names its own columns.", "Leave out ", Use("cell_range"), ".")
    return parsed, source


def columns_of(file: str | os.PathLike, options: Options) -> list[ColumnSummary]:
    """Summarise every column of a file."""
    table, _ = load_table(file, options)
    return [summarise(column) for column in table.columns]
