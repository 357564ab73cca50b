"""Read samples that come with flags, counts, strata or covariates shaped like them."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from npi_core.errors import InputError, Message, Use
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Censored, Dataset, Source, values_of
from npi_core.inputs.vectors import flat
from npi_tools.reading import gather
from npi_tools.reading.measurements import read_values
from npi_tools.reading.roles import FLAGS, Roles, check_options
from npi_tools.reading.table import Column, Table, alike


def from_shaped(
    arrays: dict[str, Any], known: list[str], options: Options, source: Source
) -> Dataset:
    """``arrays`` holds the groups to be judged, and ``known`` the labels of all that were given."""
    check_options(options)
    if options.paired or options.subject is not None:
        options = replace(options, missing=[*(options.missing or ()), "NaN"])
    sizes = [len(array) for array in arrays.values()]
    places = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    table = Table([], np.concatenate([np.arange(size) for size in sizes]), in_memory=True)
    table.origins = list(arrays), places
    table.place = 'position {row} of group "{origin}" ({name})'

    def column(name: str, option: str, by_group: Mapping[str, Any]) -> Column:
        parts = [flat(f"For group {label!r}, {name}", by_group[label]) for label in arrays]
        for (label, array), part in zip(arrays.items(), parts, strict=True):
            if len(part) != len(array):
                cause = f" has {len(part):,} entries for the {len(array):,} values of {label!r}."
                raise InputError(Message(Use(option), cause), "Give one for each value.")
        return _column(name, [by_group[label] for label in arrays], parts)

    roles = Roles()
    for option, setting in options.given("count", "by", "cluster", "subject", *FLAGS).items():
        roles.single[option] = column(option, option, _by_group(option, setting, known, arrays))
    if options.paired:
        if len(set(sizes)) > 1:
            cause = Message(Use("paired"), " needs samples of one length.")
            raise InputError(cause, "Put None in the place of each missing value.")
        roles.single["paired"] = Column("", table.rows)
    if options.adjust is not None:
        covariates = _covariates(options.adjust, known, arrays)
        roles.adjust = [column(name, "adjust", values) for name, values in covariates.items()]

    rows = gather.Rows(list(arrays), places, np.ones(len(places), bool))
    gather.read_roles(table, rows, roles, options)
    value = _column("value", [], [values_of(array) for array in arrays.values()])
    (measured,) = read_values(table, [value], options)
    if any(isinstance(array, Censored) for array in arrays.values()):
        each = [getattr(x, "signs", np.zeros(len(x), np.int8)) for x in arrays.values()]
        signs = np.concatenate(each)
        found = signs if measured.signs is None else np.where(signs, signs, measured.signs)
        measured = measured._replace(signs=found)
    (fields,) = gather.deal(table, {value: measured}, rows, options, paired=False)
    gather.require_values(fields["groups"])
    source = replace(source, notes=(*source.notes, *table.notes))
    data = Dataset(**fields, ignored=(), order_from="given", group_column="group", source=source)
    return data.in_reverse() if options.reverse else data


def _column(name: str, given: list[Any], parts: list[np.ndarray]) -> Column:
    cells = np.concatenate(alike([x if x.dtype.kind in "biuf" else _cells(x) for x in parts]))
    scale = getattr(given[0], "dtype", None) if given else None  # of a pandas categorical
    levels = [str(level) for level in getattr(scale, "categories", ())]
    return Column(name, cells, levels=levels, ordered=bool(getattr(scale, "ordered", False)))


def _cells(array: np.ndarray) -> np.ndarray:
    def cell(x: Any) -> Any:
        if isinstance(x, Real | Decimal) and not isinstance(x, bool | np.timedelta64):
            return x if x == x else None
        return None if x is None else str(x).strip()

    return np.fromiter(map(cell, array), object, len(array))


def _by_group(
    option: str, setting: Any, known: list[str], used: Mapping[str, Any]
) -> dict[str, Any]:
    if hasattr(setting, "items"):
        found = {str(label): values for label, values in setting.items()}
    else:
        parts = list(setting) if np.iterable(setting) and not isinstance(setting, str) else []
        shaped = len(parts) == len(known) and not any(isinstance(part, str) for part in parts)
        found = dict(zip(known, parts, strict=True)) if shaped else {}
    if absent := [label for label in used if label not in found]:
        raise InputError(
            Message(Use(option), f" has nothing for group {absent[0]!r}."),
            "Give values shaped like the groups. Only a DataFrame or a file has columns to name.",
        )
    return found


def _covariates(setting: Any, known: list[str], used: Mapping[str, Any]) -> dict[str, Any]:
    """Each covariate's values by group, from a mapping of those or from a table for each group."""
    if isinstance(setting, Mapping) and setting and not set(map(str, setting)) & set(known):
        return {str(name): _by_group("adjust", x, known, used) for name, x in setting.items()}
    given = _by_group("adjust", setting, known, used)
    tables = {label: by_name(given[label]) for label in used}
    first = next(iter(tables.values()))
    if not first or any(table.keys() != first.keys() for table in tables.values()):
        raise InputError(Message(Use("adjust"), " needs the same covariates for every group."))
    return {name: {label: table[name] for label, table in tables.items()} for name in first}


def by_name(values: Any) -> dict[str, Any]:
    """Covariates from a mapping, a table or a single vector."""
    if isinstance(values, Mapping) or hasattr(values, "columns"):
        return {str(name): column for name, column in values.items()}
    array = values if hasattr(values, "ndim") else np.array(values, object)
    if array.ndim != 2:
        return {str(getattr(values, "name", None) or "covariate"): values}
    return {f"covariate {j}": column for j, column in enumerate(array.T, 1)}
