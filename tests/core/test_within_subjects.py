"""The trend test for repeated measures, against enumeration and the stratified test."""

from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
from scipy import stats

from npi_core.evidence.trend import Selection, trend_test
from npi_core.evidence.within_subjects import SubjectSelection, WithinSubjects, subject_trend_test
from npi_core.maths.events import Event

CHAIN = Event.chain("ABC")
EVENTS = [CHAIN, Event.from_pairs(["AB", "AC"]), Event.from_pairs(["AB", "BC", "DC"])]


def subjects(seed, n, q, censoring=0.3, missing=0.2):
    rng = np.random.default_rng(seed)
    values = rng.integers(4, size=(n, q)) + (rng.random((n, q)) < np.arange(q) / n**0.5) * 1.0
    values[rng.random((n, q)) < missing] = np.nan
    signs = rng.choice([-1, 1], (n, q)) * (rng.random((n, q)) < censoring)
    return values, signs.astype(np.int8)


def span(value, sign):
    """The least and the greatest true value that a record allows."""
    return {0: (value, value), 1: (value + 0.01, np.inf), -1: (-np.inf, value - 0.01)}[sign]


def score(visits, event):
    """One subject's weighted count, from a mapping of group to span."""
    total = 0
    for low, high in permutations(visits, 2):
        if event.below[event.labels.index(high)] >> event.labels.index(low) & 1:
            total += int(visits[low][1] < visits[high][0]) - int(visits[high][1] < visits[low][0])
    return Fraction(total, len(visits) + 1)


def null_scores(values, signs, labels, events):
    """The totals for each event under every relabelling. The observed one comes first."""
    each = []
    for row in zip(values, signs, strict=True):
        seen = {k: span(x, s) for k, x, s in zip(labels, *row, strict=True) if not np.isnan(x)}
        moved = (dict(zip(seen, spans, strict=True)) for spans in permutations(seen.values()))
        each.append([[score(visits, event) for event in events] for visits in moved])
    return np.array([np.sum(choice, axis=0) for choice in product(*each)])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("event", EVENTS, ids=["chain", "control", "umbrella"])
def test_each_method_against_enumeration(event, seed, monkeypatch):
    values, signs = subjects(seed, 7 - len(event.labels), len(event.labels))
    totals = null_scores(values, signs, event.labels, [event])[:, 0]
    wanted = np.mean(totals >= totals[0])
    exact = subject_trend_test(values, signs, event)
    assert exact.method == "exact" and exact.p == pytest.approx(wanted)
    monkeypatch.setattr(WithinSubjects, "by_recursion", lambda _: None)
    permuted = subject_trend_test(values, signs, event)
    assert permuted.p == pytest.approx(wanted, abs=0.035)
    assert permuted == subject_trend_test(values[::-1], signs[::-1], event)
    monkeypatch.setattr(WithinSubjects, "is_near_normal", lambda _: True)
    normal = stats.norm.sf(float(totals[0]) / totals.astype(float).std())
    assert subject_trend_test(values, signs, event).p == pytest.approx(normal)


def test_a_ranking_against_enumeration():
    values, signs = subjects(5, 4, 3)
    chains = [Event.chain(order) for order in permutations("CAB")]
    totals = null_scores(values, signs, "CAB", chains)
    selection = SubjectSelection(values, signs, "CAB")
    for chain, observed in zip(chains, totals[0], strict=True):
        test = selection.test(chain)
        assert test.p == pytest.approx(np.mean(totals.max(axis=1) >= observed), abs=0.035)
        assert test.orderings == 6


def test_a_large_ranking_agrees_with_permutations(monkeypatch):
    values, signs = subjects(1, 900, 3, missing=0.3)
    chains = [Event.chain(order) for order in permutations("ABC")]
    normal = list(map(SubjectSelection(values, signs, "ABC").test, chains))
    monkeypatch.setattr(WithinSubjects, "is_near_normal", lambda _: False)
    permuted = list(map(SubjectSelection(values, signs, "ABC").test, chains))
    assert (normal[0].method, permuted[0].method) == ("normal", "permutation")
    assert 0.02 < min(test.p for test in normal) < 0.9
    assert [test.p for test in normal] == pytest.approx([test.p for test in permuted], abs=0.04)


@pytest.mark.parametrize("n", [4, 600])
def test_complete_subjects_give_the_stratified_test(n):
    values, _ = subjects(2, n, 3, missing=0)
    strata = [dict(zip("ABC", row[:, np.newaxis], strict=True)) for row in values]
    assert subject_trend_test(values, None, CHAIN).p == pytest.approx(trend_test(strata, CHAIN).p)
    ranked = SubjectSelection(values, None, "ABC").test(CHAIN)
    assert ranked.p == pytest.approx(Selection(strata).test(CHAIN).p, abs=0.03)


def test_two_groups_give_the_sign_test():
    values = np.array([[0, 1]] * 14 + [[1, 0]] * 5 + [[1, 1], [np.nan, 3], [np.nan, np.nan]])
    test = subject_trend_test(values, None, Event.chain("AB"))
    assert test.name == "sign test"
    assert test.p == pytest.approx(stats.binomtest(14, 19, alternative="greater").pvalue)


def test_subjects_with_nothing_to_compare_give_one():
    values = np.array([[1, 1, 1], [2, np.nan, np.nan]])
    assert subject_trend_test(values, None, CHAIN).p == 1
    assert subject_trend_test(np.array([[np.nan, 1, 2]]), None, EVENTS[1]).p == 1
