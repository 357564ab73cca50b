import numpy as np

from npi_core import ordering
from npi_tools.teaching.answer_parts import AS_CONFIDENCE, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks


def example():
    """`event=` states any order in words, and `empirical` is the share of choices of observations
    that fit it. A seeded generator makes a simulation repeatable.
    """
    rng = np.random.default_rng(1)
    groups = {"benign": rng.normal(0, 1, 30), "late": rng.normal(1, 1, 30)}
    print(ordering(groups, event="late > benign").empirical)


@asks(
    Probability("VUS", {7 / 36: "That counts masses. The empirical VUS counts observations."}),
    hint="For each early value, multiply the number of benign values below it by the number of "
    "late values above it. Divide the total by the number of triples.",
)
def volume() -> float:
    """Pencil and paper.
    A marker reads 1, 2 and 6 on three benign cases, 3 and 7 on two early cases, and 5 and 8 on two
    late cases. What is its empirical VUS, the volume under the ROC surface?

    Solution
    The early value 3 has two benign values below it and two late values above it. The value 7 has
    three below and one above. That makes $4 + 3$ ordered triples out of $3 \\times 2 \\times 2$.
    """
    return ordering({"benign": [1, 2, 6], "early": [3, 7], "late": [5, 8]}).empirical


@asks(
    Probability("lower", {0: "That is for increasing readings."}),
    Probability("upper"),
    YesNo("logarithms change them", {True: "Do logarithms change the pooled order?"}),
    first=2,
    hint="List the groups from the smallest readings to the largest, which here means from late "
    "to benign.",
)
def falling_marker() -> tuple:
    """Think first.
    Another marker reads 80, 95, 60, 120 for benign, 70, 40, 55 for early and 45, 10, 30 for late
    cases. Give the lower and the upper probability that the next readings *fall* with the stage.
    Would taking logarithms change them?

    Solution
    Use the reverse order. Only the ranks matter, so logarithms change nothing.
    """
    groups = {"benign": [80, 95, 60, 120], "early": [70, 40, 55], "late": [45, 10, 30]}
    result = ordering(groups, event="benign > early > late")
    return result.lower, result.upper, False


@asks(
    YesNo("in more than a fifth", {False: AS_CONFIDENCE}),
    hint="In each repeat, draw both markers afresh, and record whether their two intervals fail "
    "to overlap.",
)
def false_wins() -> bool:
    """Open analysis.
    Simulate two equally good markers, each with normal groups of 100 whose means are 0, 1 and 2.
    Repeat this 200 times. Does one marker's lower probability exceed the other's upper in more than
    a fifth of the repeats?

    Discuss
    What would you need before saying that one marker is the better?

    Solution
    The imprecision is smaller than the sampling error, so this often happens when the markers are
    equally good. To show that one is better, we need a test of the difference in VUS that keeps
    each patient's two readings together, such as the DeLong test that `npi compare` gives.
    """
    rng = np.random.default_rng(1)
    wins = 0
    for _ in range(200):
        a, b = (ordering([rng.normal(mean, 1, 100) for mean in (0, 1, 2)]) for _ in range(2))
        wins += a.lower > b.upper or b.lower > a.upper
    return wins / 200 > 0.2
