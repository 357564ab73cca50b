from fractions import Fraction
from itertools import combinations

from npi_core import datasets, ordering


def faultless_pairs() -> Fraction:
    """Pencil and paper.
    With sets of two and a faultless judge, a cycle measures the smaller of one pair and the larger
    of another. What is the probability that those two are in order?

    Solution
    The first pair is equally likely to hold any two of the four ranks. The cycle is out of order
    only if it holds the top two.
    """
    splits = [(first, {1, 2, 3, 4} - set(first)) for first in combinations([1, 2, 3, 4], 2)]
    return Fraction(sum(min(first) < max(second) for first, second in splits), len(splits))


def coarser() -> tuple:
    """Code.
    Use only ranks 1, 3 and 5 of the spray deposits. Give the lower and the upper probability that
    these three are in order. Why must both be at least as high as for all five?

    Solution
    Whenever all five are in order, so are these three. That holds under every placement, and so for
    the least and the greatest value too.
    """
    result = ordering(datasets.load("spray"), order=["rank 1", "rank 3", "rank 5"])
    return result.lower, result.upper


def weakest_link() -> int:
    """Open analysis.
    For which $k$ does "rank $k$ is below rank $k + 1$" have the smallest lower probability? Is that
    evidence that the judge confuses those two ranks? Compare it with a simulated faultless judge.

    Solution
    Judge the four pairs of neighbours. Neighbouring ranks overlap even under faultless ranking, and
    five cycles leave each interval about 0.3 wide. One weak pair in four is little evidence.
    """
    spray = datasets.load("spray")
    return min(range(1, 5), key=lambda k: ordering(spray, event=f"rank {k} < rank {k + 1}").lower)
