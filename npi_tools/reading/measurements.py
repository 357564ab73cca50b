"""Read columns of values: numbers, limits such as "468+", or text on a scale."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from npi_core.errors import InputError, Message, Try, Use
from npi_core.inputs.options import Options
from npi_tools.reading import numbers as n
from npi_tools.reading.labels import require_filled, uncoded
from npi_tools.reading.precedence import natural
from npi_tools.reading.table import Column, Table, alike, as_text, folded, listed
from npi_tools.reading.vocabulary import NO_LIMIT, is_summary

MOST_LEVELS = 20  # that are suggested


class Measured(NamedTuple):
    numbers: np.ndarray  # NaN where there is none
    signs: np.ndarray | None = None  # as in Censored
    starred: np.ndarray | None = None
    percent: bool = False
    levels: tuple[str, ...] | None = None


def read_values(table: Table, columns: Sequence[Column], options: Options) -> list[Measured]:
    scales = {column: scale for column in columns if (scale := _scale(column, options))}
    plain = [column for column in columns if column not in scales]
    try:
        found = dict(zip(plain, read_numbers(table, plain, options), strict=True))
    except n.NotANumber as error:
        raise _explained(error, table, plain, options) from None
    found |= {column: _on_scale(table, column, scale, options) for column, scale in scales.items()}
    return [found[column] for column in columns]


def read_numbers(table: Table, columns: Sequence[Column], options: Options) -> list[Measured]:
    """Read the columns in one go, so that they have one decimal mark."""
    if not columns:
        return []
    # Row by row, as the cells lie in memory, is much the quicker.
    cells, width = np.stack(alike([x.measured for x in columns]), axis=1).ravel(), len(columns)

    def describe(i: int) -> str:
        return table.cell(columns[i % width], i // width)

    if cells.dtype == bool:
        raise n.NotANumber(f"{describe(0)} is not a number.")
    filled = n.present(cells)
    for j, column in enumerate(columns if table.in_memory else ()):
        require_filled(table, column, ~filled[j::width], options)
    if errors := [i for i in np.flatnonzero(~filled).tolist() if cells[i] in n.ERRORS]:
        more = f" and {len(errors) - 3:,} more" * (len(errors) > 3)
        shown = ", ".join(map(describe, errors[:3]))
        table.notes.append(f"Error cells were read as missing: {shown}{more}.")

    codes = options.missing or ()
    values, marks = np.full(len(cells), np.nan), None
    if cells.dtype != object:
        values[:] = cells
    else:
        if words := {folded(as_text(code)) for code in codes if not n.is_number(as_text(code))}:
            absent = {x for x in set(cells) if isinstance(x, str) and folded(x) in words}
            filled &= ~np.fromiter(map(absent.__contains__, cells), bool, len(cells))
        if not table.separator:  # a stored number has no decimal mark to settle
            stored = filled & np.fromiter((not isinstance(x, str) for x in cells), bool, len(cells))
            values[stored] = cells[stored]
            filled &= ~stored
        if len(at := np.flatnonzero(filled)):
            joined, bits = n.unmarked(cells[at])
            values[at], notes = n.parse(
                [joined], options.decimal, table.separator, lambda i: describe(at[i])
            )
            table.notes += notes
            if bits is not None:
                marks = np.zeros(len(cells), np.int8)
                marks[at] = bits
    for code in codes:
        coded = values == n.code_number(code)
        values[coded if marks is None else coded & (marks & (n.ABOVE | n.BELOW) == 0)] = np.nan
    if len(infinite := np.flatnonzero(np.isinf(values))):
        raise n.NotANumber(
            f"{describe(infinite[0])} is not finite.", "Correct it, or leave it empty."
        )
    block = np.ascontiguousarray(values.reshape(-1, width).T)
    if marks is None:
        return [Measured(row) for row in block]
    return [_marked(table, *each) for each in zip(columns, block, marks.reshape(-1, width).T)]  # noqa: B905


def _marked(table: Table, column: Column, values: np.ndarray, marks: np.ndarray) -> Measured:
    starred, percent = marks & n.STAR > 0, marks & n.PERCENT > 0
    # Beside "4%", a bare 0.05 could be 5% or 0.05%.
    if percent.any() and (bare := ~percent & ~np.isnan(values) & (values != 0)).any():
        raise InputError(
            f"{table.cell(column, percent.argmax())} has a percent sign, but "
            f"{table.cell(column, bare.argmax())} has none.",
            "Write them all in one way.",
        )
    if starred.any():
        first = table.cell(column, starred.argmax())
        table.tell(f"Values with a star were left out as excluded, starting with {first}.")
    signs = (marks & n.ABOVE > 0).astype(np.int8) - (marks & n.BELOW > 0)
    numbers = np.where(starred, np.nan, values)
    return Measured(numbers, signs if signs.any() else None, starred, bool(percent.any()))


def _scale(column: Column, options: Options) -> Sequence[str]:
    """The names of the column's values from lowest to highest, if it has such names."""
    if options.levels is not None:
        return options.levels
    levels = uncoded(column.levels, options)
    if column.labels:  # codes 1, 2, ... stay as they are, and gain their names
        codes = [str(i + 1) for i in range(len(levels))]
        whole = set(column.coded.texts) <= set(column.labels)
        return levels if whole and [column.labels.get(x) for x in codes] == levels else ()
    rising = all(map(n.is_number, levels)) and levels == sorted(levels, key=n.number_in)
    return levels if column.ordered and (options.ordinal or not rising) else ()


def _on_scale(table: Table, column: Column, scale: Sequence[str], options: Options) -> Measured:
    def key(text: str) -> object:
        return n.number_in(text) if n.is_number(text) else folded(text)

    places = {key(level): i for i, level in enumerate(scale, 1)}
    if len(places) < max(len(scale), 2):
        raise InputError(Message(Use("levels"), " needs two or more levels, each named once."))
    texts, codes = column.coded
    require_filled(table, column, codes < 0, options)
    values = []
    for i, text in enumerate(texts):
        names = (column.labels.get(text, text), text)
        place = next((places[key(name)] for name in names if key(name) in places), np.nan)
        if len(uncoded(names, options)) < 2:
            place = np.nan
        elif np.isnan(place) and text not in n.MISSING:
            raise n.NotANumber(
                f"{table.cell(column, np.argmax(codes == i))} is not one of the levels "
                f"{listed(scale)}.",
                *("Correct it, or add it to ", Use("levels"), " or to ", Use("missing"), "."),
            )
        values.append(place)
    return Measured(np.array([*values, np.nan])[codes], levels=tuple(scale))


def _explained(
    error: InputError, table: Table, columns: Sequence[Column], options: Options
) -> InputError:
    """Say what the text among the values seems to be, and so what to do about it."""
    given = options.missing or []
    for column in columns:
        found = [x for x in dict.fromkeys(column.cells.tolist()) if x not in n.MISSING and x == x]
        texts = [str(x) for x in found if isinstance(x, str | bool) and not n.is_number(str(x))]
        texts = uncoded(texts[:1000], options)
        if absent := [x for x in texts if NO_LIMIT.fullmatch(x)]:
            return n.NotANumber(
                f"{table.cell(column, np.argmax(column.cells == absent[0]))} gives no limit.",
                'Type the detection limit in its place, as in "<0.5" or ">300". Leaving such ',
                "cells out would drop the lowest or highest values. If it was not measured, use ",
                *(Use("missing", [*given, absent[0]]), "."),
            )
        if not (words := [x for x in texts if not n.is_reading(x)]):
            continue
        if "±" in words[0] or is_summary(words[0]) == 2:
            return n.NotANumber(error.cause, "The method needs raw values. Delete any summaries.")
        banded = all(re.match(r"[<>≤≥]|[\d.]+ ?(\+|[-–] ?\d)", str(x)) for x in found)
        if (banded or not n.mostly_numbers(column.cells)) and len(found) <= MOST_LEVELS:
            return _ask_for_levels(table, column, options)
        if len(words) <= 3 and not any(re.search(r"\d|^-?inf", word.lower()) for word in words):
            attempt = Try({"missing": [*given, *words]}, f"If {listed(words)} means not measured")
            return n.NotANumber(error.cause, error.remedy, tries=[attempt])
        break
    return error


def _ask_for_levels(table: Table, column: Column, options: Options) -> InputError:
    texts = {folded(x): x for x in column.coded.texts[::-1] if x not in n.MISSING}
    levels = natural(uncoded([*texts.values()][::-1], options), column.levels)
    return n.NotANumber(
        f"The values are text, such as {table.cell(column, np.argmax(column.holding(levels)))}.",
        *("If they are ordered, list them from lowest to highest in ", Use("levels"), "."),
        tries=[Try({"levels": levels}, "Rearrange this if need be")],
    )


def exactly(table: Table, column: Column, measured: Measured, rows: np.ndarray) -> np.ndarray:
    """These rows' values, in a type that does not round them into false ties."""
    values = measured.numbers[rows]
    if measured.levels or column.cells.dtype == float:
        return values
    if table.in_memory:
        cells = column.cells[rows]
        if cells.dtype != object or not {str, float} & set(map(type, cells)):
            return cells
    if np.abs(values).max(initial=0) < 2**53:
        return values
    return n.keep_integers(values, column.cells[rows], table.notes)
