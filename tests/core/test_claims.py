"""Seeded simulations: how often noise is called a difference, and how often intervals cover."""

from math import sqrt

import numpy as np
import pytest

from npi_core import ordering, rank_orderings, summary
from npi_core.evidence.trend import Selection, trend_test
from npi_core.evidence.vus import estimate
from npi_core.inputs.samples import Censored
from npi_core.maths.events import Event
from npi_core.results.remarks import reverse_hint
from npi_tools.pages import simulation

CLAIM = "is rejected"
CHAIN = Event.chain("ABC")


def about_one_in_twenty(alarms):
    """At most 5%, give or take three standard errors."""
    return np.mean(alarms) <= 0.05 + 3 * sqrt(0.05 * 0.95 / len(alarms))


@pytest.mark.parametrize("scores", [False, True])
def test_alike_groups_are_seldom_said_to_differ(scores):
    rng, alarms = np.random.default_rng(1), []
    for n in np.repeat([5, 20, 100, 1000], 75):
        groups = list(rng.integers(5, size=(3, n)) if scores else rng.normal(size=(3, n)))
        one, best = ordering(groups), min(rank_orderings(groups), key=lambda r: r.p_alike)
        said = CLAIM in str(one) or bool(reverse_hint(one))
        alarms.append([said, CLAIM in summary.verdict(best)])
    for column in np.transpose(alarms):
        assert column.any() and about_one_in_twenty(column)
        assert all(map(about_one_in_twenty, column.reshape(4, -1)))


def test_the_page_sees_each_claim_and_the_misreading(monkeypatch):
    rng = np.random.default_rng(1)
    assert (simulation.false_alarms(rng, [1000], 15)["misread"] > 0.2).all(axis=None)
    rising = np.arange(3)[:, None]
    monkeypatch.setattr(simulation, "_measured", lambda groups, *_: list(groups + rising))
    assert simulation.false_alarms(rng, [30], 3)["claimed"].all(axis=None)


def lifetimes(rng, n, follow_up):
    times, ends = rng.exponential(size=n), rng.exponential(follow_up, n)
    return Censored(np.minimum(times, ends), 1 * (ends < times))


AWKWARD = {
    "a tiny group": lambda r: [[r.random(n) for n in (2, 1, 300)]],
    "nearly constant": lambda r: [[r.random(n) < 0.01 for n in (300, 30, 10)]],
    "censored": lambda r: [[lifetimes(r, 20, 2) for _ in range(3)]],
    "unequal follow-up": lambda r: [[lifetimes(r, *case) for case in ((4, 9), (6, 2), (12, 1))]],
    "confounded": lambda r: [[r.normal(s, 1, 3 + 4 * j * s) for j in range(3)] for s in (0, 2)],
}


@pytest.mark.parametrize("name", AWKWARD)
def test_the_level_holds_on_awkward_data(name):
    rng, alarms = np.random.default_rng(1), []
    for _ in range(150):
        strata = [dict(zip("ABC", groups, strict=True)) for groups in AWKWARD[name](rng)]
        alarms.append(trend_test(strata, CHAIN).p <= 0.05)
    assert about_one_in_twenty(alarms)


def test_a_real_trend_is_found_in_strata_and_despite_censoring():
    rng = np.random.default_rng(1)
    strata = [{k: rng.normal(9 * s + j, 1, 5) for j, k in enumerate("ABC")} for s in range(3)]
    lives = {k: lifetimes(rng, 30, 2) for k in "ABC"}
    lives = {k: Censored(x.values * 3**j, x.signs) for j, (k, x) in enumerate(lives.items())}
    for data in strata, [lives]:
        assert trend_test(data, CHAIN).p < 0.01 and Selection(data).test(CHAIN).p < 0.01


@pytest.mark.parametrize(
    ("sizes", "means", "scores", "event"),
    [
        ([20, 20], [0, 0], False, None),
        ([20, 20, 20], [0, 2, 4], False, None),
        ([20, 20, 20], [0, 1, 2], True, None),
        ([20, 200], [0, 2.5], True, None),
        ([20] * 5, [0] * 5, True, None),
        ([20] * 4, [0, 1, 2, 1], False, "X1 < X2 < X3 > X4"),
    ],
)
def test_the_confidence_interval_covers(sizes, means, scores, event):
    rng = np.random.default_rng(1)
    assert 0.92 <= simulation.coverage(rng, sizes, means, 600, scores, event) <= 0.98


def test_the_interval_for_strata_covers():
    rng, truth = np.random.default_rng(1), simulation.true_probability(3, 1)
    covered = []
    for _ in range(400):
        strata = [{k: rng.normal(j, 1, n) for j, k in enumerate("ABC")} for n in (4, 6, 10)]
        low, high = estimate(strata, CHAIN).confidence
        covered.append(low <= truth <= high)
    assert 0.92 <= np.mean(covered) <= 0.98
