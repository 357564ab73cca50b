from fractions import Fraction

from npi_core import ordering
from npi_tools import datasets
from npi_tools.teaching.answer_parts import AS_TEST, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks

_DROPPED = "Do not drop the censored unit. It is known to have outlived the first failure."
_FAILED = "The censored unit did not fail at 5. Some of its mass moves on."


def example():
    """Write a censored time as text that ends in a plus. `order=` picks some of the groups."""
    print(ordering({"old": [3, "4+", 6], "new": [5, 8, "9+"]}).lower)
    result = ordering(datasets.load("motorettes"), order=["170 C", "150 C"])
    print(result.lower, result.upper, result.p_alike)


@asks(
    Probability("lower", {2 / 4: _DROPPED, 2 / 5: _FAILED}),
    Probability("upper", {3 / 4: _DROPPED, 3 / 5: _FAILED}),
    hint="List the intervals with their masses, which should add up to 1. Which lie wholly above "
    "6, and which contain it?",
)
def by_hand() -> tuple:
    """Pencil and paper.
    Four units lasted 2, 5+, 7 and 9 hours, where the plus marks a right-censored time. Start from
    $A_{(4)}$, as if all had failed. The mass that starts at 5 is then shared equally among the
    intervals from 5 to 7, from 7 to 9, and above 9. The mass that starts at 2 now reaches to 7.
    Give the lower and the upper probability that the next unit lasts more than 6 hours.

    Solution
    The two intervals above 7 must count, and each has $1/5 + 1/15$. Those from 2 to 7 and from 5 to
    7 may count too, which adds $1/5 + 1/15$ more.
    """
    own = Fraction(1, 5)
    share = own / 3
    return 2 * (own + share), 3 * (own + share)


@asks(
    Probability("lower"),
    Probability("upper"),
    YesNo("enclose the full study's", {False: "Work out both for the full study too."}),
    hint="Replace every time above 8 by the text 8+, and call ordering on the data before and "
    "after that change.",
)
def stopping_early() -> tuple:
    """Code.
    Old units lasted 3, 5, 6, 9 and 12 hours, and new ones 7, 10, 14, 15 and 20. Suppose that the
    study had stopped at 8 hours, with the survivors censored there. Give the lower and the upper
    probability that the next old unit fails before the next new one. Do they enclose those of the
    full study?

    Solution
    Stopping merges all the intervals beyond 8 hours, so each mass there has more room than before.
    Every placement of the full study is still possible, so the imprecision can only grow.
    """
    full = ordering({"old": [3, 5, 6, 9, 12], "new": [7, 10, 14, 15, 20]})
    cut = ordering({"old": [3, 5, 6, "8+", "8+"], "new": [7, "8+", "8+", "8+", "8+"]})
    return cut.lower, cut.upper, cut.lower <= full.lower and full.upper <= cut.upper


@asks(
    Probability("lower"),
    Probability("upper"),
    YesNo("evidence of a trend", {False: AS_TEST}),
    hint="Name the three groups in order=, with the shortest lifetimes first. The log-rank "
    "p-value is p_alike.",
)
def hottest_three() -> tuple:
    """Open analysis.
    Leave out the motorettes at 150 C, none of which failed. Give the lower and the upper
    probability that the next three fail in the order 220 C, 190 C, 170 C. Is there evidence, at the
    5% level, that heat shortens life?

    Discuss
    Which would reduce the imprecision more: twice as many motorettes, or running every test until
    failure?

    Solution
    The log-rank test for trend rejects the null hypothesis of identical distributions, although the
    two probabilities enclose 1/6. They are far apart because half of the hottest two groups were
    censored, and that mass may lie anywhere later. More motorettes would not change that share,
    but longer tests would.
    """
    result = ordering(datasets.load("motorettes"), order=["220 C", "190 C", "170 C"])
    return result.lower, result.upper, result.p_alike < 0.05
