"""Set our numbers beside the ones that the paper prints, which ``data/printed.csv`` holds."""

import csv
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import prod
from typing import Any

from npi_core import classical_tests, ordering, rank_orderings
from npi_core.tables import Markup, Table
from npi_core.text import listing, probability, stretch
from npi_tools import datasets
from npi_tools.pages.origins import ORIGINS, Origin, origin_of
from npi_tools.prose import say

BOUNDS = [
    "Lower bound of the lower",
    "Upper bound of the lower",
    "Lower bound of the upper",
    "Upper bound of the upper",
]


@dataclass(frozen=True)
class Share:
    """A fraction that is not reduced, as the paper prints it."""

    count: int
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
        rows = list(csv.DictReader(file))
    return [_check(row) for row in rows if not names or row["dataset"] in names]


def _check(row: dict[str, str]) -> Check:
    order = tuple(row["order"].split())
    printed = row["printed"].split("; ")
    values = _computed(row["dataset"], order)[row["quantity"]]
    if not isinstance(values, list):
        values = [values]
    compared = [_compare(text, value) for text, value in zip(printed, values, strict=True)]
    quantity = row["quantity"]
    if order:
        quantity += f" for {' < '.join(order)}"
    return Check(
        row["dataset"],
        quantity,
        printed=[text.replace("-inf", "−∞").replace("inf", "∞") for text in printed],
        ours=[shown for shown, _ in compared],
        agree=[agrees for _, agrees in compared],
    )


@cache
def _computed(name: str, order: tuple[str, ...]) -> dict[str, Any]:
    """Our value of every quantity that ``printed.csv`` may name for this data set and order."""
    groups = datasets.load(name)
    result = ordering(groups, "strict", order=order or None)
    assert result.bounds and result.perfect_bounds and result.group_sums
    assert result.algorithm_a and result.algorithm_b
    denominator = result.bounds.denominator

    def share(count: int | None) -> Share:
        assert count is not None
        return Share(count, denominator)

    tests = classical_tests(groups, permutations=0)
    bounds = [share(count) for count in result.bounds.counts]
    algorithm_a = [share(result.algorithm_a.lower_count), share(result.algorithm_a.upper_count)]
    values: dict[str, Any] = {
        "Observations": sum(result.sizes),
        "Empirical value": Share(result.empirical_count or 0, prod(result.sizes)),
        "Four bounds": bounds,
        "Four bounds under perfect ordering": [share(n) for n in result.perfect_bounds.counts],
        "Algorithm A": algorithm_a,
        "Algorithm A, lower": algorithm_a[0],
        "Algorithm A, upper": algorithm_a[1],
        "Algorithm B, lower": share(result.algorithm_b.lower_count),
        "Algorithm B, upper": share(result.algorithm_b.upper_count),
        "Exact lower": share(result.lower_count),
        "Exact upper": share(result.upper_count),
        "p-values of KW, JT, modified JT, TM": [
            tests[key].paper_p for key in ("kw", "jt", "mjt", "tm")
        ],
    }
    values.update(zip(BOUNDS, bounds, strict=True))
    for label, sums in result.group_sums.items():
        lower = result.profile(label, "lower")
        upper = result.profile(label, "upper")
        values[f"Lower from {label} alone"] = share(sums.lower_count)
        values[f"Upper from {label} alone"] = share(sums.upper_count)
        values[f"Least K of {label}"] = lower.best.tolist()
        values[f"Greatest K of {label}"] = upper.best.tolist()
        values[f"Minimising sub-intervals of {label}"] = lower.subintervals
        values[f"Maximising sub-intervals of {label}"] = upper.subintervals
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
        shown = printed if below else f"{ours:.3f}"
        return shown, below
    fraction, _, decimal = printed.rpartition(" = ")
    places = len(decimal.partition(".")[2])
    if isinstance(ours, Share):
        value = Fraction(ours.count, ours.total)
        shown = probability(ours.count, ours.total)
    else:
        value = Fraction(ours)
        shown = f"{ours:.{places}f}"
    # A printed 0 or 1 is a claim of exactly that.
    tolerance = Fraction(1, 2 * 10**places) if places else 0
    close = abs(value - Fraction(decimal)) <= tolerance
    if not fraction:
        return shown, close
    counts = f"{ours.count}/{ours.total}"
    return f"{counts} = {shown}", close and counts == fraction


def tally(comparisons: list[Check]) -> tuple[int, int]:
    """How many printed values we reproduce, and how many there are."""
    agreements = [agrees for check in comparisons for agrees in check.agree]
    return sum(agreements), len(agreements)


def _tallies(comparisons: list[Check]) -> dict[Origin, tuple[int, int]]:
    tallies = {}
    for origin in ORIGINS:
        if part := [check for check in comparisons if check.origin == origin]:
            tallies[origin] = tally(part)
    return tallies


def by_origin() -> Table:
    """The whole tally, split by where the data came from. Each value is in one row."""
    rows = [
        [origin.name, origin.worth, f"{same} of {total}"]
        for origin, (same, total) in _tallies(checks()).items()
    ]
    return Table(["Origin of the data", "What agreement shows", "Reproduced"], rows, words=2)


def compare(titles: dict[str, str]) -> None:
    """Show the section that sets these data sets' printed values beside ours."""
    comparisons = checks(*titles)
    rows = []
    for check in comparisons:
        quantity = check.quantity
        if len(titles) > 1:
            quantity = f"{titles[check.dataset]}: {quantity}"
        verdict = "yes" if all(check.agree) else Markup("**no**")
        rows.append([quantity, ", ".join(check.printed), ", ".join(check.ours), verdict])
    reproduced, total = tally(comparisons)
    say(
        """
        ## Agreement with the paper

        We reproduce **{} of the {} values** that this part of the paper prints, to their printed
        precision. {}

        <details class="checks"><summary>Each printed value beside ours</summary>

        In this comparison a tie always counts against the order (the rule "strict"), because that
        is the rule that fits the paper's tables.

        {}

        </details>
        """,
        reproduced,
        total,
        _origins_sentence(comparisons),
        Table(["Quantity", "Printed", "Ours", "Agree"], rows, words=4),
    )


def _origins_sentence(comparisons: list[Check]) -> str:
    tallies = _tallies(comparisons)
    if len(tallies) == 1:
        [origin] = tallies
        return f"All of them are computed {origin.phrase}."
    parts = [f"{total} {origin.phrase}" for origin, (_, total) in tallies.items()]
    return f"Of these values, we compute {listing(parts)}."
