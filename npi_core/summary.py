"""Results in words and tables, shared by Python, the command line and the pages."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING

from npi_core.tables import Facts, Table
from npi_core.text import integer, listing, p_value, plural, probability, ratio

if TYPE_CHECKING:
    from npi_core.classical import TestResult
    from npi_core.results import Interval, Ordering

OUTER = "Outer values (not exact)"


def extra_digits(result: Interval) -> int:
    """How many digits beyond the usual it takes to tell the lower from the upper."""
    width = result.upper_count - result.lower_count
    small = result.upper_count * 1000 < result.denominator
    scale = result.upper_count * 50 if small else result.denominator
    return next((k for k in range(6) if width * 10 ** (4 + k) >= scale), 6) if width else 0


def ends(result: Interval) -> tuple[str, str]:
    """The two probabilities. Outer values are rounded outwards and marked."""
    outer, extra = not getattr(result, "exact", True), extra_digits(result)
    lower = probability(result.lower_count, result.denominator, -outer, extra)
    upper = probability(result.upper_count, result.denominator, +outer, extra)
    return "≥" * outer + lower, "≤" * outer + upper


def span(result: Interval) -> str:
    lower, upper = ends(result)
    return f"{lower.replace('≥', 'at least ')} to {upper.replace('≤', 'at most ')}"


def chance(result: Ordering) -> str:
    return "not computed" if result.chance is None else ratio(*result.chance.as_integer_ratio())


def empirical(result: Ordering) -> str:
    count = result.empirical_count
    return (
        "not computed" if count is None else ratio(count, prod(result.sizes), extra_digits(result))
    )


def result_table(result: Ordering, left_out: Iterable[tuple[str, str]] = ()) -> Facts:
    sizes = (f"{label} (n={n:,})" for label, n in zip(result.order, result.sizes, strict=True))
    rows = [("Groups", listing(sizes, most=30))]
    if result.ignored:
        rows.append(("Ignored", f"{listing(result.ignored)} (not in the event)"))
    rows += [*left_out, ("Ties", _ties(result))]
    if result.exact:
        lower, upper = (
            ratio(count, result.denominator, extra_digits(result)) for count in _counts(result)
        )
        rows += [("Lower probability", f"{lower}, exact"), ("Upper probability", f"{upper}, exact")]
    else:
        lower, upper = ends(result)
        rows += [
            ("NOT EXACT", "the work limit was reached; raise it to narrow the next two lines"),
            ("Lower probability", f"at least {lower[1:]} (guaranteed outer value)"),
            ("Upper probability", f"at most {upper[1:]} (guaranteed outer value)"),
            ("Best attained", f"{span(result.inner)} (inner values)" if result.inner else "none"),
        ]
    rows += [
        ("Empirical value", empirical(result)),
        ("If groups were alike", chance(result)),
        ("Best possible", f"{span(result.best_possible)} at these sizes"),
    ]
    return Facts(("Event", result.event), rows, words=2)


def _counts(result: Interval) -> tuple[int, int]:
    return result.lower_count, result.upper_count


def _ties(result: Ordering) -> str:
    if not result.tied_values:
        return "none between groups"
    rule = (
        "every way to break them is covered" if result.ties == "all" else "none counts as ordered"
    )
    return f'{plural(result.tied_values, "value")} shared by groups; {rule} (rule "{result.ties}")'


def verdict(result: Ordering) -> str:
    """One sentence on what the interval means. It holds for outer values too."""
    lower, upper = (Fraction(count, result.denominator) for count in _counts(result))
    opening = f"The next observations fall in this order with probability {span(result)}"
    if result.chance is None:
        return f"{opening}."
    alike = f"the {probability(*result.chance.as_integer_ratio())} expected of alike groups"
    if result.tied_values and result.ties == "strict":
        alike += " without ties"  # this rule marks down even alike groups for their ties
    if lower > result.chance:
        odds = "more likely than not" if lower > 0.5 else "less likely than not" * (upper < 0.5)
        link = "and" if lower > 0.5 else "yet still"
        return f"{opening}: above {alike}{f', {link} {odds}' if odds else ''}."
    if upper < result.chance:
        return f"{opening}: below {alike}."
    odds = "less likely than not, and " if upper < 0.5 else ""
    return f"{opening}: {odds}a range that includes {alike}."


def methods(
    result: Ordering, algorithms: bool = True, bounds: bool = True
) -> list[tuple[str, int, int]]:
    """The intervals from narrowest to widest, as (name, lower count, upper count)."""
    found: dict[str, Interval | None] = {}
    if algorithms:
        found = {"Algorithm A": result.algorithm_a, "Algorithm B": result.algorithm_b}
    found["Exact" if result.exact else OUTER] = result
    rows = [(name, *_counts(interval)) for name, interval in found.items() if interval]
    if not (bounds and result.bounds):
        return rows
    least, lower, upper, greatest = result.bounds.counts
    return [("Inner bounds", lower, upper), *rows, ("Outer bounds", least, greatest)]


def methods_table(result: Ordering, algorithms: bool = True, bounds: bool = True) -> Table:
    total, extra = result.denominator, extra_digits(result)
    rows = []
    for name, lower, upper in methods(result, algorithms, bounds):
        out = int(name.startswith("Outer") and not result.exact)
        values = probability(lower, total, -out, extra), probability(upper, total, out, extra)
        rows.append([name, *values, f"{integer(lower)}, {integer(upper)}"])
    if algorithms and result.is_chain and result.algorithm_b is None:
        rows.append(["Algorithm B", "–", "–", "past the work limit"])
    return Table(["Method", "Lower", "Upper", f"Counts over {integer(total)}"], rows)


def results_table(heading: str, results: Iterable[tuple[str, Ordering]]) -> Table:
    """One row per named result."""
    rows = []
    for name, result in results:
        count = result.empirical_count
        share = (
            "–"
            if count is None
            else probability(count, prod(result.sizes), 0, extra_digits(result))
        )
        rows.append([name, *ends(result), share])
    return Table([heading, "Lower", "Upper", "Empirical"], rows)


def outer_note(results: Iterable[Ordering]) -> str:
    """The legend for the marks of ``ends``, or nothing if every result is exact."""
    if all(result.exact for result in results):
        return ""
    return "Values marked ≥ and ≤ are not exact: they are outer values, left by the work limit."


def tests_table(tests: Mapping[str, TestResult]) -> Table:
    permuted = tests["jt"].permutation_p is not None
    rows = []
    for test in tests.values():
        exact = isinstance(test.statistic, int)
        statistic = integer(int(test.statistic)) if exact else f"{test.statistic:.2f}"
        rows.append([test.name, statistic, p_value(test.p), p_value(test.permutation_p)])
    header = ["Test", "Statistic", "Large-sample p", "Permutation p"]
    return Table(header[: 3 + permuted], [row[: 3 + permuted] for row in rows])


def tests_note(draws: int, seed: int) -> str:
    sides = "All tests but Kruskal-Wallis are one-sided, for a trend in the stated order."
    if not draws:
        return f"{sides} No permutations were drawn; --permutations asks for them."
    return f"{sides} Permutation p-values are estimates from {draws:,} draws with seed {seed}."
