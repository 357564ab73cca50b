"""Turn a table with a group in each column or row into a long one."""

import re
from itertools import pairwise, takewhile

import numpy as np

from npi_core.errors import InputError, Use
from npi_core.inputs.options import Options
from npi_core.text import plural
from npi_tools.reading import labels, shapes, summary_rows
from npi_tools.reading import vocabulary as v
from npi_tools.reading.numbers import MISSING, is_reading, numbers_of, present
from npi_tools.reading.precedence import warn_if_sorted
from npi_tools.reading.roles import Roles, find
from npi_tools.reading.stacking import filled_cells, is_text, labelled, stack, value_column
from npi_tools.reading.table import Column, Table, as_text, listed
from npi_tools.reading.wide import from_wide


def lengthen(table: Table, roles: Roles, options: Options) -> tuple[Column, Column, list[Column]]:
    """Stack the columns in place. Return those of groups and of values, and those left aside."""
    stated = [*(options.labels or ()), *(options.levels or ())]
    columns = [x for x in table.columns if x not in roles.columns + roles.filters]
    labels.check_count((len(columns) - 1) * (not options.rows))  # one may be row names
    filled = [column for column in columns if present(column.cells).any()]
    if not set(stated) & set(table.names):
        summary_rows.refuse_summaries([column.name for column in columns])
    summary_rows.skip_summary_rows(
        table, columns, columns[0] if options.rows and columns else None, stated
    )
    columns = [x for x in columns if present(x.cells).any() or (x.named and x not in filled)]
    if totals := _summaries(table, columns, stated, options):
        table.tell(f"Skipped {listed(x.name for x in totals)} as summaries of each row.")
        table.skipped.append(plural(len(totals), "summary column"))
    if len(columns := [x for x in columns if x not in totals]) < 2:
        raise InputError(f"The table needs two or more columns of data, but has {len(columns)}.")
    if not (options.rows or options.table):
        return from_wide(table, columns, roles, options)

    first = columns[0] if options.group is None else find(table, options.group, "group")
    if not options.rows and shapes.repeats(first) and is_text(columns[1], options):
        first = columns[1]  # the values, within each level of a second factor
    roles.check_apart(group=[first])
    rest = [column for column in columns if column is not first]
    aside = [x for x in rest if x.named and is_text(x, options)]
    if options.rows and len(rest) > 2:  # a dose or an identifier is not one of the replicates
        keys = takewhile(lambda x: x in aside or _is_key(x.name), rest[:-2])
        aside = list(dict.fromkeys([*keys, *aside]))
    roles.factors = list(filter(shapes.repeats, aside))
    if not (rest := [column for column in rest if column not in aside]):
        cause = "No column besides the labels holds numbers."
        raise InputError(cause, "Give ", Use("levels"), " if the values are text.")
    if options.table:
        return (*_from_counts(table, first, rest, roles, options), aside)
    if shapes.counts_across(rest) and not all(map(is_reading, (x.name for x in rest))):
        table.warn(
            "The cells were read as measurements, but they look like counts of ",
            f"{listed(x.name for x in rest)}. ",
            *("If they are, add ", Use("table"), "."),
        )
    if len(heads := [x.name for x, after in pairwise(rest) if x.named > after.named]) > 1:
        table.warn(f"The values under {listed(heads)} were pooled. Save each part on its own.")
    block = np.array([filled_cells(table, column) for column in rest])
    taken = np.logical_or.accumulate(block[::-1])[::-1]  # what lies beyond a row's end is padding
    taken[0] = True
    at, which = np.nonzero(taken.T)
    cells = stack(table, roles, rest, which, at)
    return table.add(first.taken(at)), value_column(rest, cells, table), aside


def _is_key(name: str) -> bool:
    return v.is_heading(name) or bool(re.fullmatch(r"(?i)(.*[ _.])?id", name))


def _summaries(
    table: Table, columns: list[Column], stated: list[str], options: Options
) -> list[Column]:
    """The columns that sum up each row. In a table of counts, rows of totals are skipped too."""
    rest = columns[1:]
    if options.table and rest and max(len(rest), len(table.rows)) <= 200:
        names = [as_text(cell) for cell in columns[0].cells]
        if found := summary_rows.totals(table, names, numbers_of(rest).T, stated):
            summary_rows.skip_labelled(table, columns[0], [names[i] for i in found])
        if found := summary_rows.totals(table, [x.name for x in rest], numbers_of(rest), stated):
            return [rest[j] for j in found]
    elif options.rows and not options.table:  # no replicate is called "SD" or "n"
        return [x for x in rest if v.is_summary(x.name) or x.name.startswith("%")]
    return summary_rows.summary_columns(columns, stated)


def _from_counts(
    table: Table, first: Column, rest: list[Column], roles: Roles, options: Options
) -> tuple[Column, Column]:
    if nameless := [column.name for column in rest if not column.named]:
        raise InputError(f"The header has no name for {listed(nameless)}.", "Add one.")
    taken = np.ones((len(rest), len(table.rows)), bool)
    which, at = np.nonzero(taken.T)[::-1] if options.rows else np.nonzero(taken)
    cells = stack(table, roles, rest, which, at)
    counts = Column("count", np.where(cells == "", "0", cells) if cells.dtype == object else cells)
    across = labelled("value" if options.rows else "group", [x.name for x in rest], which, table)
    down = table.add(first.taken(at))
    group, value = (down, across) if options.rows else (across, down)
    roles.single["count"] = table.add(counts)
    scale = labels.uncoded([text for text in value.coded.texts if text not in MISSING], options)
    if options.levels is None and not value.ordered and not all(map(is_reading, scale)):
        value.levels, value.ordered = scale, True
        table.tell(f"The values were taken to rise in the order {listed(scale)}.")
        warn_if_sorted(table, scale, "values", "levels")
    return group, value
