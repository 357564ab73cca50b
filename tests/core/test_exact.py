"""The engine against exhaustive search, and the properties that any answer must have."""

import random
from itertools import combinations, permutations
from math import factorial, prod

import numpy as np
import pytest
import reference

from npi_core import ordering, rank_orderings
from npi_core.maths import exact, thinning


def draw(seed, q, most, values=1000):
    r = random.Random(seed)
    return [[r.randrange(values) for _ in range(r.randint(1, most))] for _ in range(q)]


def partial_order(seed, q):
    r = random.Random(seed)
    while True:
        pairs = [pair for pair in combinations(range(q), 2) if r.random() < 0.45]
        if len({j for pair in pairs for j in pair}) == q:
            return pairs


def judge(groups, pairs, **options):
    return ordering(dict(enumerate(groups)), event=pairs, **options)


def counts(result):
    return result.lower_count, result.upper_count


def normal(q, n, shift, seed):
    r = random.Random(seed)
    return [[round(r.gauss(j * shift, 1), 6) for _ in range(n)] for j in range(q)]


@pytest.mark.parametrize("seed", range(24))
def test_definition_with_no_short_cuts_over_every_tie_break(seed):
    q = 3 if seed > 7 else 2
    groups = draw(seed, q, 2 if q == 2 else 1, values=4)
    groups[seed % q].append(seed % 4)
    pairs = partial_order(seed, q) if seed % 3 == 0 else reference.chain(q)
    extremes = [reference.extremes(ranks, pairs) for ranks in reference.tie_breaks(groups)]
    lowers, uppers = zip(*extremes, strict=True)
    assert counts(judge(groups, pairs)) == (min(lowers), max(uppers))


@pytest.mark.parametrize("ties", ["all", "strict"])
@pytest.mark.parametrize("seed", range(90))
def test_exhaustive_search(seed, ties):
    q, r = 3 + seed % 3, random.Random(seed)
    while True:  # a trend keeps the lower count away from zero
        groups = [[r.randrange(5) + j for _ in range(r.randint(1, 3))] for j in range(q)]
        sizes = prod(len(sample) + 1 for sample in groups)
        ranks = (reference.ranked(groups, later_first) for later_first in (True, False))
        if max(map(reference.placements, ranks)) * sizes < 150_000:
            break
    pairs = partial_order(seed, q) if seed % 2 else reference.chain(q)
    lower = reference.search(reference.ranked(groups, True), pairs, upper=False)
    upper = reference.search(reference.ranked(groups, ties == "strict"), pairs, upper=True)
    result = judge(groups, pairs, ties=ties)
    assert result.exact and counts(result) == (lower, upper)
    assert result.empirical_count == reference.count(groups, pairs)


@pytest.mark.parametrize("seed", range(30))
def test_algorithm_b_is_the_best_use_of_the_chosen_gaps(seed):
    groups = normal(4, 3, 0.7, seed)
    result, ranks = ordering(groups), reference.ranked(groups, True)
    expected = []
    for side in ("lower", "upper"):
        choices = reference.gap_choices(ranks)
        for j in (1, 2):
            chosen = result.profile(result.order[j], side).chosen
            choices[j] = [[g for g in gaps if chosen[g]] for gaps in choices[j]]
        expected.append(reference.search(ranks, reference.chain(4), side == "upper", choices))
    assert counts(result.algorithm_b) == tuple(expected)


@pytest.mark.parametrize("seed", range(40))
def test_bounds_are_the_papers_sums(seed):
    groups = draw(seed, 2 + seed % 4, 4, values=8)
    direct = reference.direct_bounds(reference.ranked(groups, True))
    assert ordering(groups, "strict").bounds.counts == direct


@pytest.mark.parametrize("ties", ["all", "strict"])
@pytest.mark.parametrize("seed", range(40))
def test_properties_of_a_chain(seed, ties):
    groups = [np.round(sample, 1) for sample in normal(2 + seed % 5, 1 + seed % 9, 0.6, seed)]
    result = ordering(groups, ties)
    bounds, a, b = result.bounds, result.algorithm_a, result.algorithm_b
    nested = [bounds.lower_lower, result.lower_count, b.lower_count, a.lower_count]
    nested += [bounds.lower_upper, bounds.upper_lower]
    nested += [a.upper_count, b.upper_count, result.upper_count, bounds.upper_upper]
    assert nested == sorted(nested)
    assert result.lower <= result.empirical <= result.upper
    assert ordering([np.exp(sample) for sample in groups], ties) == result
    mirrored = ordering([-sample for sample in reversed(groups)], ties)
    assert counts(mirrored) == counts(result) and mirrored.bounds == bounds


@pytest.mark.parametrize("work_limit", [0, 3000, 10**8])
@pytest.mark.parametrize("seed", range(30))
def test_each_placement_is_legal_and_recounts_to_its_result(seed, work_limit):
    q = 2 + seed % 4
    groups = [np.round(sample, 1).tolist() for sample in normal(q, 4, 0.6, seed)]
    pairs = partial_order(seed, q) if seed % 2 else reference.chain(q)
    result = judge(groups, pairs, work_limit=work_limit)
    for side, count in zip(("lower", "upper"), counts(result.inner), strict=True):
        placement = result.placement(side)
        assert reference.count(placement.positions.values(), pairs) == placement.count == count
        for sample, (left, right) in zip(
            groups, (s.T for s in placement.subintervals.values()), strict=True
        ):
            assert (left >= [-np.inf, *sorted(sample)]).all()
            assert (right <= [*sorted(sample), np.inf]).all()


@pytest.mark.parametrize("seed", range(40))
def test_past_the_work_limit_the_truth_is_bracketed(seed):
    q = 4 + seed % 3
    groups = normal(q, 8, 0.5, seed)
    pairs = partial_order(seed, q) if seed % 2 else reference.chain(q)
    truth = judge(groups, pairs)
    for work_limit in (0, truth.work // 3, truth.work * 9 // 10):
        result = judge(groups, pairs, work_limit=work_limit)
        assert result.lower_count <= truth.lower_count <= result.inner.lower_count
        assert result.inner.upper_count <= truth.upper_count <= result.upper_count
        assert result.exact == (counts(result) == counts(result.inner))
        assert result == judge(groups, pairs, work_limit=work_limit)


@pytest.mark.parametrize("seed", range(10))
def test_the_full_pass_corrects_a_poor_first_pass(seed, monkeypatch):
    groups = normal(7, 12, 0.2, seed)
    expected = ordering(groups)
    monkeypatch.setattr(exact, "FIRST_PASS_WIDTH", 1)
    assert ordering(groups) == expected


@pytest.mark.parametrize(
    "case",  # the last two pass 64 bits, where it works in doubles
    [(4, 500, 0, 1), (5, 300, 0.5, 2), (6, 200, 0.2, 3), (9, 400, 0.9, 4), (12, 400, 0.9, 5)],
)
def test_thinning_saves_work_and_changes_no_count(case, monkeypatch):
    thinned = ordering(normal(*case))
    algorithm_b = thinned.algorithm_b
    monkeypatch.setattr(thinning, "FEW_CHOICES", 10**9)
    whole = ordering(normal(*case))
    assert thinned == whole and algorithm_b == whole.algorithm_b
    assert thinned.exact and thinned.work < whole.work


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ((4, 10_000, 0.5, 1), (1642618037319699, 1644702942225444)),
        ((6, 200, 0, 1), (59221791430, 76244457383)),
        ((10, 10, 0.5, 1), (1061916, 140469768)),
        ((8, 20, 0, 9), (13114, 2431587)),
        ((8, 20, 0, 13), (34519, 2863043)),
    ],
)
def test_large_cases_against_an_independent_sweep(case, expected):
    result = ordering(normal(*case))
    assert result.exact and counts(result) == expected


def test_thirty_groups_give_outer_values_and_say_so():
    result = ordering(normal(30, 10, 0, 1))
    assert not result.exact
    assert result.algorithm_a.upper_count <= result.inner.upper_count < result.upper_count
    assert result.upper_count <= result.bounds.upper_upper
    assert "not exact values" in repr(result) and "not exact values" in result._repr_markdown_()


def test_thirty_groups_against_a_control_are_exact():
    groups = normal(30, 10, 0.1, 1)
    result = judge(groups, [(0, j) for j in range(1, 30)])
    above = [[sum(y > x for y in sample) for sample in groups[1:]] for x in groups[0]]
    assert result.exact and result.lower_count == sum(map(prod, above))
    assert result.upper_count == 11**29 + sum(prod(k + 1 for k in ks) for ks in above)
    assert result.chance * 30 == 1


def test_an_event_too_wide_to_count_still_has_outer_values():
    groups = normal(30, 20, 4, 1)
    pairs = [(j, j + 15) for j in range(15)]
    result, parts = judge(groups, pairs), [judge(groups, [pair]) for pair in pairs]
    assert not result.exact and result.inner is None and "not exact values" in repr(result)
    assert 0 <= result.lower_count <= prod(part.lower_count for part in parts)
    assert result.upper_count >= prod(part.upper_count for part in parts)


@pytest.mark.parametrize("sizes", [(1, 1), (3, 5), (1, 1, 1), (4, 1, 3), (2, 3, 4, 5), (7000,) * 5])
def test_perfectly_ordered_data_attain_the_reference_values(sizes):
    result = ordering([np.arange(n) + 10**4 * j for j, n in enumerate(sizes)])
    assert result.bounds == result.perfect_bounds
    assert counts(result) == counts(result.best_possible) == counts(result.algorithm_b)
    assert {type(count) for count in (*counts(result), *result.bounds.counts)} == {int}


@pytest.mark.parametrize("seed", range(15))
def test_reference_values_for_any_event(seed):
    pairs = partial_order(seed, 5)
    result = judge([np.arange(2 + j) + 10 * j for j in range(5)], pairs)
    assert counts(result) == counts(result.best_possible)
    fitting = sum(all(p[a] < p[b] for a, b in pairs) for p in permutations(range(5)))
    assert result.chance * factorial(5) == fitting


def test_ranking_holds_every_ordering_best_first():
    groups = dict(zip("abcd", normal(4, 6, -0.8, 3), strict=True))
    ranking = rank_orderings(groups)
    assert {tuple(r.order) for r in ranking} == set(permutations("abcd"))
    assert [counts(r) for r in ranking] == sorted(map(counts, ranking), reverse=True)
    assert all(r == ordering(groups, order=r.order) for r in ranking)
    assert ranking[0].placement("upper").count == ranking[0].upper_count
