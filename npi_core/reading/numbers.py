"""Turn cells into numbers, or say which cell is not one."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from npi_core.errors import InputError
from npi_core.reading.table import Table, listed

MISSING = {None} | {
    spelling
    for word in ("", ".", "NA", "N/A", "#N/A", "<NA>", "NaN")
    for spelling in (word, word.lower(), word.upper(), word.title())
}
TYPOGRAPHY = {"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"}
NINES = str.maketrans("012345678", "9" * 9)
# A number with each decimal mark. The other mark, a space or an apostrophe may part thousands.
FORMS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d?\d?(?P<gap>[{other} '])\d{{3}}((?P=gap)\d{{3}})*)"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def is_number(cell: object) -> bool:
    """Tell whether a cell is a number with either decimal mark."""
    if not isinstance(cell, str):
        return cell is not None
    text = cell if cell.isascii() else _plain(cell)
    return any(form.fullmatch(text) for form in FORMS.values())


def present(cells: np.ndarray) -> np.ndarray:
    """Mark the cells of a column that are not missing values."""
    return ~np.fromiter(map(MISSING.__contains__, cells), bool, len(cells))


def mostly_numbers(column: np.ndarray) -> bool:
    """Tell a column of measurements, perhaps with slips or "<0.5" in it, from one of text."""
    cells = column[:: max(len(column) // 50, 1)]  # a sample, unless it holds too little
    if present(cells).sum() < 25:
        cells = column
    cells = cells[present(cells)]
    shapes = _shapes(_joined(str(cell).lstrip("<>=≤≥ ") for cell in cells))
    numeric = {shape for shape in set(shapes) if is_number(shape)}
    return len(cells) > 0 and 2 * sum(map(numeric.__contains__, shapes)) >= len(cells)


def read_values(
    table: Table, rows: np.ndarray, columns: list[int], decimal: str | None
) -> np.ndarray:
    """Read a block of the table as floats, with NaN for missing values and one decimal mark."""
    cells = table.cells[rows[:, None], columns].ravel()

    def describe(i: int) -> str:
        row, column = divmod(int(i), len(columns))
        name = table.names[columns[column]]
        return f'{listed([cells[i]])} in row {table.rows[rows[row]]} of column "{name}"'

    values = np.full(len(cells), np.nan)
    typed = present(cells)
    if not table.separator:  # a stored number has no decimal mark to settle
        stored = np.array([not isinstance(cell, str) for cell in cells], dtype=bool)
        values[stored] = cells[stored]
        typed &= ~stored
    if len(at := np.flatnonzero(typed)):
        values[at], notes = parse(cells[at], decimal, table.separator, lambda i: describe(at[i]))
        table.notes += notes
    if len(infinite := np.flatnonzero(np.isinf(values))):
        raise InputError(f"{describe(infinite[0])} is not finite. Correct it, or leave it empty.")
    return values.reshape(len(rows), len(columns))


def parse(
    texts: Iterable[str], decimal: str | None, separator: str, describe: Callable[[int], str]
) -> tuple[np.ndarray, list[str]]:
    """Read texts that must all be numbers, correctly rounded, with notes on how."""
    joined = _joined(texts)
    shapes = _shapes(joined)
    kinds = set(shapes)
    misfits = {mark: {s for s in kinds if not form.fullmatch(s)} for mark, form in FORMS.items()}

    def first(among: set[str]) -> str:
        return describe(next(i for i, shape in enumerate(shapes) if shape in among))

    if wrong := misfits["."] & misfits[","]:
        others = sum(map(wrong.__contains__, shapes)) - 1
        dated = any(re.match(r"[09]+([-/.:])9+\1", shape) for shape in wrong)
        raise InputError(
            f"{first(wrong)} is not a number"
            + (f", nor are {others:,} more cells" if others > 1 else "")
            + (". A spreadsheet may have turned numbers into dates" if dated else "")
            + ". Type a finite number, or leave the cell empty if the value is missing."
        )
    if decimal and misfits[decimal]:
        raise InputError(f'{first(misfits[decimal])} is not a number with --decimal "{decimal}".')
    if misfits["."] and misfits[","]:
        raise InputError(
            f"Decimal marks are mixed: {first(misfits[','])} has a point, and "
            f"{first(misfits['.'])} has a comma. Use one of them throughout."
        )
    mark = decimal or ("," if misfits["."] else ".")
    if not (decimal or misfits["."] or misfits[","]):
        # Each mark has three digits after it. Semicolons come with either convention, but the
        # choice can change the values' order only if marked ones stand beside others.
        commas, points = ({s for s in kinds if sign in s} for sign in ",.")
        if separator == ";" and commas == kinds:
            mark = ","
        elif doubtful := commas or (points if separator == ";" and points != kinds else None):
            raise InputError(
                f"{first(doubtful)} is ambiguous: its mark may start decimals or part thousands. "
                'Give the decimal mark, as --decimal "," or --decimal "."'
            )

    notes = ["Commas in numbers were read as decimal marks."] if mark == "," and not decimal else []
    for gap in " '" + ("." if mark == "," else ","):
        if gap in joined:
            notes.append(f'"{gap}" in numbers was read as parting thousands.')
            joined = joined.replace(gap, "")
    return np.fromiter(map(float, joined.replace(",", ".").split("\0")), float, len(shapes)), notes


def keep_integers(values: np.ndarray, cells: np.ndarray, notes: list[str]) -> np.ndarray:
    """Read whole numbers again as int64 where floats would round them into false ties."""
    if np.abs(values).max(initial=0) < 2**53:
        return values
    try:
        exact = np.array([int(str(cell)) for cell in cells], dtype=np.int64)
    except (ValueError, OverflowError):
        if len(np.unique(values)) < len(set(cells)):
            notes.append("Very large values were rounded to about 16 digits, which may tie some.")
        return values
    return exact if max(-int(exact.min()), int(exact.max())) > 2**53 else values


def _plain(text: str) -> str:
    for fancy, plain in TYPOGRAPHY.items():
        text = text.replace(fancy, plain)
    return text


def _joined(texts: Iterable[str]) -> str:
    """Make one string of many cells, so that each later step is a single call."""
    return _plain("\0".join(texts))


def _shapes(joined: str) -> list[str]:
    """Write digits as 9: a million numbers have few shapes, and only those need checking.

    A leading zero is kept, because it shows that the comma in "0,123" does not part thousands.
    """
    marked = ("\0" + joined.replace("\1", "?")).replace("\0" + "0", "\0\1").replace("\0-0", "\0-\1")
    return marked[1:].translate(NINES).replace("\1", "0").split("\0")
