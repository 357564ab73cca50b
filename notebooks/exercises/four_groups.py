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
    Count("masses to the right", {4: "For the lower probability, X4's masses move left."}),
    Count("K"),
    hint="For each value of X2 below 12.5, count the values of X1 below it. K is the total of "
    "those counts times the number of masses of X4 to the right.",
)
def chains() -> tuple:
    """Pencil and paper.
    In the paper's example, X1 is 1, 6, 11, 16; X2 is 4, 8, 10, 12, 15; and X4 is 2, 5, 7, 13, 18,
    19. For the lower probability, hold X2 at its observations, and put a mass of X3 at 12.5. How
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
    Count("Algorithm A's lower count", {25: "That is for X1 < X2 < X3 < X4."}, out_of=1260),
    Count("exact lower count", {13: "That is for X1 < X2 < X3 < X4."}, out_of=1260),
    YesNo("conservative", {True: "A conservative lower probability would be too low."}),
    first=2,
    hint="Pass the order to ordering, and read algorithm_a.lower_count and lower_count from the "
    "result.",
)
def narrow() -> tuple:
    """Code.
    For the order X1 < X4 < X2 < X3, give Algorithm A's lower count and then the exact one. Is
    Algorithm A a conservative approximation?

    Discuss
    Why can the first count never be the smaller?

    Solution
    Algorithm A's count belongs to one placement, and the exact count is the least over all of them.
    So Algorithm A claims more support than the least that $A_{(n)}$ allows, which is the opposite
    of conservative.
    """
    result = ordering(datasets.load("four-groups"), order=["X1", "X4", "X2", "X3"])
    return result.algorithm_a.lower_count, result.lower_count, False


@asks(
    Number("sum of the lower", {1: _NOT_ONE}),
    Number("sum of the upper", {1: _NOT_ONE}),
    hint="rank_orderings gives a list of 24 results. Add up the attribute lower over that list, "
    "and then upper.",
)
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
        "exceeds another's upper", {True: "Compare it with the least of the upper probabilities."}
    ),
    hint="rank_orderings sorts by the lower probability, so use max with a key to find the "
    "highest upper probability.",
)
def best() -> tuple:
    """Code.
    Which of the 24 orderings has the highest upper probability? Does its lower probability exceed
    the upper probability of any other ordering?

    Discuss
    How would you advise someone who wants to pick one ordering from these data?

    Solution
    No lower probability exceeds another ordering's upper, so none is clearly the best prediction.
    That comparison is no evidence about the populations either way. For evidence, read the
    ranking's `p_alike`, a p-value that is adjusted for having tried all 24 orderings. It is large
    here, so the best advice is to collect more data.
    """
    ranking = rank_orderings(datasets.load("four-groups"))
    top = max(ranking, key=lambda result: result.upper)
    return top.order, any(top.lower > other.upper for other in ranking)


@asks(
    Count("S[1]"),
    Count("S[2]", {3: "A mass of group 2 adds the current S[1], and not 1."}),
    Count("S[3]", {12: "Each mass of group 3 adds S[2] as it stands at that moment."}),
    Count("S[4]", {14: "Each mass of group 4 adds S[3] as it stands at that moment."}),
    hint="Draw a table with a row for each entry of S and a column for each mass. Each mass "
    "changes only the row of its own group.",
)
def one_pass() -> tuple:
    """Pencil and paper.
    From left to right, the masses of one placement belong to the groups 1, 2, 1, 3, 2, 4, 1, 2, 3,
    4. Let $S[k]$ count the ordered choices from the first $k$ groups among the masses passed so
    far, with $S[0] = 1$. Passing a mass of group $k$ adds $S[k - 1]$ to $S[k]$. Give the final
    values of $S[1]$ to $S[4]$.

    Solution
    $S[1]$ takes the values 1, 2, 3, and $S[2]$ takes 1, 3, 6. $S[3]$ takes 1, 7, and $S[4]$ takes
    1, 8. So eight choices of one mass from each group are in order.
    """
    state = [1, 0, 0, 0, 0]
    for k in [1, 2, 1, 3, 2, 4, 1, 2, 3, 4]:
        state[k] += state[k - 1]
    return tuple(state[1:])
