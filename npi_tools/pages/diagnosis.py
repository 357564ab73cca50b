"""The computed parts of the page on biomarkers."""

import numpy as np

from npi_core import summary
from npi_core.inputs.options import Options
from npi_core.markers import wording
from npi_core.markers.comparison import Marker, line_up, rank_markers
from npi_core.markers.delong import are_paired
from npi_core.tables import Table
from npi_core.thresholds.cutoffs import choose
from npi_tools import plots
from npi_tools.datasets import HOME
from npi_tools.pages import report
from npi_tools.pages.findings import best_marker as best_marker
from npi_tools.pages.study import Study, worded
from npi_tools.plots.canvas import Picture
from npi_tools.prose import say
from npi_tools.reading import read_markers

MOST_SUBJECTS = 140  # of a group, for code that lists every triple
Samples = list[np.ndarray]


def surfaces(study: Study) -> Picture | None:
    """The two best markers' ROC surfaces."""
    return report.surfaces({marker.name: _rising(marker) for marker in rank_markers(study.results)})


def profiles(study: Study) -> Picture | None:
    """K^j for the best two markers, or for the best alone if it has several middle groups."""
    shown = 2 if len(study.groups) == 3 else 1
    results = {marker.name: marker.result for marker in rank_markers(study.results)[:shown]}
    # For the large groups that markers have, the upper side's curves look the same.
    return report.profiles(results, ranks=True, side="lower")


def _rising(marker: Marker) -> dict[str, np.ndarray]:
    """The groups in the stated order, with a falling marker's values negated."""
    groups = marker.result.design.dataset.groups
    order = marker.result.order
    if marker.direction == "falling":
        return {label: -np.asarray(groups[label], float) for label in reversed(order)}
    return {label: np.asarray(groups[label], float) for label in order}


def predictions(study: Study) -> Table:
    named = []
    for marker in rank_markers(study.results):
        name = f"{marker.name} (falling)" if marker.direction == "falling" else marker.name
        named.append((name, marker.result))
    return summary.results_table("Marker", named)


def evidence(study: Study) -> Table:
    """The table of markers, without the lower and upper probabilities."""
    return _without(wording.markers_table(rank_markers(study.results)), ["n", "Lower", "Upper"])


def _without(table: Table, columns: list[str]) -> Table:
    kept = [i for i, name in enumerate(table.header) if name not in columns]
    rows = [[row[i] for i in kept] for row in table.rows]
    return Table([table.header[i] for i in kept], rows, table.words)


def lead(study: Study) -> None:
    """The tests' conclusions, the standard DeLong test, and how to read `evidence`."""
    markers = study.comparison.markers
    say("{}", dict(wording.conclusions(markers))["Evidence"])
    say("{}", wording.standard_comparison(markers))
    say("{}", wording.key(markers))


def example(study: Study) -> tuple[Samples, Samples]:
    """Two markers on the same few subjects in three groups, for code that must stay quick."""
    best_two = rank_markers(study.results)[:2]
    shared = _shared_subjects(best_two)
    if shared is None:
        say(
            "*The following code needs two markers measured on the same subjects in three groups, "
            "so it uses simulated markers instead of your data.*"
        )
        file = HOME / "data" / "simulated-markers.csv"
        one, other, *_ = read_markers(file, order=["benign", "early", "late"]).values()
        return list(one.groups.values()), list(other.groups.values())

    first, second = shared
    sentences = ["In the following code, `first` holds the values of {}, and `second` those of {}."]
    if any(sum(marker.result.sizes) > sum(map(len, first)) for marker in best_two):
        sentences.append(
            f"It uses at most {MOST_SUBJECTS} subjects with both markers from each of the first "
            "three groups, so its results may differ from those for all the data."
        )
    if any(marker.direction == "falling" for marker in best_two):
        sentences.append("The values of a falling marker are negated.")
    say(" ".join(sentences), best_two[0].name, best_two[1].name)
    return first, second


def _shared_subjects(markers: list[Marker]) -> tuple[Samples, Samples] | None:
    """Two markers' values for subjects who have both, or None if there are too few."""
    if len(markers) < 2 or len(markers[0].result.order) < 3:
        return None
    if not are_paired(marker.result for marker in markers):
        return None
    one, other = (_by_subject(marker) for marker in markers)
    rng = np.random.default_rng(0)  # a file may be sorted by a marker
    first: Samples = []
    second: Samples = []
    for label in list(one)[:3]:
        subjects = rng.permutation(sorted(one[label].keys() & other[label].keys()))[:MOST_SUBJECTS]
        if len(subjects) < 2:
            return None
        first.append(np.array([one[label][subject] for subject in subjects]))
        second.append(np.array([other[label][subject] for subject in subjects]))
    return (first, second) if line_up([first, second]) else None


def _by_subject(marker: Marker) -> dict[str, dict[int, float]]:
    rows = marker.result.design.dataset.rows
    assert rows is not None
    return {
        label: dict(zip(rows[label].tolist(), values.tolist(), strict=True))
        for label, values in _rising(marker).items()
    }


def cut_offs(study: Study) -> tuple[Picture, Table]:
    """The best marker's cut-offs, in words, as a plot and as a table."""
    best = study.comparison.markers[0]
    design = best.result.design
    options = Options(event=design.options.event, cutoffs=study.options.cutoffs)
    with worded():
        chosen = choose(design.dataset, options)
    say(
        "For {}, the cut-offs below give a Youden's index of {:.3f}, taken as the sum of the "
        "observed rates minus 1. {}",
        best.name,
        chosen.youden,
        " ".join(chosen.cautions()),
    )
    picture = plots.cutoffs({best.name: chosen}, best.name, boxes=study.private)
    return picture, _without(chosen.table(), ["n"])  # so that the table fits a phone
