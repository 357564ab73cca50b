"""The classical tests for trend, set beside NPI, for one data set or several."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from npi_core import Ordering, summary
from npi_core.evidence.classical import TestResult, affordable_permutations, classical_tests
from npi_core.inputs.design import LEVEL
from npi_core.results.conclusions import NULL_HYPOTHESIS
from npi_core.results.remarks import no_classical_tests
from npi_core.results.wording import decimal
from npi_core.tables import Markup, Table
from npi_core.text import listing, p_value, probability
from npi_tools.pages import findings
from npi_tools.pages.study import Study
from npi_tools.prose import say

PAPERS_LEVEL = 0.01
_PAPERS_TESTS = ("kw", "jt", "mjt", "tm")
_PERFECT_BOUNDS = [
    Markup(r"$\underline{P}^{L*}$"),
    Markup(r"$\underline{P}^{U*}$"),
    Markup(r"$\overline{P}^{L*}$"),
    Markup(r"$\overline{P}^{U*}$"),
]


@dataclass(frozen=True)
class Trend:
    """Each data set's result and classical tests. The tests are empty where they do not apply."""

    results: Mapping[str, Ordering]
    tests: Mapping[str, Mapping[str, TestResult]]
    draws: int
    seed: int
    level: float

    def _table(self, column: Callable[[str], dict[str, str]]) -> Table:
        """A table with a column for each data set."""
        columns = [column(name) for name in self.results]
        rows = [
            [heading, *(cells.get(heading, "–") for cells in columns)] for heading in columns[0]
        ]
        return Table(["", *self.results], rows)

    def _corrected(self, name: str, key: str) -> float | None:
        """The large-sample p-value, corrected for ties."""
        return self.tests[name]["jt_ties" if key == "jt" else key].p

    def _preferred(self, name: str, key: str) -> tuple[float | None, bool]:
        """The p-value that we would report, and whether it is only an upper bound."""
        if key == "jt":  # the one that comes with every answer, so that a page never shows two
            test = self.results[name].trend
            return test.p, test.is_upper_bound
        classical = self.tests[name][key]
        if classical.permutation_p is None:
            return classical.p, False
        return classical.permutation_p, classical.permutation_is_upper_bound

    def large_sample(self) -> Table:
        """Large-sample p-values corrected for ties, with the paper's in brackets if they differ."""

        def column(name: str) -> dict[str, str]:
            cells = {}
            for key in _PAPERS_TESTS:
                test = self.tests[name][key]
                ours = p_value(self._corrected(name, key))
                papers = p_value(test.paper_p)
                cells[test.name] = ours if ours == papers else f"{ours} ({papers})"
            return cells

        return self._table(column)

    def permuted(self) -> Table:
        """The p-values that we would report, with those of the paper's method in brackets."""

        def column(name: str) -> dict[str, str]:
            cells = {}
            for key in _PAPERS_TESTS:
                test = self.tests[name][key]
                cells[test.name] = f"{p_value(*self._preferred(name, key))} ({_as_printed(test)})"
            return cells

        return self._table(column)

    def beside_npi(self) -> Table:
        def column(name: str) -> dict[str, str]:
            result = self.results[name]
            cells = {}
            for key in _PAPERS_TESTS:
                cells[f"{self.tests[name][key].name} p"] = p_value(self._corrected(name, key))
            cells["Lower probability"], cells["Upper probability"] = summary.ends(result)
            if result.shared_empirical is not None:
                cells["AUC, VUS or HUM"] = decimal(result.shared_empirical)
            if result.chance is not None:
                cells["Under the null hypothesis"] = decimal(result.chance)
            return cells

        return self._table(column)

    def methods(self) -> Table:
        """The bounds, approximations and exact values, from the smallest to the largest."""

        def column(name: str) -> dict[str, str]:
            rows = summary.methods_table(self.results[name]).rows
            lower = {f"{row[0]}, lower": str(row[1]) for row in reversed(rows)}
            upper = {f"{row[0]}, upper": str(row[2]) for row in rows}
            return lower | upper

        return self._table(column)

    def perfect(self) -> Table:
        """The four bounds for perfectly ordered data of the same sizes."""

        def column(name: str) -> dict[str, str]:
            bounds = self.results[name].perfect_bounds
            assert bounds
            values = (probability(count, bounds.denominator) for count in bounds.counts)
            return dict(zip(_PERFECT_BOUNDS, values, strict=True))

        return self._table(column)

    def conclude(self, level: float | None = None) -> None:
        """The prediction and the test's decision, for all the data sets at once."""
        if len(self.results) == 1 and level is None:
            [result] = self.results.values()
            findings.verdict(result)
            return
        level = level or self.level
        pairs = [
            f"{' and '.join(summary.ends(result))} for {name}"
            for name, result in self.results.items()
        ]
        tested = {name: r.trend for name, r in self.results.items() if r.trend.p is not None}
        rejected = [name for name, test in tested.items() if test.is_significant(level)]
        retained = [name for name in tested if name not in rejected]
        decisions = []
        if rejected:
            decisions.append(f"is rejected in {listing(rejected)}")
        if retained:
            decisions.append(f"is not rejected in {listing(retained)}")
        say(
            """
            > **Prediction.** The lower and upper probabilities that the next observations follow
            > the stated order are {}.
            >
            > **Test for trend.** At the {:g}% level, the {} {} ({}).
            """,
            "; ".join(pairs),
            100 * level,
            NULL_HYPOTHESIS,
            ", and ".join(decisions) or "cannot be tested",
            listing(dict.fromkeys(result.trend.name for result in self.results.values())),
        )

    def disagreements(self, level: float | None = None) -> None:
        """How `permuted` was computed, and where it changes the decision of a test."""
        if not all(self.tests.values()):
            say("{}", no_classical_tests(next(iter(self.results.values()))))
            return
        say("{}", self._computation())
        level = level or self.level
        if level * (self.draws + 1) < 1:  # no permutation p-value could reach the level
            return
        changes: dict[str, list[str]] = {}
        for name, tests in self.tests.items():
            for key in _PAPERS_TESTS:
                test = tests[key]
                p, _ = self._preferred(name, key)
                if p is None or test.paper_p is None or (p <= level) == (test.paper_p <= level):
                    continue
                verb = "becomes" if p <= level else "is no longer"
                changes.setdefault(f"The {test.name} test {verb} significant", []).append(name)
        if not changes:
            say("At the {:g}% level, the two p-values lead to the same decisions.", 100 * level)
            return
        sentences = [f"{change} for {listing(names)}." for change, names in changes.items()]
        say(
            "At the {:g}% level, some decisions change when we use these p-values. {}",
            100 * level,
            " ".join(sentences),
        )

    def _computation(self) -> str:
        by_method: dict[str, list[str]] = {}
        for name, result in self.results.items():
            by_method.setdefault(result.trend.computation or "unavailable", []).append(name)
        if len(by_method) == 1:
            methods = next(iter(by_method))
        else:
            methods = "; ".join(f"{how} for {listing(names)}" for how, names in by_method.items())
        if self.draws:
            others = (
                f"are estimated from {self.draws:,} random permutations with seed {self.seed}, and "
                "are written with ≤ if no permutation gave so large a statistic"
            )
        else:
            others = (
                "are large-sample values corrected for ties, because no permutations were drawn"
            )
        return (
            f"Our Jonckheere-Terpstra p-value is the one that the software reports ({methods}). "
            f"The other three {others}."
        )


def _as_printed(test: TestResult) -> str:
    """The large-sample p-value, to the paper's three decimals."""
    if test.paper_p is None:
        return "–"
    return "<0.001" if test.paper_p < 0.0005 else f"{test.paper_p:.3f}"


def trend(study: Study, permutations: int | None = None, seed: int = 0) -> Trend:
    results = study.results
    if permutations is None:
        permutations = min(affordable_permutations(result.sizes) for result in results.values())
    tests: dict[str, Mapping[str, TestResult]] = {}
    for name, result in results.items():
        if no_classical_tests(result):
            tests[name] = {}
        else:
            groups = result.design.dataset.groups  # for clusters, their means
            tests[name] = classical_tests(
                groups, order=result.order, permutations=permutations, seed=seed
            )
    level = study.options.level or (PAPERS_LEVEL if study.papers else LEVEL)
    return Trend(results, tests, permutations, seed, level)
