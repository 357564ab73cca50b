"""Turn the values that a program stored into cells, which are numbers, text or None."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from npi_tools.reading.table import Column, listed

Range = tuple[Any, Any]  # the lowest and the highest of some codes
_EXACT_POWERS = 22  # of ten, in double precision


def stored_cell(value: Any) -> object:
    """Keep numbers. Dates and truth values become text, so that they never pass for numbers."""
    if isinstance(value, bool):
        return str(value).upper()
    if value is None or value != value:
        return None
    if isinstance(value, int | float):
        return value
    return str(value).replace("\0", "\ufffd").strip()


@np.errstate(all="ignore")
def as_typed(singles: np.ndarray) -> np.ndarray:
    """Single-precision numbers as the short decimals that they stand for.

    Widening them in the usual way turns 99.9 into 99.90000152587891, which then matches no
    missing-value code or label. Each number moves by less than its rounding error, so the order
    and the ties are unchanged.
    """
    exact = singles.astype(float)
    exponents = np.floor(np.log10(np.abs(exact)))
    typed = exact
    for digits in (8, 7, 6):
        places = digits - 1 - exponents
        scale = 10.0 ** np.minimum(np.abs(places), _EXACT_POWERS)
        rounded = np.where(
            places > 0, np.round(exact * scale) / scale, np.round(exact / scale) * scale
        )
        typed = np.where(rounded.astype(np.float32) == singles, rounded, typed)
    # Whole numbers may be codes or identifiers, and are stored exactly.
    return np.where(exact == np.round(exact), exact, typed)


def is_within(cell: Any, ranges: Sequence[Range]) -> bool:
    if cell is None:
        return False
    comparable = (pair for pair in ranges if isinstance(pair[0], str) == isinstance(cell, str))
    return any(low <= cell <= high for low, high in comparable)


def declare_missing(column: Column, ranges: Sequence[Range]) -> None:
    """Empty the cells that lie in the ranges which the file itself declares as missing."""
    if not ranges:
        return
    codes = [cell for cell in dict.fromkeys(column.cells) if is_within(cell, ranges)]
    if codes:
        column.cells[np.fromiter(map(set(codes).__contains__, column.cells), bool)] = None
        column.remark = f'The file declares {listed(codes)} as missing in column "{column.name}".'
