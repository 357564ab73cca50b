from fractions import Fraction
from math import nan

import numpy as np
import pandas as pd

from npi_core import ordering
from npi_tools import datasets
from npi_tools.teaching.answer_parts import Count, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks

_BY_N = "Divide by n + 1, which allows for the next subject."
_DROPPED = "Keep the patients who missed a visit. Could their values be increasing?"
_INDEPENDENT = "That treats the ages as independent groups. Add paired=True."


def example():
    """With `paired=True`, each position in the samples is one subject. In a table, `subject=` names
    the column of subjects, and `cluster=` names a column of clusters within the groups.
    """
    ages = datasets.load("dental")  # the same children, in the same sequence, at each age
    print(ordering(ages, order=["8", "14"], paired=True).lower)
    table = pd.DataFrame({"group": ["A"] * 4 + ["B"] * 4, "value": [1, 3, 4, 8, 2, 6, 7, 9]})
    table["litter"] = [1, 1, 2, 2, 3, 3, 4, 4]
    print(ordering(table, order=["A", "B"], cluster="litter").p_alike)


@asks(
    Probability("lower", {3 / 6: _BY_N, 3 / 5: _DROPPED, 4 / 7: "Count only the sure patients."}),
    Probability(
        "upper",
        {
            5 / 6: _BY_N,
            4 / 5: _DROPPED,
            4 / 7: "Add 1 to the number of possible patients, for the next one.",
            6 / 7: "Can any missing value make 5, missing, 3 increase?",
        },
    ),
    hint="Count the s patients whose values surely increase, and the u whose values possibly do. "
    "The probabilities are s/(n + 1) and (u + 1)/(n + 1).",
)
def by_hand() -> tuple:
    """Pencil and paper.
    Six patients were each to be measured at three visits. Their records are (2, 4, 7), (3, 5, 6),
    (4, 3, 8), (1, missing, 6), (5, missing, 3) and (2, 6, 9). Give the lower and the upper
    probability that the next patient's own values increase from each visit to the next.

    Solution
    The first, second and sixth patients surely increase, so $s = 3$. The fourth possibly does, but
    no missing value could make the fifth increase, so $u = 4$. The lower probability is
    $s/(n + 1)$, and the upper is $(u + 1)/(n + 1)$.
    """
    records = [(2, 4, 7), (3, 5, 6), (4, 3, 8), (1, nan, 6), (5, nan, 3), (2, 6, 9)]
    visits = list(zip(*records, strict=True))
    result = ordering(visits, paired=True)
    lower = Fraction(result.lower_count, result.denominator)
    upper = Fraction(result.upper_count, result.denominator)
    return lower, upper


@asks(
    Probability("lower, one child", {0.355: _INDEPENDENT}),
    Probability("upper, one child", {0.521: _INDEPENDENT}),
    Probability("upper, three children"),
    hint="Call ordering with the three ages in order=, first with paired=True and then without it.",
)
def one_child() -> tuple:
    """Code.
    Use the dental data at the ages of 8, 12 and 14. Give the lower and the upper probability that
    the next child's own distance increases over these ages. Then treat the ages as independent
    groups, and give the upper probability again.

    Discuss
    Which question does the second analysis answer?

    Solution
    The second analysis is about three different children, one of each age. Children differ a great
    deal in size, so three different children are much less likely to follow the order than the
    measurements of one growing child are.
    """
    ages = datasets.load("dental")
    same = ordering(ages, order=["8", "12", "14"], paired=True)
    different = ordering(ages, order=["8", "12", "14"])
    return same.lower, same.upper, different.upper


@asks(
    YesNo("in more than a tenth, by pup", {False: "Do the pups of a litter share its effect?"}),
    YesNo("in more than a tenth, by litter", {True: "Draw every litter from one distribution."}),
    Count("independent units in a group", {60: "Pups of one litter are not independent."}),
    hint="Draw 12 litter effects, repeat each 10 times with np.repeat, and add the noise. Then "
    "compare p_alike with and without cluster=.",
)
def litters() -> tuple:
    """Open analysis.
    Simulate two groups, each with 6 litters of 10 pups, and no effect of the group. A pup's weight
    is its litter's standard normal effect plus its own standard normal noise. Repeat this 200
    times. Is the p-value below 0.05 in more than a tenth of the runs if the pups are taken as
    independent? Is it if the litters are the units? How many independent units does a group have?

    Solution
    The null hypothesis is true, so a valid test rejects it in about 5% of the runs. Taking the pups
    as independent overstates the sample size, and the test rejects about a quarter of the time.
    The six litter means of a group are independent, so the test on them keeps its level.
    """
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"group": np.repeat(["A", "B"], 60), "litter": np.repeat(range(12), 10)})
    by_pup, by_litter = [], []
    for _ in range(200):
        table["value"] = np.repeat(rng.normal(0, 1, 12), 10) + rng.normal(0, 1, 120)
        pups = [table["value"][:60], table["value"][60:]]
        by_pup.append(ordering(pups).p_alike < 0.05)
        by_litter.append(ordering(table, order=["A", "B"], cluster="litter").p_alike < 0.05)
    return np.mean(by_pup) > 0.1, np.mean(by_litter) > 0.1, 6
