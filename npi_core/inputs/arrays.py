"""Turn what a caller passes into a checked Dataset."""

import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from npi_core import bridge
from npi_core.errors import Caution, InputError, Message, Use
from npi_core.inputs.events import HINT
from npi_core.inputs.options import DATA, Options
from npi_core.inputs.samples import Dataset, Source
from npi_core.inputs.vectors import checked_numbers, flat, has_limits

_BY_ROW = Caution(
    "A 2-D array is taken row by row, so each row is one group. If each column is one, pass its "
    "transpose. To confirm the rows, pass list(array)."
)


def from_python(groups: Any, options: Options, ordered: bool = True) -> Dataset:
    """A mapping, a sequence of samples, a DataFrame or a Dataset, as a checked Dataset."""
    if isinstance(groups, Dataset):
        return _chosen(groups, options, ordered)
    pandas = sys.modules.get("pandas")  # if it is not loaded, this is no DataFrame
    if pandas and isinstance(groups, pandas.DataFrame):
        return bridge.read_frame(groups, options, ordered)[0]
    if stray := list(options.given("where", "layout")):
        raise InputError(Message(Use(stray[0]), " applies only to a DataFrame or a file."))

    samples = _by_label(groups)
    labels = _stated(samples, options)
    ignored = tuple(label for label in samples if label not in labels)
    source = Source("", "", (_BY_ROW,) * (isinstance(groups, np.ndarray) and groups.ndim == 2))
    arrays = {label: flat(f"Group {label!r}", samples[label]) for label in labels}
    beside = options.given("missing", "levels", "count", "censoring", "by", "adjust")
    if beside or any(map(has_limits, arrays.values())):
        return replace(bridge.read_shaped(arrays, list(samples), options, source), ignored=ignored)
    checked = {label: checked_numbers(label, array) for label, array in arrays.items()}
    return Dataset(checked, dict.fromkeys(labels, 0), 0, ignored, "given", "group", "value", source)


def each_from_python(frame: Any, options: Options) -> dict[str, Dataset]:
    """A DataFrame's markers, as `read_each` gives a file's. NaN is left out and counted."""
    options = replace(options, missing=[*(options.missing or ()), "NaN"])
    return {
        data.value_column: data for data in bridge.read_frame(frame, options, True, markers=True)
    }


def _stated(samples: Mapping[str, Any], options: Options) -> list[str]:
    """The labels to be judged: in the order given, or else in that of the samples."""
    labels = list(samples) if options.labels is None else options.labels
    _refuse_repeats(labels, "Name each group once in the order.")
    for label in labels:
        if label not in samples:
            names = ", ".join(map(repr, list(samples)[:30])) + ", ..." * (len(samples) > 30)
            subject = Use("order") if options.event is None else "The event"
            raise InputError(
                Message(subject, f' names "{label}", but there is no group {label!r}.'),
                f"Use the labels {names}." + f" {HINT}" * isinstance(options.event, str),
            )
    if options.event is not None:
        return [label for label in samples if label in labels]
    if len(labels) < 2:
        found = f"only group {labels[0]!r}" if labels else "no group"
        raise InputError(f"There is {found}. An ordering needs at least two groups.")
    return labels


def _chosen(dataset: Dataset, options: Options, ordered: bool) -> Dataset:
    """The groups that the options name, with all that goes with them."""
    for name, setting in options.given(*DATA, "by", "adjust").items():
        if not _was_read_with(dataset, name, setting):
            cause = Message(Use(name), " cannot apply to data that have already been read.")
            raise InputError(cause, "Give it to read_groups.")
    labels = _stated(dataset.groups, options)
    if options.labels is None:
        if ordered and dataset.order_from == "unordered":
            raise InputError("These groups were read with no order.", "Give ", Use("order"), ".")
        return dataset

    def picked(by_group: Any) -> Any:
        return by_group and {label: by_group[label] for label in labels}

    names = ("groups", "missing", "strata", "rows")
    return replace(
        dataset,
        **{name: picked(getattr(dataset, name)) for name in names},
        covariates={name: picked(values) for name, values in dataset.covariates.items()},
        ignored=(*dataset.ignored, *(label for label in dataset.groups if label not in labels)),
        order_from="given",
    )


def _was_read_with(dataset: Dataset, name: str, setting: Any) -> bool:
    """False if the Dataset shows that it was read without this setting."""
    extras = {"by": dataset.strata, "adjust": dataset.covariates, "levels": dataset.levels}
    if name in extras:
        return bool(extras[name])
    if name == "missing":
        values = [x for x in dataset.groups.values() if isinstance(x, np.ndarray)]
        codes = [float(x) for x in setting if str(x).lstrip("-").replace(".", "", 1).isdecimal()]
        return not any(np.isin(sample, codes).any() for sample in values)
    if name == "where":
        return not any(str(column) in dataset.unused for column, _ in setting)
    if isinstance(setting, str):
        return setting.partition("=")[0] not in dataset.unused
    return name in ("value", "wide", "rows", "table")


def _by_label(groups: Any) -> dict[str, Any]:
    pandas = sys.modules.get("pandas")
    if isinstance(groups, Mapping) or (pandas and isinstance(groups, pandas.Series)):
        items = list(groups.items())
    elif isinstance(groups, Iterable) and not isinstance(groups, str | bytes | set | frozenset):
        items = [(f"X{j}", sample) for j, sample in enumerate(groups, start=1)]
    else:
        raise InputError(
            f"Cannot read groups from a {type(groups).__name__}. Pass a mapping of label to "
            "values, a sequence of samples, or a DataFrame."
        )
    _refuse_repeats([str(label) for label, _ in items], "Give each group its own label.")
    return {str(label): sample for label, sample in items}


def _refuse_repeats(labels: list[str], remedy: str) -> None:
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"Group {repeated[0]!r} appears twice. {remedy}")
