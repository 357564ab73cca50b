"""Gather a table's values into groups, from the long layout or the wide one."""

import shlex
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from npi_core.errors import InputError
from npi_core.reading import columns, labels
from npi_core.reading.numbers import keep_integers, mostly_numbers, present, read_values
from npi_core.reading.table import Table, listed, rows_named


@dataclass(frozen=True)
class Request:
    """What the caller asked for, and the command that repeats it in a message."""

    order: list[str] | None
    ordered: bool
    decimal: str | None
    command: str


class Grouped(NamedTuple):
    """The first five fields of a Dataset."""

    groups: dict[str, np.ndarray]
    missing: dict[str, int]
    unlabelled: int
    ignored: tuple[str, ...]
    order_from: str


def from_long(table: Table, group: int, values: list[int], request: Request) -> list[Grouped]:
    """Split each value column by the labels in the group column."""
    found, codes = labels.read_labels(table, group)
    labels.check_spellings(found, request.order, lambda i: rows_named(table.rows[codes == i]))
    if request.order is None:
        labels.check_summary_row(table)
    order, order_from = _order(table, found, request, table.levels.get(group))
    ignored = tuple(label for label in found if label not in order)

    # Number each row by its group's place in the order: -1 for no group, -2 for one left out.
    places = np.array([*(order.index(x) if x in order else -2 for x in found), -1])[codes]
    rows = np.flatnonzero(places > -2)
    block, places = read_values(table, rows, values, request.decimal), places[rows]

    if not order_from:
        order_from = "first appearance" if labels.in_blocks(codes) else "unordered"
    if order_from == "unordered" and request.ordered:
        flags = ["--group", table.names[group]]
        flags += ["--value", table.names[values[0]]] if len(values) == 1 else []
        raise InputError(
            f"The rows of the groups {listed(found)} are mixed together, and the labels do not "
            "settle an order. List them from the lowest expected values to the highest, "
            f"rearranging this:\n  {request.command} {shlex.join(flags)} {labels.order_flag(found)}"
        )
    if len(lost := rows[places == -1][~np.isnan(block[places == -1]).all(axis=1)]):
        table.notes.append(f"Left out {rows_named(table.rows[lost])}, with a value but no group.")

    results = []
    sizes = np.bincount(places[places >= 0], minlength=len(order))
    for j, numbers in zip(values, block.T, strict=True):
        known = ~np.isnan(numbers)
        kept = known & (places >= 0)
        exact = keep_integers(numbers[kept], table.cells[rows[kept], j], table.notes)
        groups, missing = _split(exact, places[kept], order, sizes)
        results.append(Grouped(groups, missing, int((known & ~kept).sum()), ignored, order_from))
    return results


def from_wide(table: Table, request: Request) -> Grouped:
    """Take each column as one group."""
    labels.check_count(len(table.names) - 1)  # one of them may be row names
    at = {table.names[j]: j for j in columns.wide_columns(table, request.order)}
    found = list(at)
    labels.check_count(len(found))
    labels.check_spellings(found, request.order, lambda i: f"column {at[found[i]] + 1}")
    labels.check_summary_row(table)
    order, order_from = _order(table, found, request, None)
    used = [at[label] for label in order]
    try:
        block = read_values(table, np.arange(len(table.cells)), used, request.decimal)
    except InputError as error:
        filled = [j for j in used if present(table.cells[:, j]).any()]
        if not (text := [table.names[j] for j in filled if not mostly_numbers(table.cells[:, j])]):
            raise
        raise InputError(
            f"{error} With --wide each column is a group, but {listed(text)} holds text. Leave "
            "out --wide if it names the groups, or list the columns to use with --order A,B,C."
        ) from error

    # A column ends at its last filled cell. What lies below is padding, not missing data.
    cells, known = table.cells[:, used], ~np.isnan(block)
    sizes = ((cells != "") * np.arange(1, len(cells) + 1)[:, None]).max(axis=0)
    exact = keep_integers(block[known], cells[known], table.notes)
    groups, missing = _split(exact, np.nonzero(known)[1], order, sizes)
    ignored = tuple(label for label in found if label not in order)
    return Grouped(groups, missing, 0, ignored, order_from or "column order")


def _order(
    table: Table, found: list[str], request: Request, levels: list[str] | None
) -> tuple[list[str], str]:
    """Return the order and its source, which is empty if the labels do not settle it."""
    if len(found) < 2:
        raise InputError(
            f"At least two groups are needed, but the file has {listed(found) or 'none'}"
            f"{' only' if found else ''}. Check --group, or give --wide if each column is a group."
        )
    if request.order is not None:
        return labels.given_order(found, request.order), "given"
    if levels:
        if unused := [level for level in levels if level not in found]:
            table.notes.append(f"Factor levels with no rows were left out: {listed(unused)}.")
        return [level for level in levels if level in found], "factor levels"
    by_number = labels.numeric_order(found, request.decimal, table.separator)
    return (by_number, "numeric labels") if by_number else (found, "")


def _split(
    values: np.ndarray, places: np.ndarray, order: list[str], sizes: np.ndarray
) -> tuple[dict[str, np.ndarray], dict[str, int]]:
    """Deal values to their groups in file order, and count what each lacks of its size."""
    counts = np.bincount(places, minlength=len(order))
    parts = np.split(values[np.argsort(places, kind="stable")], np.cumsum(counts)[:-1])
    missing = (sizes - counts).tolist()
    return dict(zip(order, parts, strict=True)), dict(zip(order, missing, strict=True))
