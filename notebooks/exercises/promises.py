import numpy as np

from npi_core import ordering
from npi_tools.teaching.answer_parts import AS_CONFIDENCE, AS_TEST, Count, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks

_INVERTED = "Divide the old width by the new, and not the new by the old."


def example():
    """A result holds the prediction, and apart from it the evidence about the populations. A seeded
    generator makes a simulation repeatable.
    """
    rng = np.random.default_rng(1)
    result = ordering([rng.normal(mean, 1, 30) for mean in (0, 1, 2)])
    print(result.lower, result.upper)
    print(result.p_alike, result.shared_empirical, result.confidence)
    print(np.repeat([1, 2, 3], [4, 2, 1]))  # scores, from their counts


@asks(
    YesNo("95% sure", {True: AS_CONFIDENCE}),
    Count("times narrower, NPI", {2: AS_CONFIDENCE, 1 / 4: _INVERTED}),
    Count(
        "times narrower, confidence interval",
        {4: "A standard error falls like a square root.", 1 / 2: _INVERTED},
    ),
)
def reading() -> tuple:
    """Think first.
    Three groups of 200 give the NPI interval 0.52 to 0.54. Can we be 95% sure that the populations'
    probability of the order lies in it? With four times the data, about how many times narrower
    would it be? And a 95% confidence interval?

    Solution
    The NPI interval leaves out the sampling error, which is far larger here. Its width falls like
    $1/n$, and a confidence interval's like $n^{-1/2}$.
    """
    return False, 4, 2


@asks(
    YesNo("lower above 1/6 in more than a fifth", {False: AS_TEST}),
    YesNo("p below 0.05 in more than a fifth", {True: "Are all three means the same?"}),
    YesNo("a lower probability above 1/6 is evidence", {True: AS_TEST}),
)
def pure_noise() -> tuple:
    """Code.
    Draw three groups of 100 from one and the same normal distribution, 200 times. Is the lower
    probability above 1/6 in more than a fifth of the runs? Is `p_alike` below 0.05 in more than a
    fifth? Is a lower probability above 1/6 evidence of a trend?

    Solution
    The interval is narrow and jumps from sample to sample, so it lies wholly above 1/6 in about a
    third of the runs. The test raises a false alarm in about one run in twenty, as it should.
    """
    rng = np.random.default_rng(1)
    results = [ordering([rng.normal(0, 1, 100) for _ in range(3)]) for _ in range(200)]
    above = np.mean([result.lower > 1 / 6 for result in results])
    significant = np.mean([result.p_alike < 0.05 for result in results])
    return above > 0.2, significant > 0.2, above <= 0.05


@asks(
    Probability("lower"),
    Probability("upper"),
    Probability("empirical value, ties shared", {0.085: "That counts no tie as in order."}),
    YesNo("evidence of a trend", {False: AS_TEST}),
)
def scores() -> tuple:
    """Open analysis.
    Three groups are scored 1, 2 or 3. The counts are 50, 30, 20 in the first group; 33, 34, 33 in
    the second; and 20, 30, 50 in the third. Give the lower and the upper probability of the order,
    and the empirical value with ties shared. Is there evidence of a trend at the 5% level?

    Discuss
    A colleague sees 1/6 inside the interval, and reports "no effect". What do you reply?

    Solution
    The ties make the interval wide, so it includes 1/6 though the trend is beyond doubt. The number
    to set beside 1/6 is the empirical value with ties shared, along with its confidence interval.
    """
    counts = [(50, 30, 20), (33, 34, 33), (20, 30, 50)]
    result = ordering([np.repeat([1, 2, 3], row) for row in counts])
    return result.lower, result.upper, result.shared_empirical, result.p_alike < 0.05
