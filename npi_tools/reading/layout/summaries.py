"""Tell means, totals and the like from the observations that they summarise."""

import re
import warnings
from collections.abc import Collection, Sequence

import numpy as np

from npi_core.errors import InputError
from npi_tools.reading.layout import names
from npi_tools.reading.numbers import MISSING, numbers_of
from npi_tools.reading.table import Column, Table, as_text, folded, listed, rows_named

_LETTER = re.compile("[A-Za-z]")
_SEARCHED = 1_000  # rows at each end of a table


def refuse_summaries(headers: Sequence[str]) -> None:
    """Refuse a table in which all the headers but one are of means, spreads and sizes."""
    labels = _other_words(headers[:100])
    summaries = [header for header in headers[:100] if names.is_summary(header, labels)]
    if len(headers) - len(summaries) > 1:
        return
    if any(map(names.names_centre, summaries)) and any(map(names.names_spread, summaries)):
        raise InputError(
            f"The columns {listed(dict.fromkeys(summaries))} hold summaries of the groups.",
            "The method needs the raw values, one for each observation.",
        )


def _other_words(texts: Sequence[str]) -> set[str]:
    words = {word for text in texts for word in names.words_of(text)}
    return {word for word in words if not names.is_summary(word)}


def skip_summary_rows(
    table: Table, columns: Sequence[Column], group: Column | None, stated: Collection[str]
) -> None:
    """Leave out the rows that these columns label as summaries, unless the label was stated."""
    labels = table.names[:50]
    if group is not None and group.distinct() <= 100:
        labels += group.coded.texts
    spare = _other_words([label for label in labels if not names.is_unmistakable(label)])
    protected = set(map(folded, stated))
    for column in columns:
        if column.cells.dtype != object:
            continue
        ends = [*column.cells[:_SEARCHED], *column.cells[-_SEARCHED:]]
        texts = {cell for cell in ends if isinstance(cell, str)} - MISSING
        worded = [x for x in texts if _LETTER.search(x) and folded(x) not in protected]
        words = {text for text in worded if names.is_summary(text, spare)}
        if not words:
            continue
        others = set(map(as_text, ends)) - MISSING - words
        numbered = bool(others) and all(re.search(r"\d", text) for text in others)
        sure = set(filter(names.is_unmistakable, words))
        if numbered:
            sure |= {word for word in words if group is None or names.names_spread(word)}
        if column is group and folded(as_text(ends[-1])) in ("all", "overall"):
            sure |= words & {ends[-1]}
        if not sure or column.holding(words).all():
            continue
        in_order = [text for text in column.coded.texts if text in words]
        skipped = [x for x in in_order if _stands_as_summary(column, x, words, group, numbered)]
        if sure.intersection(skipped):
            skip_labelled(table, column, skipped)


def _stands_as_summary(
    column: Column, word: str, words: Collection[str], group: Column | None, numbered: bool
) -> bool:
    """Whether a word's rows stand where summaries would, unlike those of a rating "Average"."""
    rows = np.flatnonzero(column.holding([word]))
    data = np.flatnonzero(~column.holding(words))
    groups = np.zeros(len(column.cells), int) if group is None else group.coded.codes
    gaps = np.searchsorted(data, rows)  # how many rows of data are above each
    once_in_each_gap = len(set(gaps)) == len(rows)
    once_in_each_group = column is not group and len(set(groups[rows])) == len(rows)
    if not (once_in_each_gap or once_in_each_group):
        return numbered and group is None
    if numbered and (column is not group or len(rows) == 1):
        return True
    inner = gaps[(gaps > 0) & (gaps < len(data))]
    if (groups[data[inner - 1]] == groups[data[inner]]).any():
        return False  # it interrupts a group
    codes = column.coded.codes[data]
    codes = codes[codes >= 0]
    sizes = np.unique_counts(codes).counts
    if column is not group:  # a level of a second factor is as frequent as its other levels
        is_level = len(sizes) > 0 and (sizes == len(rows)).all()
        return len(rows) == 1 or len(words) > 1 or not is_level
    if sizes.max(initial=0) < 2:
        return not len(inner)
    return len(rows) == 1 or 1 + np.count_nonzero(np.diff(codes)) == len(sizes)


def skip_labelled(table: Table, column: Column, words: list[str]) -> None:
    rows = column.holding(words)
    table.tell(f"Skipped {rows_named(table.rows[rows])} as summaries: {listed(words)}.")
    table.skip(rows, "summary row")


def summary_columns(columns: Sequence[Column], stated: Collection[str]) -> list[Column]:
    """The columns at the end of a table that hold each row's mean or total, and its spread."""
    data = list(columns)
    while data and data[-1].name not in stated and names.is_summary(data[-1].name):
        data.pop()
    last = list(columns[len(data) :])
    if len(data) < 2 or not any(names.is_unmistakable(column.name) for column in last):
        return []
    # A group may well be called "Total" or "Average", so the numbers must bear the name out.
    block = numbers_of(data)
    claimed = numbers_of(last)
    precision = max(_precision(block.ravel()[-200:]), _precision(claimed.ravel()[-200:]))
    tolerance = np.minimum(0.06 * np.abs(claimed), precision)
    with warnings.catch_warnings(action="ignore"):  # NumPy warns of empty rows
        for part in (block, block[1:]):  # the first column may number the rows
            for statistic in (np.nansum, np.nanmean, np.nanmedian):
                differs = np.abs(statistic(part, axis=0) - claimed) > tolerance
                if not differs.any(axis=1).all():
                    return last
    return []


def margins(
    table: Table, labels: list[str], counts: np.ndarray, stated: Collection[str]
) -> list[int]:
    """In a table of counts, the line that is labelled as a total and is one, and any after it."""
    if len(counts) < 3:
        return []
    running = np.cumsum(np.nan_to_num(counts), axis=0)
    first_is_total = (2 * counts[0] == running[-1]).all()
    if first_is_total and labels[0] not in stated and names.is_summary(labels[0]):
        return [0]
    for j in range(2, len(counts)):
        if labels[j] in stated or not (counts[j] == running[j - 1]).all():
            continue
        if names.is_summary(labels[j]):
            return list(range(j, len(labels)))
        if j == len(labels) - 1 and (counts[j] > 3).sum() > 1:
            table.warn(f'"{labels[j]}" equals the sum of those before it. Delete any total.')
    return []


def unlabelled_summary(samples: Sequence[np.ndarray], back: int) -> tuple[str, float] | None:
    """The statistic that each sample's value ``back`` from the end equals, if there is one.

    It comes with a rough probability that observations would agree so well by chance.
    """
    if any(len(sample) < back + 2 for sample in samples):
        return None
    for name, statistic in (("mean", np.mean), ("sum", np.sum)):
        chance = 1.0
        for sample in samples:
            before = sample[:-back]
            last = float(sample[-back])
            precision = _precision(np.append(before[:20], last))
            if not abs(statistic(before) - last) <= 0.501 * precision + 1e-12 * abs(last):
                break
            tied = ((before == last).sum() - 1) / len(before)
            spread = max(before.std(), abs(last - before.mean()))
            chance *= min(1, max(precision / (2 * spread), tied))
        else:
            return name, chance
    return None


def _precision(values: np.ndarray) -> float:
    """The last decimal place that any of the values uses, such as 0.01."""
    decimals = [f"{value:.9f}".rstrip("0").partition(".")[2] for value in values]
    return 10.0 ** -max(map(len, decimals))
