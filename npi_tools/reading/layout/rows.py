"""The layouts with a column of labels: a group in each row, and tables of counts."""

from itertools import pairwise, takewhile

import numpy as np

from npi_core.errors import InputError, Message, Try, Use
from npi_core.inputs.options import Options
from npi_tools.reading.codes import uncoded
from npi_tools.reading.layout import names, stacking
from npi_tools.reading.layout.roles import Parts, Roles, find
from npi_tools.reading.layout.stacking import is_text
from npi_tools.reading.numbers import MISSING, are_counts, is_reading, repeats
from npi_tools.reading.sorting import warn_if_alphabetical
from npi_tools.reading.table import Column, Table, folded, listed


def from_rows(table: Table, roles: Roles, options: Options) -> Parts:
    labels, columns, unused = _split(table, roles, options)
    headers = [column.name for column in columns if column.named]
    worded = len(headers) == len(columns) and not names.is_series(headers)
    if worded and are_counts(columns) and not options.paired:
        table.warn(
            f"The cells under {listed(headers)} are whole numbers, and were read as measurements. ",
            Message("If they are counts, add ", Use("table", True), "."),
        )
    spanning = [x.name for x, following in pairwise(columns) if x.named and not following.named]
    if len(spanning) > 1:
        table.warn(f"The values under {listed(spanning)} were pooled. Save each part on its own.")

    if worded:
        table.notes.append(f"The values were taken from the columns {listed(headers)}.")

    taken = stacking.without_padding(stacking.filled_cells(table, columns), axis=1)
    taken[:, 0] = True  # so that a group with no values is still known
    if options.paired:
        taken[:] = True
    rows, places = np.nonzero(taken)
    beside = list(filter(repeats, unused))
    value = stacking.stack(table, columns, (rows, places), [labels, *roles.columns, *beside])
    return Parts(labels, [value], unused, beside, position=table.add(Column("", places)))


def from_counts(table: Table, roles: Roles, options: Options) -> Parts:
    labels, columns, unused = _split(table, roles, options)
    headers = [column.name for column in columns]
    if nameless := [column.name for column in columns if not column.named]:
        raise InputError(f"The header has no name for {listed(nameless)}.", "Add one.")

    rows, places = np.indices((len(table.rows), len(columns))).reshape(2, -1)
    counts = stacking.stack(table, columns, (rows, places), [labels, *roles.columns])
    counts.name = "count"
    roles.single["count"] = counts
    across = stacking.labelled("value" if options.rows else "group", headers, places, table)
    group, value = (labels, across) if options.rows else (across, labels)
    scale = uncoded([text for text in value.coded.texts if text not in MISSING], options)
    if options.levels is None and not value.ordered and not all(map(is_reading, scale)):
        value.levels = scale
        value.ordered = True
        table.tell(f"The values were taken to rise in the order {listed(scale)}.")
        warn_if_alphabetical(table, scale, "categories", "levels")
    return Parts(group, [value], unused, beside=[])


def _split(
    table: Table, roles: Roles, options: Options
) -> tuple[Column, list[Column], list[Column]]:
    """The column of labels, those of numbers, and the unused ones."""
    columns = stacking.data_columns(table, roles, options)
    labels = _label_column(table, columns, options)
    roles.check_apart(group=[labels])
    rest = [column for column in columns if column is not labels]
    unused = [column for column in rest if column.named and is_text(column, options)]
    if options.rows:  # a dose or an identifier before the replicates is not one of them

        def is_key(column: Column) -> bool:
            return column in unused or names.is_heading(column.name) or names.is_identifier(column)

        unused = list(dict.fromkeys([*takewhile(is_key, rest[:-2]), *unused]))
    scale = set(map(folded, options.levels or ()))
    if options.table and options.rows and scale and scale <= set(map(folded, table.names)):
        unlisted = [column for column in rest if folded(column.name) not in scale]
        unused = [column for column in unlisted if uncoded([column.name], options)]
    rest = [column for column in rest if column not in unused]
    if not rest:
        cause = "No column besides the labels holds numbers."
        raise InputError(cause, "Give ", Use("levels"), " if the values are text.")
    return labels, rest, unused


def _label_column(table: Table, columns: list[Column], options: Options) -> Column:
    option = "group" if options.rows else "value"
    if (name := getattr(options, option)) is not None:
        return find(table, name, option)
    first = columns[0]
    if not options.rows and repeats(first) and is_text(columns[1], options):
        return columns[1]  # the categories, within each level of a second factor
    for column in columns[1:]:
        labels_each_row = column.distinct() == len(column.cells) and is_text(column, options)
        if labels_each_row and (options.table or column is columns[-1]):
            if is_text(first, options) or names.is_heading(first.name):
                break
            raise InputError(
                f'The labels were expected in the first column, but "{first.name}" holds numbers '
                f'and "{column.name}" holds text.',
                Message("Name the column of labels with ", Use(option), "."),
                tries=[Try({option: column.name})],
            )
    return first
