"""Deal the rows of a long table to their groups, and account for those left over."""

from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from npi_core.errors import InputError, Try, Use
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Censored, Units
from npi_core.text import plural
from npi_tools.reading import labels, precedence
from npi_tools.reading import roles as r
from npi_tools.reading.measurements import Measured, exactly, read_values
from npi_tools.reading.numbers import MISSING, NotANumber
from npi_tools.reading.table import MAX_OBSERVATIONS, Column, Table, as_text, listed, rows_named


@dataclass
class Rows:
    """What is known of each row, whichever column of values is read."""

    order: list[str]
    places: np.ndarray  # in the order, or -1 if the row has no group
    usable: np.ndarray
    counts: np.ndarray | None = None
    flags: np.ndarray | None = None
    sides: list[int] = field(default_factory=list)  # the signs that the flags speak of
    strata: tuple[list[str], np.ndarray] | None = None
    covariates: dict[str, np.ndarray] = field(default_factory=dict)
    units: tuple[Any, str, np.ndarray, int] | None = None


def arrange(
    table: Table, group: Column, options: Options, ordered: bool
) -> tuple[Rows, dict[str, Any]]:
    """Settle the groups and their order, and drop the rows of those that it leaves out."""
    found = labels.read_labels(table, group, options, options.labels or ())
    labels.note_merged_spellings(table, group)
    labels.check_filled_down(table, found)
    if len(found.texts) < 2:
        remedy = "Check ", Use("group"), ", or give ", Use("wide"), " if each column is a group."
        if options.table:
            remedy = "For one column of counts, use ", Use("count"), " and not ", Use("table"), "."
        raise InputError(
            f"At least two groups are needed, but the data have {listed(found.texts) or 'none'}"
            f"{' only' if found.texts else ''}.",
            *remedy,
        )
    stated = labels.stated_labels(found.texts, options)
    labels.check_spellings(table, found, stated)
    order, source = (
        (stated, "given") if stated else precedence.settle(table, group, found, options, ordered)
    )
    at = {label: i for i, label in enumerate(order)}
    places = np.array([*(at.get(label, -2) for label in found.texts), -1], np.int16)[found.codes]
    table.keep(places > -2)
    places = places[places > -2]
    ignored = tuple(label for label in found.texts if label not in at)
    return Rows(order, places, places >= 0), {"ignored": ignored, "order_from": source}


def read_roles(table: Table, rows: Rows, roles: r.Roles, options: Options) -> None:
    """Add the counts, flags, strata and covariates. A row that lacks one cannot be used."""

    def lacking(absent: np.ndarray, column: Column) -> None:
        if (lost := absent & rows.usable).any():
            table.skipped.append(f'{plural(int(lost.sum()), "row")} with no "{column.name}"')
            rows.usable = rows.usable & ~lost

    for option, column in roles.single.items():
        if option == "count":
            counts = r.read_counts(table, column, options)
            lacking(np.isnan(counts), column)
            rows.counts = np.nan_to_num(counts)
        elif option in ("cluster", "subject", "paired"):
            texts, codes = column.coded
            known = np.array([*(text not in MISSING for text in texts), False])
            lacking(~known[codes], column)
            kind = "cluster" if option == "cluster" else "subject"
            rows.units = kind, column.name, (np.cumsum(known) - 1)[codes], int(known.sum())
        elif option == "by":
            rows.strata = r.read_strata(table, column, options)
            lacking(rows.strata[1] < 0, column)
        else:
            signs, absent = r.read_flag(table, roles, option, options)
            lacking(absent, column)
            rows.sides.append(sum(r.FLAGS[option][:2]))
            if rows.flags is not None and (both := (signs * rows.flags < 0) & rows.usable).any():
                cause = f"{rows_named(table.rows[both])} as both right-censored and below a limit."
                raise InputError(f"The flags mark {cause}", "Correct them.")
            rows.flags = signs if rows.flags is None else signs + rows.flags
    for column in roles.adjust:
        rows.covariates[column.name] = r.read_covariate(table, column, options)
        lacking(np.isnan(rows.covariates[column.name]), column)


def read_markers(
    table: Table, columns: list[Column], rows: Rows, options: Options
) -> dict[Column, Measured]:
    """Read the columns that nobody asked for by name, passing over those that are no markers."""
    try:
        found = dict(zip(columns, read_values(table, columns, options), strict=True))
    except NotANumber:
        faults = {x: fault for x in columns if (fault := _stray_text(table, x, options))}
        if len(faults) in (0, len(columns)):
            raise
        first = next(iter(faults.values()))
        table.notes.append(
            f"Columns with stray text were skipped: {listed(x.name for x in faults)}. {first}"
        )
        columns = [column for column in columns if column not in faults]
        found = dict(zip(columns, read_values(table, columns, options), strict=True))
    block = np.array([measured.numbers for measured in found.values()])
    parts = [block[:, at] for i in range(len(rows.order)) if (at := rows.places == i).any()]
    lows, highs = (np.array([f.reduce(part, axis=1) for part in parts]) for f in (np.fmin, np.fmax))
    recodes = (lows == highs).all(axis=0) & (lows != lows[0]).any(axis=0)
    recodes &= (~np.isnan(block)).sum(axis=1) >= 2 * len(parts)
    if recodes.any() and not recodes.all():
        names = listed(columns[j].name for j in np.flatnonzero(recodes))
        table.notes.append(f"Columns that only recode the groups were skipped: {names}.")
        return {x: found[x] for x, skip in zip(columns, recodes, strict=True) if not skip}
    return found


def _stray_text(table: Table, column: Column, options: Options) -> str:
    alone = Table([column], table.rows, separator=table.separator)
    try:
        read_values(alone, [column], options)
    except InputError as error:
        return error.cause * isinstance(error, NotANumber)
    return ""


def deal(
    table: Table, found: dict[Column, Measured], rows: Rows, options: Options, paired: bool
) -> list[dict[str, Any]]:
    """The fields of a Dataset that depend on its column of values."""
    queue = np.flatnonzero(rows.usable)
    queue = queue[np.argsort(rows.places[queue], kind="stable")]
    if rows.counts is not None:
        if (total := rows.counts[queue].sum() * len(found)) > MAX_OBSERVATIONS:
            raise InputError(
                f"The counts come to {total:,.0f} values in all, which is more than the limit of "
                f"{MAX_OBSERVATIONS:,}.",
                "Check that they are counts of subjects.",
            )
        queue = np.repeat(queue, rows.counts[queue].astype(int))
    starts = np.searchsorted(rows.places[queue], np.arange(len(rows.order) + 1))
    nameless, lost = np.flatnonzero(rows.places < 0), set[int]()
    results = []
    for column, measured in found.items():
        absent = np.isnan(measured.numbers)
        subjects = np.flatnonzero(~absent[queue])
        taken = queue if len(subjects) == len(queue) else queue[subjects]
        edges = np.searchsorted(subjects, starts).tolist()

        def split(values: Any, edges: list[int] = edges) -> dict[str, Any]:
            return {x: values[a:b] for x, a, b in zip(rows.order, edges, edges[1:], strict=False)}

        values, levels = exactly(table, column, measured, taken), measured.levels
        signs = _signs(table, column, measured, rows)
        if signs is not None and signs[taken].any():
            values = Censored(values, signs[taken])  # type: ignore[assignment]
        elif options.ordinal and rows.counts is not None and not levels:
            scale = np.unique(measured.numbers[rows.usable & ~absent])
            if not np.isin(scale, measured.numbers[(rows.counts > 0) & rows.usable]).all():
                values = np.searchsorted(scale, values) + 1.0
                levels = tuple(map(as_text, scale.tolist()))

        missing, skipped = np.diff(starts) - np.diff(edges), list(table.skipped)
        if measured.starred is not None and (starred := measured.starred[queue]).any():
            missing -= np.bincount(rows.places[queue[starred]], minlength=len(missing))
            skipped.append(plural(int(starred.sum()), "starred value"))
        lost.update(unlabelled := nameless[~absent[nameless]].tolist())
        results.append({
            "groups": split(values),
            "missing": dict(zip(rows.order, missing.tolist(), strict=True)),
            "unlabelled": len(unlabelled),
            "value_column": column.name,
            "levels": levels,
            "skipped": tuple(skipped),
            "covariates": {name: split(x[taken]) for name, x in rows.covariates.items()},
            "rows": split(subjects) if paired else None,
        })  # fmt: skip
        if rows.units is not None:
            kind, name, codes, count = rows.units
            results[-1]["units"] = Units(kind, name, split(codes[taken]), count)
        if rows.strata is not None:
            names, codes = rows.strata
            seen = np.bincount(codes[taken], minlength=len(names)) > 0
            results[-1]["strata"] = split((np.cumsum(seen) - 1)[codes[taken]])
            results[-1]["strata_names"] = tuple(compress(names, seen))
    if lost:
        where = rows_named(table.rows[sorted(lost)])
        table.notes.append(f"Left out {where}, with a value but no group.")
    return results


def _signs(table: Table, column: Column, measured: Measured, rows: Rows) -> np.ndarray | None:
    """The limits that the cells and the flags mark, which must agree."""
    if measured.signs is None or rows.flags is None:
        return rows.flags if measured.signs is None else measured.signs
    covered = np.isin(measured.signs, rows.sides) | (measured.signs * rows.flags < 0)
    if (clash := rows.usable & covered & (measured.signs != rows.flags)).any():
        cause = f"{table.cell(column, clash.argmax())} is a limit, but its flag says otherwise."
        raise InputError(cause, "Correct one of them.")
    return np.where(measured.signs != 0, measured.signs, rows.flags)


def require_values(groups: dict[str, Any]) -> None:
    if empty := [label for label, sample in groups.items() if not len(sample)]:
        others = [label for label in groups if label not in empty]
        raise InputError(
            f"There are no values in group {listed(empty)}.",
            *("Fill them in, or list the other groups with ", Use("order"), "."),
            tries=[Try({"order": others})] * (1 < len(others) <= 20),
        )
