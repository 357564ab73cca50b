from fractions import Fraction
from itertools import pairwise
from math import inf

from npi_core import ordering
from npi_tools.teaching.answer_parts import BY_N, Count, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks


def example():
    """`ordering` takes the groups from smallest to largest, and its result holds each number."""
    result = ordering({"X": [1, 4, 6], "Y": [4, 7, 9]}, ties="all")
    print(result.lower, result.upper)
    print(result.lower_count, result.upper_count, result.denominator)


@asks(
    Probability(
        "lower", {3 / 7: BY_N, 4 / 7: BY_N, 4 / 8: "Count intervals, and not observations."}
    ),
    Probability(
        "upper",
        {5 / 7: BY_N, 4 / 7: BY_N, 4 / 8: "An interval that only overlaps the range may count."},
    ),
    hint="Mark the seven values on a line. Which intervals lie wholly between 13 and 24, and "
    "which only overlap that range?",
)
def one_group() -> tuple:
    """Pencil and paper.
    Seven batteries lasted 11, 14, 15, 19, 22, 26 and 31 hours. Give the lower and the upper
    probability that the next one lasts between 13 and 24 hours.

    Solution
    There are eight intervals. Those from 14 to 15, 15 to 19 and 19 to 22 lie inside the range, so
    they must count. Those from 11 to 14 and 22 to 26 overlap it, so they may.
    """
    ends = [-inf, 11, 14, 15, 19, 22, 26, 31, inf]
    intervals = list(pairwise(ends))
    must = sum(left >= 13 and right <= 24 for left, right in intervals)
    may = sum(right > 13 and left < 24 for left, right in intervals)
    return Fraction(must, len(intervals)), Fraction(may, len(intervals))


@asks(
    Probability("lower for X < Y", {6 / 8: BY_N}),
    Probability("upper for X < Y", {13 / 8: BY_N, 6 / 8: BY_N}),
    Probability("lower for X > Y", {2 / 8: BY_N, 9 / 15: "Subtract the upper for X < Y from 1."}),
    Probability("upper for X > Y", {9 / 8: BY_N, 2 / 8: BY_N}),
    first=2,
    hint="Count the pairs with x < y to get U, and divide by the number of pairs of masses. The "
    "upper count adds both sample sizes and 1.",
)
def two_groups() -> tuple:
    """Pencil and paper.
    Group X is 2, 5, 8, 9 and group Y is 6, 10. Give the lower and the upper probability that the
    next X is below the next Y. Then use them to give both for the opposite event.

    Solution
    Two values of X are below 6 and four are below 10, so $U = 6$, over $5 \\times 3$ pairs of
    masses. The upper count adds $4 + 2 + 1$. The placement that is best for an event is the worst
    for its opposite, so the lower probability of one is 1 minus the upper probability of the other.
    """
    result = ordering({"X": [2, 5, 8, 9], "Y": [6, 10]})
    lower = Fraction(result.lower_count, result.denominator)
    upper = Fraction(result.upper_count, result.denominator)
    return lower, upper, 1 - upper, 1 - lower


@asks(
    Count("smallest n", {41: BY_N, 40: "Check the n just below yours."}),
    YesNo("depends on the values", {True: "Subtract the lower from the upper. What is left of U?"}),
    first=1,
    hint="Subtract the formula for the lower probability from that for the upper, and put both "
    "sizes equal to n.",
)
def sample_size() -> tuple:
    """Algebra or code.
    Two groups have $n$ observations each, and no ties. What is the smallest $n$ at which the
    imprecision of $X < Y$, which is its upper probability minus its lower, is below 0.05? Does it
    depend on the values?

    Solution
    The imprecision is $(2n + 1)/(n + 1)^2$ whatever the values, because $U$ cancels.
    """
    return next(n for n in range(1, 1000) if (2 * n + 1) / (n + 1) ** 2 < 0.05), False


@asks(
    Probability("lower", {8 / 16: BY_N}),
    Probability("upper", {17 / 25: 'The default rule, "all", lets a tie count for the upper.'}),
    YesNo("can bring them closer", {True: "The unrounded data are one way to break the ties."}),
    YesNo('can shift them under "strict"', {False: "Try both data sets with that rule."}),
    first=2,
    hint="After rounding, X is 1, 2, 3, 4. A tie counts against X < Y for the lower probability, "
    "and in its favour for the upper.",
)
def rounding() -> tuple:
    """Open analysis.
    Group X is 1.2, 2.4, 2.6, 3.9 and group Y is 2.2, 3.1, 3.4, 4.3. Round them to whole numbers,
    and give the lower and the upper probability of $X < Y$ under the default tie rule. Then
    experiment: can rounding ever bring the two *closer together* under that rule? Can it shift them
    under `"strict"`?

    Solution
    The unrounded data are one of the ways to break the ties, so the default lower and upper
    probabilities always enclose theirs. The rule `"strict"` keeps the imprecision and shifts both
    downwards, so its upper probability can be less than that of the unrounded data.
    """
    result = ordering({"X": [1, 2, 3, 4], "Y": [2, 3, 3, 4]})
    return result.lower, result.upper, False, True
