"""The report's figures. Each is drawn only for the events and data that it suits."""

import base64
import os
from collections.abc import Callable
from typing import Any

from IPython.display import display

from npi_core.results.ordering import Ordering
from npi_tools import plots
from npi_tools.pages.rivals import rivals
from npi_tools.pages.study import Study
from npi_tools.plots.varying import strata

MOST_PROFILES = 10


def figure(study: Study, name: str) -> None:
    """Show one of the figures, or nothing at all, so that its caption goes too."""
    if not (picture := _FIGURES[name](study)):
        return
    kinds = os.environ.get(
        "NPI_FIGURES", ""
    ).split()  # which `npi report --figures` takes out again
    files = {f"{name}.{kind}": base64.b64encode(picture.image(kind)).decode() for kind in kinds}
    display(picture, metadata={"npi_files": files} if files else None)


def why_no_profile(result: Ordering) -> str:
    middle = len(result.order) - 2
    if not result.is_chain:
        return "$K^j$ is defined only for a chain, so this event has no $K^j$ plot."
    if result.strata:
        return "Each stratum has masses of its own, so their mean has no $K^j$ plot."
    if not middle:
        return "Two groups have no middle group, so there is no $K^j$ plot."
    if middle > MOST_PROFILES:
        return f"There are too many middle groups to plot $K^j$: the limit is {MOST_PROFILES}."
    return ""


_FIGURES: dict[str, Callable[[Study], Any]] = {
    "data": lambda s: not s.options.ordinal and plots.data(s.result.design.dataset, s.axis),
    "categories": lambda s: s.options.ordinal and plots.categories(s.result),
    "survival": lambda s: s.result.design.limits and plots.survival(s.result),
    "future": lambda s: s.result.design.several and plots.future(s.result),
    "adjusted": lambda s: s.result.at and plots.adjusted(s.result),
    "strata": lambda s: s.result.strata and strata(s.result),
    "profiles": lambda s: not why_no_profile(s.result) and plots.profiles(s.result),
    "bounds": lambda s: s.result.bounds and plots.nested(s.result),
    "rivals": lambda s: rivals(s).plot(8),
}
