"""The report's figures. Each is drawn only for the events and data that it suits."""

import base64
import os

from IPython.display import display

from npi_core import Ordering
from npi_tools import plots
from npi_tools.pages.rivals import rivals
from npi_tools.pages.study import Study
from npi_tools.plots.canvas import Picture
from npi_tools.plots.trajectories import trajectories
from npi_tools.plots.varying import strata

MOST_PROFILES = 10
MOST_ORDERINGS = 8


def figure(study: Study, name: str) -> None:
    """Show one of the figures. If it does not apply nothing is shown, not even its caption."""
    picture = _draw(study, name)
    if picture is None:
        return
    # `npi report --figures` asks for these files, and takes them out of the notebook again.
    files = {}
    for kind in os.environ.get("NPI_FIGURES", "").split():
        files[f"{name}.{kind}"] = base64.b64encode(picture.image(kind)).decode()
        if name == "profiles-lower":  # scripts rely on one file with both sides
            both = plots.profiles(study.result.headline)
            files[f"profiles.{kind}"] = base64.b64encode(both.image(kind)).decode()
    display(picture, metadata={"npi_files": files} if files else None)


def why_no_profile(result: Ordering) -> str:
    """The reason why a result has no K^j plot, or an empty string."""
    middle = len(result.order) - 2
    if result.subjects is not None:
        return "$K^j$ is not defined for repeated measures, so there is no plot of it."
    if not result.is_chain:
        return "$K^j$ is defined only for a chain, so there is no plot of it for this event."
    if result.strata:
        return "Each stratum has its own masses, so there is no $K^j$ plot for their mean."
    if not middle:
        return "With two groups there is no middle group, and therefore no $K^j$ plot."
    if middle > MOST_PROFILES:
        return f"There are too many middle groups to plot $K^j$: the limit is {MOST_PROFILES}."
    return ""


def _draw(study: Study, name: str) -> Picture | None:
    result = study.result
    design = result.design
    match name:
        case "data" if not study.options.ordinal:
            axis = f"{study.axis} (cluster means)" if design.unit == "cluster" else study.axis
            return plots.data(design.dataset, axis)
        case "trajectories" if design.unit == "subject":
            return trajectories(result, study.axis)
        case "categories" if study.options.ordinal:
            return plots.categories(result)
        case "survival" if design.limits and design.unit != "subject":
            return plots.survival(result)
        case "future" if design.several:
            return plots.future(result)
        case "adjusted" if result.at:
            return plots.adjusted(result)
        case "strata" if result.strata:
            return strata(result.headline)
        case "profiles" if not why_no_profile(result):
            return plots.profiles(result.headline)
        case "profiles-lower" if not why_no_profile(result):
            return plots.profiles(result.headline, side="lower")
        case "profiles-upper" if not why_no_profile(result):
            return plots.profiles(result.headline, side="upper")
        case "bounds" if result.bounds:
            return plots.nested(result)
        case "rivals":
            return rivals(study).plot(MOST_ORDERINGS)
    return None
