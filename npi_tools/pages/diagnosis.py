"""The computed parts of the page on biomarkers."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from npi_core import summary
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Dataset
from npi_core.markers import wording as standings
from npi_core.markers.comparison import Marker, Shortlist, line_up, markers_table, rank_markers
from npi_core.markers.delong import are_paired
from npi_core.results.ordering import Ordering
from npi_core.tables import Table
from npi_core.text import number
from npi_core.thresholds.cutoffs import choose
from npi_tools import plots
from npi_tools.datasets import HOME
from npi_tools.pages import report
from npi_tools.pages.study import Study, worded
from npi_tools.plots.canvas import Picture
from npi_tools.prose import say
from npi_tools.reading import read_markers

MOST_SUBJECTS = 140  # of a group, for code that lists every triple
Samples = list[np.ndarray]


def best_marker(results: Mapping[str, Ordering]) -> None:
    """How the next subjects will fall by the best marker, and what chance could explain."""
    markers = (
        results.comparison.markers if isinstance(results, Shortlist) else rank_markers(results)
    )
    exactness = "" if markers[0].result.exact else " These are outer values, and not exact."
    (_, prediction), (_, evidence) = standings.conclusions(markers)
    say("> **Prediction.** {}{}\n>\n> **Evidence.** {}", prediction, exactness, evidence)


def surfaces(study: Study) -> Picture | None:
    """The two best markers' ROC surfaces."""
    return report.surfaces({m.name: _rising(m) for m in rank_markers(study.results)})


def profiles(study: Study) -> Picture | None:
    """K^j for the best two markers, or for the best alone if it has several middle groups."""
    best = rank_markers(study.results)[: 2 if len(study.groups) == 3 else 1]
    return report.profiles({marker.name: marker.result for marker in best}, ranks=True)


def _rising(marker: Marker) -> dict[str, np.ndarray]:
    """The groups in the stated order, with a falling marker's values negated."""
    groups, order = marker.result.design.dataset.groups, marker.result.order
    step = -1 if marker.direction == "falling" else 1
    return {label: step * np.asarray(groups[label], float) for label in order[::step]}


def predictions(study: Study) -> Table:
    named = [
        (m.name + " (falling)" * (m.direction == "falling"), m.result)
        for m in rank_markers(study.results)
    ]
    return summary.results_table("Marker", named)


def evidence(study: Study) -> Table:
    """`markers_table`, without what `predictions` has shown."""
    table = markers_table(rank_markers(study.results))
    kept = [i for i, name in enumerate(table.header) if name not in ("n", "Lower", "Upper")]
    rows = [[row[i] for i in kept] for row in table.rows]
    return Table([table.header[i] for i in kept], rows, table.words)


def lead(study: Study) -> None:
    """The key to `evidence`, and the difference between the two best markers."""
    markers = study.comparison.markers
    say("{}", standings.key(markers))
    names = [marker.name for marker in markers[:2]]
    # Without a trend, an interval that misses 0 would be one more chance of a false claim.
    if len(names) == 2 and markers[0].has_trend and (found := study.comparison.difference(*names)):
        say(
            "The value for {} less that for {} is {:.3f}. Its {}% interval{} runs from {:.3f} to "
            "{:.3f}.",
            *(*names, found.value, number(100 - 100 * markers[0].result.significance_level)),
            *(", which allows for every pair," * (len(markers) > 2), *found.confidence),
        )


def example(study: Study) -> tuple[Samples, Samples]:
    """Two markers on the same few subjects in three groups, for code that must stay quick."""
    two = rank_markers(study.results)[:2]
    if len(two) == 2 and len(two[0].result.order) >= 3 and are_paired(m.result for m in two):
        first, second = _shared([(_rising(m), m.result.design.dataset) for m in two])
        if min(map(len, first)) > 1 and line_up([first, second]):
            whole = all(sum(m.result.sizes) == sum(map(len, first)) for m in two)
            say(
                "Here `first` is {} and `second` is {}{}.{}",
                *(marker.name for marker in two),
                f", on up to {MOST_SUBJECTS} subjects who have both from each of the first three "
                "groups" * (not whole),
                " A falling marker is negated." * any(m.direction == "falling" for m in two),
            )
            return first, second
    say(
        "The code below needs two markers on the same subjects in three groups, so it runs on "
        "simulated ones and not on these data."
    )
    simulated = list(read_markers(HOME / "data" / "simulated-markers.csv").values())
    first, second = ([*dataset.groups.values()] for dataset in simulated[:2])
    return first, second


def _shared(markers: list[tuple[dict[str, np.ndarray], Dataset]]) -> list[Samples]:
    found: list[Samples] = [[] for _ in markers]
    rng = np.random.default_rng(0)  # a file may be sorted by a marker
    for label in list(markers[0][0])[:3]:
        rows = [(dataset.rows or {})[label] for _, dataset in markers]
        both = rng.permutation(reduce(np.intersect1d, rows))[:MOST_SUBJECTS]
        for samples, (groups, _), own in zip(found, markers, rows, strict=True):
            order = np.argsort(own)
            samples.append(groups[label][order[own.searchsorted(both, sorter=order)]])
    return found


def cut_offs(study: Study) -> tuple[Picture, Table]:
    """The best marker's cut-offs, in words, as a plot and as a table."""
    best = study.comparison.markers[0]
    case = best.result.design
    with worded():
        found = choose(case.dataset, Options(event=case.options.event))
    say("These are the cut-offs for {}. {}", best.name, " ".join(found.cautions()))
    picture = plots.cutoffs({best.name: found}, best.name, boxes=study.private)
    return picture, found.table()
