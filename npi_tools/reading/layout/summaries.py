"""Tell means, totals and the like from the observations that they summarise."""

import re
import warnings
from collections.abc import Collection, Sequence
from itertools import takewhile

import numpy as np

from npi_core.errors import InputError
from npi_tools.reading.layout import names
from npi_tools.reading.numbers import MISSING, numbers_of
from npi_tools.reading.table import Column, Table, as_text, folded, listed, rows_named

_SEARCHED = 1_000  # rows at each end of a table


def refuse_summaries(headers: Sequence[str]) -> None:
    """Refuse a table in which all the headers but one are of means, spreads and sizes."""
    summaries = names.summaries_among(headers[:100], beside=headers[:100])
    has_both = any(map(names.names_centre, summaries)) and any(map(names.names_spread, summaries))
    if has_both and len(headers) - len(summaries) < 2:
        raise InputError(
            f"The columns {listed(dict.fromkeys(summaries))} hold summaries of the groups.",
            "The method needs the raw values, one for each observation.",
        )


def skip_summary_rows(
    table: Table, columns: Sequence[Column], group: Column | None, stated: Collection[str]
) -> None:
    """Leave out rows that are labelled as summaries, if they end the table or others are numbered.

    A label that comes twice in one group, such as the rating "Average", is not a summary.
    """
    labels = table.names[:50]
    if group is not None and group.distinct() <= 100:
        labels += [label for label in group.coded.texts if not names.is_unmistakable(label)]
    protected = set(map(folded, stated))
    for column in columns:
        if column.cells.dtype != object:
            continue
        ends = [*column.cells[:_SEARCHED], *column.cells[-_SEARCHED:]]
        texts = [as_text(cell) for cell in dict.fromkeys(ends) if cell not in MISSING]
        worded = [x for x in texts if re.search("[A-Za-z]", x) and folded(x) not in protected]
        words = names.summaries_among(worded, beside=labels)
        if not words or column.holding(words).all():
            continue
        others = [text for text in texts if text not in words]
        numbered = bool(others) and all(re.search(r"\d", text) for text in others)
        if group is not None:  # a lone "N" may be a no, or the nodal stage beside T1 and T2
            numbered &= any(names.is_unmistakable(x) or names.names_spread(x) for x in words)
        if not numbered:  # "Max" may be a name, unless it stands among the last rows
            last = list(takewhile(words.__contains__, reversed(ends)))
            if not any(map(names.is_unmistakable, last)):
                continue
            words = [word for word in words if word in last or names.is_unmistakable(word)]
        if not any(_is_category(column, word, group) for word in words):
            skip_labelled(table, column, words)


def _is_category(column: Column, word: str, group: Column | None) -> bool:
    if group is None:
        return False
    rows = np.flatnonzero(column.holding([word]))
    # Among the groups' own labels, a summary belongs to the group above it.
    owners = group.coded.codes[rows - 1 if column is group else rows]
    return len(set(owners)) < len(rows) or bool((np.diff(rows) == 1).any())


def skip_labelled(table: Table, column: Column, words: list[str]) -> None:
    rows = column.holding(words)
    table.tell(f"Skipped {rows_named(table.rows[rows])} as summaries: {listed(words)}.")
    table.skip(rows, "summary row")


def summary_columns(columns: Sequence[Column], stated: Collection[str]) -> list[Column]:
    """The columns at the end of a table that hold each row's mean or total, and its spread."""
    data = list(columns)
    while data and data[-1].name not in stated and names.summaries_among([data[-1].name]):
        data.pop()
    last = list(columns[len(data) :])
    claims = numbers_of([column for column in last if names.is_unmistakable(column.name)])
    # A group may well be called "Total" or "Average", so the numbers must bear the name out.
    for part in (data, data[1:]):  # the first column may number the rows
        if len(part) > 1 and any(summarises(x, numbers_of(part)) for x in claims):
            return last
    return []


def summarises(claimed: np.ndarray, block: np.ndarray) -> bool:
    """Whether these are the sums, means or medians of the block's columns, as rounded."""
    tolerance = np.minimum(0.06 * np.abs(claimed), 10.0 ** -max(map(decimals_in, claimed)))
    with warnings.catch_warnings(action="ignore"):  # NumPy warns of empty columns
        actual = [statistic(block, axis=0) for statistic in (np.nansum, np.nanmean, np.nanmedian)]
    return any(not (np.abs(each - claimed) > tolerance).any() for each in actual)


def decimals_in(number: float) -> int:
    return len(f"{number:.9f}".rstrip("0").partition(".")[2])


def margins(
    table: Table, labels: list[str], counts: np.ndarray, stated: Collection[str]
) -> list[int]:
    """In a table of counts, the line that is labelled as a total and is one, and any after it."""
    running = np.cumsum(np.nan_to_num(counts), axis=0)
    for j in range(len(counts)):
        sums_others = (2 * counts[j] == running[j if j else -1]).all()
        if not sums_others or len(counts) < 3 or j == 1 or labels[j] in stated:
            continue
        if names.summaries_among([labels[j]]):
            return list(range(j, len(labels))) if j else [0]
        if j == len(labels) - 1 and (counts[j] > 3).sum() > 1:
            table.warn(f'"{labels[j]}" equals the sum of those before it. Delete any total.')
    return []
