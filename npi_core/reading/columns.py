"""Decide which columns hold the groups and the values."""

import re
import shlex
from collections.abc import Sequence

import numpy as np

from npi_core.errors import InputError
from npi_core.reading.numbers import mostly_numbers, present
from npi_core.reading.table import MAX_GROUPS, Table, as_text, folded, listed, rows_named

ID_NAME = re.compile(
    r"(?i:(.*[ _.]|subject|patient|sample)?id|row([ _.]?names?)?|subject|obs|rep(licate)?|#"
    r"|unnamed: 0|\.\.\.1)"
)


def find(table: Table, name: str, flag: str) -> int:
    """Find the column that the user named, forgiving case and spacing."""
    if as_text(name) in table.names:
        return table.names.index(as_text(name))
    if len(found := _named(table, name)) != 1:
        raise InputError(f'There is no column "{name}". {flag} takes {listed(table.names, 30)}.')
    return found[0]


def group_and_value(
    table: Table, group: str | None, value: str | None, order_given: bool, command: str
) -> tuple[int, int]:
    """Settle both columns of a long table, or show the commands that would."""
    groups = _named(table, "group") if group is None else [find(table, group, "--group")]
    values = _named(table, "value") if value is None else [find(table, value, "--value")]
    if groups and groups == values:
        if group is not None and value is not None:
            raise InputError("--group and --value name the same column. They need one each.")
        groups, values = ([], values) if group is None else (groups, [])
    inferred, unnamed = not (groups and values), not (groups or values)
    if inferred:
        others = [j for j in range(len(table.names)) if j not in groups + values]
        others = _without_ids(table, others, needed=(not groups) + (not values))
        numeric = [j for j in others if mostly_numbers(table.cells[:, j])]
        values = values or numeric or (others if groups and len(others) == 1 else [])
        groups = groups or _group_candidates(table, others, numeric)
    pairs = [(g, v) for g in groups[:7] for v in values[:7] if g != v]
    scores = unnamed and not order_given and len(pairs) == 1 and _one_scale(table, *pairs[0])
    if len(pairs) != 1 or scores:
        commands = [_command(command, table, *pair) for pair in pairs[:6]]
        commands = commands or [f"{command} --group COLUMN --value COLUMN"]
        # Text to the left of the numbers is surely their labels; to the right it may be notes.
        if unnamed and len(values) > 1 and (not pairs or min(groups) >= min(values)):
            commands.append(f"{command} --wide    # if each column is one group")
        raise InputError(
            f"Cannot tell which of the columns {listed(table.names)} hold the groups and the "
            + ("values. Name them, as in:" if values else "values; none holds mostly numbers.")
            + "".join(f"\n  {line}" for line in commands)
        )
    ((g, v),) = pairs
    if _swapped(table, g, v, order_given):
        raise InputError(
            f'The columns seem swapped: "{table.names[g]}" looks like values and '
            f'"{table.names[v]}" like groups. If the numbers really are the groups, list them '
            f"with --order. Otherwise type:\n  {_command(command, table, v, g)}"
        )
    if inferred:
        table.notes.append(
            f'Groups were taken from column "{table.names[g]}" and values from "{table.names[v]}".'
        )
    if stray := [table.names[j] for j in table.unnamed if j not in (0, g, v)]:
        table.notes.append(f"Cells with no header above them were ignored: {listed(stray)}.")
    _check_short_rows(table, [g, v])
    return g, v


def group_and_markers(
    table: Table, group: str | None, values: Sequence[str], command: str
) -> tuple[int, list[int]]:
    """Settle the group column and the markers, noting each column that is passed over."""
    markers = list(dict.fromkeys(find(table, name, "--value") for name in values))
    groups = _named(table, "group") if group is None else [find(table, group, "--group")]
    others = [j for j in range(len(table.names)) if j not in groups + markers]
    useful = numeric = others
    if not (groups and markers):
        useful = _without_ids(table, others, needed=1)
        numeric = [j for j in useful if mostly_numbers(table.cells[:, j])]
    if len(groups) != 1:
        groups = groups or _group_candidates(table, useful, numeric)
        if len(groups) != 1:
            names = [shlex.quote(table.names[j]) for j in groups[:6]] or ["COLUMN"]
            chosen = "".join(f" --value {shlex.quote(name)}" for name in values)
            raise InputError(
                f"Cannot tell which of the columns {listed(table.names)} holds the groups. Name "
                "it, as in:" + "".join(f"\n  {command} --group {name}{chosen}" for name in names)
            )
        table.notes.append(f'Groups were taken from column "{table.names[groups[0]]}".')
    if groups[0] in markers:
        raise InputError("--group and --value name the same column. They need one each.")
    if not markers:
        markers = [j for j in numeric if j != groups[0]]
        for reason, skipped in (
            ("row names or identifiers", set(others) - set(useful)),
            ("text or no values", set(useful) - set(numeric) - set(groups)),
        ):
            if skipped:
                shown = listed(table.names[j] for j in sorted(skipped))
                table.notes.append(f"Columns that hold {reason} were skipped: {shown}.")
    if not markers:
        raise InputError("No column besides the groups holds numbers. Check --group and --value.")
    _check_short_rows(table, groups + markers)
    return groups[0], markers


def wide_columns(table: Table, order: Sequence[str] | None) -> list[int]:
    """Take each column as a group, but for a first one that only names the rows."""
    columns = list(range(len(table.names)))
    first = table.names[0]
    if order is None or first not in order:
        # An unnamed column of decimals is more likely a group that lost its name.
        unnamed = 0 in table.unnamed and not re.fullmatch(
            r"-?\d*[.,]\d+", as_text(table.cells[0, 0])
        )
        if unnamed or ID_NAME.fullmatch(first):
            table.notes.append(f'The first column, "{first}", was skipped as row names.')
            columns = columns[1:]
        elif order is None and _counts_rows(table.cells[:, 0]):
            table.notes.append(
                f'Column "{first}" was read as a group. If it only numbers the rows, list the '
                "others with --order."
            )
    if order is None and (nameless := [table.names[j] for j in columns if j in table.unnamed]):
        raise InputError(
            f"The header has no name for {listed(nameless)}. Add one, or list the columns to use "
            "with --order A,B,C."
        )
    return columns


def _named(table: Table, name: str) -> list[int]:
    return [j for j, other in enumerate(table.names) if folded(other) == folded(name)]


def _command(command: str, table: Table, group: int, value: int) -> str:
    return f"{command} {shlex.join(['--group', table.names[group], '--value', table.names[value]])}"


def _distinct(table: Table, column: int) -> int:
    """Count a column's different cells, stopping once they are far too many for groups."""
    seen: set[object] = set()
    for start in range(0, len(table.cells), 10_000):
        seen |= set(table.cells[start : start + 10_000, column]) - {"", None}
        if len(seen) > MAX_GROUPS:
            return len(table.cells)
    return len(seen)


def _counts_rows(cells: np.ndarray) -> bool:
    return len(cells) > 3 and any(
        all(as_text(cell) == str(i) for i, cell in enumerate(cells[:1000], start))
        for start in (0, 1)
    )


def _without_ids(table: Table, columns: list[int], needed: int) -> list[int]:
    """Leave out row names and identifiers, unless nothing else could be meant."""
    kept = [
        j
        for j in columns
        if not ID_NAME.fullmatch(table.names[j])
        and not _counts_rows(table.cells[:, j])
        and not (j == 0 and j in table.unnamed and _distinct(table, j) == len(table.cells))
    ]
    return kept if len(kept) >= needed else columns


def _group_candidates(table: Table, columns: list[int], numeric: list[int]) -> list[int]:
    """Find the columns whose entries repeat as labels do, those of text first."""
    text = sorted(set(columns) - set(numeric))
    counts = {j: _distinct(table, j) for j in columns}
    repeating = [j for j in text if 1 < counts[j] < len(table.cells)]
    repeating += [j for j in numeric if 1 < counts[j] <= present(table.cells[:, j]).sum() / 2]
    return repeating or [j for j in text if counts[j]]


def _one_scale(table: Table, first: int, second: int) -> bool:
    """Whether two columns could be scores on one short scale, and so two groups."""
    if _distinct(table, second) > 11:
        return False
    cells = [set(table.cells[:, j]) - {"", None} for j in (first, second)]
    return 2 * len(cells[0] & cells[1]) >= len(cells[0])


def _swapped(table: Table, group: int, value: int, order_given: bool) -> bool:
    if not mostly_numbers(table.cells[:, group]):
        return False
    groups, values, half = _distinct(table, group), _distinct(table, value), len(table.cells) / 2
    if not mostly_numbers(table.cells[:, value]):
        return bool(present(table.cells[:, value]).any()) and values <= groups
    misnamed = (folded(table.names[group]), folded(table.names[value])) == ("value", "group")
    return not order_given and (misnamed or 1 < values <= half < groups)


def _check_short_rows(table: Table, used: list[int]) -> None:
    """With over two columns, nothing says which cell a short row lacks."""
    if table.widths is None or len(table.names) == 2:
        return
    if (short := table.widths <= max(used)).any():
        raise InputError(
            f"There are too few cells in {rows_named(table.rows[short])} to line up with the "
            f"{len(table.names)} columns. Give each empty cell its separator, or delete the row."
        )
    if (short := table.widths < len(table.names)).any():
        table.notes.append(
            f"Cells were taken as absent at the end of {rows_named(table.rows[short])}."
        )
