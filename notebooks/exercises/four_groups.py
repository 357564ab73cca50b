from npi_core import ordering, rank_orderings
from npi_tools import datasets
from npi_tools.teaching.answer_parts import Count, Number, Order, YesNo
from npi_tools.teaching.exercise_sets import asks

_NOT_ONE = "They need not add up to 1. Add them over the list from rank_orderings."


def example():
    """`order=` chooses the groups and their order. `rank_orderings` gives a list with a result for
    every order, from the highest lower probability down.
    """
    groups = datasets.load("four-groups")
    result = ordering(groups, order=["X2", "X1", "X3", "X4"])
    print(result.algorithm_a.upper_count, result.upper_count)
    worst = rank_orderings(groups)[-1]
    print(worst.order, worst.lower)


@asks(
    Count("choices to the left", {12: "In each choice, X1 must lie below X2."}),
    Count("masses to the right", {4: "On the lower side, X4's masses move left."}),
    Count("K"),
)
def chains() -> tuple:
    """Pencil and paper.
    On the lower side of the paper's example, put a mass of X3 at 12.5, and hold X2 at its
    observations. X1 is 1, 6, 11, 16; X2 is 4, 8, 10, 12, 15; and X4 is 2, 5, 7, 13, 18, 19. How
    many ordered choices of a mass of X1 and one of X2 lie to its left? How many masses of X4 lie to
    its right? Give both, and then $K^j$.

    Solution
    The observations 4, 8, 10 and 12 of X2 have 1, 2, 2 and 3 observations of X1 below them. The
    masses of X4 sit at the left ends of their intervals, so those at 13, 18 and 19 lie to the
    right.
    """
    groups = datasets.load("four-groups")
    left = sum(1 for a in groups["X1"] for b in groups["X2"] if a < b < 12.5)
    right = sum(1 for d in groups["X4"] if d > 12.5)
    return left, right, left * right


@asks(
    Count("Algorithm A's lower count", {25: "That is the page's order. Use order=."}, out_of=1260),
    Count("exact lower count", {13: "That is the page's order. Use order=."}, out_of=1260),
    YesNo("cautious", {True: "A cautious lower probability would be too low."}),
    first=2,
)
def narrow() -> tuple:
    """Code.
    For the order X1 < X4 < X2 < X3, give Algorithm A's lower count and then the exact one. Is
    Algorithm A a cautious approximation?

    Discuss
    Why can the first count never be the smaller?

    Solution
    Algorithm A's count belongs to one placement, and the exact count is the least over all of them.
    So Algorithm A claims more support than the least that $A_{(n)}$ allows, which is the opposite
    of cautious.
    """
    result = ordering(datasets.load("four-groups"), order=["X1", "X4", "X2", "X3"])
    return result.algorithm_a.lower_count, result.lower_count, False


@asks(Number("sum of the lower", {1: _NOT_ONE}), Number("sum of the upper", {1: _NOT_ONE}))
def totals() -> tuple:
    """Open analysis.
    Exactly one of the 24 orderings will happen. Add up their lower probabilities, and then their
    upper probabilities.

    Discuss
    Why is neither total 1?

    Solution
    Under any one placement the 24 probabilities add up to 1, but each ordering has its own worst
    and best placement.
    """
    ranking = rank_orderings(datasets.load("four-groups"))
    return sum(r.lower for r in ranking), sum(r.upper for r in ranking)


@asks(
    Order("best ordering", {"1 < 4 < 2 < 3": "Write the labels in full, as X1 to X4."}),
    YesNo(
        "wholly above another", {True: "Set its lower probability beside the others' upper ones."}
    ),
)
def best() -> tuple:
    """Code.
    Which of the 24 orderings has the highest upper probability? Does its interval lie wholly above
    that of any other ordering?

    Discuss
    How would you advise someone who wants to pick one ordering from these data?

    Solution
    Every interval overlaps every other, so no ordering is plainly the best bet for the next four.
    Overlap, or the lack of it, is no evidence about the populations. For that, read the ranking's
    `p_alike`, which allows for having tried all 24. It is large here, so collect more data.
    """
    ranking = rank_orderings(datasets.load("four-groups"))
    top = max(ranking, key=lambda result: result.upper)
    return top.order, any(top.lower > other.upper for other in ranking)
