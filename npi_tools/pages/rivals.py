"""How the stated event stands among others of its kind."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, permutations
from math import factorial

import numpy as np

from npi_core import summary
from npi_core.inputs.events import chain_text
from npi_core.inputs.samples import values_of
from npi_core.maths.events import Event
from npi_core.orderings import best_first
from npi_core.results.ordering import Ordering, answer
from npi_core.tables import Table
from npi_core.text import listing
from npi_tools import plots
from npi_tools.pages.study import MOST_GROUPS, Study
from npi_tools.plots.canvas import Picture
from npi_tools.prose import say

EFFORT = 2_000_000  # observations to pass over, summed across events
Named = list[tuple[str, Event]]


@dataclass(frozen=True)
class Rivals:
    stated: Ordering
    ranking: list[tuple[str, Ordering]]  # by name, best first, with the stated event among them
    scope: str

    def shown(self, most: int) -> list[tuple[str, Ordering]]:
        """The best few, and the stated event wherever it stands."""
        return [
            (name + " (stated)" * (result is self.stated), result)
            for place, (name, result) in enumerate(self.ranking)
            if place < most or result is self.stated
        ]

    def plot(self, most: int = 24) -> Picture:
        return plots.intervals(self.shown(most), "Rival events, by their lower probability")

    def table(self, most: int = 24) -> Table:
        return summary.results_table("Event", self.shown(most))

    def conclude(self) -> None:
        if short := _stand_ins(self.stated.order):
            say("Here {}.", listing((f"{g} is {label}" for label, g in short.items()), MOST_GROUPS))
        results = [result for _, result in self.ranking]
        ahead = sum(result.fractions > self.stated.fractions for result in results)
        place = f"The stated event comes after {ahead} of them, led by {self.ranking[0][0]}"
        say(
            "This compares {}. {} ({}). Some event must come first even if the groups are alike, "
            "so a place in this list is no evidence.",
            self.scope,
            place if ahead else "None comes before the stated event",
            summary.span(results[0]),
        )
        say("{}", summary.outer_note(results))


@lru_cache(1)  # a page plots them in one cell, and describes them in another
def rivals(study: Study) -> Rivals:
    """An umbrella's other peaks, or else the orderings: all if that is quick, or likely ones."""
    stated = study.result.never_falls if study.result.cannot_rise else study.result
    events, scope = _turning_points(stated) or _orderings(stated)
    case = stated.design.limited(stated.design.work_limit // 4 // len(events))
    named, own = [], "Stated event"
    for name, event in events:
        if _relations(event) == _relations(stated.partial_order):
            own = name  # which has had the whole work limit
        else:
            named.append((name, answer(case, event, None, None).without_placements()))
    names = {id(result): name for name, result in [(own, stated), *named]}
    ranking = best_first([stated, *(result for _, result in named)])
    return Rivals(stated, [(names[id(result)], result) for result in ranking], scope)


def _turning_points(stated: Ordering) -> tuple[Named, str] | None:
    """Every place for the peak of an umbrella, or for the trough of its mirror image."""
    steps, short = list(pairwise(stated.order)), _stand_ins(stated.order)
    for word, peak in (("peak", True), ("trough", False)):
        events = []
        for k, label in enumerate(stated.order):
            pairs = [(a, b) if (i < k) == peak else (b, a) for i, (a, b) in enumerate(steps)]
            name = f"{word.title()} at {short.get(label, label)}"
            events.append((name, Event.from_pairs(pairs, stated.partial_order.weak)))
        if any(_relations(event) == _relations(stated.partial_order) for _, event in events[1:-1]):
            return events, f"all {len(events)} places for the {word}"
    return None


def _orderings(stated: Ordering) -> tuple[Named, str]:
    order, size, total = stated.order, sum(stated.sizes), factorial(len(stated.order))
    if len(order) <= 5 and total * size <= EFFORT:
        chosen, scope = list(permutations(order)), f"all {total:,} orderings"
    else:
        medians = {k: np.median(values_of(stated.design.samples[k])) for k in order}
        closest = np.argsort(np.diff(list(medians.values())), kind="stable")
        swaps = ([*order[:j], order[j + 1], order[j], *order[j + 2 :]] for j in closest)
        likely = [order, sorted(order, key=medians.__getitem__), order[::-1], *swaps]
        chosen = list(dict.fromkeys(map(tuple, likely)))[: min(9, max(3, EFFORT // size))]
        scope = (
            f"{len(chosen)} of the {total:,} orderings, chosen from the order of the medians, the "
            "reverse and swaps of neighbours"
        )
    short, weak = _stand_ins(order), stated.partial_order.weak
    names = (chain_text([short.get(k, k) for k in o], weak) for o in chosen)
    events = [
        (name.replace(" ", "") if short else name, Event.chain(o, weak=weak))
        for name, o in zip(names, chosen, strict=True)
    ]
    return events, scope


def _relations(event: Event) -> set[tuple[str, str]]:
    numbered = list(enumerate(event.labels))
    return {(a, b) for j, a in numbered for k, b in numbered if event.below[k] >> j & 1}


def _stand_ins(order: list[str]) -> dict[str, str]:
    """For labels that would make every ordering too long to read."""
    return (
        {label: f"G{j}" for j, label in enumerate(order, 1)} if len(chain_text(order)) > 50 else {}
    )
