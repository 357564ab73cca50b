"""The cut-offs, drawn over the data that chose them."""

from collections.abc import Mapping
from typing import Any

from npi_core.errors import InputError
from npi_core.inputs.options import DATA, Options, takes
from npi_core.thresholds.cutoffs import Cutoffs, choose
from npi_tools.plots.canvas import INK, OTHERS, Picture, legend, styled
from npi_tools.plots.given import named_datasets
from npi_tools.plots.observations import data

_SHADE: dict[str, Any] = {"color": OTHERS[0], "alpha": 0.22, "lw": 0, "zorder": 0}


@takes(*DATA, "order", "event", "cutoffs")
@styled
def cutoffs(results: Any, axis: str | None = None, boxes: Any = (), **options: Any) -> Picture:
    """A row for each group, shaded where its members are correctly classified.

    ``results`` is data, the result of `cutoffs`, or a mapping of titles to such results, which
    gives a panel for each. The other arguments are those of `data`.
    """
    named = results if isinstance(results, Mapping) else {"": results}
    if not all(isinstance(result, Cutoffs) for result in named.values()):
        checked = Options.of(options)
        datasets = named_datasets(results, checked, ordered=True)
        named = {title: choose(dataset, checked) for title, dataset in datasets.items()}
    elif options:
        raise InputError(
            f"These cut-offs have already been chosen, so the option {min(options)} cannot apply.",
            "Pass the data instead.",
        )
    figure = data({name: result.dataset for name, result in named.items()}, axis, boxes)
    figure.suptitle("The data and the cut-offs", x=0.01, ha="left", fontsize=11, fontweight="bold")
    figure.set_figheight(figure.get_figheight() + 0.3 + 0.2 * len(named))
    for axes, result in zip(figure.axes, named.values(), strict=True):
        cuts = sorted(set(result.cutoffs))
        left, right = axes.get_xlim()
        margin = (right - left) / 40
        left = min(left, cuts[0] - margin)
        right = max(right, cuts[-1] + margin)
        ends = [left, *result.cutoffs, right]
        for row in range(len(result.classes)):
            axes.fill_between(
                ends[row : row + 2], row - 0.5, row + 0.5, label="Correctly classified", **_SHADE
            )
        for cut in cuts:
            axes.axvline(cut, color=INK, lw=1, ls="--", zorder=4, label="Cut-off")
        axes.set_xlim(left, right)
    legend(figure, without=["Observation"])
    return figure
