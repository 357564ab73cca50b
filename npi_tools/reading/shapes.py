"""Recognise what a table of several columns of numbers most likely is."""

import re
from collections.abc import Sequence

import numpy as np

from npi_core.errors import InputError, Try, Use
from npi_core.inputs.options import Options
from npi_tools.reading import vocabulary as v
from npi_tools.reading.numbers import (
    MARKS,
    is_number,
    is_reading,
    mostly_numbers,
    number_in,
    numbers_of,
    present,
)
from npi_tools.reading.roles import Roles
from npi_tools.reading.summary_rows import summary_columns
from npi_tools.reading.table import Column, Table, as_text, listed

BY_ROWS = Try({"rows": True, "wide": False}, "If each row is one group")
BY_COLUMNS = Try({"wide": True}, "If each column is one group")
COUNTS = Try(
    {"table": True, "wide": False}, "If the cells are counts, with a column for each group"
)
COUNTS_BY_ROWS = Try(
    {"table": True, "rows": True, "wide": False},
    "If the cells are counts, with a row for each group",
)


def repeats(column: Column) -> bool:
    """Whether a column's entries come again, as labels do."""
    return 1 < column.distinct() <= present(column.cells).sum() / 2


def counts_rows(column: Column, fewest: int = 4) -> bool:
    cells = column.cells[:1000]
    return len(cells) >= fewest and any(
        all(as_text(cell) == str(i) for i, cell in enumerate(cells, start)) for start in (0, 1)
    )


def layouts_to_try(table: Table, roles: Roles) -> tuple[list[Try], list[Try]]:
    """The layouts that the table surely has in place of the long one, and those that it may."""
    columns = [x for x in table.columns if x not in roles.columns + roles.filters]
    if len(columns) < 2 or not all(mostly_numbers(x.cells) for x in columns[1:200] if x.named):
        return [], []
    first, *rest = columns[: len(columns) - len(summary_columns(columns, ()))]
    if groups_in_rows(first, rest):
        return [COUNTS_BY_ROWS] * counts_across(rest) + [BY_ROWS], []
    if counts_down(first, rest):
        return [COUNTS] + [BY_ROWS] * (not v.says(first.name, v.SCALE)), []
    if any(v.is_heading(x.name) and x.distinct() < len(x.cells) for x in columns[:200]):
        return [], []
    if any(v.plain_words(x.name) in ("age", "sex", "status", "event") for x in columns[:200]):
        return [], []  # the columns hold different things
    if mostly_numbers(first.cells) or is_id(first):
        return [], [BY_COLUMNS] + [COUNTS] * (not first.named and _counts(rest) is not None)
    return [BY_ROWS] * (first.distinct() == len(first.cells)), []


def is_id(column: Column) -> bool:
    """Whether a table's first column only names its rows."""
    if v.ID_NAME.fullmatch(column.name):
        return True
    if not column.named:  # with decimals, it is more likely a group that lost its name
        return not re.fullmatch(r"-?\d*[.,]\d+", as_text(column.cells[0]))
    listing = counts_rows(column, 2) or not mostly_numbers(column.cells)
    return listing and v.says(column.name, v.PERSON, v.UNIT, v.REPLICATE)


def keys_rows(first: Column, rest: Sequence[Column]) -> bool:
    """Whether a column goes 1, 2, 3, or rises in whole numbers beside decimals, or in steps."""
    own, others = numbers_of([first]), numbers_of(rest)
    rises = own.size > 2 and (np.diff(own) > 0).all() and not (own % 1).any()
    doses = v.is_heading(first.name) and repeats(first) and bool((np.diff(own) >= 0).all())
    return counts_rows(first) or doses or bool(rises and (others % 1 > 0).mean() > 0.6)


def _replicates(columns: Sequence[Column]) -> bool:
    stems = {
        re.sub(r" ?(\d+|\b[a-z]|\b[ivx]+)$", "", v.plain_words(x.name)) for x in columns if x.named
    }
    kinds = (v.REPLICATE, v.UNIT, v.PERSON)
    return len(stems) < 2 and all(v.says(x, *kinds) or x in ("y", "value") for x in stems)


def groups_in_rows(first: Column, rest: Sequence[Column]) -> bool:
    if len(rest) < 2 or not 1 < first.distinct() <= 30:
        return False
    apart = not (first.named and _replicates([first, *rest]))
    if any(x.named for x in rest) and _replicates(rest) and apart:
        return not is_id(first) or not (first.named or counts_rows(first, 2))
    if not v.is_heading(first.name) or first.distinct() < present(first.cells).sum():
        return False
    # "Treatment" may stand beside "control", but then its values do not just rise.
    return not mostly_numbers(first.cells) or _monotone(first)


def _monotone(column: Column) -> bool:
    steps = np.diff(numbers_of([column]))
    return not (steps <= 0).any() or not (steps >= 0).any()


def _counts(columns: Sequence[Column]) -> np.ndarray | None:
    block = np.nan_to_num(numbers_of(columns))
    whole = (block >= 0).all() and (block == np.floor(block)).all()
    return block if whole and block.any() and len(columns) > 1 else None


def counts_down(first: Column, rest: Sequence[Column]) -> bool:
    """Whether the first column could be a scale, with each group's counts beside it."""
    height = len(first.cells)
    if not 1 < height == first.distinct() <= 20 or (block := _counts(rest)) is None:
        return False
    if v.says(first.name, v.SCALE) and not v.says(rest[0].name, v.SCALE):
        return not mostly_numbers(first.cells) or _monotone(first)
    if not any(re.search(r"\d", text) for text in first.coded.texts):
        return not (first.named and is_id(first))
    if is_id(first):
        return counts_rows(first) and len(rest) > 2 and np.ptp(block.sum(axis=1)) == 0
    return counts_rows(first) or (counts_rows(first, 3) and block.max() > 8)


def counts_across(rest: Sequence[Column]) -> bool:
    """Whether the header could be a scale, with each group's counts beneath it."""
    names = [column.name for column in rest]
    if _counts(rest) is None or not all(column.named for column in rest) or _replicates(rest):
        return False
    return not any(re.fullmatch(r"column\d+", name) for name in names)


def check_layout(table: Table, first: Column, rest: Sequence[Column], options: Options) -> None:
    """Refuse, or warn of, a wide table that seems to be something else."""
    if first.name not in (options.labels or ()) and groups_in_rows(first, rest):
        doubt = f'Column "{first.name}" looks like the groups, with their values beside them.'
        if not options.labels:
            plain = all(x.named for x in rest) and not (_replicates(rest) or counts_across(rest))
            others = Try({"order": [x.name for x in rest]}, "If the other columns are the groups")
            raise InputError(
                doubt,
                *("Use ", Use("rows"), " in place of ", Use("wide"), "."),
                tries=[COUNTS_BY_ROWS] * counts_across(rest)
                + [BY_ROWS]
                + [others] * (mostly_numbers(first.cells) and plain and len(rest) <= 20),
            )
        if _replicates(rest):
            table.warn(doubt, " If so, use ", Use("rows"), " in place of ", Use("wide"), ".")
    elif counts_down(first, rest):
        table.warn(
            "The cells were read as measurements, but they look like counts of each ",
            *(f'"{first.name}". If they are, use ', Use("table"), "."),
        )


def check_numeric_header(table: Table, columns: Sequence[Column], options: Options) -> None:
    """Numbers may name the groups, but not if they pass for one more row of data."""
    names = [column.name for column in columns if column.named]
    if not names or not all(map(is_reading, names)) or table.in_memory or options.labels:
        return
    columns = [column for column in columns[:200] if column.named]
    # "5%" or "65+" names a group, unless the cells beneath bear such marks too.
    marks = "".join(set(MARKS) & set("".join(str(x) for c in columns for x in c.cells[:50])))
    if not all(is_number(name.strip(marks)) for name in names):
        return
    heads, block = np.array([number_in(x.name) for x in columns]), numbers_of(columns)
    low, high = np.fmin.reduce(block, axis=1), np.fmax.reduce(block, axis=1)
    margin = 2 * np.fmax(high - low, np.median(np.nan_to_num(high - low)))
    like = (heads >= low - margin) & (heads <= high + margin)
    rounder = (heads % 1 == 0).all() and (block % 1 > 0).mean() > 0.5
    steps = np.diff(heads)
    doses = ((steps > 0).all() or (steps < 0).all()) and (heads.min() == 0 or not (heads % 1).any())
    taken = "The numbers in the first row were taken as the groups' names, not as data. "
    if like.all() and not rounder and not doses:
        raise InputError(
            f"The first row, {listed(names)}, looks like data and not like the groups' names.",
            *("Add a header, or use ", Use("no_header"), "."),
            tries=[
                Try({"no_header": True}, "If it is data"),
                Try({"order": sorted(names, key=number_in)}, "If it names the groups"),
            ],
        )
    series = heads[0] == 0 or (heads[0] == 1 and (steps == 1).all())
    warn = table.warn if like.all() and not (rounder or series) else table.tell
    warn(taken, "If they are data, use ", Use("no_header"), ".")
