"""The axis of pooled ranks, on which observation i stands at i, and gap g runs from g to g + 1.

Equal widths keep ties and long tails visible. With categories, the gaps are the categories.
"""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from npi_core.results.probabilities import Placement, SideName
from npi_core.text import number
from npi_tools.plots.canvas import COLOUR, FAINT, dots, name_rows

MOST_LABELLED = 45  # observations
MOST_SHOWN = 150  # observations; more would merge
LETTERS = 50  # across the axis


def has_categories(placement: Placement) -> bool:
    return bool(np.isfinite(placement.edges[0]))


def is_small(placement: Placement) -> bool:
    """Whether there is room to mark each observation and each gap."""
    return not has_categories(placement) and len(placement.edges) - 2 <= MOST_LABELLED


def draw_observations(axes: Any, placement: Placement, ranks: bool = False) -> None:
    """A labelled row for each group: dots, or for many a histogram."""
    categories = has_categories(placement)
    values = placement.edges if categories else placement.edges[1:-1]
    places = np.arange(len(values)) + (0.5 if categories else 1)
    for row, (group, here) in enumerate(placement.observations.items()):
        if categories:
            _histogram(axes, row, here, np.arange(len(values) + 1))
        elif len(values) > MOST_SHOWN:
            _histogram(axes, row, here, np.linspace(0, len(values), 41).round() + 0.5)
        else:
            axes.axhline(row, color=FAINT, lw=0.5, zorder=0)
            size = 5.5 if is_small(placement) else 3
            dots(axes, here, np.full(len(here), row), placement.signs[group], size)
    name_rows(axes, list(placement.observations), 16, lines=1)
    axes.set_xlim(0, len(values) if categories else len(values) + 1)
    if ranks or len(values) > MOST_LABELLED:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.set_xlabel(f"Rank {'among the categories' if categories else 'in the pooled data'}")
    else:
        names = [number(float(f"{x:.5g}")) for x in values]
        letters_needed = len(names) * (1 + max(map(len, names)))
        step = ceil(letters_needed / LETTERS)
        axes.set_xticks(places[::step], names[::step])
        axes.set_xticks(places, minor=True)
        axes.set_xlabel("Category" if categories else "Value (observations drawn equally spaced)")


def _histogram(axes: Any, row: int, places: np.ndarray, bins: np.ndarray) -> None:
    shares, _ = np.histogram(places, bins, density=True)
    tops = row + 0.4 - 0.8 * shares / shares.max()
    axes.stairs(tops, bins, baseline=row + 0.4, fill=True, color="#8A929A")


def draw_masses(axes: Any, placement: Placement, rows: slice, side: SideName, name: str) -> None:
    for row, here in list(enumerate(placement.positions.values()))[rows]:
        axes.plot(here, [row] * len(here), "v", color=COLOUR[side], ms=7, mew=0, label=name)
