from fractions import Fraction

from npi_core import ordering
from npi_tools import datasets
from npi_tools.teaching.answer_parts import BY_N, Number, Probability, YesNo
from npi_tools.teaching.exercise_sets import asks


def example():
    """`ordinal=True` says that the values are categories, and an event may then use `<=`. The job
    satisfaction scores run from 1, very dissatisfied, to 4, very satisfied.
    """
    groups = datasets.load("job-satisfaction")
    print(list(groups), groups["over 40k"])
    result = ordering(groups, ordinal=True, event="15 to 25k <= 25 to 40k")
    print(result.lower, result.upper, result.p_alike)


@asks(
    Probability("lower for A < B", {5 / 6: BY_N}),
    Probability("upper for A < B", {1: "Masses in one category do not count for <."}),
    Probability("lower for A <= B", {5 / 12: "Masses in one category count for <=."}),
    hint="For the lower probability, move each mass of A to the highest category open to it, and "
    "each mass of B to the lowest. Then count the pairs.",
)
def by_hand() -> tuple:
    """Pencil and paper.
    On a scale of 1 to 3, group A scored 1, 1, 2 and group B scored 2, 3. A mass may take any
    category from one observation's to the next one's, and the end masses reach the ends of the
    scale. Give the lower and the upper probability that the next A is below the next B. Then give
    the lower probability that the next A is no higher than the next B.

    Solution
    For the lower, A's masses go up to 1, 1, 2, 3 and B's go down to 1, 2, 3. That makes $0 + 2 + 3$
    pairs with A below, and $2 + 3 + 4$ with A no higher. For the upper they go to 1, 1, 1, 2 and
    2, 3, 3, which makes $3 + 4 + 4$.
    """
    groups = {"A": [1, 1, 2], "B": [2, 3]}
    below = ordering(groups, ordinal=True, event="A < B")
    no_higher = ordering(groups, ordinal=True, event="A <= B")
    counts = below.lower_count, below.upper_count, no_higher.lower_count
    return tuple(Fraction(count, below.denominator) for count in counts)


@asks(
    Probability("lower, more satisfied"),
    Probability("lower, at least as"),
    Number("sum"),
    hint="Pass ordinal=True, with an event that uses <, <= or > between the labels of the two "
    "groups.",
)
def rich_and_poor() -> tuple:
    """Code.
    Compare the next person who earns over 40k with the next who earns under 15k. Give the lower
    probability that the first is *more* satisfied, and that the first is *at least as* satisfied.
    What is the sum of the latter and the upper probability that the first is *less* satisfied?

    Solution
    The two differ by a great deal, because two people often give the same answer. "At least as" and
    "less" are opposite events, so the worst placement for one is the best for the other.
    """
    groups = datasets.load("job-satisfaction")
    events = ["under 15k < over 40k", "under 15k <= over 40k", "under 15k > over 40k"]
    more, at_least, less = (ordering(groups, ordinal=True, event=event) for event in events)
    return more.lower, at_least.lower, at_least.lower + less.upper


@asks(
    Probability("upper"),
    YesNo("counts against a trend", {True: "Would any data at all give another upper value?"}),
    hint="Try to write down four strictly increasing values on a scale that has only two.",
)
def two_categories() -> tuple:
    """Think first.
    Merge the scores into two categories: dissatisfied and satisfied. What is the upper probability
    that satisfaction rises strictly through all four income groups? Does that count against a
    trend?

    Discuss
    Which event would you report for these two categories?

    Solution
    Four strictly rising values need four categories, so the event is impossible whatever the data.
    It says nothing about a trend. Report the probability that satisfaction is non-decreasing as the
    prediction, and the trend test's p-value as the evidence.
    """
    groups = datasets.load("job-satisfaction")
    merged = {}
    for label, scores in groups.items():
        merged[label] = [1 if score <= 2 else 2 for score in scores]
    return ordering(merged, ordinal=True).upper, False
