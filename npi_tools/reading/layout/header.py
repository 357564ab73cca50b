"""Find the header in a grid of cells, and name the columns."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from npi_core.errors import InputError, Message, Use
from npi_core.inputs.options import Options
from npi_core.inputs.settings import several
from npi_core.text import plural
from npi_tools.reading.layout.names import heads_labels, is_heading
from npi_tools.reading.layout.summaries import refuse_summaries
from npi_tools.reading.numbers import MARKS, MISSING, is_number, is_reading, number_in
from npi_tools.reading.table import Column, Grid, Table, as_text, folded, listed, rows_named

TOP = 50  # rows searched for a header
_STATE_RANGE = Message(
    "You can give the table's cells, header first, with ", Use("cell_range"), "."
)


def name_columns(grid: Grid, options: Options) -> Table:
    """Drop empty rows and columns, and split the header from the data beneath it."""
    filled = (grid.cells != "").any(axis=1)
    blank = grid.rows[~filled].tolist()
    unfilled = grid.rows[~filled if grid.widths is None else ~filled & (grid.widths > 1)]
    grid = grid.take(filled)
    if not len(grid.cells):
        raise InputError("The file is empty, or has no rows of data.")
    start, has_header = _find_header(grid, options)
    if start:
        title = " ".join(as_text(cell) for cell in grid.cells[0] if cell != "")
        grid.notes.append(
            f"Skipped {rows_named(grid.rows[:start])} above the table, starting {listed([title])}."
        )
        grid.skipped.append(f"{plural(start, 'row')} above the table")
    body = grid.take(slice(start + has_header, None))
    if not len(body.cells):
        raise InputError("The file has a single row. It needs a header with data beneath it.")
    if has_header:
        names = [as_text(cell) for cell in grid.cells[start]]
        body = _without_more_headers(body, options)
        _refuse_second_header(body, names, options)
        width = None if grid.widths is None else grid.widths[start]
    else:
        if not options.no_header:
            fact = f"Row {grid.rows[start]} looks like data, so no header was assumed. "
            grid.notes.append(Message(fact, _STATE_RANGE))
        used = (body.cells != "").any(axis=0)
        names = [f"column{j + 1}" if any_cell else "" for j, any_cell in enumerate(used)]
        width = None if body.widths is None else int(np.median(body.widths))
    may_be_ragged = options.rows or (not has_header and options.given("wide", "paired"))
    if width is not None and not may_be_ragged:
        names = _lined_up(body, names, width, has_header)

    keep = [j for j, name in enumerate(names) if name or (body.cells[:, j] != "").any()]
    columns = [
        Column(names[j] or f"column{j + 1}", body.cells[:, j], j, bool(names[j])) for j in keep
    ]
    _fill_merged(body, columns, grid.rows[start] + has_header)
    table = Table(columns, body.rows, grid.notes, grid.skipped, grid.separator, body.widths, blank)
    table.unfilled = unfilled[unfilled > grid.rows[start]].tolist()
    _check_names(table, options)
    return table


def _check_names(table: Table, options: Options) -> None:
    repeated = [name for name, count in Counter(table.names).items() if count > 1]
    if repeated and (options.table or not options.rows):
        refuse_summaries(table.names)
        cause = f"More than one column is named {listed(repeated)}."
        if options.given("layout", "paired") or set(repeated) & set(_expected(options)):
            remedy = Message("Rename them, or use ", Use("no_header"), " if that row is data.")
            raise InputError(cause, remedy, " ", _STATE_RANGE)
        table.notes.append(f"{cause} They were told apart by their positions.")
        for column in table.columns:
            if column.name in repeated:
                column.name += f" ({column.position + 1})"
    if len(table.columns) < 2:
        raise InputError(
            f"The file has one column only, {listed(table.names)}. It needs a column of groups "
            "and one of values, or one for each group, separated by commas, semicolons or tabs."
        )


def _fill_merged(body: Grid, columns: list[Column], top: int) -> None:
    at = {column.position: column for column in columns}
    for first, last, j, content in body.merged:
        if first >= top and (column := at.get(j)):
            if column.echoes is None:
                column.cells = column.cells.copy()
                column.echoes = np.zeros(len(body.rows), bool)
                column.remark = f'Merged cells in column "{column.name}" were filled down.'
            below = slice(*np.searchsorted(body.rows, [first + 1, last + 1]))
            column.cells[below] = content
            column.echoes[below] = True


def _without_more_headers(body: Grid, options: Options) -> Grid:
    """Skip units or questions beneath the header."""
    sample = body.cells[: 4 * TOP]
    stated = [*(options.levels or ()), *(options.missing or ()), *(options.labels or ())]
    data = {folded(as_text(word)) for word in stated} - {""}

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
    if extra.any():
        body.notes.append(f"Skipped {rows_named(body.rows[extra])} as part of the header.")
        body.skipped.append(plural(int(extra.sum()), "extra header row"))
    return body.take(~extra)


def _refuse_second_header(body: Grid, names: list[str], options: Options) -> None:
    """Stop at a row that repeats the header, or the names of the columns that are to be used."""
    wanted = set(map(folded, _expected(options)))
    compared = [j for j, name in enumerate(names) if folded(name) in wanted]
    if len(compared) < 2:
        compared = [j for j, name in enumerate(names) if name]
    words = [j for j in compared if not is_number(names[j])]
    if not words:
        return
    for i in np.flatnonzero(body.cells[:, words[0]] == names[words[0]]):
        if all(folded(as_text(body.cells[i, j])) == folded(names[j]) for j in compared):
            raise InputError(
                f"The header recurs in row {body.rows[i]}, so there is more than one table.",
                _STATE_RANGE,
                " If the rows below continue the same data, delete the repeated header.",
            )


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
    """The names that the options say the header has."""
    if options.rows:
        return []
    if options.wide or options.table or options.paired:
        return options.labels or []
    given = [options.group, *several("value", options.value)]
    return [str(name) for name in given if name is not None] or ["group", "value"]


def _find_header(grid: Grid, options: Options) -> tuple[int, bool]:
    """Return the table's first row, and whether that row is a header."""
    if options.cell_range:
        return 0, not options.no_header
    sample = grid.cells[: 4 * TOP]
    wide = options.table or options.wide or (options.paired and not options.rows)
    used = (sample != "").mean(axis=0)
    usual_width = (used >= 0.5).sum()
    wanted = set(map(folded, _expected(options)))
    first = None  # the first row that belongs to the table
    header = None  # the last row of words above numbers
    rows_of_data = 0
    comments = len(list(takewhile(lambda cell: as_text(cell).startswith("#"), sample[:, 0])))
    for i, row in enumerate(sample[:TOP]):
        filled = np.flatnonzero(row != "")
        texts = [as_text(cell) for cell in row[filled]]
        below = sample[i + 1 :]
        # A name may stand over several columns, as in Prism's tables.
        span = (filled[-1] - filled[0]) * len(filled) / max(len(filled) - 1, 1)
        spanning = wide and len(filled) < span and 0.75 * usual_width <= span <= len(row) + 1
        full = spanning or len(texts) >= max(2, usual_width / 2)
        if full and options.no_header:
            return i, False
        if full and wanted and wanted <= set(map(folded, texts)):
            return i, True
        beside_labels = options.rows and 2 < len(filled) < span and is_heading(texts[0])
        if first is None and (beside_labels or (spanning and span >= 2 * len(filled))):
            return i, True

        # A label comes again further down its column. A title does not, and a name seldom does.
        recurs = any(row[j] not in MISSING and row[j] in below[:, j] for j in filled[:TOP])
        # "NA" and "ND" are data beside a label, but they also name sodium and neodymium.
        numeric = any(is_number(text.strip(MARKS)) for text in texts)
        numeric |= recurs and any(text in MISSING or is_reading(text) for text in texts)
        words = full and all(text[:1].isalpha() for text in texts)
        if first is None and (full or (recurs and not wide)):
            empty_corner = options.rows and filled[0] > np.argmax(used > 0)
            numbered = len(texts) > 2 and (empty_corner or _heads_numbers(texts, below[:, filled]))
            first = i, wide or numbered or (not numeric and (words or not recurs))
        # Details such as "Year,2024" may stand above the header, if an empty row follows them.
        after_gap = i > 0 and grid.rows[i] > grid.rows[i - 1] + 1
        if numeric or recurs:
            rows_of_data += full and i >= comments
        elif (
            words
            and len(set(texts)) == len(texts) >= usual_width - (row[0] == "")
            and (rows_of_data == 0 or (after_gap and rows_of_data < 3))
            and any(map(is_reading, below[:5].ravel()))
        ):
            header = i, True
        if rows_of_data > 10:
            break
    return header or first or (0, not options.no_header)


def _heads_numbers(texts: list[str], below: np.ndarray) -> bool:
    """Whether a row such as "dose,1,2,3" is a header, although it holds numbers."""
    if is_reading(texts[0]) or texts[0] in below[:, 0]:
        return False
    if heads_labels(texts[0]):
        return True
    consecutive = len(texts) > 3 and (np.diff([number_in(x) for x in texts[1:]]) == 1).all()
    decimals = any(number_in(cell) % 1 > 0 for cell in below[:5, 1:].ravel())
    return bool(consecutive and (decimals or all(map(is_number, below[:5, 0]))))
