"""Tell the groups apart."""

import re
from collections.abc import Sequence

import numpy as np

from npi_core.errors import InputError, Message, Try, Use
from npi_core.inputs.events import HINT
from npi_core.inputs.options import Options
from npi_tools.reading.numbers import MISSING, code_number
from npi_tools.reading.table import (
    MAX_GROUPS,
    Coded,
    Column,
    Table,
    as_text,
    factorize,
    folded,
    listed,
    rows_named,
)


def same(text: str, code: object) -> bool:
    """Whether a cell's text is a code that the user gave: by value, or in any letter case."""
    return folded(text) == folded(as_text(code)) or code_number(text) == code_number(code)


def uncoded(texts: Sequence[str], options: Options) -> list[str]:
    """The texts that are none of the user's codes for a missing value."""
    return [text for text in texts if not any(same(text, code) for code in options.missing or ())]


def matching(column: Column, codes: Sequence[object]) -> list[str]:
    """The column's entries that are these codes, or that its value labels name so."""
    found = []
    for code in codes:
        exact = [text for text in column.coded.texts if text == as_text(code)]
        found += exact or [
            x for x in column.coded.texts if same(x, code) or same(column.labels.get(x, x), code)
        ]
    return found


def require_filled(table: Table, column: Column, empty: np.ndarray, options: Options) -> None:
    """Python data may have gaps only if the caller says so."""
    covered = any(as_text(code) in MISSING or code is None for code in options.missing or ())
    if table.in_memory and not covered and empty.any():
        i = int(np.argmax(empty))
        where = table.cell(column, i).partition('" in ')[2]
        raise InputError(
            f"There is a missing value (NaN) in {where}.",
            "Remove such values first, or have them left out and counted.",
            tries=[Try({"missing": [*(options.missing or ()), "NaN"]})],
        )


def read_labels(
    table: Table, column: Column, options: Options, stated: Sequence[str] = ()
) -> Coded:
    """A column's labels, without those that stand for a missing one unless they are stated."""
    if column.distinct() > 2 * MAX_GROUPS:  # before any work on each
        check_count(len(set(column.cells.tolist())) // 2, column.name)
    texts, codes = column.coded
    check_count(len(texts), column.name)
    require_filled(table, column, codes < 0, options)
    # The code 0 for a missing value must not take the dose 0 with it.
    codes_given = [x for x in options.missing or () if not -9 < code_number(x) < 77]
    gaps = [x for x in texts if x in MISSING and x not in column.levels]
    others = [x for x in texts if x not in gaps]
    if gaps == ["NA"] and (len(others) < 2 or all(re.fullmatch("[A-Z]{2}", x) for x in others)):
        gaps = []
        if "NA" not in stated and not matching(column, codes_given):
            cause = f'"NA" in column "{column.name}" was read as a label. If it is none, use '
            table.warn(cause, Use("missing", [*(options.missing or ()), "NA"]), ".")
    if gaps := [x for x in gaps if x not in stated and x not in matching(column, codes_given)]:
        table.tell(f'{listed(gaps)} in column "{column.name}" was read as a missing label.')
    gaps += [x for x in matching(column, codes_given) if x not in stated]

    by_code = set(stated) & (set(texts) - set(column.labels.values()))
    shown = texts if by_code else [column.labels.get(text, text) for text in texts]
    kept = (label for text, label in zip(texts, shown, strict=True) if text not in gaps)
    places = {label: i for i, label in enumerate(dict.fromkeys(kept))}
    if list(places) == texts:
        return column.coded
    moved = [-1 if text in gaps else places[x] for text, x in zip(texts, shown, strict=True)]
    return Coded(list(places), np.array([*moved, -1])[codes])


def note_merged_spellings(table: Table, column: Column) -> None:
    plain = table.separator and "".join(column.coded.texts).isascii()
    if not (plain or table.in_memory):
        texts = [as_text(cell) for cell in factorize(column.cells)[0]]
        if merged := [text for text in column.coded.texts if texts.count(text) > 1]:
            table.notes.append(
                f"Labels that look alike but are stored differently were merged: {listed(merged)}."
            )


def check_count(count: int, column: str | None = None) -> None:
    """Refuse more groups than the limit."""
    if count > MAX_GROUPS:
        where = "The table" if column is None else f'Column "{column}"'
        raise InputError(
            f"{where} has more than the limit of {MAX_GROUPS:,} groups.",
            *("Name the column of labels with ", Use("group"), " and the column of measurements "),
            *("with ", Use("value"), "."),
        )


def check_spellings(table: Table, found: Coded, stated: Sequence[str] | None) -> None:
    """Refuse two labels that may be one group, unless the user lists both, as for AA, Aa, aa."""
    labels, seen = found.texts, dict[str, list[int]]()

    def placed(i: int) -> str:
        where = "" if table.origins else f" ({rows_named(table.rows[found.codes == i])})"
        return f'"{labels[i]}"{where}'

    for i, label in enumerate(labels):
        key = re.sub(r"^(-?\d+)[.,]0+$", r"\1", folded(label)).removesuffix(".")
        for j in seen.setdefault(key, []):
            if stated is None or (labels[j] in stated) != (label in stated):
                raise InputError(
                    f"The labels {placed(j)} and {placed(i)} differ only in case or spacing, or "
                    "in how they end.",
                    "If they are one group, spell them alike. If they are two, list both in ",
                    *(Use("order"), "."),
                )
        seen[key].append(i)


def check_filled_down(table: Table, found: Coded) -> None:
    """Refuse labels that stand only on each group's first row, as merged cells are exported."""
    heads = np.flatnonzero(found.codes >= 0)
    if len(heads) == len(found.texts) > 1 and (np.diff(heads, append=len(table.rows)) > 1).all():
        raise InputError(
            f"Only {rows_named(table.rows[heads])} have a group's label, as if it were meant for "
            "the rows beneath too.",
            "Repeat the label in every row.",
        )


def stated_labels(labels: Sequence[str], options: Options) -> list[str] | None:
    """The labels that the order or the event names, checked against those in the data."""
    if (stated := options.labels) is None:
        return None
    if options.event is None:
        spellings = [(x, as_text(x), x.removesuffix(".0")) for x in stated]
        stated = [next((x for x in ways if x in labels), ways[0]) for ways in spellings]
    subject = Use("order") if options.event is None else "The event"
    for i, label in enumerate(stated):
        if label in stated[:i]:
            cause = f' names "{label}" more than once.'
            raise InputError(Message(subject, cause), "Name each group once.")
        if label not in labels:
            raise InputError(
                Message(subject, f' names "{label}", which is not in the data.'),
                f"The labels are {listed(labels, 50)}.",
                f" {HINT}" * isinstance(options.event, str),
            )
    if len(stated) < 2 and options.event is None:
        raise InputError(
            Message(subject, f" needs two or more of the labels {listed(labels, 50)}.")
        )
    return stated
