"""Rank several markers measured on the same groups."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from npi_core.errors import DataWarning, InputError, Message, Use
from npi_core.inputs import settings
from npi_core.inputs.arrays import from_python
from npi_core.inputs.options import Options, takes
from npi_core.inputs.samples import Dataset, values_of
from npi_core.markers import ranking as contest
from npi_core.markers import wording as standings
from npi_core.markers.delong import Difference, Pairs
from npi_core.markers.ranking import Marker, usable_markers
from npi_core.markers.wording import markers_table
from npi_core.results import remarks
from npi_core.results.ordering import Ordering
from npi_core.tables import paragraph
from npi_core.text import escape, listing

__all__ = [
    "Comparison",
    "Difference",
    "Marker",
    "compare_markers",
    "markers_table",
    "rank_markers",
    "usable_markers",
]

TOPICS = ("columns", "censoring", "order", "event", "search", "kind", "covariates", "level")
MOST_SHOWN = 20


@dataclass(frozen=True, repr=False)
class Comparison:
    """The answer of `compare_markers`. It prints as a summary, and is indexed by markers' names.

    ``markers`` are best first. Those in ``skipped`` lack values in some group.
    """

    markers: list[Marker]
    skipped: list[str]

    @classmethod
    def of(cls, datasets: Mapping[str, Dataset], options: Options) -> "Comparison":
        markers = contest.contest(datasets, options)
        judged = {marker.name for marker in markers}
        return cls(markers, [name for name in datasets if name not in judged])

    def __getitem__(self, name: str) -> Marker:
        return self._by_name[name]

    def __iter__(self) -> Iterator[Marker]:
        return iter(self.markers)

    @cached_property
    def _by_name(self) -> dict[str, Marker]:
        return {marker.name: marker for marker in self.markers}

    def difference(self, first: str, second: str) -> Difference | None:
        """The paired difference behind ``surely_beats``, or None where that is None."""
        two = {name: self[name] for name in (first, second)}
        if len(two) == 1 or any(marker.surely_beats is None for marker in two.values()):
            return None
        results = {name: marker.result for name, marker in two.items()}
        return Pairs(results, contest.pair_level(self.markers)).difference(first, second)

    def to_records(self, top: int | None = None) -> list[dict[str, Any]]:
        """The rows of the command's JSON."""
        return [{"rank": i, **m.to_dict()} for i, m in enumerate(self.markers[:top], 1)]

    @cached_property
    def cautions(self) -> list[str]:
        return list(dict.fromkeys(c for m in self.markers for c in m.result.design.cautions))

    @cached_property
    def notes(self) -> list[str]:
        """Cautions about the question, and what was not judged as the user may have meant."""
        found: list[str] = [*self.cautions]
        if self.skipped:
            names = listing(self.skipped, 50)
            found.append(Message(f"Not judged, for lack of values in some group: {names}."))
        against = contest.backwards(self.markers)
        if against:
            rising = [m.name for m in against if m.direction == "rising"]
            remedy = (" To judge it as falling, use ", Use("falling", rising[:5]), ".")
            found.append(
                Message(
                    f"The reverse order fits far better for {listing(m.name for m in against)}.",
                    *remedy * bool(rising),
                    *(" ", Use("auto_direction", True), " lets the data pick for every marker."),
                )
            )
        return found

    @property
    def left_out(self) -> list[str]:
        rows = {m.name: remarks.left_out(m.result.design.dataset) for m in self.markers}
        found = [f"Left out of {name}: {text}." for name, text in rows.items() if text]
        more = f"Rows were left out of {len(found):,} markers in all; the JSON counts them."
        return found[:10] + [more] * (len(found) > 10)

    def text(self, top: int = MOST_SHOWN) -> str:
        table = markers_table(self.markers[:top]).text()
        if more := len(self.markers[top:]):
            table += f"\nand {more:,} more"
        lines = (paragraph(f"{name}. {text}") for name, text in standings.conclusions(self.markers))
        return "\n\n".join(
            [table, "\n".join(lines), paragraph(standings.key(self.markers))]
        ).strip()

    def __repr__(self) -> str:
        return "\n\n".join([self.text(), *map(paragraph, self.left_out + self.notes)])

    def _repr_markdown_(self) -> str:
        parts = [markers_table(self.markers[:MOST_SHOWN]).markdown()]
        if more := len(self.markers[MOST_SHOWN:]):
            parts.append(f"And {more:,} more.")
        parts += [
            f"**{name}.** {escape(text)}" for name, text in standings.conclusions(self.markers)
        ]
        notes = [standings.key(self.markers), *self.left_out, *self.notes]
        return "\n\n".join([*parts, *map(escape, notes)])


@takes(*TOPICS, "markers")
def compare_markers(markers: Any, **options: Any) -> Comparison:
    """Rank markers by how well they order the groups, and test which do better than which.

    Parameters
    ----------
    markers : DataFrame, or mapping of name to groups
        A row for each subject, with the markers in ``value`` or else in every numeric column; or
        what `read_markers` returns; or for each name, what `ordering` takes. If those have equal
        sizes, values in the same place are taken to be one subject's.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> up, down = [[1, 2, 5], [4, 3, 6]], [[9, 7, 8], [2, 3, 1]]
    >>> best = compare_markers({"up": up, "down": down}, falling="down").markers[0]
    >>> best.name, best.direction, best.p_alike, best.surely_beats
    ('down', 'falling', 0.1, [])
    """
    checked = Options.of(options)
    datasets = _datasets(markers, checked)
    comparison = Comparison.of(datasets, checked)
    read = [] if _all_read(markers) else [c for d in datasets.values() for c in d.source.warnings]
    for caution in dict.fromkeys([*read, *comparison.cautions]):
        warnings.warn(caution, DataWarning, stacklevel=3)
    return comparison


def _all_read(markers: Any) -> bool:
    return isinstance(markers, Mapping) and all(isinstance(d, Dataset) for d in markers.values())


def _datasets(markers: Any, options: Options) -> dict[str, Dataset]:
    if hasattr(markers, "columns"):
        from npi_core.inputs.arrays import each_from_python

        value = None if options.value is None else settings.several("value", options.value)
        return each_from_python(markers, replace(options, value=value))
    if not (isinstance(markers, Mapping) and markers):
        raise InputError(
            "There are no markers to compare.",
            "Pass a DataFrame, or a mapping of each marker's name to its groups.",
        )
    datasets = {}
    for name, groups in markers.items():
        with contest.about(name):
            datasets[str(name)] = from_python(groups, options)
    first, *others = datasets
    labels: Any = list if options.event is None else set  # an event states the order itself
    for name in others:
        if labels(datasets[name].groups) != labels(datasets[first].groups):
            raise InputError(
                f'Markers "{first}" and "{name}" differ in their groups, or in their order.',
                *("Name the groups that they share in ", Use("order"), "."),
            )
    return datasets if _all_read(markers) else paired_by_place(datasets)


def paired_by_place(datasets: dict[str, Dataset]) -> dict[str, Dataset]:
    """Number the subjects, if the markers' values can be taken to line up."""
    rows = {label: np.arange(len(x)) for label, x in next(iter(datasets.values())).groups.items()}
    paired = line_up([[values_of(x) for x in d.groups.values()] for d in datasets.values()])
    paired &= not any(any(d.missing.values()) for d in datasets.values())
    return {name: replace(d, rows=rows if paired else None) for name, d in datasets.items()}


def line_up(markers: list[list[np.ndarray]]) -> bool:
    """Values that were sorted marker by marker have lost their subjects, and only seem to agree."""
    sizes = {tuple(map(len, samples)) for samples in markers}
    return len(sizes) == 1 and sum(all(map(_is_sorted, samples)) for samples in markers) < 2


def _is_sorted(values: np.ndarray) -> bool:
    return bool((values[:-1] <= values[1:]).all() or (values[:-1] >= values[1:]).all())


class Shortlist(dict[str, Ordering]):
    """Some markers' results, which remember all the markers that they were picked from."""

    def __init__(self, comparison: Comparison, names: Iterable[str]) -> None:
        super().__init__({name: comparison[name].result for name in names})
        self.comparison = comparison


def rank_markers(results: Mapping[str, Ordering]) -> list[Marker]:
    """Results that are already judged, by lower and then upper probability, best first."""
    if isinstance(results, Shortlist):
        return [marker for marker in results.comparison if marker.name in results]
    return contest.ranked([Marker(name, result, []) for name, result in results.items()])
