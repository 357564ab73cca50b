import numpy as np
import pandas as pd

from npi_core import ordering
from npi_tools.teaching.answer_parts import Change, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks

_EQUAL = "Weight each stratum by its number of subjects."
_POOLED = "That pools the young with the old. Analyse each stratum separately."


def example():
    """Covariates need a table, with the columns `group` and `value`. `by=` names a column of
    strata. `adjust=` names one for a regression, and `at=` gives the next subjects' value of it.
    """
    table = pd.DataFrame({"group": ["A"] * 4 + ["B"] * 4, "value": [1, 3, 4, 8, 2, 6, 7, 9]})
    table["age"] = [20, 30, 50, 60, 25, 35, 45, 65]
    print(ordering(table, order=["A", "B"], adjust="age", at=40).lower)
    table["old"] = table["age"] > 40
    print(ordering(table, order=["A", "B"], by="old").lower)


@asks(
    Probability("lower", {(3 / 8 + 5 / 15) / 2: _EQUAL, 20 / 36: _POOLED}),
    Probability("upper", {(1 + 12 / 15) / 2: _EQUAL, 31 / 36: _POOLED}),
    hint="Use the two-group formulas within each stratum. Then average the results, weighting "
    "each stratum by its share of the ten subjects.",
)
def by_hand() -> tuple:
    """Pencil and paper.
    Among the young, A is 1, 2, 3 and B is 4. Among the old, A is 7, 9 and B is 6, 8, 10, 11. Work
    out the lower and the upper probability of A < B in each stratum. Then give both for two next
    subjects who share a stratum, which is drawn in proportion to its size.

    Solution
    The young give 3/8 to 1, and the old 5/15 to 12/15. Their weights are 4/10 and 6/10.
    """
    table = pd.DataFrame({"group": list("AAABAABBBB"), "value": [1, 2, 3, 4, 7, 9, 6, 8, 10, 11]})
    table["age"] = ["young"] * 4 + ["old"] * 6
    result = ordering(table, order=["A", "B"], by="age")
    return result.lower, result.upper


@asks(
    Probability("lower at 25"),
    Probability("upper at 65"),
    hint="Build a table with the columns group, value and age. Call ordering twice with adjust=, "
    "once for each value of at=.",
)
def crossing() -> tuple:
    """Code.
    Each group has one subject aged 20, 30, 40, 50, 60 and 70. In that order, A measures 10, 13, 13,
    17, 17, 21 and B measures 14, 14, 16, 15, 17, 16. Adjust for age by regression. Give the lower
    probability of A < B at the age of 25, and the upper probability at 65.

    Discuss
    What would a single answer at the median age hide? Would you trust one at 90?

    Solution
    The two lines cross, so the order is probable in the young and improbable in the old. At 90 the
    answer rests on extrapolating both lines far beyond the data.
    """
    values = [10, 13, 13, 17, 17, 21, 14, 14, 16, 15, 17, 16]
    table = pd.DataFrame({"group": ["A"] * 6 + ["B"] * 6, "value": values})
    table["age"] = [20, 30, 40, 50, 60, 70] * 2
    young, old = (ordering(table, order=["A", "B"], adjust="age", at=age) for age in (25, 65))
    return young.lower, old.upper


@asks(
    YesNo("evidence of a trend", {False: "Look at p_alike, with no covariate."}),
    Change("the lower probability"),
    YesNo("the group itself matters", {True: "Did the group enter your formula for the value?"}),
    hint="Call ordering on the same table with and without adjust=, and compare the two lower "
    "probabilities.",
)
def confounded() -> tuple:
    """Open analysis.
    Simulate three groups of 100, whose ages are normal with means 40, 50 and 60 and standard
    deviation 10. Let each value be a fifth of the age, plus standard normal noise. Ignoring age, is
    there evidence of a trend at the 5% level? Does the lower probability rise, fall or stay once
    you adjust for age? Does the trend show that the group itself matters?

    Discuss
    For which decision is the answer that ignores age still the right one?

    Solution
    The trend is real, and age explains all of it. The unadjusted answer is about three subjects
    whose ages differ as the groups' ages do. The adjusted one is about three of the same age.
    """
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"group": np.repeat(["A", "B", "C"], 100)})
    table["age"] = rng.normal(np.repeat([40, 50, 60], 100), 10)
    table["value"] = table["age"] / 5 + rng.normal(0, 1, 300)
    plain = ordering(table, order=["A", "B", "C"])
    adjusted = ordering(table, order=["A", "B", "C"], adjust="age")
    change = "falls" if adjusted.lower < plain.lower else "rises"
    return plain.p_alike < 0.05, change, False
