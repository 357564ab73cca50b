"""Describe a table's columns, for `npi columns` and for when the options do not settle things."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from npi_core import tables
from npi_core.errors import Message
from npi_tools.reading.numbers import MARKS, MISSING, is_date, is_number
from npi_tools.reading.sorting import natural_order
from npi_tools.reading.table import Column, Unsettled, factorize

__all__ = ["ColumnSummary", "Unsettled", "columns_table", "natural_order"]

MOST_LEVELS = 100  # that are counted, and can be chosen from
MOST_LISTED = 12  # levels, with their counts
MOST_COLUMNS = 60  # that an error lists
_EXAMINED = 500  # different values of a column, to tell its type


@dataclass(frozen=True)
class ColumnSummary:
    """What one column holds.

    Attributes
    ----------
    name : str
    type : {"number", "text", "mixed", "date", "factor", "ordered factor", "empty"}
        A limit such as "<0.5" counts as a number. A mixed column holds numbers and text.
    missing, distinct : int
        The number of missing cells, and of different values in the others.
    levels : dict of str to int
        Every value with its count, in the declared or natural order. It is empty if there are
        more than a hundred.
    examples : tuple of str
        The first few different values.
    """

    name: str
    type: str
    missing: int
    distinct: int
    levels: dict[str, int]
    examples: tuple[str, ...]


def summarise(column: Column) -> ColumnSummary:
    cells, codes = factorize(column.cells)
    filled = [i for i, cell in enumerate(cells) if cell == cell and cell not in MISSING]
    sizes = np.bincount(codes, minlength=len(cells))
    counts: dict[str, int] = {}
    for i in filled[:_EXAMINED]:
        text = column.spell(cells[i])
        text = column.labels.get(text, text)
        counts[text] = counts.get(text, 0) + int(sizes[i])
    distinct = len(counts) if len(filled) <= _EXAMINED else len(filled)
    levels = {}
    if distinct <= MOST_LEVELS:
        declared = [level for level in column.levels if level in counts]
        levels = {level: counts[level] for level in [*declared, *natural_order(counts)]}
    missing = len(codes) - int(sizes[filled].sum())
    examples = tuple(counts)[:4]
    kind = _type(column, list(counts))
    return ColumnSummary(column.name, kind, missing, distinct, levels, examples)


def _type(column: Column, texts: list[str]) -> str:
    if not texts:
        return "empty"
    if column.levels:
        return "ordered factor" if column.ordered else "factor"
    if all(map(is_date, texts)):
        return "date"
    numbers = sum(is_number(text.strip(MARKS)) for text in texts)
    if numbers == len(texts):
        return "number"
    return "mixed" if numbers else "text"


def columns_table(summaries: Sequence[ColumnSummary]) -> tables.Table:
    rows = [[x.name, x.type, f"{x.missing:,}", f"{x.distinct:,}", _values(x)] for x in summaries]
    return tables.Table(["Column", "Type", "Missing", "Distinct", "Values"], rows, words=5)


def _values(summary: ColumnSummary) -> str:
    if summary.distinct <= MOST_LISTED:
        return ", ".join(f"{_short(text)} ({n:,})" for text, n in summary.levels.items())
    return ", ".join([*map(_short, summary.examples), "..."])


def _short(text: str) -> str:
    return text if len(text) <= 30 else f"{text[:27]}..."


def with_listing(cause: str, columns: Sequence[Column]) -> Message:
    """A sentence, and beneath it the listing of these columns."""
    shown = columns_table([summarise(column) for column in columns[:MOST_COLUMNS]]).text()
    if len(columns) > MOST_COLUMNS:
        shown += f"\nThere are {len(columns) - MOST_COLUMNS:,} more, which `npi columns` lists."
    return Message(cause, f"\n\n{shown}\n\n")
