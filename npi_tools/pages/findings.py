"""Conclusions and tables that are computed, so that a notebook stays true on any data."""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from npi_core import summary
from npi_core.orderings import Ordering
from npi_core.results.predictions import SIDES, Profile
from npi_core.results.probabilities import Interval
from npi_core.tables import Table
from npi_core.text import integer, listing, probability, ratio, stretch
from npi_tools.pages.diagnosis import best_marker
from npi_tools.prose import say

__all__ = ["approximations", "best_marker", "perfection", "sums", "sums_table", "verdict"]

MOST_ROWS = 18


def verdict(result: Ordering) -> None:
    """The two answers, kept apart."""
    answers = summary.prediction(result), summary.evidence(result)
    say("> **{}.** {}\n>\n> {}", result.event, *answers)


def sums_table(result: Ordering) -> Table | None:
    """For each middle group's intervals: a best stretch on each side, and K^j there."""

    def rows(group: str) -> Iterator[list[str]]:
        low, high = (result.profile(group, side) for side in SIDES)
        for first, last, *best in zip(low.first, low.last, _best(low), _best(high), strict=True):
            yield [f"{group}: {stretch(*low.edges[[first, last + 1]])}", *best[0], *best[1]]

    shown = list(islice((row for group in result.order[1:-1] for row in rows(group)), MOST_ROWS))
    if more := sum(n + 1 for n in result.sizes[1:-1]) - len(shown):
        shown.append([f"and {more:,} more", "", "", "", ""])
    header = ["Interval", "Least in", "Least Kʲ", "Greatest in", "Greatest Kʲ"]
    return Table(header, shown) if shown else None


def _best(profile: Profile) -> Iterator[list[str]]:
    """For each interval, its first best stretch, and K^j with its factors where that begins."""
    for i, stretches in enumerate(profile.subintervals):
        g = np.flatnonzero(profile.chosen & (profile.interval == i))[0]
        left, right, k = (integer(part[g]) for part in (profile.left, profile.right, profile.k))
        yield [stretch(*stretches[0]), f"{left} × {right} = {k}"]


def sums(result: Ordering) -> None:
    """Add up each middle group's best K^j."""
    for group, found in (result.group_sums or {}).items():
        lines = []
        for side, count in zip(SIDES, (found.lower_count, found.upper_count), strict=True):
            short = result.sizes[result.order.index(group)] <= 8
            terms = (
                " + ".join(map(integer, result.profile(group, side).best)) + " = " if short else ""
            )
            lines.append(f"{terms}{integer(count)}, or {probability(count, found.denominator)}")
        say("- **{}.** The least values add up to {}. The greatest add up to {}.", group, *lines)
    total = integer(result.denominator)
    if len(result.order) == 2:
        say("Two groups have no middle group, so every mass goes to an end of its interval.")
    elif len(result.order) == 3:
        say("Each probability is a count over {}. With one middle group, both are exact.", total)
    else:
        say("Each probability is a count over {}. Algorithm A takes the most extreme.", total)


def approximations(result: Ordering | Mapping[str, Ordering], opening: str = "") -> None:
    """How much of the exact interval Algorithms A and B find, for one result or for several."""
    if isinstance(result, Mapping):
        if len(result) > 1:
            _approximations_across(result)
            return
        [result] = result.values()
    a, b = result.algorithm_a, result.algorithm_b
    if a is None:
        text = "Algorithms A and B cover only a chain of single, fully observed measurements."
    elif len(result.order) <= 3:
        text = f"With {len(result.order)} groups, both algorithms are exact."
    elif not result.exact:
        text = (
            "The work limit was reached, so the exact interval is known only within outer values."
        )
    else:
        share = _share(a, result)
        if b is None:
            outcome = "is past the work limit"
        elif _share(b, result) == 1:
            outcome = "finds all of it"
        else:
            outcome = f"falls short too, with {summary.span(b)}"
        text = (
            f"The exact interval is {summary.span(result)}. Algorithm A finds {share:.0%} of its "
            f"width. Algorithm B {outcome}."
        )
    say("{}{}", opening, text)


def _approximations_across(results: Mapping[str, Ordering]) -> None:
    hard = {name: r for name, r in results.items() if len(r.order) > 3 and r.exact}
    shares = {name: _share(r.algorithm_a, r) for name, r in hard.items()}
    if not shares:
        return
    worst, best = (pick(shares, key=shares.__getitem__) for pick in (min, max))
    short = [name for name, r in hard.items() if _share(r.algorithm_b, r) < 1]
    say(
        "Beyond three groups, Algorithm A finds between {:.0%} of the exact width ({}) and {:.0%} "
        "({}). Algorithm B finds all of it{}.",
        *(shares[worst], worst, shares[best], best, f", except in {listing(short)}" * bool(short)),
    )


def _share(found: Interval | None, exact: Interval) -> float:
    """Of the exact interval's width."""
    width = found.upper_count - found.lower_count if found else 0
    return width / (exact.upper_count - exact.lower_count)


def perfection(result: Ordering) -> None:
    """Set the result against the best that data of these sizes could give."""
    best = result.best_possible
    if best is None or best.denominator is None:
        return
    if not best.lower_count:
        say("A middle group has one observation, so no data could lift the lower value above 0.")
        return
    say(
        "Perfectly ordered data of these sizes would give a lower probability of {}. "
        "These data reach {}{:.1%} of that.",
        ratio(best.lower_count, best.denominator),
        "" if result.exact else "at least ",
        result.lower_count / best.lower_count,
    )
