"""The Explorer and the Calculator, and a still picture of a placement.

Both run in the browser, from the JavaScript in ``browser/``. Jupyter gets it through anywidget. A
rendered page gets it from ``publish/theme/shared.lua``, which looks for the place marked here.
"""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import anywidget
import numpy as np
import traitlets

from npi_core.errors import InputError
from npi_core.orderings import Ordering, ordering
from npi_core.results.predictions import SIDES, SideName
from npi_core.text import probability
from npi_tools import plots
from npi_tools.plots.canvas import INK, Picture, legend, styled

BROWSER = Path(__file__).parent / "browser"
MOST_VALUES = 100  # in a group of the Explorer, where each is a handle


def _module() -> str:
    """The scripts as one module, which needs no imports."""
    joined = "".join(path.read_text(encoding="utf-8") for path in sorted(BROWSER.glob("*.js")))
    return re.sub(r"\nimport [^;]+;", "", joined)


class _Widget(anywidget.AnyWidget):
    _esm = _module()
    _css = (BROWSER / "widgets.css").read_text(encoding="utf-8")
    settings = traitlets.Dict().tag(sync=True)
    current: Any = traitlets.List().tag(sync=True)

    def __init__(self, kind: str, groups: dict[str, Any]) -> None:
        ordering(groups)  # for its checks on the values
        start = [
            {"label": str(label), "values": np.asarray(sample, float).tolist()}
            for label, sample in groups.items()
        ]
        super().__init__(settings={"kind": kind, "start": start}, current=start)

    @property
    def groups(self) -> dict[str, list[float]]:
        """The data as the reader has left them, ready for `npi_core.ordering`."""
        return {group["label"]: group["values"] for group in self.current}

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        name = self.settings["kind"].title()
        words = f"In JupyterLab, run this cell to open the {name}. In a page, it needs JavaScript."
        # Percent-encoding leaves nothing in a label for a renderer to interpret.
        place = f'<div data-npi="{quote(json.dumps(self.settings))}">\n\n{words}\n\n</div>\n'
        return data | {"text/plain": name, "text/markdown": place}, metadata


class Explorer(_Widget):
    """Three groups, as label to values, whose observations and masses can be moved."""

    def __init__(self, groups: dict[str, Any]) -> None:
        if len(groups) != 3 or max(map(np.size, groups.values())) > MOST_VALUES:
            raise InputError(
                f"The Explorer takes three groups of up to {MOST_VALUES} values each.",
                "For other data, try plots.profiles(ordering(groups)).",
            )
        super().__init__("explorer", groups)


class Calculator(_Widget):
    """A box for two or three pasted columns, which starts with these groups in it."""

    def __init__(self, groups: dict[str, Any]) -> None:
        super().__init__("calculator", groups)


def midpoints(result: Ordering, side: SideName) -> list[int]:
    """For each mass of the middle group, the gap in the middle of its interval."""
    interval = result.profile(result.order[1], side).interval
    return [int(np.median(np.flatnonzero(interval == i))) for i in range(interval[-1] + 1)]


def score(result: Ordering, side: SideName, gaps: Sequence[int]) -> str:
    """What a placement of the middle group's masses counts, against the best."""
    profile = result.profile(result.order[1], side)
    terms = profile.k[list(gaps)].tolist()
    count = sum(terms)
    outcome = f"The {side} probability needs {profile.total}."
    if count == profile.total:
        outcome = f"You have reached the {side} probability."
    share = probability(count, result.denominator)
    return f"These masses count {' + '.join(map(str, terms))} = {count}, or {share}. {outcome}"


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
