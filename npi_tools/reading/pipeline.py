"""Make Datasets of a table, so that every row and column is either used or accounted for."""

from dataclasses import replace

import numpy as np

from npi_core.errors import InputError, Use
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Dataset, Source
from npi_tools.reading import columns, gather, layouts, odd_values, summary_rows, unused
from npi_tools.reading import vocabulary as v
from npi_tools.reading.measurements import Measured, read_values
from npi_tools.reading.roles import Roles, check_options, find_roles
from npi_tools.reading.table import Column, Table, listed


@np.errstate(all="ignore")  # the checks meet NaN and huge numbers before these are refused
def interpret(
    table: Table, source: Source, options: Options, ordered: bool, markers: bool = False
) -> list[Dataset]:
    """One Dataset, or one for each marker. The table is used up."""
    if options.paired and not options.given("layout"):
        options = replace(options, wide=True)
    if options.paired or options.subject is not None:
        options = replace(options, missing=[*(options.missing or ()), "NaN"])
    check_options(options)
    roles = find_roles(table, options)
    if options.paired:
        roles.single["paired"] = table.add(Column("", np.arange(len(table.rows))))
    group, values, aside = _parts(table, roles, options, markers)
    beside = roles.factors if options.given("layout") else aside  # with a cell in each row
    rows, account = gather.arrange(table, group, options, ordered)
    gather.read_roles(table, rows, roles, options)
    if markers and not options.given("value", "layout"):
        found = gather.read_markers(table, values, rows, options)
        aside = [*aside, *(column for column in values if column not in found)]
        unused.warn_of_markers(table, list(found), rows.places, roles)
    else:
        found = dict(zip(values, read_values(table, values, options), strict=True))
        _name_unused(table, aside)
    fields = gather.deal(table, found, rows, options, paired=markers)
    table.notes += [x.remark for x in (group, *found, *roles.columns) if x.remark]

    for value, measured in found.items():
        _check_limits(table, value, measured, options)
    value, groups = next(iter(found)), fields[0]["groups"]
    if not markers:
        if ordered:
            gather.require_values(groups)
        if _holds_means(table, value, beside, groups):
            beside = [column for column in beside if not v.says(column.name, v.SIZE)]
        if rows.counts is None:
            odd_values.warn_of_last_values(table, groups)
    covariates = {column: Measured(rows.covariates[column.name]) for column in roles.adjust}
    odd_values.warn_of_codes(table, found | covariates, rows.usable, options)
    odd_values.warn_of_noise(table, found, rows.usable)
    if not options.labels:
        odd_values.warn_of_labels(table, rows.order, "group", options)
    if options.levels is None and value.levels:
        used = ~np.isnan(found[value].numbers)
        texts = [value.coded.texts[i] for i in np.unique(value.coded.codes[used])]
        odd_values.warn_of_labels(table, [value.labels.get(x, x) for x in texts], "value", options)
    places = np.where(rows.usable, rows.places, -1)
    unused.warn_of_columns(table, beside, value, found[value].numbers, places, roles, options)

    account |= {"source": replace(source, notes=tuple(dict.fromkeys(table.notes)))}
    account |= {"group_column": group.name, "unused": tuple(column.name for column in aside)}
    datasets = [Dataset(**account, **own) for own in fields]
    return [data.in_reverse() for data in datasets] if options.reverse else datasets


def _parts(
    table: Table, roles: Roles, options: Options, markers: bool
) -> tuple[Column, list[Column], list[Column]]:
    """The groups, the values and the unused columns. The table is left long, without summaries."""
    if options.given("layout"):
        group, value, aside = layouts.lengthen(table, roles, options)
        return group, [value], aside
    if markers:
        group, values = columns.group_and_markers(table, roles, options)
    else:
        group, *values = columns.group_and_value(table, roles, options)
    busy = {group, *values, *roles.columns, *roles.filters}
    others = [column for column in table.columns if column not in busy]
    stated = [*(options.labels or ()), *(options.levels or ())]
    count = roles.single.get("count")  # with which a total may stand among the values
    labelling = [group, *others[:100], *values[:1] * bool(count)]
    summary_rows.skip_summary_rows(table, labelling, group, stated, count)
    columns.check_short_rows(table, [group, *values, *roles.columns])
    return group, values, others


def _holds_means(table: Table, value: Column, beside: list[Column], groups: dict) -> bool:
    """Refuse one mean for each group, and warn of several."""
    others = [x.name for x in beside[:100] if v.says(x.name, v.SPREAD) or x.name.lower() == "n"]
    if not others or not v.says(value.name, v.CENTRE):
        return False
    cause = f'Beside {listed(others)}, "{value.name}" looks like summaries.'
    if all(len(sample) < 2 for sample in groups.values()):
        raise InputError(cause, "The method needs the raw values, one for each observation.")
    table.warn(cause, " Each was taken as one observation, so the answer is about the next ones.")
    return True


def _name_unused(table: Table, aside: list[Column]) -> None:
    if aside:
        note = f"Columns that were not used: {listed(column.name for column in aside)}."
        nameless = any(not column.named and column.position for column in aside)
        table.notes.append(note + " Some have no header above them." * nameless)


def _check_limits(table: Table, value: Column, measured: Measured, options: Options) -> None:
    if measured.signs is None:
        return
    if options.ordinal:
        raise InputError(
            f'Some values of "{value.name}" are limits, which have no place among categories.',
            *("If they are categories, list them all in ", Use("levels"), "."),
        )
    odd_values.warn_of_grades(table, value, measured)
    if (measured.signs > 0).any():
        table.notes.append('Values with "+" or ">" were read as right-censored.')
    if (measured.signs < 0).any():
        table.notes.append('Values with "<" were read as detection limits.')
