"""Find the header in a grid of cells, and name the columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from npi_core.errors import InputError
from npi_core.reading.numbers import MISSING, is_number
from npi_core.reading.table import Table, as_text, folded, listed, rows_named

TOP = 50  # rows searched for a header


def name_columns(table: Table, expected: Sequence[str], wide: bool) -> Table:
    """Drop empty rows and columns, and split the header from the data beneath it."""
    table = _take(table, (table.cells != "").any(axis=1))
    if not len(table.cells):
        raise InputError("The file is empty, or has no rows of data.")
    if not table.names:
        table = _split(table, expected, wide)
    if not len(table.cells):
        raise InputError("The file has a single row. It needs a header with data beneath it.")

    names = table.names
    keep = [j for j, name in enumerate(names) if name or (table.cells[:, j] != "").any()]
    table.unnamed = [new for new, j in enumerate(keep) if not names[j]]
    table.names = [names[j] or f"column{j + 1}" for j in keep]
    if len(keep) < len(names):
        table.cells = table.cells[:, keep]
        if table.widths is not None:
            table.widths = np.searchsorted(keep, table.widths)
    if repeated := [name for name, count in Counter(table.names).items() if count > 1]:
        raise InputError(
            f"More than one column is named {listed(repeated)}. Give each its own name in the "
            "header row."
        )
    if len(keep) < 2:
        raise InputError(
            f"The file has one column only, {listed(table.names)}. It needs a column of groups "
            "and one of values, or one for each group, parted by commas, semicolons or tabs."
        )
    return table


def _take(table: Table, rows: np.ndarray | slice) -> Table:
    widths = None if table.widths is None else table.widths[rows]
    return replace(table, cells=table.cells[rows], rows=table.rows[rows], widths=widths)


def _split(table: Table, expected: Sequence[str], wide: bool) -> Table:
    start, has_header = _find_header(table, expected, wide)
    if start:
        title = " ".join(as_text(cell) for cell in table.cells[0] if cell != "")
        table.notes.append(
            f"Skipped {rows_named(table.rows[:start])} above the table, starting {listed([title])}."
        )
    body = _take(table, slice(start + has_header, None))
    if not has_header:
        table.notes.append(f"Row {table.rows[start]} looks like data, so no header was assumed.")
        used = (body.cells != "").any(axis=0)
        body.names = [f"column{j + 1}" if filled else "" for j, filled in enumerate(used)]
        width = None if body.widths is None else int(np.median(body.widths))
    else:
        body.names = [as_text(cell) for cell in table.cells[start]]
        width = None if table.widths is None else table.widths[start]
        if wide and all(is_number(name) for name in body.names if name):
            table.notes.append(
                f"The numbers in row {table.rows[start]} were taken as the groups' names, not as "
                "data. If they are data, add a header row."
            )
    extra = (body.cells[:, width:] != "").any(axis=1)
    if width is not None and extra.any():
        if has_header and _has_row_names(body, width):
            body.names = ["", *body.names[:-1]]
        else:
            raise InputError(
                f"There are more cells than the table's {width} in {rows_named(body.rows[extra])}. "
                "Put quotes round any label or number with the separator in it, such as "
                '"1,5", or complete the header.'
            )
    elif body.widths is not None and 0 < (longer := body.widths > width).sum() < len(longer):
        table.notes.append(
            f"There is a spare separator in {rows_named(body.rows[longer])}. Check that no label "
            "or number there is split by it."
        )
    return body


def _has_row_names(body: Table, width: int) -> bool:
    """R's write.table() gives the row names no cell in the header."""
    first = body.cells[:, 0].tolist()
    if not np.all(body.widths == width + 1) or len(set(first)) < len(first):
        return False
    # With commas, the extra cell is as likely to come from an unquoted decimal comma.
    return body.separator != "," or first == [str(i + 1) for i in range(len(first))]


def _find_header(table: Table, expected: Sequence[str], wide: bool) -> tuple[int, bool]:
    """Return the table's first row, and whether that row is a header."""
    sample = table.cells[: 4 * TOP]
    usual = ((sample != "").mean(axis=0) >= 0.5).sum()
    wanted = {folded(name) for name in expected}
    header = first = None
    numeric_rows = 0
    for i, row in enumerate(sample[:TOP]):
        texts = [as_text(cell) for cell in row if cell != ""]
        full = len(texts) >= max(2, usual / 2)
        if full and wanted and wanted <= {folded(text) for text in texts}:
            return i, True
        # A label comes again further down its column. A title does not, and a name seldom does.
        recurs = ((sample[i + 1 :] == row) & (row != "")).any()
        numeric = any(is_number(text) or text in MISSING for text in texts)
        words = full and all(text[:1].isalpha() for text in texts)
        if first is None and (full or (recurs and not wide)):
            first = i, wide or (not numeric and (words or not recurs))
        # Of several rows of words the last is the header, and so is one after "Year,2024"
        # and an empty row.
        after_gap = i > 0 and table.rows[i] > table.rows[i - 1] + 1
        if numeric or recurs:
            numeric_rows += full
        elif (
            words
            and len(set(texts)) == len(texts) >= usual - (row[0] == "")
            and (not numeric_rows or (after_gap and numeric_rows < 3))
            and any(map(is_number, sample[i + 1 : i + 6].ravel()))
        ):
            header = i, True
        if numeric_rows > 10:
            break
    return header or first or (0, True)
