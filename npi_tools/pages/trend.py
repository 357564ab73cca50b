"""The classical tests for a trend, set beside NPI."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from npi_core import summary
from npi_core.evidence.classical import TestResult, affordable_permutations, classical_tests
from npi_core.orderings import Ordering
from npi_core.results.answers import LEVEL
from npi_core.results.wording import decimal, p_equals
from npi_core.tables import Table
from npi_core.text import listing, p_value, probability
from npi_tools.pages.study import Study
from npi_tools.prose import say

PAPERS_LEVEL = 0.01
# Each test that allows for ties, and the one that the paper prints in its place.
_FOUR = {"kw": "kw", "jt_ties": "jt", "mjt": "mjt", "tm": "tm"}
_ANSWERS = """
    > **How will the next observations fall?** {}
    >
    > **Could chance explain the pattern?** {}
"""
_UNTESTED = "there is no test for these data"
_EVIDENCE = {
    True: "the JT test finds a trend in the stated direction in {}",
    False: "chance cannot be ruled out in {}. That does not show that the groups are alike",
}
_BOUNDS = ["Outer bound, lower", "Inner bound, lower", "Inner bound, upper", "Outer bound, upper"]


@dataclass(frozen=True)
class Trend:
    results: Mapping[str, Ordering]
    tests: Mapping[str, Mapping[str, TestResult]]
    draws: int
    seed: int
    level: float

    def _table(self, column: Callable[[str], dict[str, str]]) -> Table:
        """A column per data set."""
        columns = [column(name) for name in self.results]
        return Table(
            ["", *self.results], [[row, *(c.get(row, "–") for c in columns)] for row in columns[0]]
        )

    def _p_values(
        self, name: str, shown: Callable[[TestResult, TestResult], str]
    ) -> dict[str, str]:
        tests = self.tests[name]
        return {
            tests[paper].name: shown(tests[ours], tests[paper]) for ours, paper in _FOUR.items()
        }

    def large_sample(self) -> Table:
        def shown(ours: TestResult, paper: TestResult) -> str:
            p, printed = p_value(ours.p), p_value(paper.paper_p)
            return p if p == printed else f"{p} ({printed})"

        return self._table(lambda name: self._p_values(name, shown))

    def permuted(self) -> Table:
        return self._table(lambda name: self._p_values(name, lambda t, _: p_value(t.permutation_p)))

    def beside_npi(self) -> Table:
        def column(name: str) -> dict[str, str]:
            result = self.results[name]
            p_values = self._p_values(name, lambda test, _: p_value(test.p))
            shares = {"Empirical, ties shared": result.shared_empirical, "If alike": result.chance}
            return (
                {f"{test} p": p for test, p in p_values.items()}
                | dict(zip(("NPI lower", "NPI upper"), summary.ends(result), strict=True))
                | {k: decimal(x) for k, x in shares.items() if x is not None}
            )

        return self._table(column)

    def methods(self) -> Table:
        def column(name: str) -> dict[str, str]:
            table = summary.methods_table(self.results[name])
            lower, upper = (
                {f"{row[0]}, {side}": str(row[i]) for row in table.rows}
                for i, side in enumerate(("lower", "upper"), 1)
            )
            return dict(reversed(lower.items())) | upper

        return self._table(column)

    def perfect(self) -> Table:
        def column(name: str) -> dict[str, str]:
            bounds = self.results[name].perfect_bounds
            assert bounds
            values = (probability(count, bounds.denominator) for count in bounds.counts)
            return dict(zip(_BOUNDS, values, strict=True))

        return self._table(column)

    def conclude(self, level: float | None = None) -> None:
        """The two answers, kept apart, for all the data sets at once."""
        if len(self.results) == 1 and level is None:
            [result] = self.results.values()
            say(_ANSWERS, summary.prediction(result), summary.evidence(result))
            return
        level = level or self.level
        odds: dict[str, list[str]] = {}
        trends: dict[bool, list[str]] = {True: [], False: []}
        for name, result in self.results.items():
            odds.setdefault(_odds(result), []).append(f"{name} ({summary.span(result)})")
            if (p := result.p_alike) is not None:
                trends[p <= level].append(f"{name} ({p_equals(p)})")
        evidence = [
            _EVIDENCE[found].format(listing(names)) for found, names in trends.items() if names
        ]
        chances = (f"{kind} in {listing(names)}" for kind, names in odds.items())
        say(
            _ANSWERS,
            f"The stated order {'. It '.join(chances)}.",
            f"At the {100 * level:g}% level, {'. At this level, '.join(evidence) or _UNTESTED}.",
        )

    def disagreements(self, level: float | None = None) -> None:
        """Where the large-sample and permutation p-values fall on opposite sides of the level."""
        level = level or self.level
        say("{}", summary.tests_note(self.draws, self.seed))
        withheld = (t for tests in self.tests.values() for t in tests.values() if t.p is None)
        say("{}", " ".join(dict.fromkeys(test.remark for test in withheld)))
        if level * (self.draws + 1) < 1:  # no permutation p-value could reach the level
            return
        found = [
            test.name
            + f" on {name}" * (len(self.tests) > 1)
            + f" ({p_value(test.p)} against {p_value(test.permutation_p)})"
            for name, tests in self.tests.items()
            for test in map(tests.__getitem__, _FOUR)
            if test.p is not None and test.permutation_p
            if (test.p <= level) != (test.permutation_p <= level)
        ]
        outcome = "agree for every test"
        if found:
            outcome = f"disagree for {listing(found)}. Go by the permutations"
        say(
            "At the {:g}% level, the large-sample and permutation p-values {}.",
            100 * level,
            outcome,
        )


def _odds(result: Ordering) -> str:
    if len(result.order) == 2:  # where a half is what alike groups give, and luck picks the side
        return "has its lower and upper probability"
    if result.lower <= 0.5 <= result.upper:
        return "may be more or less likely than not"
    return f"is {'more' if result.lower > 0.5 else 'less'} likely than not"


def trend(study: Study, permutations: int | None = None, seed: int = 0) -> Trend:
    results = study.results
    if permutations is None:
        permutations = min(affordable_permutations(result.sizes) for result in results.values())
    tests = {
        name: classical_tests(
            groups, order=results[name].order, permutations=permutations, seed=seed
        )
        for name, groups in study.sets.items()
    }
    level = study.options.level or (PAPERS_LEVEL if study.papers else LEVEL)
    return Trend(results, tests, permutations, seed, level)
