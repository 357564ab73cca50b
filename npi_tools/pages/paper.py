"""Set our numbers beside the ones that the paper prints, which ``data/printed.csv`` holds."""

import csv
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import prod
from typing import Any, NamedTuple

from npi_core import classical_tests, ordering, rank_orderings
from npi_core.results.predictions import Interval
from npi_core.tables import Markup, Table
from npi_core.text import probability, stretch
from npi_tools import datasets
from npi_tools.pages.origins import ORIGINS, Origin, origin_of
from npi_tools.prose import say

BOUNDS = [f"{end} bound of the {side}" for side in ("lower", "upper") for end in ("Lower", "Upper")]


class Share(NamedTuple):
    count: int  # type: ignore[assignment]
    total: int


@dataclass(frozen=True)
class Check:
    """One row of printed values."""

    dataset: str
    quantity: str
    printed: list[str]
    ours: list[str]
    agree: list[bool]

    @property
    def origin(self) -> Origin:
        return origin_of(self.dataset, self.quantity)


def checks(*names: str) -> list[Check]:
    """The comparisons for the named data sets, or for all of them."""
    with (datasets.HOME / "data" / "printed.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["dataset"] in names or not names]
    found = []
    for row in rows:
        order = tuple(row["order"].split())
        printed = row["printed"].split("; ")
        values = _computed(row["dataset"], order)[row["quantity"]]
        values = values if type(values) is list else [values]
        ours, agree = zip(*map(_compare, printed, values), strict=True)
        quantity = row["quantity"] + (f" for {' < '.join(order)}" if order else "")
        printed = [text.replace("-inf", "−∞").replace("inf", "∞") for text in printed]
        found.append(Check(row["dataset"], quantity, printed, list(ours), list(agree)))
    return found


@cache
def _computed(name: str, order: tuple[str, ...]) -> dict[str, Any]:
    groups = datasets.load(name)
    result = ordering(groups, "strict", order=order or None)
    assert result.bounds and result.perfect_bounds and result.group_sums

    def shares(*counts: int) -> list[Share]:
        return [Share(count, result.denominator) for count in counts]

    def pair(interval: Interval | None, name: str) -> dict[str, Share]:
        assert interval
        lower, upper = shares(interval.lower_count, interval.upper_count)
        return {name.format("lower", "Lower"): lower, name.format("upper", "Upper"): upper}

    tests = classical_tests(groups, permutations=0)
    values: dict[str, Any] = {
        "Observations": sum(result.sizes),
        "Empirical value": Share(result.empirical_count or 0, prod(result.sizes)),
        "Four bounds": shares(*result.bounds.counts),
        "Four bounds under perfect ordering": shares(*result.perfect_bounds.counts),
        "Algorithm A": list(pair(result.algorithm_a, "{}").values()),
        "p-values of KW, JT, modified JT, TM": [
            tests[k].paper_p for k in ("kw", "jt", "mjt", "tm")
        ],
        **dict(zip(BOUNDS, shares(*result.bounds.counts), strict=True)),
        **pair(result.algorithm_a, "Algorithm A, {}"),
        **pair(result.algorithm_b, "Algorithm B, {}"),
        **pair(result, "Exact {}"),
    }
    for label, sums in result.group_sums.items():
        low, high = result.profile(label, "lower"), result.profile(label, "upper")
        values |= pair(sums, f"{{1}} from {label} alone") | {
            f"Least K of {label}": low.best.tolist(),
            f"Greatest K of {label}": high.best.tolist(),
            f"Minimising sub-intervals of {label}": low.subintervals,
            f"Maximising sub-intervals of {label}": high.subintervals,
        }
    if name == "four-groups" and not order:
        ranking = sorted(rank_orderings(groups, "strict"), key=lambda r: r.empirical_count or 0)
        values["Order with the least empirical value"] = ranking[0].event
        values["Order with the greatest empirical value"] = ranking[-1].event
    return values


def _compare(printed: str, ours: Any) -> tuple[str, bool]:
    """Our value in the printed one's form, and whether they agree to its precision."""
    if isinstance(ours, list):  # the paper names one stretch, where several may be equally good
        left, right = map(float, printed.strip("()").split(","))
        shown = " or ".join(stretch(*ends) for ends in ours)
        return shown, any(a <= left and right <= b for a, b in ours)
    if isinstance(ours, int | str):
        return str(ours), str(ours) == printed
    if printed.startswith("<"):
        below = ours < float(printed[1:])
        return printed if below else f"{ours:.3f}", below
    fraction, _, decimal = printed.rpartition(" = ")
    places = len(decimal.partition(".")[2])
    value = Fraction(*ours) if isinstance(ours, Share) else Fraction(ours)
    # A printed 0 or 1 is a claim of exactly that.
    close = abs(value - Fraction(decimal)) <= (Fraction(1, 2 * 10**places) if places else 0)
    shown = probability(*ours) if isinstance(ours, Share) else f"{ours:.{places}f}"
    if not fraction:
        return shown, close
    counts = f"{ours.count}/{ours.total}"
    return f"{counts} = {shown}", close and counts == fraction


def tally(found: list[Check]) -> tuple[int, int]:
    """How many printed values we reproduce, and how many there are."""
    return sum(sum(check.agree) for check in found), sum(len(check.agree) for check in found)


def _tallies(found: list[Check]) -> dict[Origin, tuple[int, int]]:
    parts = {origin: [check for check in found if check.origin == origin] for origin in ORIGINS}
    return {origin: tally(part) for origin, part in parts.items() if part}


def by_origin() -> Table:
    """The whole tally, split by where the data came from. Each value is in one row."""
    rows = [
        [origin.name, origin.worth, f"{same} of {total}"]
        for origin, (same, total) in _tallies(checks()).items()
    ]
    return Table(["Origin of the data", "What agreement is worth", "Reproduced"], rows, words=2)


def compare(titles: dict[str, str]) -> None:
    """Show the section that sets these data sets' printed values beside ours."""
    found = checks(*titles)
    rows = [
        [
            f"{titles[check.dataset]}: " * (len(titles) > 1) + check.quantity,
            ", ".join(check.printed),
            ", ".join(check.ours),
            "yes" if all(check.agree) else Markup("**no**"),
        ]
        for check in found
    ]
    parts = _tallies(found)
    origins = (
        f"{same} of {total} {origin.phrase}" if len(parts) > 1 else f"all of them {origin.phrase}"
        for origin, (same, total) in parts.items()
    )
    say(
        """
        ## Beside the paper

        We reproduce **{} of the {} values** that the paper prints here, to its printed precision:
        {}.

        <details class="checks"><summary>Each printed value beside ours</summary>

        This comparison always uses the tie rule "strict", which fits the paper's tables.

        {}

        </details>
        """,
        *tally(found),
        "; ".join(origins),
        Table(["Quantity", "Printed", "Ours", "Same"], rows, words=4),
    )
