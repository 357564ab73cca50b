from npi_core import ordering
from npi_tools import datasets, plots
from npi_tools.teaching.answer_parts import Count, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks

_HELD = "That leaves the masses of Y on its observations. Move each to its best gap."


def example():
    """`datasets.load` gives one of the paper's data sets as a dictionary. Copy it to change a
    group, and use `plots.profiles` for the $K^j$ plot of any result.
    """
    groups = datasets.load("three-groups")
    changed = {**groups, "Y": [9, 14, 20]}
    plots.profiles(ordering(changed))


@asks(
    Count("lower count", {4: _HELD}, out_of=27),
    Count(
        "upper count",
        {6: "For the upper, X and Z each have a mass at infinity too.", 12: _HELD},
        out_of=27,
    ),
    hint="In each gap, multiply the number of masses of X to the left by the number of masses of "
    "Z to the right. Then choose one gap in each interval of Y.",
)
def by_hand() -> tuple:
    """Pencil and paper.
    X is 1, 4; Y is 2, 6; and Z is 3, 7. Work out $K^j$ in all seven gaps, and give the lower and
    the upper count for $X < Y < Z$, out of the 27 triples of masses.

    Solution
    For the lower count, $K^j$ runs 0, 2 | 2, 1, 2 | 2, 0, where the bars mark the observations of
    Y. For the upper, each factor is one larger: 3, 6 | 6, 4, 6 | 6, 3. Take the least or the
    greatest value between the bars, and add up.
    """
    result = ordering({"X": [1, 4], "Y": [2, 6], "Z": [3, 7]})
    return result.lower_count, result.upper_count


@asks(
    Count("lower count"),
    YesNo("other values could change it", {True: "How far can each mass of Y go?"}),
    first=1,
    hint="Y now has two intervals. Find the least value of K in each, remembering that both are "
    "unbounded.",
)
def one_observation() -> tuple:
    """Think first.
    In the paper's example, remove the observation 20 from Y. What is the lower count now? Could any
    other values of X and Z change it?

    Solution
    Both intervals of Y now reach to infinity. One mass can sit below every mass of X, and the other
    above every mass of Z. So a middle group with one observation always gives a lower count of 0.
    """
    return ordering({**datasets.load("three-groups"), "Y": [9]}).lower_count, False


@asks(
    Probability("highest lower probability", {98 / 468: "Y now has one more mass to divide by."}),
    YesNo("it can fall", {False: "Try 0.5, and watch the denominator."}),
    first=1,
    hint="Loop over the 26 places. At each, add the value to a copy of Y, and keep the lower "
    "probability that ordering gives.",
)
def best_addition() -> tuple:
    """Open analysis.
    Add one observation to Y in the paper's example, at one of 0.5, 1.5, ..., 25.5. What is the
    highest lower probability that you can reach? Can a new observation ever make the lower
    probability fall?

    Discuss
    Use the $K^j$ plot to explain the best place.

    Solution
    The new observation splits an interval, and each part now contributes its own least $K^j$. The
    gain is greatest when $K^j$ is high throughout one part. If the observation lies where $K^j$ is
    zero, the count stays as it was while the denominator grows, so the lower probability falls.
    """
    groups = datasets.load("three-groups")
    lowers = [ordering({**groups, "Y": [9, 20, y + 0.5]}).lower for y in range(26)]
    return max(lowers), min(lowers) < ordering(groups).lower
