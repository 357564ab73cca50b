"""Pictures of the samples themselves."""

from typing import Any

import numpy as np

from npi_core.errors import InputError
from npi_core.inputs.options import DATA, Options, takes
from npi_core.inputs.samples import Censored, Sample, values_of
from npi_tools.plots.canvas import (
    FAINT,
    INK,
    PALE,
    Picture,
    canvas,
    dots,
    label,
    legend,
    name_levels,
    name_rows,
    styled,
)
from npi_tools.plots.given import named_datasets

MOST_POINTS = 100  # in a group; more would hide one another


@takes(*DATA, "order")
@styled
def data(panels: Any, axis: str | None = None, boxes: Any = (), **options: Any) -> Picture:
    """A row per group, from anything that `ordering` takes.

    A mapping of titles to such data gives a panel for each. Those named in ``boxes`` show no
    single values. ``axis`` labels the values.
    """
    named = named_datasets(panels, Options.of(options))
    pitch = 0.36 if len(named) == 1 else 0.25
    heights = [pitch * len(dataset.groups) + 0.15 for dataset in named.values()]
    all_samples = [sample for dataset in named.values() for sample in dataset.groups.values()]
    limits = any(isinstance(sample, Censored) for sample in all_samples)
    total = sum(heights) + 0.6 * len(named) + 0.45
    if limits:
        total += 0.3  # for the legend
    figure, grid = canvas("The data, by group", total, len(named), height_ratios=heights)
    for axes, (name, dataset) in zip(grid, named.items(), strict=True):
        samples = list(dataset.groups.values())
        dot_size = 5 if max(map(len, samples)) < 30 else 3.5
        for row, sample in enumerate(samples):
            axes.axhline(row, color=FAINT, lw=0.5, zorder=0)
            if name in boxes or (len(sample) > MOST_POINTS and not limits):
                _box(axes, row, sample)
            else:
                _points(axes, row, sample, dot_size)
        name_rows(axes, list(dataset.groups), 20)
        axes.locator_params(axis="x", steps=[1, 2, 5, 10])
        name_levels(axes, dataset.levels, 1)
        axes.set_title(label(name, 50) if len(named) > 1 else "")
    if not axis:
        is_named = len(named) == 1 and dataset.value_column != "value"
        axis = dataset.value_column if is_named else "Value"
    grid[-1].set_xlabel(label(axis, 50))
    if limits:
        legend(figure)
    return figure


def _points(axes: Any, row: int, sample: Sample, size: float) -> None:
    values = values_of(sample).astype(float)
    signs = sample.signs if isinstance(sample, Censored) else np.zeros(len(values))
    order = np.lexsort((signs, values))
    values = values[order]
    signs = signs[order]
    _, first, inverse, repeats = np.unique(
        values, return_index=True, return_inverse=True, return_counts=True
    )
    place = np.arange(len(values)) - first[inverse] - (repeats[inverse] - 1) / 2
    height = row + place * np.minimum(0.22, 0.75 / repeats[inverse])  # equal values stack
    dots(axes, values, height, signs, size)


def _box(axes: Any, row: int, sample: Sample) -> None:
    if isinstance(sample, Censored):
        raise InputError("A box plot would treat censored values as observed.", "Leave out boxes.")
    low, first, median, third, high = np.percentile(sample.astype(float), [5, 25, 50, 75, 95])
    axes.plot([low, high], [row, row], color=INK, lw=1, zorder=1)
    axes.barh(row, third - first, 0.55, first, color=PALE, edgecolor=INK, lw=1, zorder=2)
    axes.plot([median, median], [row - 0.27, row + 0.27], color=INK, lw=2, zorder=3)
    axes.use_sticky_edges = False
