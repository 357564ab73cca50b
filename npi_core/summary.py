"""Results in words and tables, shared by Python, the command line and the pages."""

from collections.abc import Iterable, Mapping

from npi_core.evidence.classical import TestResult
from npi_core.results.ordering import Ordering
from npi_core.results.overview import groups_table, result_table, strata_table
from npi_core.results.predictions import Interval
from npi_core.results.wording import (
    chance,
    confidence,
    decimal,
    empirical,
    ends,
    evidence,
    extra_digits,
    prediction,
    span,
    verdict,
)
from npi_core.tables import Table
from npi_core.text import integer, p_value, probability

__all__ = [
    "chance",
    "confidence",
    "empirical",
    "ends",
    "evidence",
    "groups_table",
    "methods",
    "methods_table",
    "outer_note",
    "prediction",
    "result_table",
    "results_table",
    "span",
    "strata_table",
    "tests_note",
    "tests_table",
    "verdict",
]

OUTER = "Outer values (not exact)"


def methods(
    result: Ordering, algorithms: bool = True, bounds: bool = True
) -> list[tuple[str, int, int]]:
    """The intervals from narrowest to widest, as (name, lower count, upper count)."""
    found: dict[str, Interval | None] = {}
    if algorithms:
        found = {"Algorithm A": result.algorithm_a, "Algorithm B": result.algorithm_b}
    found["Exact" if result.exact else OUTER] = result
    rows = [
        (name, interval.lower_count, interval.upper_count)
        for name, interval in found.items()
        if interval
    ]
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
    rows = [
        [name, *ends(r), "–" if r.empirical is None else decimal(r.empirical, 0, extra_digits(r))]
        for name, r in results
    ]
    return Table([heading, "Lower", "Upper", "Empirical"], rows)


def ranking_table(results: Iterable[tuple[str, Ordering]]) -> Table:
    """The same for orderings, with what the data say about the populations."""
    rows, never = [], []
    for name, r in results:
        never = [span(r.never_falls)] if r.never_falls else []
        shared = "–" if r.shared_empirical is None else decimal(r.shared_empirical)
        rows.append([name, *ends(r), *never, shared, p_value(r.p_alike)])
    header = ["Ordering", "Lower", "Upper", *["Never falls"] * len(never), "Ties shared", "p"]
    return Table(header, rows)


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


def tests_note(draws: int, seed: int, tests: Mapping[str, TestResult] | None = None) -> str:
    parts = ["All tests but Kruskal-Wallis are one-sided, for a trend in the stated order."]
    parts += dict.fromkeys(test.remark for test in (tests or {}).values() if test.remark)
    if draws:
        parts.append(f"Permutation p-values are estimates from {draws:,} draws with seed {seed}.")
    else:
        parts.append("No permutations were drawn; the option permutations asks for them.")
    return " ".join(parts)
