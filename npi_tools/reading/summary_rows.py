"""Tell means, totals and the like from the observations that they sum up."""

import re
import warnings
from collections.abc import Collection, Sequence

import numpy as np

from npi_core.errors import InputError
from npi_tools.reading.numbers import MISSING, number_in, numbers_of
from npi_tools.reading.table import Column, Table, as_text, folded, listed, rows_named
from npi_tools.reading.vocabulary import CENTRE, SIZE, SPREAD, WHOLE, is_summary, plain_words, says

_LETTER = re.compile("[A-Za-z]")
ENDS = 1_000  # rows at each end of a table that are searched for the words


def refuse_summaries(names: Sequence[str]) -> None:
    """Refuse a table in which all but one of these names are of means, spreads and sizes."""
    found = [x for x in names[:100] if is_summary(x) or says(x, CENTRE, SPREAD, SIZE)]
    kinds = [any(says(name, kind) for name in found) for kind in (CENTRE, SPREAD)]
    if all(kinds) and len(names) - len(found) < 2:
        raise InputError(
            f"{listed(dict.fromkeys(found))} look like summaries of the groups.",
            "The method needs the raw values, one for each observation.",
        )


def summary_columns(columns: Sequence[Column], stated: Collection[str]) -> list[Column]:
    """The columns at the end of a table that hold each row's mean or total, and its spread."""
    ranks = [0 if x.name in stated else is_summary(x.name) for x in columns[-10:]]
    count = next((j for j, rank in enumerate(ranks[::-1]) if not rank), len(ranks))
    data, last = columns[: len(columns) - count], columns[len(columns) - count :]
    if len(data) < 2 or not any(is_summary(column.name) == 2 for column in last):
        return []
    # A group may well be called "Total" or "Average", so the numbers must bear the name out.
    block, claimed = numbers_of(data), numbers_of(last)
    unit = 10.0 ** -min(max(map(_decimals, x.ravel()[-200:])) for x in (block, claimed))
    with warnings.catch_warnings(action="ignore"):  # of empty rows
        for part in (block, block[1:]):
            for statistic in (np.nansum, np.nanmean, np.nanmedian):
                off = np.abs(statistic(part, axis=0) - claimed)
                if not (off > np.minimum(0.06 * np.abs(claimed), unit)).any(axis=1).all():
                    return list(last)
    return []


def skip_summary_rows(
    table: Table,
    columns: Sequence[Column],
    group: Column | None,
    stated: Collection[str],
    count: Column | None = None,
) -> None:
    """Leave out the rows that these columns label as summaries, but not labels that were stated."""
    protected = {folded(text) for text in stated}
    labels = group.coded.texts if group and group.distinct() <= 100 else []
    names = [name for name in (*labels, *table.names[:50]) if not says(name, CENTRE, SPREAD)]
    spare = {word for name in names for word in plain_words(name).split()}
    spare -= {word for word in spare if is_summary(word)}
    for column in columns:
        if column.cells.dtype != object:
            continue
        ends = column.cells if len(column.cells) < 2 * ENDS else column.cells[np.r_[-ENDS:ENDS]]
        if table.separator and not _LETTER.search("".join(ends)):
            continue
        texts = {as_text(cell) for cell in set(ends)} - MISSING
        worded = [x for x in texts if _LETTER.search(x) and folded(x) not in protected]
        ranks = {text: is_summary(text, spare) for text in worded}
        others = [text for text in texts if not ranks.get(text)]
        numbered = bool(others) and all(re.search(r"\d", text) for text in others)
        # Among words, "SD" alone may be a strain of rat. "N" alone may be a no anywhere.
        sure = {x for x in ranks if ranks[x] == 2 or (ranks[x] and numbered and says(x, SPREAD))}
        if column is group:  # a last row called "All" or "Overall" is no group
            sure |= {as_text(ends[-1])} & {x for x in ranks if ranks[x] and says(x, WHOLE)}
        if not sure:
            continue
        words = [text for text in column.coded.texts if ranks.get(text)]
        if column.holding(words).all():
            refuse_summaries(words)
            continue
        kept = {x for x in words if not _sums_up(column, x, words, group, numbered)}
        words = [x for x in words if x not in kept or _adds_up(column, x, count)]
        if sure.intersection(words):
            skip_labelled(table, column, words)


def skip_labelled(table: Table, column: Column, words: list[str]) -> None:
    rows = column.holding(words)
    table.tell(f"Skipped {rows_named(table.rows[rows])} as summaries: {listed(words)}.")
    table.skip(rows, "summary row")


def totals(
    table: Table, names: list[str], counts: np.ndarray, stated: Collection[str]
) -> list[int]:
    """The line of counts that sums the others, with any after it, if its name says so too."""
    running = np.cumsum(np.nan_to_num(counts), axis=0)
    for j in range(len(counts) if len(counts) > 2 else 0):
        if j != 1 and names[j] not in stated and (2 * counts[j] == running[j or -1]).all():
            if is_summary(names[j]):
                return list(range(j, len(names))) if j else [0]
            if j == len(names) - 1 and (counts[j] > 3).sum() > 1:
                table.warn(f'"{names[j]}" equals the sum of those before it. Delete any total.')
    return []


def _adds_up(column: Column, word: str, count: Column | None) -> bool:
    """Whether the rows of a "Total" count as many as all the others together."""
    if count is None or "total" not in word.lower():
        return False
    counts = np.nan_to_num([number_in(cell) for cell in count.cells])
    return bool(2 * counts[column.holding([word])].sum() == counts.sum())


def _sums_up(
    column: Column, word: str, words: list[str], group: Column | None, numbered: bool
) -> bool:
    """Whether a word labels summaries, and is not a category such as the rating "Average"."""
    rows, data = column.holding([word]), np.flatnonzero(~column.holding(words))
    blocks = np.zeros(len(rows), int) if group is None else group.coded.codes
    after = np.searchsorted(data, np.flatnonzero(rows))
    # A summary comes once for each block of rows and, unless it is among numbers, at its end.
    if len(set(after)) < len(after) and (column is group or len(set(blocks[rows])) < len(after)):
        return numbered and group is None
    if numbered and (column is not group or len(after) == 1):
        return True
    inside = after[(after > 0) & (after < len(data))]
    if (blocks[data[inside - 1]] == blocks[data[inside]]).any():
        return False
    codes = column.coded.codes[data]
    sizes = np.unique_counts(codes[codes >= 0]).counts
    if column is not group:  # a level of a second factor is as frequent as the others
        return len(after) == 1 or len(words) > 1 or not (len(sizes) and (sizes == len(after)).all())
    if sizes.max(initial=0) < 2:
        return not len(inside)
    return len(after) == 1 or 1 + np.count_nonzero(np.diff(codes[codes >= 0])) == len(sizes)


def unlabelled_summary(samples: Sequence[np.ndarray], back: int) -> tuple[str, float] | None:
    """What the values ``back`` from the end all equal, and the chance of that in real data."""
    if any(len(sample) < back + 2 for sample in samples):
        return None
    for name, statistic in (("mean", np.mean), ("sum", np.sum)):
        chance = 1.0
        for sample in samples:
            before, last = sample[:-back], float(sample[-back])
            unit = 10.0 ** -max(map(_decimals, [last, *before[:20].tolist()]))
            if not abs(statistic(before) - last) <= 0.501 * unit + 1e-12 * abs(last):
                break
            tied = ((before == last).sum() - 1) / len(before)
            spread = max(before.std(), abs(last - before.mean()))
            chance *= min(1, max(unit / (2 * spread), tied))
        else:
            return name, chance
    return None


def _decimals(x: float) -> int:
    return len(f"{x:.9f}".rstrip("0").partition(".")[2])
