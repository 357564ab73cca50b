"""Censoring, categories and future medians, each beside plain data of the same size."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks import cases
from benchmarks.measure import Run, measure
from benchmarks.report import Report
from npi_core import ordering
from npi_core.inputs.samples import Censored

SHIFT = 0.5
FOLLOW_UP = 0.61  # how far a censoring time's mean lies above its group's, so that a third are cut


def kinds(report: Report) -> None:
    """Other kinds of data beside the plain case"""
    million = _beside_plain(report, 3, 1_000_000, ["a third censored"])
    _at_most_times(report, million, 3)
    names = ["a third censored", "next=9"]
    small = _beside_plain(report, 4, 10_000, names)
    _at_most_times(report, small, 5)
    large = _beside_plain(report, 4, 100_000, names)
    for name in names:
        report.at_most(large[name].seconds / small[name].seconds, f"times the time, {name}", 15)
        report.at_most(large[name].added / small[name].added, f"times the added memory, {name}", 15)
    _categories(report)


def interval(groups: Any, **options: Any) -> tuple[float, float] | None:
    """The lower and upper probability, or None if the work limit was reached."""
    result = ordering(groups, **options)
    return (result.lower, result.upper) if result.exact else None


def rises_and_never_falls(table: Any) -> list[tuple[float, float] | None]:
    events = (sign.join(map(str, table["group"].unique())) for sign in (" < ", " <= "))
    return [interval(table, event=event, count="count", ordinal=True) for event in events]


def censored(groups: list[np.ndarray]) -> list[Censored]:
    rng = np.random.default_rng(1)
    samples = []
    for j, values in enumerate(groups):
        stops = rng.normal(j * SHIFT + FOLLOW_UP, 1, len(values)).round(6)
        samples.append(Censored(np.minimum(values, stops), (stops < values).astype(np.int8)))
    return samples


def _beside_plain(report: Report, q: int, n: int, names: list[str]) -> dict[str, Run]:
    groups = cases.arrays(q, n, SHIFT)
    calls: dict[str, Any] = {
        "plain": (interval, groups),
        "a third censored": (interval, censored(groups)),
        "next=9": (partial(interval, next=9), groups),
    }
    runs = {name: measure(*calls[name]) for name in ["plain", *names]}
    report.case(cases.size(q, n, SHIFT), runs)
    report.check("all exact", all(run.answer for run in runs.values()))
    return runs


def _at_most_times(report: Report, runs: dict[str, Run], target: float) -> None:
    for name in list(runs)[1:]:
        report.at_most(runs[name].seconds / runs["plain"].seconds, f"times plain, {name}", target)


def _categories(report: Report) -> None:
    import pandas as pd  # only here, or it would add to the memory of every case

    rows = [
        (f"g{j}", level, count)
        for j, values in enumerate(cases.arrays(8, 125_000, SHIFT))
        for level, count in enumerate(np.bincount(np.digitize(values, [0, 1, 2, 3])), start=1)
    ]
    run = measure(rises_and_never_falls, pd.DataFrame(rows, columns=["group", "value", "count"]))
    report.case("8 groups x 5 categories, a million subjects as counts", {"both events": run})
    report.check("both exact", all(run.answer))
    report.at_most(run.seconds, "s", 1)
