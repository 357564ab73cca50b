import numpy as np

from npi_core import ordering
from npi_tools.teaching.answer_parts import AS_CONFIDENCE, AS_TEST, Count, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks

_INVERTED = "Divide the old width by the new, and not the new by the old."


def example():
    """Beside the prediction, a result holds the evidence about the populations. `p_alike` is the
    p-value of a trend test, `shared_empirical` is the VUS with ties broken at random, and
    `confidence` is its confidence interval. A seeded generator makes a simulation repeatable.
    """
    rng = np.random.default_rng(1)
    result = ordering([rng.normal(mean, 1, 30) for mean in (0, 1, 2)])
    print(result.lower, result.upper)
    print(result.p_alike, result.shared_empirical, result.confidence)
    print(np.repeat([1, 2, 3], [4, 2, 1]))  # scores, from their counts


@asks(
    YesNo("95% confident", {True: AS_CONFIDENCE}),
    Count("times narrower, NPI", {2: AS_CONFIDENCE, 1 / 4: _INVERTED}),
    Count(
        "times narrower, confidence interval",
        {4: "A standard error is proportional to 1/√n.", 1 / 2: _INVERTED},
    ),
    hint="The width of the NPI interval is roughly proportional to 1/n, and that of a confidence "
    "interval to 1/√n.",
)
def reading() -> tuple:
    """Think first.
    Three groups of 200 give lower and upper probabilities of 0.52 and 0.54. Can we be 95% confident
    that the populations' probability of the ordering lies between them? With four times the data,
    about how many times narrower would this NPI interval be? And a 95% confidence interval?

    Solution
    The NPI interval leaves out the sampling error, which is far larger here. Its width falls like
    $1/n$, and a confidence interval's like $n^{-1/2}$.
    """
    return False, 4, 2


@asks(
    YesNo("lower above 1/6 in more than a fifth", {False: AS_TEST}),
    YesNo("p below 0.05 in more than a fifth", {True: "Are all three means the same?"}),
    YesNo("a lower probability above 1/6 is evidence", {True: AS_TEST}),
    hint="Keep the 200 results in a list, and find the proportion that meets each condition.",
)
def pure_noise() -> tuple:
    """Code.
    Draw three groups of 100 from one and the same normal distribution, 200 times. Is the lower
    probability above 1/6 in more than a fifth of the runs? Is `p_alike` below 0.05 in more than a
    fifth? Is a lower probability above 1/6 evidence of a trend?

    Solution
    The lower and upper probabilities are close together and vary from sample to sample, so both
    exceed 1/6 in about a third of the runs. The test rejects the null hypothesis of identical
    distributions in about one run in twenty, as it should.
    """
    rng = np.random.default_rng(1)
    results = [ordering([rng.normal(0, 1, 100) for _ in range(3)]) for _ in range(200)]
    above = np.mean([result.lower > 1 / 6 for result in results])
    significant = np.mean([result.p_alike < 0.05 for result in results])
    return above > 0.2, significant > 0.2, above <= 0.05


@asks(
    Probability("lower"),
    Probability("upper"),
    Probability("VUS", {0.085: "That counts no tie as in order."}),
    YesNo("evidence of a trend", {False: AS_TEST}),
    hint="Expand each row of counts with np.repeat, and read lower, upper, shared_empirical and "
    "p_alike from the result.",
)
def scores() -> tuple:
    """Open analysis.
    Three groups are scored 1, 2 or 3. The counts are 50, 30, 20 in the first group; 33, 34, 33 in
    the second; and 20, 30, 50 in the third. Give the lower and the upper probability of the order,
    and the VUS with ties broken at random. Is there evidence of a trend at the 5% level?

    Discuss
    A colleague sees 1/6 between the two probabilities, and reports "no effect". What do you reply?

    Solution
    The ties push the two probabilities apart, so they enclose 1/6 although the trend is highly
    significant. The number to compare with 1/6 is the VUS, along with its confidence interval.
    """
    counts = [(50, 30, 20), (33, 34, 33), (20, 30, 50)]
    result = ordering([np.repeat([1, 2, 3], row) for row in counts])
    return result.lower, result.upper, result.shared_empirical, result.p_alike < 0.05
