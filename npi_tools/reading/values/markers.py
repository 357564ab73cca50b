"""Read the markers that nobody named: every column of numbers that could be one."""

import numpy as np

from npi_core.errors import InputError
from npi_core.inputs.options import Options
from npi_tools.reading.numbers import NotANumber
from npi_tools.reading.table import Column, Table, listed
from npi_tools.reading.values.measurements import Measured, read_values


def read_markers(
    table: Table, columns: list[Column], places: np.ndarray, options: Options
) -> dict[Column, Measured]:
    """Pass over the columns with stray text, and those that only recode the groups."""
    try:
        markers = read_values(table, columns, options)
    except NotANumber:
        faults = {x: fault for x in columns if (fault := _stray_text(table, x, options))}
        if len(faults) in (0, len(columns)):
            raise
        first = next(iter(faults.values()))
        names = listed(column.name for column in faults)
        table.notes.append(f"Columns with stray text were skipped: {names}. {first}")
        markers = read_values(table, [x for x in columns if x not in faults], options)

    block = np.array([measured.numbers for measured in markers.values()])
    groups = [block[:, places == place] for place in np.unique(places[places >= 0])]
    lows = np.array([np.fmin.reduce(group, axis=1) for group in groups])
    highs = np.array([np.fmax.reduce(group, axis=1) for group in groups])
    recodes = (lows == highs).all(axis=0) & (lows != lows[0]).any(axis=0)
    recodes &= (~np.isnan(block)).sum(axis=1) >= 2 * len(groups)
    if not recodes.any() or recodes.all():
        return markers
    skipped = [column for column, recoded in zip(markers, recodes, strict=True) if recoded]
    names = listed(column.name for column in skipped)
    table.notes.append(f"Columns that only recode the groups were skipped: {names}.")
    return {column: measured for column, measured in markers.items() if column not in skipped}


def _stray_text(table: Table, column: Column, options: Options) -> str:
    alone = Table([column], table.rows, separator=table.separator)
    try:
        read_values(alone, [column], options)
    except NotANumber as error:
        return error.cause
    except InputError:
        pass  # reading all the columns together will say what else is wrong
    return ""
