"""Choose the test and the estimate that suit a design."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from npi_core.evidence import trend, vus
from npi_core.evidence.binomial import clopper_pearson
from npi_core.evidence.multiplicity import holm
from npi_core.evidence.trend import TrendTest
from npi_core.evidence.vus import Estimate
from npi_core.evidence.within_subjects import SubjectSelection, subject_trend_test
from npi_core.inputs.design import Design
from npi_core.maths.events import Event
from npi_core.results.subject_counts import SubjectCounts

Pair = tuple[str, str]  # the smaller group and the larger

_REGRESSION = "there is no method for it after a regression, although there is for strata"
_SEVERAL = "it concerns single observations, and not order statistics or quantiles"


def test(design: Design, event: Event) -> TrendTest:
    """The one-sided test of identical distributions against the event."""
    if design.at:
        return TrendTest(None, why_not=_REGRESSION)
    if design.subjects is not None:
        table = design.subjects.select(event.labels)
        return subject_trend_test(table.values, table.signs if design.limits else None, event)
    return trend.trend_test(design.layers, event)


class Selection:
    """The tests of a ranking, which are adjusted for having chosen among all the orderings."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self.strata = {name: Selection(part) for name, part in design.strata.items()}

    def test(self, event: Event) -> TrendTest:
        if self._design.at:
            return TrendTest(None, why_not=_REGRESSION)
        return self._tests.test(event)

    @cached_property
    def _tests(self) -> trend.Selection | SubjectSelection:
        table = self._design.subjects
        if table is None:
            return trend.Selection(self._design.layers)
        signs = table.signs if self._design.limits else None
        return SubjectSelection(table.values, signs, table.labels)


def pair_tests(design: Design, pairs: Sequence[Pair], selected: bool) -> dict[Pair, TrendTest]:
    """A one-sided test for each pair, adjusted by Holm's method for the number of pairs."""
    if design.several:
        return dict.fromkeys(pairs, TrendTest(None, why_not=_SEVERAL))
    if selected:
        return dict.fromkeys(pairs, TrendTest(None, why_not="the data chose these pairs"))
    unadjusted = [test(design, Event.chain(pair)) for pair in pairs]
    tests = _adjusted(unadjusted)
    if design.limits and design.subjects is None:
        # A pair with no censored value has one rank test, which then serves in both families.
        second = _adjusted([one.peto or one for one in unadjusted])
        tests = [replace(one, peto=peto) for one, peto in zip(tests, second, strict=True)]
    return dict(zip(pairs, tests, strict=True))


def _adjusted(tests: list[TrendTest]) -> list[TrendTest]:
    p_values = holm([one.p for one in tests])
    return [replace(one, p=p) for one, p in zip(tests, p_values, strict=True)]


def estimate(design: Design, event: Event, subjects: SubjectCounts | None) -> Estimate:
    """The estimate of the event's probability in the populations, and its confidence interval."""
    if design.at:
        return Estimate(None, None, _REGRESSION)
    if design.several:
        return Estimate(None, None, _SEVERAL)
    if subjects is None:
        return vus.estimate(design.layers, event)
    if subjects.undecided:
        return Estimate(None, None, "some subjects are undecided")
    confidence = clopper_pearson(subjects.sure, subjects.n)
    return Estimate(subjects.sure / subjects.n, confidence, method="clopper-pearson")
