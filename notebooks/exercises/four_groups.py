from npi_core import datasets, ordering, rank_orderings


def chains() -> tuple:
    """Pencil and paper.
    On the lower side of the paper's example, put a mass of X3 at 12.5, and hold X2 at its
    observations. How many chains through X1 and X2 end to its left? How many masses of X4 lie to
    its right? Give both, and then $K^j$.

    Solution
    The observations 4, 8, 10 and 12 of X2 have 1, 2, 2 and 3 observations of X1 below them. The
    masses of X4 sit at the left ends of their intervals, so those at 13, 18 and 19 lie to the
    right.
    """
    profile = ordering(datasets.load("four-groups")).profile("X3", "lower")
    gap = profile.edges.searchsorted(12.5) - 1
    return int(profile.left[gap]), int(profile.right[gap]), int(profile.k[gap])


def narrow() -> tuple:
    """Code.
    For the order X1 < X4 < X2 < X3, give Algorithm A's lower count and then the exact one. Why can
    the first never be the smaller? Is Algorithm A a cautious approximation?

    Solution
    Algorithm A's count belongs to one placement, and the exact count is the least over all of them.
    So Algorithm A claims more support than the least that $A_{(n)}$ allows, which is the opposite
    of cautious.
    """
    result = ordering(datasets.load("four-groups"), order=["X1", "X4", "X2", "X3"])
    return result.algorithm_a.lower_count, result.lower_count


def totals() -> tuple:
    """Open analysis.
    Exactly one of the 24 orderings will happen. Add up their lower probabilities, and then their
    upper probabilities. Why is neither total 1? How would you advise someone who wants to pick one
    ordering from these data?

    Solution
    Under any one placement the 24 probabilities add up to 1, but each ordering has its own worst
    and best placement. Here every interval overlaps every other, so the data single out no
    ordering, and the honest advice is to collect more.
    """
    ranking = rank_orderings(datasets.load("four-groups"))
    return sum(r.lower for r in ranking), sum(r.upper for r in ranking)
