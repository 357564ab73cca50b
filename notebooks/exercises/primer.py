from fractions import Fraction

import numpy as np

from npi_core import ordering


def one_group() -> tuple:
    """Pencil and paper.
    Seven batteries lasted 11, 14, 15, 19, 22, 26 and 31 hours. Give the lower and the upper
    probability that the next one lasts between 13 and 24 hours.

    Solution
    There are eight intervals. Those from 14 to 15, 15 to 19 and 19 to 22 lie inside the range, so
    they must count. Those from 11 to 14 and 22 to 26 overlap it, so they may.
    """
    ends = [-np.inf, 11, 14, 15, 19, 22, 26, 31, np.inf]
    intervals = list(zip(ends, ends[1:], strict=False))
    must = sum(left >= 13 and right <= 24 for left, right in intervals)
    may = sum(right > 13 and left < 24 for left, right in intervals)
    return Fraction(must, len(intervals)), Fraction(may, len(intervals))


def two_groups() -> tuple:
    """Pencil and paper.
    Group X is 2, 5, 8, 9 and group Y is 6, 10. Give the lower and the upper probability that the
    next X is below the next Y. What do they tell you about the opposite event?

    Solution
    Two values of X are below 6 and four are below 10, so $U = 6$, over $5 \\times 3$ pairs of
    masses. The upper count adds $4 + 2 + 1$. Whatever may count for an event need not count for its
    opposite, so the opposite's lower probability is 1 minus this upper, and the other way round.
    """
    result = ordering({"X": [2, 5, 8, 9], "Y": [6, 10]})
    return tuple(Fraction(c, result.denominator) for c in (result.lower_count, result.upper_count))


def sample_size() -> int:
    """Algebra or code.
    Two groups have $n$ observations each, and no ties. What is the smallest $n$ at which the
    imprecision of $X < Y$ is below 0.05? Does it depend on the values?

    Solution
    The imprecision is $(2n + 1)/(n + 1)^2$ whatever the values, because $U$ cancels.
    """
    return next(n for n in range(1, 1000) if (2 * n + 1) / (n + 1) ** 2 < 0.05)


def rounding() -> tuple:
    """Open analysis.
    Group X is 1.2, 2.4, 2.6, 3.9 and group Y is 2.2, 3.1, 3.4, 4.3. Round them to whole numbers,
    and give the lower and the upper probability of $X < Y$ under the default tie rule. Then
    experiment: can rounding ever *narrow* the interval under that rule? Can it shift it under
    `"strict"`?

    Solution
    The unrounded data are one of the ways to break the ties, so the default interval always
    contains theirs. The rule `"strict"` keeps the width and slides the interval downwards, so it
    can lose the unrounded upper probability.
    """
    result = ordering([np.round([1.2, 2.4, 2.6, 3.9]), np.round([2.2, 3.1, 3.4, 4.3])])
    return result.lower, result.upper
