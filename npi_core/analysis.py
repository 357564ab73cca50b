"""From a file and its options to a result, with an account of how the file was read."""

import csv
import io
import shlex
import unicodedata
from dataclasses import dataclass, fields, replace
from typing import Any

from npi_core import summary
from npi_core.api import ordering
from npi_core.errors import InputError
from npi_core.maths.budget import WORK_LIMIT
from npi_core.maths.events import Event
from npi_core.reading import Dataset, read_groups, read_markers
from npi_core.reading.labels import as_row, order_flag
from npi_core.results import Ordering
from npi_core.syntax import HINT, event_labels, read_event
from npi_core.tables import Facts
from npi_core.text import listing, plural

_ORDER_FROM = {
    "given": "as given",
    "factor levels": "the levels of the ordered factor",
    "numeric labels": "the numbers in the labels",
    "first appearance": "first appearance in the file",
    "column order": "the order of the columns",
}


@dataclass(frozen=True)
class Request:
    """The options that the commands and the notebooks share, under the same names."""

    data: str
    group: str | None = None
    value: Any = None  # a column, or a list of them for markers
    order: Any = None  # a list, or one CSV row
    event: str | None = None
    ties: str = "all"
    wide: bool = False
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    work_limit: int = WORK_LIMIT

    def read(self, ordered: bool = True) -> Dataset:
        return self._read(read_groups, value=self.value, wide=self.wide, ordered=ordered)

    def read_markers(self) -> dict[str, Dataset]:
        if self.wide:
            return {"value": self.read()}
        return self._read(read_markers, values=as_list(self.value) or ())

    def _read(self, reader: Any, **options: Any) -> Any:
        order = as_list(self.order)
        if self._event is not None:
            if order is not None:
                raise InputError("Both --order and --event were given. Give only one of them.")
            Event.from_pairs(read_event(self._event, None)[0])  # its faults come before the file's
            order = event_labels(self._event)
        shared = {name: getattr(self, name) for name in ("group", "sheet", "decimal", "encoding")}
        try:
            return reader(self.data, order=order, **shared, **options)
        except InputError as error:
            if self._event is None or not str(error).startswith("--order names"):
                raise
            raise InputError(str(error).replace("--order", "The event", 1) + HINT) from None

    @property
    def _event(self) -> str | None:
        # The reader composes accents in the file's labels, so they must be composed here too.
        return self.event and unicodedata.normalize("NFC", self.event)

    def judge(self, dataset: Dataset) -> Ordering:
        result = ordering(dataset.groups, self.ties, event=self._event, work_limit=self.work_limit)
        return replace(result, ignored=list(dataset.ignored))

    def flags(self) -> str:
        """The options that differ from their defaults, as they are typed."""
        words = []
        for field in fields(self)[1:]:
            setting, flag = getattr(self, field.name), "--" + field.name.replace("_", "-")
            if setting != field.default:
                text = as_row(setting) if isinstance(setting, list) else str(setting)
                words += [flag] if setting is True else [flag, text]
        return shlex.join(words)


def as_list(setting: Any) -> list[str] | None:
    """Names, from a list or from one CSV row."""
    if isinstance(setting, list | tuple):
        return [str(name) for name in setting]
    if setting is None:
        return None
    return next(csv.reader(io.StringIO(str(setting)), skipinitialspace=True), [])


def usable_markers(markers: dict[str, Dataset]) -> dict[str, Dataset]:
    """Those with values in every group."""
    usable = {name: d for name, d in markers.items() if all(map(len, d.groups.values()))}
    if not usable:
        raise InputError("No marker has values in every group. Choose groups with --order A,B,C.")
    return usable


def left_out(dataset: Dataset) -> str:
    """The rows that were left out and why, or an empty string."""
    missing = [f"{n:,} in {label}" for label, n in dataset.missing.items() if n]
    total = sum(dataset.missing.values())
    parts = [f"{plural(total, 'missing value')} ({listing(missing, 30)})"] if missing else []
    if dataset.unlabelled:
        parts.append(f"{plural(dataset.unlabelled, 'row')} with no group")
    return "; ".join(parts)


def order_from(dataset: Dataset) -> str:
    return _ORDER_FROM[dataset.order_from]


def facts(dataset: Dataset, result: Ordering) -> Facts:
    account = [("Order", order_from(dataset)), ("Left out", left_out(dataset) or "nothing")]
    return summary.result_table(result, account)


def reverse_hint(dataset: Dataset, result: Ordering) -> str:
    """A remark if a chain's reverse fits far better, and otherwise nothing."""
    if not result.is_chain or result.chance is None:
        return ""
    reverse = ordering(dataset.groups, result.ties, order=result.order[::-1], work_limit=0)
    forwards, backwards = result.empirical or 0, reverse.empirical or 0
    # With few observations the intervals always overlap, so the empirical values count too.
    clear = backwards > 3 * forwards or reverse.lower > 1.5 * result.upper
    if not clear or backwards < min(2 * float(result.chance), 0.6):
        return ""
    return (
        f"The reverse order fits far better: its empirical value is {summary.empirical(reverse)}. "
        f"To judge it, use {order_flag(reverse.order)}. "
        "An order chosen after seeing the data is exploratory."
    )
