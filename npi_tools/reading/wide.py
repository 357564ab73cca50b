"""The layout in which each column is a group."""

import re
from itertools import takewhile

import numpy as np

from npi_core.errors import InputError, Message, Try, Use
from npi_core.inputs.options import Options
from npi_tools.reading import shapes, summary_rows
from npi_tools.reading import vocabulary as v
from npi_tools.reading.labels import uncoded
from npi_tools.reading.numbers import MISSING, mostly_numbers, number_in
from npi_tools.reading.roles import Roles
from npi_tools.reading.stacking import filled_cells, is_text, labelled, stack, value_column
from npi_tools.reading.table import Column, Table, listed, rows_named


def from_wide(
    table: Table, columns: list[Column], roles: Roles, options: Options
) -> tuple[Column, Column, list[Column]]:
    first, *rest = columns
    stated, aside = options.labels or (), []
    for column in rest:  # as pandas and R write a column that had no name
        column.named &= not re.fullmatch(r"Unnamed: \d+|\.\.\.\d+", column.name)
    if first.name not in stated:
        _skip_worded_rows(table, first, options)
    shapes.check_layout(table, first, rest, options)
    if first.name not in stated and shapes.is_id(first):
        columns, aside = rest, [first]
    elif not stated and shapes.keys_rows(first, rest):
        table.warn(
            f'Column "{first.name}" was read as a group. If it only numbers the rows, list the ',
            *("others with ", Use("order"), ". If it names the groups, use ", Use("rows"), "."),
        )
    person = v.says(first.name, v.PERSON) or (
        v.says(first.name, v.UNIT) and not shapes.counts_rows(first, 2)
    )
    if (
        person
        and not options.given("dependence")
        and first.name not in (stated or [x.name for x in columns])
    ):
        table.warn(
            f'Column "{first.name}" suggests that each row is one subject, who is then in every '
            "group. If so, the groups are not independent and the answer does not hold."
        )
    means = [column.name for column in columns if v.says(column.name, v.MEAN)]
    if not stated and 0 < len(means) < len(columns):
        cause = f"{listed(means)} look like summaries, but were read as groups. List the groups in "
        table.warn(cause, Use("order"), ".")
    flags = [x.name for x in rest if v.says(x.name, *v.FLAGS.values()) and x.distinct() < 3]
    if flags and not stated and v.says(first.name, v.TIME):
        cause = f"{listed(flags)} looks like a censoring flag, but was read as a group. "
        table.warn(cause, "Give each row a group, and leave out ", Use("wide"), ".")
    shapes.check_numeric_header(table, columns, options)
    owners = _owners(table, columns, options)
    remarks = [x for x in columns if v.says(x.name, v.REMARKS) and not mostly_numbers(x.cells)]
    if len(owners) > len(remarks) + 1:
        owners = {column: name for column, name in owners.items() if column not in remarks}
    used = list(owners)
    aside += [column for column in columns if column not in owners]
    text = [x.name for x in used if is_text(x, options) and (not stated or x.name in stated)]
    others = [x.name for x in used if x.named and x.name not in text]
    if text and others:
        long = first.name in text and (len(others) == 1 or v.is_heading(first.name))
        factors = [x.name for x in used if x.name in text and shapes.repeats(x)]
        raise InputError(
            Message(
                "With ", Use("wide"), f" each column is a group, but {listed(text)} holds text."
            ),
            *("Leave out ", Use("wide"), " if it names the groups, or list the columns to use "),
            *("with ", Use("order"), "."),
            tries=shapes.layouts_to_try(table, roles)[0]
            or [Try({"wide": False})] * long
            or [Try({"by": name}) for name in factors[:1]] + [Try({"order": others})],
        )
    others_left = [x for x in used if stated and x.name not in stated and is_text(x, options)]
    roles.factors = list(filter(shapes.repeats, others_left))
    _skip_rows_below_gap(table, [x for x in used if not stated or owners[x] in stated])

    names = list(dict.fromkeys(owners.values()))
    taken = np.logical_or.accumulate([filled_cells(table, x)[::-1] for x in used], axis=1)[:, ::-1]
    at, which = np.nonzero(taken.T)  # what lies below a column's last entry is padding
    codes = np.array([names.index(owners[column]) for column in used])[which]
    cells = stack(table, roles, used, which, at)
    return labelled("group", names, codes, table), value_column(used, cells, table), aside


def _skip_worded_rows(table: Table, first: Column, options: Options) -> None:
    """Where rows are numbered, one that has a word instead is seldom an observation."""
    if first.cells.dtype != object or first.distinct() > 200:
        return
    texts = [x for x in first.coded.texts if x not in MISSING and not v.NO_LIMIT.fullmatch(x)]
    words = [x for x in uncoded(texts, options) if v.is_summary(x) or not re.search(r"\d", x)]
    words += [x for x in ("Q1", "Q3") if x in texts and "Q2" not in texts]
    rest = first.taken(~first.holding(words))
    if len(rest.cells) < 2:  # the rows have names, and "SD" may be someone's initials
        words = [x for x in words[-1:] if v.says(x, v.SPREAD) and shapes.is_id(first)]
    elif not (options.labels or shapes.is_id(rest)) or shapes.repeats(first):
        return
    elif known := [x for x in words if v.is_summary(x) or v.is_heading(x)]:
        summary_rows.skip_labelled(table, first, known)
    if words := list(takewhile(words.__contains__, first.coded.texts[::-1]))[::-1]:
        table.warn(f"The rows labelled {listed(words)} were read as data. Delete any summaries.")


def _owners(table: Table, columns: list[Column], options: Options) -> dict[Column, str]:
    """Each column's group. As in Prism, unnamed ones belong to the name on their left."""
    stated = options.labels or ()
    owners, heads = {}, [x for x in columns if x.named or x.name in stated]
    for column in columns:
        left = [head for head in heads if head.position <= column.position]
        if left and (column is left[-1] or not is_text(column, options)):
            owners[column] = left[-1].name
    joined = [column for column in owners if column not in heads]
    steps = set(np.diff([head.position for head in heads]).tolist())
    even = len(steps) == 1 and all(x.position < heads[-1].position + min(steps) for x in joined)
    if joined and (even or len({owners[column] for column in joined}) > 1):
        table.tell("Unnamed columns were read as part of the group on their left.")
    else:
        owners = {head: head.name for head in heads}
    if nameless := [x.name for x in columns if x not in owners and not is_text(x, options)]:
        cause = f"The header has no name for {listed(nameless)}."
        if not stated:
            raise InputError(cause, "Add one, or list the columns to use with ", Use("order"), ".")
        table.warn(cause, " Its numbers were left out.")
    return owners


def _skip_rows_below_gap(table: Table, columns: list[Column]) -> None:
    """A few rows beneath the only empty one are often means, with no label to say so."""
    after = np.searchsorted(table.rows, table.blank).tolist() if len(table.blank) else []
    gaps = sorted(set(after) - {0, len(table.rows)})
    if not 0 < len(gaps) < 3 or gaps[0] < 3 or len(table.rows) - gaps[0] > 5:
        return
    below = np.arange(len(table.rows)) >= gaps[0]
    samples = [np.array([number_in(cell) for cell in x.cells[: gaps[0] + 1]]) for x in columns]
    where = f"{rows_named(table.rows[below])}, below an empty row"
    if found := summary_rows.unlabelled_summary([x[~np.isnan(x)] for x in samples], 1):
        table.warn(f"Skipped {where}, since the first holds each column's {found[0]}.")
        table.skip(below, "summary row")
    else:
        table.warn(f"The data were taken to go on in {where}. Delete any that are summaries.")
