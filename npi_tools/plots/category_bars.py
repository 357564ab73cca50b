"""Ordered categories, drawn as stacked bars."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.patches import Patch

from npi_core.errors import InputError
from npi_core.inputs import masses as kinds
from npi_core.inputs.options import Options, takes
from npi_core.inputs.samples import Censored
from npi_core.text import number
from npi_tools.plots.canvas import INK, Picture, canvas, label, name_rows, styled
from npi_tools.plots.given import QUESTION, one_result

MOST_SHADES = 10  # more could not be told apart


@takes(*QUESTION)
@styled
def categories(result: Any, **options: Any) -> Picture:
    """A bar for each group, split by its share in each category, with the lowest on the left.

    On a long scale, neighbouring categories share a shade. ``result`` may also be anything that
    `ordering` takes.
    """
    result = one_result(result, Options.of(options))
    case = result.design
    samples = [case.dataset.groups[group] for group in result.order]
    if any(isinstance(sample, Censored) for sample in samples):
        raise InputError("A limit belongs to no one category.", "Use plots.survival.")
    scale = kinds.scale(samples, case.dataset.levels) if case.scale is None else case.scale
    bands = np.array_split(np.arange(len(scale)), min(len(scale), MOST_SHADES))
    starts = scale[[band[0] for band in bands]]
    places = (np.searchsorted(starts, sample, "right") - 1 for sample in samples)
    shares = np.array([100 * np.bincount(k, minlength=len(bands)) / len(k) for k in places])

    def name(k: int) -> str:
        return case.dataset.levels[k] if case.dataset.levels else number(scale[k])

    names = [label(" to ".join(map(name, np.unique(band[[0, -1]]))), 26, 1) for band in bands]
    columns = min(len(names), 5, 62 // (max(map(len, names)) + 5))
    pitch = 0.4 if len(samples) <= 8 else 0.24
    height = 1.15 + pitch * len(samples) + 0.22 * -(-len(names) // columns)
    title = "Each group, by category" + ", all strata together" * bool(result.strata)
    figure, [axes] = canvas(title, height)
    depths = np.linspace(0.12, 0.92, len(bands))
    shades = matplotlib.colormaps["BuGn"](depths)
    for share, end, depth, shade in zip(shares.T, shares.cumsum(1).T, depths, shades, strict=True):
        bars = axes.barh(range(len(samples)), share, 0.8, end - share, color=shade, ec=INK, lw=0.4)
        texts = [f"{x:.0f}" * int(x >= 6) for x in share]
        axes.bar_label(bars, texts, label_type="center", color="white" if depth > 0.6 else "black")
    name_rows(axes, result.order, 18, 1 + (len(samples) <= 8))
    axes.set(xlim=(0, 100), xlabel="Share of the group (%)")
    # A legend fills its columns first, and the scale should read along the rows.
    order = sorted(range(len(names)), key=lambda k: k % columns)
    keys = [Patch(facecolor=shades[k], edgecolor=INK, lw=0.4) for k in order]
    figure.legend(keys, [names[k] for k in order], loc="outside lower center", ncols=columns)
    return figure
