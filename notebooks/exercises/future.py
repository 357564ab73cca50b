from fractions import Fraction
from itertools import combinations

from npi_core import ordering
from npi_tools import datasets
from npi_tools.teaching.answer_parts import Count, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks

_ONE = "That is for a single next value. A median is less likely to be extreme."


def example():
    """`next=3` compares the medians of each group's next three observations, and `kth=` picks
    another order statistic, counted from the smallest. `quantile=0.5` compares the populations'
    medians. This notebook's parameter `next` hides Python's function of that name.
    """
    groups = datasets.load("spray")
    pair = ["rank 1", "rank 2"]
    print(ordering(groups, order=pair, next=3).lower)
    print(ordering(groups, order=pair, next=3, kth=3).lower)
    print(ordering(groups, order=pair, quantile=0.5).lower)


@asks(
    Probability("below all three", {1 / 4: _ONE}),
    Probability("within their range", {0.5: _ONE}),
    hint="List the 20 ways to choose three ranks out of six. The median of the new values is the "
    "middle rank chosen.",
)
def by_hand() -> tuple:
    """Pencil and paper.
    You have three observations, and will make three more. The new ones are equally likely to take
    any three of the six ranks. What is the probability that their median lies below all three old
    ones? And that it lies between the smallest and the largest of them?

    Solution
    There are 20 sets of ranks. The median lies below all the old values if the new ones take ranks
    1 and 2, which leaves four choices for the third. Four more put it above them all, and 12
    remain.
    """
    medians = [ranks[1] for ranks in combinations(range(1, 7), 3)]
    return Fraction(medians.count(2), 20), Fraction(medians.count(3) + medians.count(4), 20)


@asks(
    Count("smallest M"),
    Probability("limit"),
    YesNo("it can reach 0.9", {True: "The future grows, but the five observations do not."}),
    hint="Try next=1, 3, 5 and so on. For the limit, use quantile=0.5 in place of next=.",
)
def how_many() -> tuple:
    """Code.
    Take ranks 1, 3 and 5 of the spray deposits. What is the smallest odd $M$ at which the lower
    probability that the medians of the next $M$ are in order exceeds one half? What does it tend to
    as $M$ grows? Can it reach 0.9?

    Solution
    The limit is the lower probability for the populations' medians. A larger $M$ removes the
    variation of the future sample, but not the uncertainty from having seen only five cycles.
    """
    groups = datasets.load("spray")
    ranks = ["rank 1", "rank 3", "rank 5"]
    enough = min(m for m in range(1, 20, 2) if ordering(groups, order=ranks, next=m).lower > 0.5)
    limit = ordering(groups, order=ranks, quantile=0.5).lower
    return enough, limit, limit >= 0.9


@asks(
    Probability("lower, medians"),
    Probability("lower, weakest"),
    hint="Use next=5 for both, and add kth=1 for the weakest rope. The two events list the makers "
    "in opposite orders.",
)
def weakest_rope() -> tuple:
    """Open analysis.
    Ropes from a steady maker broke at each whole number from 45 to 55. Those from an erratic one
    broke at 30, 34, 38, 42, 57, 60, 63, 66, 70, 74 and 78. You will buy five from each. Give the
    lower probability that the erratic maker's *median* is the higher. Then give the lower
    probability that the steady maker's *weakest* rope is the stronger of the two weakest.

    Discuss
    Whose ropes would you climb on?

    Solution
    Both are more likely than not. The erratic maker tends to win on the median, and to lose on the
    weakest rope, so the event should be chosen to suit the decision.
    """
    ropes = {"steady": range(45, 56), "erratic": [30, 34, 38, 42, 57, 60, 63, 66, 70, 74, 78]}
    medians = ordering(ropes, order=["steady", "erratic"], next=5)
    weakest = ordering(ropes, order=["erratic", "steady"], next=5, kth=1)
    return medians.lower, weakest.lower
