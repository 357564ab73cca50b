"""The table that every format is turned into, with the limits and wording that all share."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from npi_core.errors import InputError

MAX_BYTES = 500_000_000
MAX_CELLS = 50_000_000
MAX_GROUPS = 1_000


@dataclass
class Table:
    """Cells as trimmed text, or as numbers where the format stores them so. R's NA is None."""

    cells: np.ndarray  # two-dimensional, of objects; "" is an empty cell
    rows: np.ndarray  # each row's number in the user's editor
    notes: list[str]
    names: list[str] = field(default_factory=list)  # empty until the header is found
    unnamed: list[int] = field(default_factory=list)  # columns whose header cell is empty
    levels: dict[int, list[str]] = field(default_factory=dict)  # of R's ordered factors
    separator: str = ""  # of a text file
    widths: np.ndarray | None = None  # cells typed in each row of a text file


def as_text(cell: object) -> str:
    """Spell a cell as its owner sees it: a stored 1.0 is "1", and an accent has one form."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return "" if cell is None else unicodedata.normalize("NFC", str(cell).strip())


def folded(text: str) -> str:
    """Reduce a name to what is left without case, spacing and invisible characters."""
    plain = "".join(unicodedata.normalize("NFKC", text).casefold().split())
    return (
        plain if plain.isascii() else "".join(c for c in plain if unicodedata.category(c) != "Cf")
    )


def listed(items: Iterable[object], most: int = 12) -> str:
    """Quote the first few items for a message."""
    texts = [as_text(item) for item in items]
    shown = ", ".join(f'"{t}"' if len(t) <= 80 else f'"{t[:77]}..."' for t in texts[:most])
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most:,} more"


def rows_named(rows: np.ndarray) -> str:
    """Name the first few row numbers for a message."""
    more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
    return ("row " if len(rows) == 1 else "rows ") + ", ".join(map(str, rows[:5])) + more


def check_bytes(count: int) -> None:
    """Refuse a file, or its unpacked contents, past the limit."""
    if count > MAX_BYTES:
        raise InputError(
            f"The file holds more than the limit of {MAX_BYTES // 10**6} MB, counted after any "
            "unpacking. Save only the columns that you need."
        )


def check_cells(count: int) -> None:
    """Refuse a table past the limit before it fills the memory."""
    if count > MAX_CELLS:
        raise InputError(
            f"The table spans more than the limit of {MAX_CELLS:,} cells. Save only the columns "
            "that you need, and delete any stray cell far from the data."
        )


def choose_sheet(names: Sequence[str], sheet: str | None, kind: str) -> str:
    """Pick the sheet or data frame asked for, or the only one."""
    if not names:
        raise InputError(f"The file has no {kind} with data in it.")
    if sheet is None:
        if len(names) > 1:
            raise InputError(
                f"The file has several {kind}s: {listed(names, 50)}. Choose one with --sheet."
            )
        return names[0]
    found = [n for n in names if n == sheet] or [n for n in names if folded(n) == folded(sheet)]
    if len(found) != 1:
        raise InputError(f'There is no {kind} "{sheet}". --sheet takes {listed(names, 50)}.')
    return found[0]
