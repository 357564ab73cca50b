"""What a plot was given: data in any form that `ordering` takes, or results."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from npi_core import Ordering, ordering
from npi_core.errors import InputError
from npi_core.inputs.arrays import gathered, is_frame
from npi_core.inputs.options import DATA, Options
from npi_core.inputs.samples import Dataset

Groups = Mapping[str, Any]
QUESTION = (*DATA, "order", "event", "search", "kind", "covariates")  # the topics of `ordering`


def named_datasets(given: Any, options: Options, ordered: bool = False) -> dict[str, Dataset]:
    """One data set, or a mapping of titles to several."""
    if isinstance(given, Ordering):
        raise InputError("This plot shows data, and was given a result.", "Pass the data.")
    named = given if _is_named(given) else {"": given}
    return {str(title): _dataset(groups, options, ordered) for title, groups in named.items()}


def _dataset(groups: Any, options: Options, ordered: bool) -> Dataset:
    if ordered or not (isinstance(groups, Mapping) and len(groups) == 1):
        return gathered(groups, options, ordered)
    # One group has no order to judge, but can be checked beside a copy of itself, and drawn.
    [(name, sample)] = groups.items()
    pair = gathered({name: sample, f"{name} again": sample}, options)
    return replace(pair, groups={str(name): pair.groups[str(name)]})


def one_result(given: Any, options: Options) -> Ordering:
    named = named_results(given, options)
    if len(named) > 1:
        raise InputError("This plot shows one result.", "Use plots.intervals for several.")
    [(_, result)] = named
    return result


def named_results(given: Any, options: Options) -> list[tuple[str, Ordering]]:
    """One result or data set, or several as a mapping, as (name, result) pairs or as a list."""
    if isinstance(given, Iterator):
        given = list(given)
    if _is_named(given):
        named = list(given.items())
    elif _all(given, lambda item: isinstance(item, Ordering)):
        named = [(result.event, result) for result in given]
    elif _all(given, _is_pair):
        named = list(given)
    else:
        named = [("", given)]
    return [(str(name), _result(item, options)) for name, item in named]


def _result(item: Any, options: Options) -> Ordering:
    if not isinstance(item, Ordering):
        return ordering(item, **options.given())
    if unused := list(options.given()):
        raise InputError(
            f"This result has already been computed, so the option {unused[0]} cannot apply.",
            "Pass the data instead.",
        )
    return item


def _is_named(given: Any) -> bool:
    return isinstance(given, Mapping) and _all(given.values(), _is_whole)


def _is_pair(item: Any) -> bool:
    return isinstance(item, tuple | list) and len(item) == 2 and _is_whole(item[1])


def _is_whole(item: Any) -> bool:
    """Whether this is a result or a set of groups, and not one group's values."""
    if isinstance(item, Ordering | Dataset | Mapping) or is_frame(item):
        return True
    return _all(item, lambda sample: np.iterable(sample) and not isinstance(sample, str))


def _all(items: Any, test: Callable[[Any], bool]) -> bool:
    """False for anything empty, and for what is no collection."""
    return isinstance(items, Collection) and len(items) > 0 and all(map(test, items))
