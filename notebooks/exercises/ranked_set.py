from fractions import Fraction
from itertools import combinations

import numpy as np

from npi_core import ordering
from npi_tools import datasets
from npi_tools.teaching.answer_parts import Count, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks


def example():
    """The spray deposits are in groups named `"rank 1"` to `"rank 5"`. To simulate perfect
    ranking, sort each set of five units and keep the one of the wanted rank.
    """
    print(ordering(datasets.load("spray"), order=["rank 1", "rank 2"]).lower)
    sets = np.sort(np.random.default_rng(1).random((5, 5)))  # a set in each row
    print(sets[:, 1])  # rank 2, in five cycles


@asks(
    Probability(
        "probability",
        {1: "The two come from different pairs.", 1 / 2: "That is for random ranking."},
    ),
    hint="List the six ways to split the ranks 1 to 4 into a first and a second pair, and check "
    "each one.",
)
def faultless_pairs() -> Fraction:
    """Pencil and paper.
    With sets of two and perfect ranking, a cycle measures the smaller of one pair and the larger
    of another. What is the probability that those two are in order?

    Solution
    The first pair is equally likely to hold any two of the four ranks. The cycle is out of order
    only if it holds the top two.
    """
    splits = [(first, {1, 2, 3, 4} - set(first)) for first in combinations([1, 2, 3, 4], 2)]
    return Fraction(sum(min(first) < max(second) for first, second in splits), len(splits))


@asks(
    Probability("lower"),
    Probability("upper"),
    hint="Name the three groups in order=, and ordering will leave out the others.",
)
def coarser() -> tuple:
    """Code.
    Use only ranks 1, 3 and 5 of the spray deposits. Give the lower and the upper probability that
    these three are in order.

    Discuss
    Why must both be at least as high as for all five?

    Solution
    Whenever all five are in order, so are these three. That holds under every placement, and so for
    the least and the greatest value too.
    """
    result = ordering(datasets.load("spray"), order=["rank 1", "rank 3", "rank 5"])
    return result.lower, result.upper


@asks(
    Count("k"),
    YesNo("in more than a fifth"),
    YesNo(
        "evidence of confusion",
        {True: "This is no test. How often does perfect ranking do as badly?"},
    ),
    first=2,
    hint="Write a function that gives the four lower probabilities of neighbouring ranks, and "
    "apply it to the real data and to each simulated data set.",
)
def weakest_link() -> tuple:
    """Open analysis.
    For which $k$ does "rank $k$ is below rank $k + 1$" have the smallest lower probability? Then
    simulate five cycles with perfect ranking, many times. Is the smallest of the four lower
    probabilities at least as small in more than a fifth of the runs? Is there evidence that the
    real ranking confused those two ranks?

    Solution
    Neighbouring ranks overlap even under perfect ranking, and the weakest of four pairs was picked
    after seeing the data. Perfect ranking often does as badly in five cycles, so this is little
    evidence of confusion.
    """

    def links(groups: list) -> list:
        return [ordering(groups[k : k + 2]).lower for k in range(4)]

    observed = links(list(datasets.load("spray").values()))
    sets = np.sort(np.random.default_rng(1).random((200, 5, 5, 5)))  # run, rank, cycle, unit
    weakest = [min(links([run[k, :, k] for k in range(5)])) for run in sets]
    share = np.mean(np.array(weakest) <= min(observed))
    return 1 + int(np.argmin(observed)), bool(share > 0.2), bool(share < 0.05)
