"""The empirical ROC surface of a marker measured in three groups."""

from collections.abc import Mapping

import numpy as np

from npi_core.errors import InputError
from npi_tools.plots.canvas import Picture, canvas, label, styled
from npi_tools.plots.given import Groups

_STEPS = 40
_RATES = np.linspace(0, 1, _STEPS + 1)
_TICKS = [0, 0.5, 1]


@styled
def roc_surfaces(markers: Mapping[str, Groups]) -> Picture:
    """A surface for each marker, whose three axes are the groups' correct classification rates."""
    if any(len(groups) != 3 for groups in markers.values()):
        raise InputError("An ROC surface needs exactly three groups.", "Choose three of them.")
    title = "Proportion of each group correctly classified"
    figure, grid = canvas(title, 3, 1, len(markers), subplot_kw={"projection": "3d"})
    first_rate, last_rate = np.meshgrid(_RATES, _RATES)
    for axes, (name, groups) in zip(grid, markers.items(), strict=True):
        height = _middle_rate(*groups.values())
        style = {"cmap": "viridis", "vmin": 0, "vmax": 1, "edgecolor": "white", "lw": 0.1}
        axes.plot_surface(first_rate, last_rate, height, **style)
        axes.view_init(elev=22, azim=42)
        axes.set_box_aspect((1, 1, 1), zoom=0.88)
        axes.set(xlim=(0, 1), ylim=(0, 1), zlim=(0, 1))
        axes.set_title(label(name), loc="center", y=1)
        first, middle, last = groups
        for axis, group in ((axes.xaxis, first), (axes.yaxis, last), (axes.zaxis, middle)):
            axis.set_ticks(_TICKS, [f"{tick:g}" for tick in _TICKS])
            axis.set_tick_params(pad=-3, labelsize=9)
            axis.set_label_text(label(group, 14, 1))
            axis.set_rotate_label(True)
            axis.labelpad = -5
            axis.set_pane_color("white")
        axes.set_yticks(_TICKS, ["0", "0.5", ""])  # the two horizontal axes meet at 1
        axes.zaxis.labelpad = -2
    return figure


def _middle_rate(first: np.ndarray, middle: np.ndarray, last: np.ndarray) -> np.ndarray:
    """The middle group's rate, by the last group's rate (rows) and the first's (columns)."""
    lower_cuts = _least_cuts(first)
    upper_cuts = -_least_cuts(-np.asarray(last))
    middle = np.sort(middle)
    below_upper = np.searchsorted(middle, upper_cuts)
    below_lower = np.searchsorted(middle, lower_cuts, "right")
    return np.maximum(below_upper[:, np.newaxis] - below_lower, 0) / len(middle)


def _least_cuts(sample: np.ndarray) -> np.ndarray:
    """For each rate, the least cut-off with that proportion of the sample at or below it."""
    needed = -(-np.arange(_STEPS + 1) * len(sample) // _STEPS)  # rounded up, in integers
    return np.concatenate([[-np.inf], np.sort(sample)])[needed]
