"""The cut-offs, drawn over the data that chose them."""

from collections.abc import Mapping
from typing import Any

from npi_core.errors import InputError
from npi_core.inputs.options import DATA, Options, takes
from npi_core.thresholds.cutoffs import Cutoffs, choose
from npi_tools.plots.canvas import INK, OTHERS, Picture, label, legend, styled
from npi_tools.plots.given import named_datasets
from npi_tools.plots.observations import data

_SHADE: dict[str, Any] = {"color": OTHERS[0], "alpha": 0.22, "lw": 0, "zorder": 0}


@takes(*DATA, "order", "event")
@styled
def cutoffs(results: Any, axis: str | None = None, boxes: Any = (), **options: Any) -> Picture:
    """A row per group, shaded where it is classed rightly, from data or the result of `cutoffs`.

    A mapping of titles to results gives a panel for each. The rest is as for `data`.
    """
    named = results if isinstance(results, Mapping) else {"": results}
    if not all(isinstance(result, Cutoffs) for result in named.values()):
        checked = Options.of(options)
        named = {k: choose(d, checked) for k, d in named_datasets(results, checked, True).items()}
    elif options:
        raise InputError(
            f"These cut-offs are chosen, so {min(options)} cannot apply.", "Pass data."
        )
    figure = data({name: result.dataset for name, result in named.items()}, axis, boxes)
    figure.suptitle(label("Cut-offs, over the data", 50), x=0.01, ha="left", fontweight="bold")
    figure.set_figheight(figure.get_figheight() + 0.3 + 0.2 * len(named))
    for axes, result in zip(figure.axes, named.values(), strict=True):
        cuts, (left, right) = sorted(set(result.cutoffs)), axes.get_xlim()
        margin = (right - left) / 40
        left, right = min(left, cuts[0] - margin), max(right, cuts[-1] + margin)
        ends = [left, *result.cutoffs, right]
        for row in range(len(result.classes)):
            axes.fill_between(
                ends[row : row + 2], row - 0.5, row + 0.5, label="Classed rightly", **_SHADE
            )
        for cut in cuts:
            axes.axvline(cut, color=INK, lw=1, ls="--", zorder=4, label="Cut-off")
        axes.set_xlim(left, right)
    legend(figure, without=["Observation"])
    return figure
