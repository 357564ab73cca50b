"""Plain charts for the simulations."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

from matplotlib.ticker import LogLocator, NullLocator

from npi_tools.plots.canvas import (
    COLOUR,
    FAINT,
    INK,
    MARKER,
    OTHERS,
    Picture,
    canvas,
    legend,
    styled,
)


@styled
def curves(
    title: str,
    x: tuple[str, Sequence[float]],
    y: str,
    panels: Mapping[str, Mapping[str, Sequence[float]]],
    log: str = "",
    reference: tuple[str, float] | None = None,
) -> Picture:
    """Named lines in panels side by side. ``log`` lists the logarithmic axes, as in "xy"."""
    figure, grid = canvas(title, 3.5, 1, len(panels), sharey=True)
    for axes, (heading, lines) in zip(grid, panels.items(), strict=True):
        spare = cycle(zip(OTHERS, "^Dvx", strict=True))
        for name, values in lines.items():
            side = name.split()[-1].lower()
            colour, marker = (COLOUR[side], MARKER[side]) if side in COLOUR else next(spare)
            axes.plot(x[1], values, color=colour, marker=marker, ms=5, label=name)
        if reference:
            axes.axhline(reference[1], color=INK, lw=1, ls="--", label=reference[0])
        axes.set_title(heading)
        axes.set(**{f"{axis}scale": "log" for axis in log})
        axes.set_xticks(x[1], [f"{value:,}" for value in x[1]])
        if "y" in log:
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_minor_locator(NullLocator())
    grid[0].set_ylabel(y)
    _label_across(grid, x[0])
    legend(figure)
    return figure


@styled
def histogram(title: str, x: str, shares: Mapping[str, Any], expected: float) -> Picture:
    """Shares of trials in numbered cells, in a panel per name."""
    figure, grid = canvas(title, 3, 1, len(shares), sharey=True)
    for axes, (name, values) in zip(grid, shares.items(), strict=True):
        cells = range(1, len(values) + 1)
        axes.bar(cells, values, color=FAINT)
        axes.axhline(expected, color=INK, lw=1, ls="--", label="What A(n) says")
        axes.set(title=name, xticks=cells)
    grid[0].set_ylabel("Share of trials")
    _label_across(grid, x)
    legend(figure)
    return figure


def _label_across(grid: Any, text: str) -> None:
    """Under every panel, or under the middle one where the labels would run together."""
    for axes in grid if len(text) * len(grid) <= 54 else [grid[len(grid) // 2]]:
        axes.set_xlabel(text)
