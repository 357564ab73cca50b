"""Find the header in a grid of cells, and name the columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from npi_core.errors import InputError, Try
from npi_core.inputs.options import Options
from npi_core.text import plural
from npi_tools.reading.numbers import MISSING, is_number, is_reading
from npi_tools.reading.summary_rows import refuse_summaries
from npi_tools.reading.table import Column, Grid, Table, as_text, folded, listed, rows_named
from npi_tools.reading.vocabulary import SCALE, is_heading

TOP = 50  # rows searched for a header


def name_columns(grid: Grid, options: Options) -> Table:
    """Drop empty rows and columns, and split the header from the data beneath it."""
    grid = replace(grid, notes=[*grid.notes], skipped=[*grid.skipped])
    filled = (grid.cells != "").any(axis=1)
    grid, blank = _take(grid, filled), grid.rows[~filled].tolist()
    if not len(grid.cells):
        raise InputError("The file is empty, or has no rows of data.")
    start, has_header = _find_header(grid, options)
    if start:
        title = " ".join(as_text(cell) for cell in grid.cells[0] if cell != "")
        grid.notes.append(
            f"Skipped {rows_named(grid.rows[:start])} above the table, starting {listed([title])}."
        )
        grid.skipped.append(f"{plural(start, 'row')} above the table")
    body = _take(grid, slice(start + has_header, None))
    if not len(body.cells):
        raise InputError("The file has a single row. It needs a header with data beneath it.")
    if has_header:
        names = [as_text(cell) for cell in grid.cells[start]]
        body = _without_more_headers(body, names, options)
        width = None if grid.widths is None else grid.widths[start]
    else:
        if not options.no_header:
            grid.notes.append(f"Row {grid.rows[start]} looks like data, so no header was assumed.")
        used = (body.cells != "").any(axis=0)
        names = [f"column{j + 1}" if any_cell else "" for j, any_cell in enumerate(used)]
        width = None if body.widths is None else int(np.median(body.widths))
    if width is not None and not options.rows and (has_header or not options.wide):
        names = _lined_up(body, names, width, has_header)

    keep = [j for j, name in enumerate(names) if name or (body.cells[:, j] != "").any()]
    columns = [
        Column(names[j] or f"column{j + 1}", body.cells[:, j], j, bool(names[j])) for j in keep
    ]
    _fill_merged(body, columns, grid.rows[start] + has_header)
    table = Table(columns, body.rows, grid.notes, grid.skipped, grid.separator, body.widths, blank)
    _check_names(table, options)
    return table


def _check_names(table: Table, options: Options) -> None:
    repeated = [name for name, count in Counter(table.names).items() if count > 1]
    if repeated and (options.table or not options.rows):
        refuse_summaries(table.names)
        raise InputError(
            f"More than one column is named {listed(repeated)}.",
            "Give each its own name in the header row.",
            tries=[Try({"no_header": True}, "If that row is data")] * is_number(repeated[0]),
        )
    if len(table.columns) < 2:
        raise InputError(
            f"The file has one column only, {listed(table.names)}. It needs a column of groups "
            "and one of values, or one for each group, parted by commas, semicolons or tabs."
        )


def _take(grid: Grid, rows: np.ndarray | slice) -> Grid:
    if isinstance(rows, np.ndarray) and rows.all():
        return grid
    widths = None if grid.widths is None else grid.widths[rows]
    return replace(grid, cells=grid.cells[rows], rows=grid.rows[rows], widths=widths)


def _fill_merged(body: Grid, columns: list[Column], top: int) -> None:
    at = {column.position: column for column in columns}
    for first, last, j, content in body.merged:
        if first >= top and (column := at.get(j)):
            if column.echoes is None:
                column.cells, column.echoes = column.cells.copy(), np.zeros(len(body.rows), bool)
                column.remark = f'Merged cells in column "{column.name}" were filled down.'
            below = slice(*np.searchsorted(body.rows, [first + 1, last + 1]))
            column.cells[below], column.echoes[below] = content, True


def _without_more_headers(body: Grid, names: list[str], options: Options) -> Grid:
    """Skip units or questions beneath the header, and the header where it comes again."""
    sample, stated = body.cells[: 4 * TOP], [*(options.levels or ()), *(options.missing or ())]
    data = {folded(as_text(word)) for word in (*stated, *(options.labels or ()))} - {""}

    def is_data(cell: object) -> bool:
        return is_reading(cell) or folded(as_text(cell)) in data

    extra = np.zeros(len(body.cells), bool)
    for i, row in enumerate(sample[: min(3, len(sample) - 1)]):
        filled = [j for j, cell in enumerate(row) if cell not in MISSING]
        texts = [as_text(row[j]) for j in filled]
        if any(map(is_data, texts)):
            break
        # One "12a" above numbers is a slip, but a row of "0 mg, 5 mg" is not.
        over = sum(any(map(is_data, sample[i + 1 : i + 6, j])) for j in filled)
        slip = over < 2 and any(text[:1].isdigit() for text in texts)
        tagged = any(as_text(x).startswith('{"') for x in sample[i : i + 2, 0])  # by Qualtrics
        if slip or (sample[i + 1 :, filled] == row[filled]).any() or not (over or tagged):
            break
        refuse_summaries(texts)
        extra[i] = True
    if words := [j for j, name in enumerate(names) if name and not is_number(name)]:
        named = [j for j, name in enumerate(names) if name]
        for i in np.flatnonzero(body.cells[:, words[0]] == names[words[0]]).tolist():
            extra[i] |= all(as_text(body.cells[i, j]) == names[j] for j in named)
    if extra.any():
        body.notes.append(f"Skipped {rows_named(body.rows[extra])} as part of the header.")
        body.skipped.append(plural(int(extra.sum()), "extra header row"))
    return _take(body, ~extra)


def _lined_up(body: Grid, names: list[str], width: int, has_header: bool) -> list[str]:
    """The names, once it is clear that no row has more cells than they cover."""
    if (extra := (body.cells[:, width:] != "").any(axis=1)).any():
        if has_header and _has_row_names(body, width):
            return ["", *names[:-1]]
        raise InputError(
            f"There are more cells than the table's {width} in {rows_named(body.rows[extra])}. "
            "Put quotes round any label or number with the separator in it, such as "
            '"1,5", or complete the header.'
        )
    if body.widths is not None and 0 < (longer := body.widths > width).sum() < len(longer):
        body.notes.append(
            f"There is a spare separator in {rows_named(body.rows[longer])}. Check that no label "
            "or number there is split by it."
        )
    return names


def _has_row_names(body: Grid, width: int) -> bool:
    """R's write.table() gives the row names no cell in the header."""
    first = body.cells[:, 0].tolist()
    if not np.all(body.widths == width + 1) or len(set(first)) < len(first):
        return False
    # With commas, the extra cell is as likely to come from an unquoted decimal comma.
    return body.separator != "," or first == [str(i + 1) for i in range(len(first))]


def _expected(options: Options) -> Sequence[str]:
    if options.wide or options.rows or options.table:
        return () if options.rows else options.labels or ()
    values = options.value if isinstance(options.value, list | tuple) else [options.value]
    return [str(x) for x in (options.group, *values) if x is not None] or ["group", "value"]


def _find_header(grid: Grid, options: Options) -> tuple[int, bool]:
    """Return the table's first row, and whether that row is a header."""
    sample, wide = grid.cells[: 4 * TOP], options.table or options.wide
    used = (sample != "").mean(axis=0)
    usual = (used >= 0.5).sum()
    wanted = {folded(name) for name in _expected(options)}
    header = first = None
    numeric_rows = 0
    for i, row in enumerate(sample[:TOP]):
        at = np.flatnonzero(row != "")
        texts = [as_text(cell) for cell in row[at]]
        # A name may stand over several columns, as in Prism's tables.
        span = (at[-1] - at[0]) * len(at) / max(len(at) - 1, 1)
        spanning = wide and len(at) < span and 0.75 * usual <= span <= len(row) + 1
        full = len(texts) >= max(2, usual / 2) or spanning
        if full and options.no_header:
            return i, False
        if full and wanted and wanted <= {folded(text) for text in texts}:
            return i, True
        beside = options.rows and len(at) > 2 and is_heading(texts[0]) and span > len(at)
        if first is None and (beside or (spanning and span >= 2 * len(at))):
            return i, True
        # A label comes again further down its column. A title does not, and a name seldom does.
        recurs = ((sample[i + 1 :, :TOP] == row[:TOP]) & (row[:TOP] != "")).any()
        numeric = any(is_reading(text) or text in MISSING for text in texts)
        words = full and all(text[:1].isalpha() for text in texts)
        if first is None and (full or (recurs and not wide)):
            # Numbers may head the columns beside "dose", or beside a corner left empty.
            named = is_heading(texts[0]) or bool(SCALE.fullmatch(texts[0].lower()))
            named &= texts[0] not in sample[i + 1 :, at[0]]
            corner = len(texts) > 2 and (named or (options.rows and at[0] > np.argmax(used > 0)))
            first = i, wide or corner or (not numeric and (words or not recurs))
        # Of several rows of words the last is the header, and so is one after "Year,2024"
        # and an empty row.
        after_gap = i > 0 and grid.rows[i] > grid.rows[i - 1] + 1
        if numeric or recurs:
            numeric_rows += full
        elif (
            words
            and len(set(texts)) == len(texts) >= usual - (row[0] == "")
            and (not numeric_rows or (after_gap and numeric_rows < 3))
            and any(map(is_reading, sample[i + 1 : i + 6].ravel()))
        ):
            header = i, True
        if numeric_rows > 10:
            break
    return header or first or (0, not options.no_header)
