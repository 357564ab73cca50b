"""A notebook's data: the paper's, unless its parameters name a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from npi_core import analysis, datasets, summary
from npi_core.analysis import Request, as_list
from npi_core.api import ordering
from npi_core.errors import InputError
from npi_core.markers import rank_markers
from npi_core.pages import paper
from npi_core.pages.exercise_sets import exercises
from npi_core.pages.parameters import check_parameters, flag, whole
from npi_core.pages.prose import note, say
from npi_core.reading import Dataset
from npi_core.results import Ordering
from npi_core.samples import labelled
from npi_core.tables import Facts
from npi_core.text import listing

Groups = dict[str, np.ndarray]
MOST_GROUPS = 30  # on a page
MOST_MARKERS = 8
_FILE_ONLY = ["group", "value", "wide", "sheet", "decimal", "encoding"]


@dataclass
class Study:
    """One or more named data sets, and the options to judge them by."""

    sets: dict[str, Groups]
    request: Request
    axis: str = "Value"
    papers: dict[str, str] = field(default_factory=dict)  # their names in `datasets`
    read: dict[str, Dataset] = field(default_factory=dict)  # or what the reader found

    @property
    def is_paper(self) -> bool:
        """Whether these are the paper's data, in the paper's order."""
        return bool(self.papers) and self.request.order is None and self.request.event is None

    @property
    def private(self) -> list[str]:
        """Other people's data sets, whose single values must not be shown."""
        return [title for title, name in self.papers.items() if datasets.is_third_party(name)]

    @property
    def groups(self) -> Groups:
        return next(iter(self.sets.values()))

    @cached_property
    def results(self) -> dict[str, Ordering]:
        if self.read:
            return {name: self.request.judge(self.read[name]) for name in self.sets}
        options: dict[str, Any] = {
            "event": self.request.event,
            "work_limit": self.request.work_limit,
        }
        return {n: ordering(g, self.request.ties, **options) for n, g in self.sets.items()}

    @property
    def result(self) -> Ordering:
        return next(iter(self.results.values()))

    def facts(self) -> Facts:
        if self.read:
            return analysis.facts(self.read[next(iter(self.sets))], self.result)
        return summary.result_table(self.result)

    def introduce(self, markdown: str) -> None:
        """Describe the paper's data with this text, or else the user's file."""
        if not self.read:
            say(markdown)
            note("" if self.is_paper else f"The event judged here is {self.result.event}.")
            return
        first = next(iter(self.read.values()))
        columns, order = listing(f"“{name}”" for name in self.sets), analysis.order_from(first)
        note(
            f"The data come from {first.source.name}: {columns}, grouped by "
            f"“{first.group_column}”. Order of the groups: {order}.",
            terminal=f"The event is {self.result.event} (order: {order}).",
        )
        remarks = list(first.source.notes)
        if first.ignored:
            remarks.append(f"Ignored: {listing(first.ignored)}.")
        if unseen := [name for name in self.read if name not in self.sets]:
            remarks.append(
                f"This page shows up to {MOST_MARKERS} markers, the best of those with values in "
                f"every group. It leaves out {listing(unseen)}; npi compare ranks them all."
            )
        for name in self.sets:
            if left_out := analysis.left_out(self.read[name]):
                remarks.append(f"Left out{f' of {name}' * (len(self.sets) > 1)}: {left_out}.")
        note(" ".join(remarks))
        for name, result in self.results.items():
            if hint := analysis.reverse_hint(self.read[name], result):
                note(f"{name}: " * (len(self.sets) > 1) + hint)

    def remark(self, markdown: str, *values: Any) -> None:
        """Say something that holds only for the paper's data and tie rule."""
        if self.is_paper and self.request.ties == "strict":
            say(markdown, *values)

    def beside_the_paper(self) -> None:
        if self.is_paper:
            paper.compare({name: title for title, name in self.papers.items()})

    def exercises(self, name: str) -> None:
        if self.is_paper:
            exercises(name)


def load_study(
    papers: str | Mapping[str, str],
    namespace: Mapping[str, Any],
    axis: str = "Value",
    markers: bool = False,
) -> Study:
    """Follow the parameters in a notebook's ``globals()``.

    ``papers`` names the data to use when there is no file: one of `datasets.load`'s names, or a
    mapping of titles to them. With ``markers``, a file may have several value columns.
    """
    check_parameters(namespace)
    request = _request(namespace, markers)
    if request.data:
        study = _from_file(request, markers)
    else:
        study = _from_paper(request, {papers: papers} if isinstance(papers, str) else papers, axis)
    if len(study.groups) > MOST_GROUPS:
        raise InputError(
            f"A page can show up to {MOST_GROUPS} groups, and these data have {len(study.groups)}. "
            "Choose some with --order, or use the command npi order."
        )
    return study


def _request(namespace: Mapping[str, Any], markers: bool) -> Request:
    given = {
        f.name: namespace[f.name] for f in fields(Request) if namespace.get(f.name) is not None
    }
    if isinstance(given.get("value"), list | tuple) and not markers:
        if len(given["value"]) != 1:
            raise InputError("This notebook takes one value column. Use biomarkers for several.")
        [given["value"]] = given["value"]
    settings: dict[str, Any] = {"data": "", "ties": "all" if "data" in given else "strict"}
    for name, setting in given.items():
        if name == "wide":
            settings[name] = flag(name, setting)
        elif name == "work_limit":
            settings[name] = whole(name, setting)
        elif name in ("order", "value") and isinstance(setting, list | tuple):
            settings[name] = as_list(setting)
        else:
            settings[name] = str(setting)
    if given.get("data") in ("", "-"):
        raise InputError("data must name a file. Leave it out to use the paper's data.")
    return Request(**settings)


def _from_paper(request: Request, papers: Mapping[str, str], axis: str) -> Study:
    if stray := [name for name in _FILE_ONLY if getattr(request, name)]:
        raise InputError(f"{listing(stray)} cannot apply without a file. Name one as data.")
    sets = {title: datasets.load(name) for title, name in papers.items()}
    if order := as_list(request.order):
        for title, groups in sets.items():
            _, labels = labelled(groups, order=order)
            sets[title] = {label: groups[label] for label in labels}
    return Study(sets, request, axis, papers=dict(papers))


def _from_file(request: Request, markers: bool) -> Study:
    if not markers:
        dataset = request.read()
        name = dataset.value_column
        return Study({name: dataset.groups}, request, name, read={name: dataset})
    read = request.read_markers()
    usable = list(analysis.usable_markers(read))
    if len(usable) > MOST_MARKERS:
        quick = replace(request, work_limit=request.work_limit // len(usable))
        ranked = rank_markers({name: quick.judge(read[name]) for name in usable})
        usable = [marker.name for marker in ranked[:MOST_MARKERS]]
    return Study({name: read[name].groups for name in usable}, request, read=read)
