"""The Explorer, the Calculator and the primer's live figure, and a still picture of a placement.

The live ones run in the browser, from the JavaScript in ``browser/``. Jupyter gets it through
anywidget. A rendered page gets it from ``publish/theme/shared.lua``, which looks for the place
marked here.
"""

import json
import re
from collections.abc import Mapping, Sequence
from math import prod
from pathlib import Path
from typing import Any
from urllib.parse import quote

import anywidget
import numpy as np
import traitlets

from npi_core import Ordering, ordering
from npi_core.errors import InputError
from npi_core.results.probabilities import SIDES, SideName
from npi_core.text import escape, exact_number, probability
from npi_tools import datasets, plots
from npi_tools.plots.canvas import INK, Picture, legend, styled

BROWSER = Path(__file__).parent / "browser"
MOST_VALUES = 100  # in a group of the Explorer, where each is a handle
MOST_FIGURE_VALUES = 4  # in a group of the live figure, whose table must fit a phone's screen

_RECALLED = (
    "A language model recalled these values. Their ranks are consistent with the paper's results, "
    "but their digits have not been checked against the source."
)
# The name, title and description of each data set of the paper that the project may distribute.
_EXAMPLES = [
    ("three-groups", "Three groups", "These are the paper's illustrative data for three groups."),
    (
        "four-groups",
        "Four groups",
        "The paper shows these illustrative data only in a figure, so we reconstructed them from "
        "its printed results.",
    ),
    (
        "jt2",
        "Example 2: plasmatocyte counts",
        f"Plasmatocytes as a percentage of cells, in three groups (Daniel 1978). {_RECALLED}",
    ),
    (
        "jt3",
        "Example 3: growth of oaks",
        "The increase in basal area of oak stands, in five groups (Hollander and Wolfe 1999). A "
        "language model recalled these values, and they match those in the R package nsm3data.",
    ),
    (
        "jt4",
        "Example 4: revertant colonies",
        f"Mutated bacterial colonies at six doses (Simpson and Margolin 1986). {_RECALLED}",
    ),
    (
        "jt5",
        "Example 5: revertant colonies, altered",
        f"Example 4, with 10 added to each value of the last group. {_RECALLED}",
    ),
    (
        "spray",
        "Ranked set sample: spray deposit",
        "The percentage of an apple leaf covered by spray, for five judged ranks (Murray and "
        "others 2000).",
    ),
]


def _module() -> str:
    """The scripts as one module, which needs no imports."""
    joined = "".join(path.read_text(encoding="utf-8") for path in sorted(BROWSER.glob("*.js")))
    return re.sub(r"\nimport [^;]+;", "", joined)


def _for_browser(groups: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {"label": str(label), "values": np.asarray(sample, float).tolist()}
        for label, sample in groups.items()
    ]


class _Widget(anywidget.AnyWidget):
    """``fallback`` is the Markdown that is shown wherever the widget cannot run."""

    _esm = _module()
    _css = (BROWSER / "widgets.css").read_text(encoding="utf-8")
    settings = traitlets.Dict().tag(sync=True)
    current: Any = traitlets.List().tag(sync=True)

    def __init__(self, kind: str, groups: dict[str, Any], fallback: str, **settings: Any) -> None:
        ordering(groups)  # for its checks on the values
        start = _for_browser(groups)
        super().__init__(settings={"kind": kind, "start": start, **settings}, current=start)
        self._fallback = fallback

    @property
    def groups(self) -> dict[str, list[float]]:
        """The data as the reader has left them, ready for `npi_core.ordering`."""
        return {group["label"]: group["values"] for group in self.current}

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        # Percent-encoding leaves nothing in a label for a renderer to interpret.
        settings = quote(json.dumps(self.settings, separators=(",", ":")), safe="")
        place = f'<div data-npi="{settings}">\n\n{self._fallback}\n\n</div>\n'
        name = self.settings["kind"].title()
        return data | {"text/plain": name, "text/markdown": place}, metadata


def _how_to_open(name: str) -> str:
    return f"To open the {name}, run this cell in JupyterLab, or view the page with JavaScript."


class Explorer(_Widget):
    """Three groups, as a mapping of label to values, whose observations and masses can be moved."""

    def __init__(self, groups: dict[str, Any]) -> None:
        if len(groups) != 3 or max(map(np.size, groups.values())) > MOST_VALUES:
            raise InputError(
                f"The Explorer takes three groups of up to {MOST_VALUES} values each.",
                "For other data, try plots.profiles(ordering(groups)).",
            )
        super().__init__("explorer", groups, _how_to_open("Explorer"))


class Calculator(_Widget):
    """A form for the reader's own data, which opens with these groups in it."""

    def __init__(self, groups: dict[str, Any]) -> None:
        examples = [
            {"title": title, "about": about, "groups": _for_browser(datasets.load(name))}
            for name, title, about in _EXAMPLES
        ]
        super().__init__("calculator", groups, _how_to_open("Calculator"), examples=examples)


def live_figure(groups: dict[str, Any] | None = None) -> anywidget.AnyWidget:
    """Two small groups whose observations can be dragged, over a table of their intervals.

    The table says, for each pair of intervals, whether the order is certain, possible or
    impossible. Where the figure cannot run, a sentence gives the same counts.
    """
    if groups is None:
        groups = {"X": [1, 4, 6], "Y": [3, 7, 9]}
    if len(groups) != 2 or max(map(np.size, groups.values())) > MOST_FIGURE_VALUES:
        raise InputError(
            f"The live figure takes two groups of up to {MOST_FIGURE_VALUES} values each.",
            "For other data, use explorer.Calculator(groups).",
        )
    result = ordering(groups)
    data = " and ".join(
        f"{label} is {', '.join(map(exact_number, sample))}" for label, sample in groups.items()
    )
    fallback = (
        f"When {escape(data)}, the order {escape(result.event)} is certain for "
        f"{result.lower_count} of the {result.denominator} pairs of intervals, and at least "
        f"possible for {result.upper_count} of them. {_how_to_open('live figure')}"
    )
    return _Widget("figure", groups, fallback)


def midpoints(result: Ordering, side: SideName) -> list[int]:
    """For each mass of the middle group, the gap in the middle of its interval."""
    interval = result.profile(result.order[1], side).interval
    return [int(np.median(np.flatnonzero(interval == i))) for i in range(interval[-1] + 1)]


def score(result: Ordering, side: SideName, gaps: Sequence[int]) -> str:
    """Two sentences that compare a placement of the middle group's masses with the best one."""
    profile = result.profile(result.order[1], side)
    terms = profile.k[list(gaps)].tolist()
    count = sum(terms)
    triples = prod(size + 1 for size in result.sizes)
    tally = (
        f"Your placement puts {' + '.join(map(str, terms))} = {count} of the {triples} "
        f"triples in order, a probability of {probability(count, triples)}."
    )
    if count == profile.total:
        return f"{tally} You have reached the {side} probability."
    direction = "down" if side == "lower" else "up"
    return (
        f"{tally} To reach the {side} probability, bring the count {direction} to {profile.total}."
    )


@styled
def picture(result: Ordering, side: SideName, gaps: Sequence[int]) -> Picture:
    """The K^j plot, with a placement marked on one side."""
    figure = plots.profiles(result)
    if gaps:
        heights = result.profile(result.order[1], side).k[list(gaps)]
        style: dict[str, Any] = {"color": INK, "ms": 9, "zorder": 4, "label": "Your masses"}
        figure.axes[SIDES.index(side)].plot(np.add(gaps, 0.5), heights, "v", **style)
        figure.legends.clear()
        legend(figure, 2)
    return figure
