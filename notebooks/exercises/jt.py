import numpy as np

from npi_core import classical_tests, datasets, ordering


def statistics() -> tuple:
    """Pencil and paper.
    X is 1, 5; Y is 2, 6; and Z is 4, 7. Give the JT statistic, the modified JT statistic and the
    Terpstra-Magel statistic.

    Solution
    There are three ordered pairs for each of X and Y, Y and Z, and X and Z. The modified statistic
    counts the last three twice. The ordered triples are (1, 2, 4), (1, 2, 7), (1, 6, 7) and (5, 6,
    7).
    """
    tests = classical_tests([[1, 5], [2, 6], [4, 7]], permutations=0)
    return tuple(tests[key].statistic for key in ("jt", "mjt", "tm"))


def planning() -> int:
    """Algebra or code.
    You plan four groups of $n$ observations each. What is the smallest $n$ at which perfectly
    ordered data would give a lower probability above one half?

    Solution
    Each outer group loses one of its $n + 1$ masses, and each middle group loses two. So the best
    lower probability is $n^2 (n-1)^2 / (n+1)^4$.
    """
    return next(n for n in range(1, 100) if n**2 * (n - 1) ** 2 / (n + 1) ** 4 > 0.5)


def more_data() -> tuple:
    """Open analysis.
    Repeat every observation of JT 3 twenty times, as if a far larger study had found the same
    pattern. Give the lower and the upper probability. What has happened to the JT p-value? Write
    two sentences for a forester, one from each result.

    Solution
    The p-value all but vanishes, and the interval closes round the empirical value, which is small.
    So growth does tend to rise across the groups, yet five new stands will rarely be in order.
    """
    result = ordering({label: np.repeat(x, 20) for label, x in datasets.load("jt3").items()})
    return result.lower, result.upper
