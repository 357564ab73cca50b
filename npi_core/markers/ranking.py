"""Judge several markers on the same groups, and allow for how many were tried.

Every marker, in every direction tried, gets an equal share of the level. One that is noise can
only lose it on its own trend test, since a marker with no trend is never said to beat another. A
real one spreads it over its rivals. So all the claims together keep to the level.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import combinations
from typing import Any

from npi_core.errors import InputError, Message, Use
from npi_core.evidence.trend import trend_test
from npi_core.inputs import masses as kinds
from npi_core.inputs.events import chain_text, read_event
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Dataset
from npi_core.markers.delong import Pairs
from npi_core.maths.events import Event
from npi_core.orderings import judge
from npi_core.progress import progress
from npi_core.results.ordering import Ordering
from npi_core.text import listing

_HINT_SHARE = 0.05  # of the level, which a hint about the other direction adds to it


@dataclass(frozen=True)
class Marker:
    """One marker's place among the others.

    Attributes
    ----------
    result : Ordering
        For a falling marker, that of the reversed event.
    beats : list of str
        The markers whose upper probability is below this one's lower. That is no test.
    direction, direction_from : str
        "rising" or "falling"; and "default", "given", or "data" if the data picked it.
    p_alike : float or None
        The trend test's p-value, times the number of markers and directions tried.
    surely_beats : list of str, or None
        The markers whose `shared_empirical` is lower by more than chance can explain.
    """

    name: str
    result: Ordering
    beats: list[str]
    direction: str = "rising"
    direction_from: str = "default"
    p_alike: float | None = None
    surely_beats: list[str] | None = None

    @property
    def shared_empirical(self) -> float | None:
        return self.result.shared_empirical

    @property
    def confidence(self) -> tuple[float, float] | None:
        """For this marker alone, with no allowance for the others."""
        return self.result.confidence

    @property
    def has_trend(self) -> bool:
        return self.p_alike is not None and self.p_alike <= self.result.significance_level

    @property
    def why_not_compared(self) -> str:
        absent = self.result.absent
        return absent.get("shared_empirical") or absent.get("p_alike", "")

    def to_dict(self) -> dict[str, Any]:
        """Plain values, under the keys of the command's JSON."""
        row, dataset = {"marker": self.name, **self.result.to_record()}, self.result.design.dataset
        if self.why_not_compared:
            row["absent"]["surely_beats"] = self.why_not_compared
        return row | {
            **{key: getattr(dataset, key) for key in ("order_from", "missing", "unlabelled")},
            "n": sum(self.result.sizes),
            "beats_count": len(self.beats),
            "beats": self.beats,
            "direction": self.direction,
            "direction_from": self.direction_from,
            "p_alike": self.p_alike,
            "p_alone": self.result.p_alike,
            "surely_beats_count": None if self.surely_beats is None else len(self.surely_beats),
            "surely_beats": self.surely_beats,
        }


def usable_markers(markers: Mapping[str, Dataset]) -> dict[str, Dataset]:
    """Those with values in every group."""
    usable = {name: d for name, d in markers.items() if all(map(len, d.groups.values()))}
    if not usable:
        remedy = "Choose groups with ", Use("order"), "."
        raise InputError("No marker has values in every group.", *remedy)
    return usable


def contest(datasets: Mapping[str, Dataset], options: Options) -> list[Marker]:
    """Judge each usable marker in its direction, and rank them."""
    kinds.check(options)  # whose errors are about no marker in particular
    falling = {_known(str(name), datasets) for name in options.falling or ()}
    usable, entries = usable_markers(datasets), []
    with progress("Judging markers", len(usable)) as report:
        for name, dataset in usable.items():
            with about(name):
                entries.append(_entry(name, dataset, options, name in falling))
            report(1)
    return ranked(entries)


@contextmanager
def about(name: str) -> Iterator[None]:
    """Make an error say which marker it is about."""
    try:
        yield
    except InputError as error:
        cause = Message(f'Marker "{name}": ', error.cause)
        raise InputError(cause, error.remedy, tries=error.tries) from None


def _known(name: str, markers: Collection[str]) -> str:
    same = [name] if name in markers else [k for k in markers if k.casefold() == name.casefold()]
    if len(same) != 1:
        close = "".join(f' Did you mean "{k}"?' for k in get_close_matches(name, markers, 1))
        cause = Message(Use("falling"), f' names "{name}", which is not among the markers.{close}')
        raise InputError(cause, f"They are {listing(markers)}.")
    return same[0]


def _entry(name: str, dataset: Dataset, options: Options, falls: bool) -> Marker:
    if falls:
        return Marker(name, judge(*_reversed(dataset, options)), [], "falling", "given")
    rising = judge(dataset, options)
    if not options.auto_direction:
        return Marker(name, rising, [])
    if rising.p_alike is None or rising.p_alike > 0.5:
        falling = judge(*_reversed(dataset, options))
        if _strength(falling) > _strength(rising):
            return Marker(name, falling, [], "falling", "data")
    return Marker(name, rising, [], "rising", "data")


def _strength(result: Ordering) -> tuple[Any, ...]:
    return -(result.p_alike or 1), result.sort_key


def _reversed(dataset: Dataset, options: Options) -> tuple[Dataset, Options]:
    if options.event is None:
        return replace(dataset, groups=dict(reversed(dataset.groups.items()))), options
    pairs, _, weak = read_event(options.event)
    event = _flipped(Event.from_pairs(pairs))
    chains = [event.labels] if event.is_chain else [pair[::-1] for pair in pairs]
    return dataset, replace(options, event=", ".join(chain_text(c, weak) for c in chains))


def _flipped(event: Event) -> Event:
    places = combinations(enumerate(event.labels), 2)
    return Event.from_pairs((b, a) for (i, a), (j, b) in places if event.below[j] >> i & 1)


def tries(markers: list[Marker]) -> int:
    """How many markers were tried, with each whose direction the data picked counted twice."""
    return sum(1 + (marker.direction_from == "data") for marker in markers)


def ranked(entries: list[Marker]) -> list[Marker]:
    """By lower and then upper probability, best first, with what each beats."""
    if not entries:
        return []
    # Missing values give markers different denominators, so compare fractions and not counts.
    ends, tried = {m.name: m.result.fractions for m in entries}, tries(entries)
    by_upper = sorted(ends, key=lambda name: ends[name][1])
    uppers, markers = [ends[name][1] for name in by_upper], []
    for m in sorted(entries, key=lambda m: m.result.sort_key, reverse=True):
        beats, p = by_upper[: bisect_left(uppers, ends[m.name][0])][::-1], m.result.p_alike
        markers.append(replace(m, beats=beats, p_alike=p and min(1.0, p * tried)))
    rivals = {m.name: m.result for m in markers if not m.why_not_compared}
    sure: dict[str, list[str]] = {name: [] for name in rivals}
    winners = [m.name for m in markers if m.has_trend and m.name in rivals]
    if winners and len(rivals) > 1:
        pairs = Pairs(rivals, pair_level(markers))
        sure |= {name: pairs.beaten_by(name) for name in winners}
    return [replace(m, surely_beats=sure.get(m.name)) for m in markers]


def pair_level(markers: list[Marker]) -> float:
    tried = tries(markers)
    return markers[0].result.significance_level / (tried * (tried - 1))


def backwards(markers: list[Marker]) -> list[Marker]:
    """Those that run against their direction, by far more than chance can explain."""
    found, tried = [], tries(markers)
    for marker in markers:
        result = marker.result
        level = _HINT_SHARE * result.significance_level / tried
        # The two directions' p-values add up to at least 1, so few need the second test.
        if marker.direction_from != "data" and (result.p_alike or 0) > 0.99 - level:
            p = trend_test(result.design.layers, _flipped(result.partial_order)).p
            found += [marker] * (p is not None and p <= level)
    return found
