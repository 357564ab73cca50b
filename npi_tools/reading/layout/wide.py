"""The layout in which each column is a group."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from npi_core.errors import InputError, Message, Try, Use
from npi_core.inputs.options import Options
from npi_tools.reading import numbers
from npi_tools.reading.layout import names, stacking, summaries
from npi_tools.reading.layout.long import unsettled
from npi_tools.reading.layout.roles import Parts, Roles
from npi_tools.reading.layout.stacking import is_text
from npi_tools.reading.table import Column, Table, as_text, listed, rows_named

_LABELS_ROWS = Message(
    "labels each row, and was not used. If each row is one subject, add ", Use("paired", True), "."
)
_RISES = Message(
    "rises from row to row, and was read as a group. If it is none, list the groups with ",
    Use("order"),
    ".",
)


def from_wide(table: Table, roles: Roles, options: Options) -> Parts:
    columns = stacking.data_columns(table, roles, options)
    stated = options.labels or ()
    for column in columns[1:]:
        if re.fullmatch(r"Unnamed: \d+|\.\.\.\d+", column.name):  # as pandas and R write no name
            column.named = False
    first, *rest = columns
    candidates = columns
    if first.name not in stated and _labels_rows(first, options):
        candidates = rest
        _check_row_labels(table, first)
        if is_text(first, options) and not options.given("dependence"):
            _warn_of_first_column(table, columns, _LABELS_ROWS)
    elif first.name not in stated and first.named and _rises(first, rest):
        if not stated:
            _warn_of_first_column(table, columns, _RISES)
        elif _may_be_counts(table, rest) and not options.given("dependence"):
            _warn_of_first_column(table, columns, "rises from row to row, and was not used.")
    _check_numeric_header(table, candidates, options)

    owners = _owners(table, candidates, options)
    text = [column for column in owners if is_text(column, options)]
    if not stated and len(owners) - len(text) > 1:  # remarks stand to the right of the groups
        last = takewhile(text.__contains__, reversed(owners))
        remarks = [x for x in last if not (numbers.repeats(x) and numbers.present(x.cells).all())]
        owners = {column: name for column, name in owners.items() if column not in remarks}
    used = list(owners)
    chosen = [column for column in used if not stated or owners[column] in stated]
    if (wrong := [x.name for x in chosen if x in text]) and len(text) < len(used):
        cause = Message(
            f"Each column was to be a group, but {listed(wrong)} holds text. ",
            Message("To use only some of the columns, list them with ", Use("order"), "."),
        )
        raise unsettled(cause, table.columns, options)
    _skip_rows_below_gap(table, chosen)
    for column in set(used) - set(chosen):  # which must not set the unit of the others
        column.unit = ""

    filled = stacking.filled_cells(table, used)
    if options.given("paired", "subject"):  # every empty cell is then a missing visit
        filled[:] = True
    subjects = np.arange(len(table.rows))
    if options.paired and table.unfilled and not options.where:
        subjects += np.searchsorted(table.unfilled, table.rows)
        table.tell("An empty row was counted as a subject with no values, unless it ends the data.")
    rows, places = np.nonzero(stacking.without_padding(filled, axis=0))
    value = stacking.stack(table, used, (rows, places), roles.columns)
    labels = list(dict.fromkeys(owners.values()))
    codes = np.array([labels.index(owners[column]) for column in used])[places]
    group = stacking.labelled("group", labels, codes, table)
    unused = [column for column in columns if column not in owners]
    return Parts(group, [value], unused, beside=[], position=table.add(Column("", subjects[rows])))


def _labels_rows(first: Column, options: Options) -> bool:
    """Whether the first column only names the rows."""
    if names.is_identifier(first):
        return True
    if not first.named:  # with decimals, it is more likely a group that lost its name
        return not re.fullmatch(r"-?\d*[.,]\d+", as_text(first.cells[0]))
    return is_text(first, options) and first.distinct() == len(first.cells)


def _check_row_labels(table: Table, labels: Column) -> None:
    """A word among numbered rows labels a second heading or a summary, in whatever language."""
    if labels.distinct() > 200:
        return
    entries = [text for text in labels.coded.texts if text not in numbers.MISSING]
    words = [text for text in entries if not re.search(r"\d", text)]
    if not 0 < len(words) < len(entries) - 1:
        return
    if all(map(names.is_heading, words)):
        summaries.skip_labelled(table, labels, words)
    else:
        table.warn(
            f"The rows labelled {listed(words)} stand among numbered rows, and were read as "
            "data. Delete any that are not observations."
        )


def _rises(first: Column, rest: list[Column]) -> bool:
    """Whether a column rises as doses do. Measurements may too, if they are few or were sorted."""
    own = numbers.numbers_of([first])[0]
    others = numbers.numbers_of(rest)
    if len(own) < 3 or not (np.diff(own) >= 0).all():
        return False
    rises_alone = len(own) > 5 and (np.diff(others) < 0).any(axis=1).all()
    is_rounder = (own % 1 == 0).all() and (others % 1 > 0).mean() >= 0.5
    counts_up = names.numbers_rows(first, fewest=3 if (others > 9).any() else 4)
    return bool(rises_alone or is_rounder or counts_up)


def _may_be_counts(table: Table, columns: list[Column]) -> bool:
    return len(table.rows) <= 12 and numbers.are_counts(columns)


def _warn_of_first_column(table: Table, columns: list[Column], fact: str) -> None:
    first, *rest = columns
    if names.is_identifier(first):
        return
    advice = [Message(" If each row is one group, use ", Use("rows", True), ".")]
    if _may_be_counts(table, rest):
        advice.append(Message(" If the cells are counts, use ", Use("table", True), "."))
    table.warn(f'Column "{first.name}" ', fact, *advice)


def _check_numeric_header(table: Table, columns: Sequence[Column], options: Options) -> None:
    """Numbers may name the groups, but not if they pass for one more row of data."""
    columns = [column for column in columns[:200] if column.named]
    if not columns or table.in_memory or options.labels:
        return
    # "5%" or "65+" names a group, unless the cells beneath bear such marks too.
    beneath = "".join(str(cell) for column in columns for cell in column.cells[:50])
    marks = "".join(set(numbers.MARKS) & set(beneath))
    labels = [column.name for column in columns]
    if not all(numbers.is_number(label.strip(marks)) for label in labels):
        return
    heads = np.array([numbers.number_in(label) for label in labels])
    block = numbers.numbers_of(columns)
    low = np.fmin.reduce(block, axis=1)
    high = np.fmax.reduce(block, axis=1)
    margin = 2 * np.fmax(high - low, np.median(np.nan_to_num(high - low)))
    whole = (heads % 1 == 0).all()
    like_data = ((heads >= low - margin) & (heads <= high + margin)).all()
    like_data &= not (whole and (block % 1 > 0).mean() > 0.5)
    steps = np.diff(heads)
    like_doses = ((steps > 0).all() or (steps < 0).all()) and (whole or heads.min() == 0)
    if like_data and not like_doses:
        raise InputError(
            f"The first row, {listed(labels)}, looks like data and not like the groups' names.",
            tries=[
                Try({"no_header": True}, "If it is data"),
                Try({"order": sorted(labels, key=numbers.number_in)}, "If it names the groups"),
            ],
        )
    counts_up = heads[0] == 0 or (heads[0] == 1 and (steps == 1).all())
    report = table.warn if like_data and not counts_up else table.tell
    report(
        "The numbers in the first row were taken as the groups' names, not as data. ",
        Message("If they are data, use ", Use("no_header"), "."),
    )


def _owners(table: Table, columns: list[Column], options: Options) -> dict[Column, str]:
    """Each column's group. As in Prism, unnamed ones belong to the name on their left."""
    stated = options.labels or ()
    heads = [column for column in columns if column.named or column.name in stated]
    owners = {}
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
    if not owners:
        raise unsettled("No column has both a name and values.", table.columns, options)
    return owners


def _skip_rows_below_gap(table: Table, columns: list[Column]) -> None:
    """A few rows beneath the only empty one are often means, with no label to say so."""
    above = np.searchsorted(table.rows, table.blank).tolist() if len(table.blank) else []
    gaps = sorted(set(above) - {0, len(table.rows)})
    if not 0 < len(gaps) < 3 or gaps[0] < 3 or len(table.rows) - gaps[0] > 5:
        return
    below = np.arange(len(table.rows)) >= gaps[0]
    where = f"{rows_named(table.rows[below])}, below an empty row"
    top = numbers.numbers_of(columns).T
    if gaps[0] < len(top) and summaries.summarises(top[gaps[0]], top[: gaps[0]]):
        table.warn(f"Skipped {where}, since the first holds each column's mean, median or sum.")
        table.skip(below, "summary row")
    else:
        table.warn(f"The data were taken to continue in {where}. Delete any that are summaries.")
