"""The parts of a report that depend on the kind of event and data."""

import platform
from importlib.metadata import version
from typing import Any

from IPython.display import display

from npi_core import Ordering, __version__, summary
from npi_core.inputs.settings import whole
from npi_core.results import conclusions
from npi_core.results.probabilities import SideName
from npi_core.results.remarks import no_classical_tests
from npi_core.tables import Facts
from npi_core.text import p_equals
from npi_tools import plots, voices
from npi_tools.pages.report.analysis import Analysis
from npi_tools.pages.report.figures import MOST_PROFILES, figure, why_no_profile
from npi_tools.pages.report.methods import methods
from npi_tools.pages.study import Groups, Study
from npi_tools.pages.trend import trend
from npi_tools.plots.canvas import Picture
from npi_tools.prose import say

__all__ = [
    "figure",
    "has_tests",
    "masses",
    "profiles",
    "provenance",
    "surfaces",
    "tests",
    "write_up",
]


def profiles(
    results: Ordering | dict[str, Ordering], ranks: bool = False, side: SideName | None = None
) -> Picture | None:
    """The K^j plot, or a sentence on why there is none."""
    named = results if isinstance(results, dict) else {"": results}
    first = next(iter(named.values()))
    if why := why_no_profile(first):
        say(why)
        return None
    most = MOST_PROFILES // (len(first.order) - 2)
    if len(named) > most:
        say("Only the first {} of the {} are plotted.", most, len(named))
    return plots.profiles(dict(list(named.items())[:most]), ranks, side=side)


def masses(study: Study) -> None:
    """Say how the probability masses differ from the usual ones, for this kind of data."""
    design = study.result.design
    sentences = []
    if design.unit == "cluster":
        sentences.append("Here the observations are the means of the clusters.")
    if design.limits:
        sentences.append(
            "A censored value shares its mass among the intervals in which it could lie, so here "
            "the masses are unequal (Coolen and Yan 2004)."
        )
    if design.options.ordinal:
        sentences.append(
            "Here the ends of an interval are categories, and its mass may lie in either of them "
            "or in any category between them."
        )
    if design.several:
        sentences.append(
            "Here the masses are unequal: each is the probability that the order statistic or "
            "quantile in question lies in its interval."
        )
    if design.at:
        sentences.append(
            "Here a regression first adjusts each observation to the chosen values of the "
            "covariates (Vovk and others 2017)."
        )
    if design.strata:
        sentences.append("This is done separately in each stratum.")
    if not why_no_profile(study.result):
        sentences.append(
            "For each middle group, the function $K^j$ shows how much one of its masses "
            "contributes to the event at each position. The lower probability favours positions "
            "where $K^j$ is small, and the upper probability positions where it is large."
        )
    say(" ".join(sentences))


def surfaces(markers: dict[str, Groups]) -> Picture | None:
    """The ROC surfaces of the first two markers, or a sentence on why there are none."""
    if len(next(iter(markers.values()))) == 3:
        return plots.roc_surfaces(dict(list(markers.items())[:2]))
    say("The ROC surface can be drawn only for three groups.")
    return None


def has_tests(study: Study) -> bool:
    """Whether the classical tests apply to the data and bear on the event."""
    return not (study.result.design.several or no_classical_tests(study.result))


def tests(study: Study, permutations: Any, seed: Any) -> None:
    """The table of classical tests, or a sentence on why there is none."""
    if not has_tests(study):
        say("{}", no_classical_tests(study.result) or conclusions.evidence(study.result))
        return
    draws = None if permutations is None else whole("permutations", permutations)
    computed = trend(study, draws, whole("seed", seed))
    [results] = computed.tests.values()
    display(summary.tests_table(results))
    say("{}", summary.tests_note(computed.draws, computed.seed, results))


def write_up(study: Study) -> None:
    """Methods and Results that can go into a paper as they stand."""
    result = study.result
    if study.dataset.source.warnings or result.design.cautions:
        say("Please consider the cautions at the top of this report before you use this text.")
    data, prediction, inference = methods(Analysis.of(result, study.axis))
    say(
        """
        > **Methods.** {data}
        >
        > {prediction}
        >
        > {inference}
        >
        > **Results.** {results}
        >
        > The analysis can be repeated with the command: {command}
        """,
        data=data,
        prediction=prediction,
        inference=inference,
        results=_results(result),
        command=_command(study),
    )


def _results(result: Ordering) -> str:
    sentences = [
        f"The stated order was {result.headline.event}.",
        conclusions.prediction(result),
        conclusions.estimate(result),
        conclusions.evidence(result),
    ]
    if (p := result.design.constant_variance_p) is not None:
        sentences.append(f"Breusch-Pagan test of constant variance: {p_equals(p)}.")
    return " ".join(sentence for sentence in sentences if sentence)


def provenance(study: Study, *_: Any) -> Facts:
    """What it takes to repeat the report. Saved reports also pass options, which the study has."""
    rows = []
    if study.read:
        source = study.dataset.source
        rows.append(("File", source.name))
        say("The SHA-256 hash of the data file is:\n\n`{}`", source.sha256)  # too long for a table
    versions = [f"npi_core {__version__}", f"Python {platform.python_version()}"]
    versions += [f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "matplotlib")]
    rows.append(("Tie rule", study.options.ties))
    rows.append(("Work limit", f"{study.result.design.work_limit:,}"))
    rows.append(("Versions", ", ".join(versions)))
    return Facts(("Command", _command(study)), rows, words=2)


def _command(study: Study) -> str:
    start = ["npi", "run", "report"]
    if study.read:
        name = study.dataset.source.name
        start = ["npi", "report", "-" if name == "standard input" else name]
    return voices.Terminal(start).attempt(study.options.given()) or ""
