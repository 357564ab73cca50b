"""Warn of values that may not be observations."""

from collections.abc import Mapping, Sequence

import numpy as np

from npi_core.errors import InputError, Message, Use
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Censored, Dataset, values_of
from npi_core.text import exact_number, listing
from npi_tools.reading.codes import uncoded
from npi_tools.reading.layout.summaries import unlabelled_summary
from npi_tools.reading.numbers import code_number
from npi_tools.reading.table import Column, Table, listed
from npi_tools.reading.values.measurements import Measured

_NINES = [99, 999, 9999, 99999, 999999, 99.9, 999.9, 99.99, 98, 97, 88, 77, 998, 888, 777, 8888]
_LONG_CODES = [*_NINES, *(-code for code in _NINES)]
_CODES = [*_LONG_CODES, 9, -9, -1]
_SEARCHED = 100_000  # values of a column, for rounding noise


def warn_of_codes(
    table: Table, values: Mapping[Column, Measured], usable: np.ndarray, options: Options
) -> None:
    """Warn of a number such as 99 or -999 that lies far from the other values."""
    columns, block = _measurements(values, usable)
    ends = [extreme.reduce(block, axis=1, initial=np.nan) for extreme in (np.fmin, np.fmax)]
    cells = {}
    for j in np.flatnonzero(np.isin(ends, _CODES).any(axis=0)):
        measured = values[columns[j]]
        for code in _far_codes(np.sort(block[j][~np.isnan(block[j])])):
            at = (measured.numbers == code) & usable
            if measured.signs is None or not measured.signs[at].any():
                cells[table.cell(columns[j], at.argmax())] = exact_number(code)
    if cells:
        codes = [*(options.missing or ()), *dict.fromkeys(cells.values())]
        table.warn(
            f"Far from the other values: {listing(cells, 4)}. ",
            Message("If that is a code for a missing value, use ", Use("missing", codes), "."),
        )


def _far_codes(values: np.ndarray) -> list[float]:
    """The usual codes that lie further from the rest of the sorted values than those spread."""
    coded = np.isin(values, _LONG_CODES)
    far = []
    for code in np.unique(values[np.isin(values, _CODES)]).tolist():
        rest = values[~coded & (values != code)]
        if len(rest) < max(4, len(values) / 2) or rest[0] == rest[-1]:
            continue
        apart = max(code - rest[-1], rest[0] - code) > rest[-1] - rest[0]
        if code == 9:  # a code only beside a short scale, and not in the tail of counts
            is_far = rest[0] >= 1 and rest[-1] <= 5 and len(rest) > 7 and not (rest % 1).any()
        elif code < 0 <= rest[0]:
            is_far = apart or code <= -77
        else:
            is_far = apart and code != -1
        if is_far:
            far.append(code)
    return far


def warn_of_coded_groups(table: Table, labels: Sequence[str], options: Options) -> None:
    """Warn of a group such as 99 beside 1, 2 and 3."""
    if not 2 < len(labels) < 50:
        return
    for label in labels:
        number = code_number(label)
        others = [other for other in labels if other != label]
        rest = np.sort(list(map(code_number, others)))
        short_scale = rest[0] in (0, 1) and (np.diff(rest) == 1).all() and 2 < len(rest) < 7
        far = number in _LONG_CODES and rest[0] >= 0 and abs(number) > 4 * rest[-1]
        declared = number != 0 and not uncoded([label], options)
        if far or declared or (short_scale and abs(number) == 9):
            table.warn(
                f'The label "{label}" was read as a group. If it is a code for a missing label, ',
                Message("use ", Use("order", others), "."),
            )


def warn_of_noise(table: Table, values: Mapping[Column, Measured], usable: np.ndarray) -> None:
    columns, block = _measurements(values, usable)
    some = np.sort(block[:, :: block.shape[1] // _SEARCHED + 1], axis=1)
    low = some[:, :-1]
    high = some[:, 1:]
    largest = np.fmax.reduce(np.abs(some), axis=1, initial=0, keepdims=True)
    sizes = np.where((low <= 0) & (high >= 0), largest / 1000, np.maximum(-low, high))
    gaps = (high - low) / sizes
    close = (gaps > 0) & (gaps < 1e-11) & (sizes < 1e11)
    # Among very many values some are that close by chance, but then far more are nearly so.
    noisy = np.flatnonzero(20 * close.sum(axis=1) > ((gaps > 0) & (gaps < 1e-6)).sum(axis=1))
    if len(noisy):
        at = close[noisy[0]].argmax()
        pair = map(exact_number, some[noisy[0], at : at + 2])
        table.warn(
            f"Some values of {listed(columns[j].name for j in noisy)} differ only by rounding ",
            f"noise, such as {listing(pair)}, and so were not tied. Round them to the precision ",
            "that was measured.",
        )


def _measurements(
    values: Mapping[Column, Measured], usable: np.ndarray
) -> tuple[list[Column], np.ndarray]:
    columns = [column for column, measured in values.items() if not measured.levels]
    block = np.array([values[x].numbers for x in columns]).reshape(len(columns), len(usable))
    return columns, block if usable.all() else block[:, usable]


def warn_of_last_values(table: Table, dataset: Dataset) -> None:
    """Warn if every group ends with its own mean or sum, perhaps followed by a spread."""
    samples = list(dataset.groups.values())
    if not all(isinstance(sample, np.ndarray) and sample.dtype == float for sample in samples):
        return
    for back in (1, 2, 3, 4):
        if summary := unlabelled_summary(samples, back):
            statistic, chance = summary
            ends = [float(sample[-back]) for sample in samples]
            if len(set(ends)) > 1 and chance < (0.005 if back == 1 else 0.001):
                table.warn(
                    f"The values {listed(ends)} equal the {statistic} of those above them in each "
                    "group, but were read as data. If they are summaries, delete them."
                )
                return


def warn_of_identical_groups(table: Table, dataset: Dataset) -> bool:
    """Warn if the groups all hold the same values, and tell whether they do."""
    samples = list(dataset.groups.values())
    if any(isinstance(sample, Censored) or not len(sample) for sample in samples):
        return False
    first = values_of(samples[0])
    if all(sample.min() == sample.max() == first[0] for sample in samples):
        table.warn(f'Every value of "{dataset.value_column}" is the same.')
        return True
    if any(len(sample) != len(first) or sample.max() != first.max() for sample in samples):
        return False
    if not all(np.array_equal(np.sort(sample), np.sort(first)) for sample in samples):
        return False
    table.warn(
        f'The groups all hold the same values of "{dataset.value_column}", so the data are ',
        Message("probably in another column. Check ", Use("value"), ". If a column says how many "),
        Message("subjects each row stands for, name it with ", Use("count"), "."),
    )
    return True


def check_limits(table: Table, column: Column, measured: Measured, options: Options) -> None:
    """Say how cells such as "468+" were read. Grades such as 1+ and 2+ are not censored times."""
    if measured.signs is None:
        return
    if options.ordinal:
        raise InputError(
            f'Some values of "{column.name}" are limits, which have no place among categories.',
            Message("If they are categories, list them all in ", Use("levels"), "."),
        )
    if (measured.signs < 0).any():
        table.notes.append('Values with "<" were read as detection limits.')
    above = measured.signs > 0
    if not above.any():
        return
    table.notes.append('Values with "+" or ">" were read as right-censored.')
    values = measured.numbers[~np.isnan(measured.numbers)]
    observed = measured.numbers[measured.signs == 0]
    short_scale = values.max(initial=0) <= 10 and not (values % 1).any()
    if short_scale and not (observed >= measured.numbers[above].min()).any():
        table.warn(
            f"{table.cell(column, above.argmax())} was read as right-censored. If it is a grade, ",
            Message("list the grades from lowest to highest in ", Use("levels"), "."),
        )
