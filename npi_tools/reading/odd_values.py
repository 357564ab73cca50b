"""Warn of values that may not be observations, though nothing proves it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from npi_core.errors import Use
from npi_core.inputs.options import Options
from npi_core.text import exact_number, listing
from npi_tools.reading.labels import uncoded
from npi_tools.reading.measurements import Measured
from npi_tools.reading.numbers import code_number
from npi_tools.reading.summary_rows import unlabelled_summary
from npi_tools.reading.table import Column, Table, listed
from npi_tools.reading.vocabulary import UNKNOWN

_NINES = [99, 999, 9999, 99999, 999999, 99.9, 999.9, 99.99, 98, 97, 88, 77, 998, 888, 777, 8888]
CODES = np.array([*_NINES, *(-x for x in _NINES), 9, -9, -1])
SEARCHED = 100_000  # values of a column, for rounding noise


def warn_of_codes(
    table: Table, found: Mapping[Column, Measured], usable: np.ndarray, options: Options
) -> None:
    columns, block = _measurements(found, usable)
    ends = [f.reduce(block, axis=1, initial=np.nan) for f in (np.fmin, np.fmax)]
    far = []
    for j in np.flatnonzero(np.isin(ends, CODES).any(axis=0)):
        measured = found[columns[j]]
        for code in _far_codes(np.sort(block[j][~np.isnan(block[j])])):
            at = (measured.numbers == code) & usable
            if measured.signs is None or not measured.signs[at].any():
                far.append((table.cell(columns[j], at.argmax()), exact_number(code)))
    if far:
        codes = [*(options.missing or ()), *dict.fromkeys(code for _, code in far)]
        table.warn(
            f"Far from the other values: {listing((cell for cell, _ in far), 4)}. ",
            *("If that is a code for a missing value, use ", Use("missing", codes), "."),
        )


def warn_of_labels(table: Table, labels: Sequence[str], kind: str, options: Options) -> None:
    """Warn of a group or a category such as "unknown", or 99 beside 1, 2 and 3."""
    numbers = {label: code_number(label) for label in labels}
    for label, number in numbers.items() if 2 < len(labels) < 50 else ():
        rest = np.sort([x for other, x in numbers.items() if other != label])
        steps = rest[0] in (0, 1) and (np.diff(rest) == 1).all() and 2 < len(rest) < 7
        far = number in CODES[:-3] and rest[0] >= 0 and abs(number) > 4 * rest[-1]
        declared = number and not uncoded([label], options)
        unknown = UNKNOWN.fullmatch(label) and "+" not in labels
        if far or declared or unknown or (steps and abs(number) == 9):
            small = kind == "group" and -9 < number < 77  # which `missing` leaves alone
            others = Use("order", [x for x in labels if x != label])
            advice = others if small else Use("missing", [*(options.missing or ()), label])
            cause = f'The label "{label}" was read as a {kind}. If it stands for none, use '
            table.warn(cause, advice, ".")


def warn_of_noise(table: Table, found: Mapping[Column, Measured], usable: np.ndarray) -> None:
    columns, block = _measurements(found, usable)
    some = np.sort(block[:, :: block.shape[1] // SEARCHED + 1], axis=1)
    low, high = some[:, :-1], some[:, 1:]
    largest = np.fmax.reduce(np.abs(some), axis=1, initial=0, keepdims=True)
    sizes = np.where((low <= 0) & (high >= 0), largest / 1000, np.maximum(-low, high))
    gaps = (high - low) / sizes
    close = (gaps > 0) & (gaps < 1e-11) & (sizes < 1e11)
    # Among very many values some are that close by chance, but then far more are nearly so.
    noisy = np.flatnonzero(20 * close.sum(axis=1) > ((gaps > 0) & (gaps < 1e-6)).sum(axis=1))
    if len(noisy):
        pair = map(exact_number, some[noisy[0], close[noisy[0]].argmax() :][:2])
        table.warn(
            f"Some values of {listed(columns[j].name for j in noisy)} differ only by rounding ",
            f"noise, such as {listing(pair)}, and so were not tied. Round them to the precision ",
            "that was measured.",
        )


def _measurements(
    found: Mapping[Column, Measured], usable: np.ndarray
) -> tuple[list[Column], np.ndarray]:
    columns = [column for column, measured in found.items() if not measured.levels]
    block = np.array([found[x].numbers for x in columns]).reshape(len(columns), len(usable))
    return columns, block if usable.all() else block[:, usable]


def _far_codes(values: np.ndarray) -> list[float]:
    """The usual codes for a missing value that lie further from the rest than these spread."""
    coded = np.isin(values, CODES[:-3])
    far = []
    for code in np.unique(values[np.isin(values, CODES)]).tolist():
        rest = values[~coded & (values != code)]
        if len(rest) < max(4, len(values) / 2) or (spread := rest[-1] - rest[0]) == 0:
            continue
        gap = max(code - rest[-1], rest[0] - code)
        scale = rest[0] >= 1 and rest[-1] <= 5 and len(rest) > 7 and not (rest % 1).any()
        below = code < 0 <= rest[0] and (code <= -77 or gap > spread)
        # 9 is a code only beside a short scale, and not in the tail of counts.
        if scale if code == 9 else below or (gap > spread and abs(code) > 1):
            far.append(code)
    return far


def warn_of_last_values(table: Table, groups: Mapping[str, Any]) -> None:
    """Warn if every group starts or ends with its own mean or sum, perhaps before a spread."""
    samples = list(groups.values())
    if not all(isinstance(x, np.ndarray) and x.dtype == float for x in samples):
        return
    for back, step in ((1, 1), (2, 1), (3, 1), (4, 1), (1, -1)):
        ends = [float(x) for sample in samples for x in sample[::step][-back:][:1]]
        found = len(set(ends)) > 1 and unlabelled_summary([x[::step] for x in samples], back)
        if found and found[1] < (0.005 if back == step else 0.001):
            table.warn(
                f"The values {listed(ends)} equal the {found[0]} of the others in each group, but "
                "were read as data. If they are summaries, delete them."
            )
            return


def warn_of_grades(table: Table, column: Column, measured: Measured) -> None:
    """Grades such as 1+, 2+ and 3+, or a last category "5+", are not censored lifetimes."""
    if measured.signs is None or not (above := measured.signs > 0).any() or column.distinct() > 12:
        return
    values = measured.numbers[~np.isnan(measured.numbers)]
    exact = measured.numbers[measured.signs == 0]
    short = values.max() <= 10 and not (values % 1).any()
    if short and not (exact >= measured.numbers[above].min()).any():
        table.warn(
            f"{table.cell(column, above.argmax())} was read as right-censored. If it is a grade, ",
            *("list the grades from lowest to highest in ", Use("levels"), "."),
        )
