"""Every value that the paper prints, and counts from an independent implementation."""

import pytest
import reference

from npi_core import ordering
from npi_tools.pages import paper

# denominator, bounds, A, B, exact, and the exact upper under ties="all"
COUNTS = {
    "three-groups": (468, (24, 98, 130, 248), (44, 225), (44, 225), (44, 225), 225),
    "four-groups": (1260, (12, 47, 120, 266), (25, 180), (13, 257), (13, 257), 257),
    "jt1": (14641, (608, 1274, 1877, 3274), (846, 2426), (729, 3051), (662, 3051), 3051),
    "jt2": (576, (322, 378, 488, 560), (322, 560), (322, 560), (322, 560), 560),
    "jt3": (1000, (0, 16, 30, 327), (0, 114), (0, 266), (0, 266), 266),
    "jt4": (3072, (0, 0, 10, 252), (0, 58), (0, 214), (0, 214), 244),
    "jt5": (3072, (0, 0, 10, 265), (0, 58), (0, 214), (0, 214), 244),
    "CA125": (716040, (381908, 391417, 402611, 412373), *[(382780, 411398)] * 3, 411474),
    "CA153": (716040, (237376, 245664, 254821, 263407), *[(238711, 262060)] * 3, 262229),
    "spray": (7776, (165, 594, 1024, 2674), (345, 1384), (165, 2318), (165, 2318), 2318),
}


def counts(interval):
    return interval.lower_count, interval.upper_count


@pytest.mark.parametrize("name", COUNTS)
def test_counts(name, load):
    result, favoured = ordering(load(name), "strict"), ordering(load(name))
    intervals = map(counts, (result.algorithm_a, result.algorithm_b, result))
    assert result.exact and favoured.lower_count == result.lower_count
    computed = (result.denominator, result.bounds.counts, *intervals, favoured.upper_count)
    assert computed == COUNTS[name]


@pytest.mark.parametrize("name", COUNTS)
def test_printed_values(name, load):
    load(name)
    checks = paper.checks(name)
    rows = (row for c in checks for row in zip(c.printed, c.ours, c.agree, strict=True))
    differences = [(printed, ours) for printed, ours, agree in rows if not agree]
    assert checks and differences == ([("0.0905", "0.0863")] if name == "jt5" else [])


@pytest.mark.parametrize(
    ("printed", "ours"),
    [
        ("0.0940", paper.Share(45, 468)),
        ("44/468 = 0.0940", paper.Share(11, 117)),
        ("0", paper.Share(1, 10**6)),
        ("<0.001", 0.0012),
        ("(8, 10)", [(8.0, 9.0)]),
    ],
)
def test_the_comparison_can_fail(printed, ours):
    assert not paper._compare(printed, ours)[1]


def test_jt5s_printed_bound_comes_from_breaking_one_tie(load):
    def largest(name):
        groups = load(name)
        groups["X5"] = groups["X5"] + 0.5 * (groups["X5"] == 26)
        return ordering(groups, "strict").bounds.upper_upper

    assert ordering(load("jt5")).bounds.upper_upper == 288
    assert largest("jt5") == 278 and largest("jt4") != 252


def test_the_papers_own_placements_for_algorithm_b(load):
    first, *_, last = (sample.tolist() for sample in load("four-groups").values())
    low = [first, [0.5, 5.5, 9.5, 10.5, 14.5, 20.5], [0.2, 3.2, 9.2, 14.2, 19.2, 20.2], last]
    high = [[1.2, 6.2, 8.2, 11.2, 12.2, 16.2], [1.5, 8.5, 12.5, 16.5, 17.5, 20.5]]
    attained = (
        reference.count(p, reference.chain(4)) for p in (low, [[-9, *first], *high, [*last, 99]])
    )
    assert tuple(attained) == counts(ordering(load("four-groups")).algorithm_b)


@pytest.mark.parametrize(
    ("name", "event", "expected"),
    [
        ("four-groups", "X1 < X2 < X3 > X4", (103, 515)),
        ("four-groups", "X1 < X2, X1 < X3, X1 < X4", (232, 686)),
        ("four-groups", "X1 < X2 < X4, X1 < X3 < X4", (44, 347)),
        ("four-groups", "X1 < X4 < X2 < X3", (18, 268)),
        ("jt4", "X1 < X2 < X3 < X4 > X5 > X6", (24, 1692)),
    ],
)
def test_other_events(name, event, expected, load):
    assert counts(ordering(load(name), event=event)) == expected


def test_the_tally_by_origin_counts_each_value_once(third_party):
    tallies = [row[-1] for row in paper.by_origin().rows]
    assert tallies == ["25 of 25", "22 of 22", "39 of 40", "75 of 75", "21 of 21"]
    assert paper.tally(paper.checks()) == (182, 183)
