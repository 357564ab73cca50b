import numpy as np

from npi_core import classical_tests, ordering
from npi_tools import datasets
from npi_tools.teaching.answer_parts import BY_N, Change, Count, Probability
from npi_tools.teaching.exercise_sets import asks

_ORIGINAL = "That is for Example 3 as it stands. Repeat each group's values first."


def example():
    """`classical_tests` gives each test under a short key: `"kw"`, `"jt"`, `"mjt"` and `"tm"`.
    The data of Example 3, on the growth of oak stands, are named `"jt3"`.
    """
    tests = classical_tests(datasets.load("jt3"), permutations=0)
    print(tests["jt"].statistic, tests["jt"].p)
    print(np.repeat([1.5, 2.5], 3))


@asks(
    Count("JT", {6: "Count the pairs from X and Z too."}),
    Count("modified JT", {9: "Pairs from X and Z are two groups apart."}),
    Count("Terpstra-Magel"),
    hint="For each pair of groups, count the pairs of values that are in order. The Terpstra- "
    "Magel statistic counts ordered triples instead.",
)
def statistics() -> tuple:
    """Pencil and paper.
    X is 1, 5; Y is 2, 6; and Z is 4, 7. Give the Jonckheere-Terpstra (JT) statistic, the modified
    JT statistic and the Terpstra-Magel statistic.

    Solution
    There are three ordered pairs for each of X and Y, Y and Z, and X and Z. The modified statistic
    counts the last three twice. The ordered triples are (1, 2, 4), (1, 2, 7), (1, 6, 7) and (5, 6,
    7).
    """
    tests = classical_tests([[1, 5], [2, 6], [4, 7]], permutations=0)
    return tuple(tests[key].statistic for key in ("jt", "mjt", "tm"))


@asks(
    Count(
        "smallest n", {6: "A middle group has two unbounded intervals, and loses both.", 4: BY_N}
    ),
    hint="Even with perfectly ordered data, the mass of an unbounded interval can be placed out "
    "of order. How many masses does each group lose?",
)
def planning() -> int:
    """Algebra or code.
    You plan four groups of $n$ observations each. What is the smallest $n$ at which perfectly
    ordered data would give a lower probability above one half?

    Solution
    Each outer group loses one of its $n + 1$ masses, and each middle group loses two. So the best
    lower probability is $n^2 (n-1)^2 / (n+1)^4$.
    """
    return next(n for n in range(1, 100) if n**2 * (n - 1) ** 2 / (n + 1) ** 4 > 0.5)


@asks(
    Probability("lower", {0: _ORIGINAL}),
    Probability("upper", {0.266: _ORIGINAL}),
    Change(
        "the p-value", before=lambda: classical_tests(datasets.load("jt3"), permutations=0)["jt"].p
    ),
    first=2,
    hint="Apply np.repeat to each group, and pass the new dictionary to both ordering and "
    "classical_tests.",
)
def more_data() -> tuple:
    """Open analysis.
    Repeat every observation of Example 3 twenty times, as if a far larger study had found the same
    pattern. Give the lower and the upper probability. Does the JT p-value rise, fall or stay?

    Discuss
    Write two sentences for a forester, one from the p-value and one from the two probabilities.

    Solution
    The p-value becomes tiny, and both probabilities approach the empirical value, which is small.
    Such a study would show a trend in growth, yet five new stands would rarely be in order.
    """
    small = datasets.load("jt3")
    large = {label: np.repeat(values, 20) for label, values in small.items()}
    before, after = (classical_tests(data, permutations=0)["jt"].p for data in (small, large))
    result = ordering(large)
    change = "falls" if after < before else "rises"
    return result.lower, result.upper, change
