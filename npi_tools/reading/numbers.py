"""Turn cells into numbers, or say which cell is not one."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from npi_core.errors import Caution, InputError, Message, Try, Use
from npi_tools.reading.table import Column, Unsettled, as_text

ERRORS = {"#N/A", "#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#SPILL!", "#CALC!"}
# "Na" is not among these, since it is sodium.
_ABSENT = {"", ".", "NA", "na", "N/A", "n/a", "#n/a", "<NA>", "<na>", "NaN", "nan", "NAN", "Nan"}
MISSING = {None, *_ABSENT, *ERRORS}
NO_LIMIT = re.compile(  # beyond a limit that the cell does not give
    r"n[./]?d\.?|b\.?d\.?l?\.?|bl[oq]q?d?|bql|lo[dq]|(not |non-?|un)detect(ed|able)?|undetermined"
    r"|tntc|ove?rflo?w|([<>]|below|above) ?([lu]?lo?[dq]|[mr]?dl|rl|limit|range|m..|detection.*)",
    re.IGNORECASE,
)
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
BELOW, ABOVE, PERCENT, STAR = 1, 2, 4, 8
MARKS = "<>=≤≥+%* " + "\u00a0\u202f\u2009"
MARKED = re.compile(
    r"((?P<below><=?|≤)|(?P<above>>=?|≥))? *(?P<number>[^<>=%*]*?[\d.,])"
    r" *(?P<percent>%)? *(?P<plus>\+)? *(?P<star>\*)?"
)


class NotANumber(InputError):
    """A cell holds text where a number should be."""


def is_number(cell: object) -> bool:
    """Tell whether a cell is a number with either decimal mark."""
    if not isinstance(cell, str):
        return cell is not None
    text = cell if cell.isascii() else _plain(cell)
    return any(form.fullmatch(text) for form in FORMS.values())


def is_reading(cell: object) -> bool:
    """Tell whether a cell is a number, perhaps marked as a limit, a percentage or excluded."""
    if not isinstance(cell, str):
        return cell is not None
    return is_number(cell.strip(MARKS)) or bool(NO_LIMIT.fullmatch(cell))


def is_date(cell: object) -> bool:
    """Tell whether a cell is a date such as 2024-03-01 or 1/3/24, perhaps with a time."""
    return bool(re.fullmatch(r"\d{1,4}([-/.])\d\d?\1\d{2,4}([ T]\d.*)?", str(cell)))


def number_in(cell: object) -> float:
    """One cell's number, or NaN. This is for comparing cells, and `parse` for reading data."""
    try:
        return float(_plain(str(cell)).strip(MARKS).replace(",", "."))
    except ValueError:
        return np.nan


def code_number(code: object) -> float:
    """A code's value if it is a plain number, and otherwise NaN, which equals nothing."""
    return number_in(code) if is_number(as_text(code)) else np.nan


def numbers_of(columns: Sequence[Column]) -> np.ndarray:
    """The top of a table, roughly read: a row of the result for each column."""
    return np.array([[number_in(cell) for cell in column.cells[:200]] for column in columns[:200]])


def present(cells: np.ndarray) -> np.ndarray:
    """Mark the cells of a column that are not missing values."""
    if cells.dtype != object:
        return cells == cells
    return ~np.fromiter(map(MISSING.__contains__, cells), bool, len(cells))


def is_empty(column: Column) -> bool:
    return all(cell in MISSING or cell != cell for cell in column.cells)


def mostly_numbers(column: np.ndarray) -> bool:
    """Tell a column of measurements, perhaps with slips or "<0.5" in it, from one of text."""
    if column.dtype != object:
        return column.dtype != bool and bool(present(column).any())
    cells = column[:: len(column) // 200 + 1]  # a sample, unless it holds too little
    if present(cells).sum() < 25:
        cells = column[present(column)][:200]
    readings = [is_reading(cell) for cell in cells[present(cells)]]
    return 2 * sum(readings) >= len(readings) > 0


def repeats(column: Column) -> bool:
    """Whether a column's entries come again, as labels do."""
    return 1 < column.distinct() <= present(column.cells).sum() / 2


def are_counts(columns: Sequence[Column]) -> bool:
    """Whether the top of these columns holds only whole numbers from 0 up."""
    block = np.nan_to_num(numbers_of(columns))
    return bool(block.any() and (block >= 0).all() and not (block % 1).any())


def unmarked(texts: np.ndarray) -> tuple[str, np.ndarray | None]:
    """Join cells without the marks of "<0.5", "468+", "4%" and "15.6*", and give those as bits."""
    joined = _joined(texts)
    if not any(sign in joined for sign in (*"<>≤≥%*", "+\0")) and not joined.endswith("+"):
        return joined, None
    shapes = list(_shapes(joined))
    bits = {shape: _marks(shape) for shape in set(shapes)}
    marks = np.fromiter(map(bits.__getitem__, shapes), np.int8, len(shapes))
    if spoilt := {x for x, bit in bits.items() if not bit and not is_number(x)}:
        return _joined(x if x in spoilt else "0" for x in shapes), marks  # for `parse` to refuse
    bare = f"\0{joined}\0"
    for sign in "<>=≤≥%*":
        bare = bare.replace(sign, "")
    while any(edge in bare for edge in ("+\0", " \0", "\0 ")):
        bare = bare.replace("+\0", "\0").replace(" \0", "\0").replace("\0 ", "\0")
    return bare[1:-1], marks


def _marks(shape: str) -> int:
    if not (match := MARKED.fullmatch(shape)) or not is_number(match["number"]):
        return 0
    if match["plus"] and (match["below"] or match["above"]):
        return 0
    bits = {"below": BELOW, "above": ABOVE, "plus": ABOVE, "percent": PERCENT, "star": STAR}
    return sum(bit for mark, bit in bits.items() if match[mark])


def parse(
    texts: Iterable[str], decimal: str | None, separator: str, describe: Callable[[int], str]
) -> tuple[np.ndarray, list[str]]:
    """Read texts that must all be numbers, correctly rounded, with notes on how."""
    joined = _joined(texts)
    kinds = set(_shapes(joined))
    misfits = {mark: {s for s in kinds if not form.fullmatch(s)} for mark, form in FORMS.items()}

    def first(among: set[str]) -> str:
        return describe(next(i for i, shape in enumerate(_shapes(joined)) if shape in among))

    if wrong := misfits["."] & misfits[","]:
        remedy = "Type a finite number, or leave the cell empty if the value is missing."
        raise NotANumber(f"{first(wrong)} is not a number.", remedy)
    if decimal and misfits[decimal]:
        raise InputError(
            Message(
                f"{first(misfits[decimal])} is not a number with ", Use("decimal", decimal), "."
            )
        )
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
        elif commas or (separator == ";" and points and points != kinds):
            raise Unsettled(
                f"{first(commas or points)} is ambiguous: its mark may start the decimals or "
                "separate the thousands.",
                Message("Give the decimal mark with ", Use("decimal"), "."),
                option="decimal",
                choices=[",", "."],
                tries=[Try({"decimal": x}, f'If "{x}" starts decimals') for x in ",."],
            )

    notes = ["Commas in numbers were read as decimal marks."] if mark == "," and not decimal else []
    for gap in " '" + ("." if mark == "," else ","):
        if gap in joined:
            notes.append(f'"{gap}" in numbers was read as separating thousands.')
            joined = joined.replace(gap, "")
    return np.fromstring(joined.replace(",", ".").replace("\0", " "), sep=" "), notes


def keep_integers(values: np.ndarray, cells: np.ndarray, notes: list[str]) -> np.ndarray:
    """Read whole numbers again as int64 where floats would round them into false ties."""
    try:
        exact = np.array([int(str(cell).strip(MARKS)) for cell in cells], dtype=np.int64)
    except (ValueError, OverflowError):
        if len(np.unique(values)) < len({str(cell).strip(MARKS) for cell in cells}):
            notes.append(
                Caution("Very large values were rounded to about 16 digits, which may tie some.")
            )
        return values
    return exact if max(-int(exact.min()), int(exact.max())) > 2**53 else values


def _plain(text: str) -> str:
    for fancy, plain in TYPOGRAPHY.items():
        text = text.replace(fancy, plain)
    return text


def _joined(texts: Iterable[str]) -> str:
    """Make one string of many cells, so that each later step is a single call."""
    return _plain("\0".join(texts))


def _split(joined: str) -> Iterator[str]:
    """The cells again, made a piece at a time so that they never all take up memory."""
    pieces = re.finditer("\0(.{0,100000}[^\0]*)", "\0" + joined, re.DOTALL)
    return chain.from_iterable(piece[1].split("\0") for piece in pieces)


def _shapes(joined: str) -> Iterator[str]:
    """Write digits as 9: a million numbers have few shapes, and only those need checking.

    A leading zero is kept, because it shows that the comma in "0,123" does not part thousands.
    """
    marked = ("\0" + joined.replace("\1", "?")).replace("\0" + "0", "\0\1").replace("\0-0", "\0-\1")
    return _split(marked[1:].translate(NINES).replace("\1", "0"))
