"""Parts of a page that depend on what kind of event and data it is given."""

import platform
from importlib.metadata import version
from typing import Any

from IPython.display import display

from npi_core import __version__, summary
from npi_core.results.ordering import Ordering
from npi_core.results.remarks import no_classical_tests
from npi_core.tables import Facts
from npi_tools import plots
from npi_tools.pages.parameters import whole
from npi_tools.pages.report.figures import MOST_PROFILES, figure, why_no_profile
from npi_tools.pages.report.paragraphs import command, write_up
from npi_tools.pages.study import Groups, Study
from npi_tools.pages.trend import trend
from npi_tools.plots.canvas import Picture
from npi_tools.prose import say

__all__ = ["figure", "masses", "profiles", "provenance", "surfaces", "tests", "write_up"]
_CENSORED = (
    "A censored value passes its share of the mass on to the intervals that it could lie in, so "
    "here the masses are unequal (Coolen and Yan 2004)."
)
_CATEGORIES = (
    "Here an interval's ends are categories, and its mass can lie in either of them, or in any "
    "that they enclose."
)
_REGRESSION = (
    "Here a regression in each group gives $n$ cut points, which take the place of its "
    "observations (Vovk and others 2017)."
)


def profiles(
    results: Ordering | dict[str, Ordering], ranks: bool = False, side: str | None = None
) -> Picture | None:
    """The K^j plot, or a sentence on why there is none."""
    named = results if isinstance(results, dict) else {"": results}
    first = next(iter(named.values()))
    if why := why_no_profile(first):
        say(why)
        return None
    drawn = dict(list(named.items())[: MOST_PROFILES // (len(first.order) - 2)])
    if len(drawn) < len(named):
        say("Only the first {} of the {} are plotted.", len(drawn), len(named))
    return plots.profiles(drawn, ranks, side=side)


def masses(study: Study) -> None:
    """Where the interval comes from, for this kind of data."""
    result, case = study.result, study.result.design
    kinds = [
        (case.limits, _CENSORED),
        (case.options.ordinal, _CATEGORIES),
        (
            case.several,
            "Here each interval weighs the chance that the value in question lands in it.",
        ),
        (result.at, _REGRESSION),
    ]
    profile = why_no_profile(result) or (
        "For a group in the middle of a chain, $K^j$ is what one of its masses adds at each place."
    )
    say(" ".join([*(text for applies, text in kinds if applies), profile]))


def surfaces(markers: dict[str, Groups]) -> Picture | None:
    """The first two markers' ROC surfaces, or a sentence on why there are none."""
    if len(next(iter(markers.values()))) == 3:
        return plots.roc_surfaces(dict(list(markers.items())[:2]))
    say("The surface can be drawn only for three groups.")
    return None


def tests(study: Study, permutations: Any, seed: Any) -> None:
    if why := no_classical_tests(study.result):
        say(why)
        return
    draws = None if permutations is None else whole("permutations", permutations)
    found = trend(study, draws, whole("seed", seed))
    display(summary.tests_table(*found.tests.values()))
    [tests] = found.tests.values()
    say("{}", summary.tests_note(found.draws, found.seed, tests))


def provenance(study: Study, *_: Any) -> Facts:
    """What it takes to repeat the report. Saved reports also pass options, which the study has."""
    rows = []
    for dataset in study.read.values():
        rows = [("File", dataset.source.name)]
        say("The file has this SHA-256:\n\n`{}`", dataset.source.sha256)  # too long for a table
    packages = (f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "matplotlib"))
    versions = [f"npi_core {__version__}", f"Python {platform.python_version()}", *packages]
    rows += [
        ("Tie rule", study.options.ties),
        ("Work limit", f"{study.result.design.work_limit:,}"),
    ]
    rows += [("Versions", ", ".join(versions))]
    return Facts(("Command", command(study)), rows, words=2)
