import numpy as np

from npi_core import ordering


def volume() -> float:
    """Pencil and paper.
    A marker reads 1, 2 and 6 on three benign cases, 3 and 7 on two early cases, and 5 and 8 on two
    late cases. What is its empirical VUS?

    Solution
    The early value 3 has two benign values below it and two late values above it. The value 7 has
    three below and one above. That makes $4 + 3$ ordered triples out of $3 \\times 2 \\times 2$.
    """
    return ordering({"benign": [1, 2, 6], "early": [3, 7], "late": [5, 8]}).empirical


def falling_marker() -> tuple:
    """Think first.
    Another marker reads 80, 95, 60, 120 for benign, 70, 40, 55 for early and 45, 10, 30 for late
    cases. Give the lower and the upper probability that the next readings *fall* with the stage.
    Would taking logarithms change them?

    Solution
    Judge the reverse order. Only the ranks matter, so logarithms change nothing.
    """
    groups = {"benign": [80, 95, 60, 120], "early": [70, 40, 55], "late": [45, 10, 30]}
    result = ordering(groups, event="benign > early > late")
    return result.lower, result.upper


def false_wins() -> bool:
    """Open analysis.
    Simulate two equally good markers, each with normal groups of 100 whose means are 0, 1 and 2.
    Repeat this 200 times. Does one marker clearly beat the other in more than a fifth of the
    repeats? Answer `True` or `False`. What does that mean for the conclusion of this page, and how
    would you check it?

    Solution
    The intervals are narrower than the sampling error, so they often miss each other by luck. A
    clear win is not a significance test. To generalise to the population, bootstrap the difference
    in VUS, with each patient's two markers kept together. The page does that for CA125 and CA153,
    and their difference is well clear of zero.
    """
    rng, wins = np.random.default_rng(1), 0
    for _ in range(200):
        a, b = (ordering([rng.normal(mean, 1, 100) for mean in (0, 1, 2)]) for _ in range(2))
        wins += a.lower > b.upper or b.lower > a.upper
    return wins / 200 > 0.2
