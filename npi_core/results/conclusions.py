"""Every conclusion that is drawn from a result, for the terminal, Jupyter and the pages alike.

The prediction concerns the next observations. Only the test speaks of the populations differing.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from npi_core.evidence.trend import TrendTest
from npi_core.results import wording
from npi_core.text import listing, number, ordinal, p_equals, plural

if TYPE_CHECKING:
    from npi_core.results.ordering import Ordering

NULL_HYPOTHESIS = "null hypothesis of identical distributions"


@dataclass(frozen=True)
class Conclusions:
    """The sentences about one result. Any that does not apply is empty.

    Attributes
    ----------
    prediction : str
        The lower and upper probabilities.
    basis : str
        What else is needed to read them: the subjects counted, or that they are only bounds.
    tests : list of str
        The name and p-value of each test. Censored data have two.
    decision : str
        What follows from the tests, or why there is none.
    estimate : str
        The AUC, VUS or HUM, or the proportion of subjects, with its confidence interval.
    """

    prediction: str
    basis: str
    tests: list[str]
    decision: str
    estimate: str


def conclusions(result: "Ordering") -> Conclusions:
    return Conclusions(
        prediction=_probabilities(result),
        basis=_basis(result),
        tests=_tests(result),
        decision=_decision(result),
        estimate=estimate(result),
    )


def prediction(result: "Ordering") -> str:
    """What NPI says about the next observations."""
    return f"{_probabilities(result)} {_basis(result)}".rstrip()


def evidence(result: "Ordering") -> str:
    """The tests, and what follows from them."""
    return " ".join([*(f"{line}." for line in _tests(result)), _decision(result)])


def verdict(result: "Ordering") -> str:
    """The prediction and the tests, as one paragraph."""
    return f"{prediction(result)} {evidence(result)}"


def claims_trend(result: "Ordering") -> bool:
    """Whether the data support a trend in the direction of the event."""
    if result.design.several:  # the test is of whole distributions, and so of another hypothesis
        return False
    return result.trend.is_significant(result.significance_level)


def subject(result: "Ordering") -> str:
    """What is put in order, such as "the medians of the next 3 observations from each group"."""
    design = result.design
    options = design.options
    noun = "cluster means" if design.unit == "cluster" else "observations"
    if design.unit == "subject":
        text = "the next subject's values"
    elif options.quantile is not None:
        name = "medians" if options.quantile == 0.5 else f"{number(options.quantile)}-quantiles"
        text = f"the populations' {name}"
        if design.unit == "cluster":
            text += " of cluster means"
    elif options.next is not None and options.next > 1:
        which = _order_statistic(options.kth, options.next)
        text = f"the {which} of the next {options.next:,} {noun} from each group"
    elif design.unit == "cluster":
        text = "the means of the groups' next clusters"
    else:
        text = "the next observations"
    if result.at:
        text += f" at {listing(f'{name} = {number(x)}' for name, x in result.at.items())}"
    if design.strata:
        text += " in a randomly chosen stratum"
    return text


def _order_statistic(r: int | None, m: int) -> str:
    if r is None or 2 * r == m + 1:
        return "medians"
    if r == 1:
        return "smallest"
    if r == m:
        return "largest"
    return f"{ordinal(r)} smallest"


def _probabilities(result: "Ordering") -> str:
    def both(one: "Ordering") -> str:
        return " and ".join(wording.spoken_ends(one))

    opening = f"The lower and upper probabilities that {subject(result)}"
    if result.never_falls is None:
        return f"{opening} follow this order are {both(result)}."
    if result.cannot_rise:
        return f"{opening} are non-decreasing are {both(result.never_falls)}."
    return (
        f"{opening} are strictly increasing are {both(result)}. For a non-decreasing order they "
        f"are {both(result.never_falls)}."
    )


def _basis(result: "Ordering") -> str:
    sentences = []
    if result.cannot_rise:
        sentences.append(
            "A strict increase is impossible, because there are fewer categories than groups."
        )
    counts = result.headline.subjects
    if counts is not None:
        event = "the strict order" if result.headline.never_falls else "the order"
        sentence = (
            f"Of {plural(counts.n, 'subject')}, {counts.sure:,} certainly followed {event} and "
            f"{counts.n - counts.possible:,} did not"
        )
        if counts.undecided:
            cause = "tied, missing or censored values" if counts.incomplete else "ties"
            verb = "was" if counts.undecided == 1 else "were"
            sentence += f"; {counts.undecided:,} {verb} undecided because of {cause}."
        else:
            sentence += "; none was undecided."
        sentences.append(sentence)
    if not result.exact or (result.never_falls is not None and not result.never_falls.exact):
        sentences.append(
            "These are guaranteed bounds and not exact values, because the work limit was reached."
        )
    return " ".join(sentences)


def _tests(result: "Ordering") -> list[str]:
    if result.design.several:
        return []
    tests = [result.trend, result.trend.peto]
    return [describe_test(test) for test in tests if test is not None and test.p is not None]


def describe_test(test: TrendTest) -> str:
    """For example ``Jonckheere-Terpstra test: one-sided p = 0.0048 (exact)``."""
    name = test.name[0].upper() + test.name[1:]
    if test.p is None:
        return f"{name}: not computed, because {test.why_not}"
    how = test.computation
    if test.orderings > 1:
        how += f", adjusted for all {test.orderings:,} orderings"
    return f"{name}: one-sided {p_equals(test.p, test.is_upper_bound)} ({how})"


def _decision(result: "Ordering") -> str:
    design = result.design
    if design.several:
        return (
            "No test is given for this event. A test for trend compares whole distributions, and "
            "so cannot support an order of particular quantiles or order statistics."
        )
    if result.trend.p is None:
        return f"No test for trend is given, because {result.trend.why_not}."

    level = f"at the {number(100 * result.significance_level)}% level"
    null = NULL_HYPOTHESIS
    if design.unit == "subject":
        null += " within subjects"
    elif design.strata:
        null += " within strata"
    if result.trend.disagrees(result.significance_level):
        return (
            f"The two tests disagree {level} about the {null}, so no trend is claimed. "
            f"{_meaning_of_disagreement(result)}"
        )
    if not claims_trend(result):
        return (
            f"The {null} is not rejected {level}. This does not show that the distributions are "
            "identical."
        )
    period = " during follow-up" if design.censored(1) else ""
    if len(result.order) == 2:
        decision = f"The {null} is rejected {level}, in favour of this order{period}."
    else:
        decision = (
            f"The {null} is rejected {level}, in favour of an overall trend in this "
            f"direction{period}. It does not show that every pair differs."
        )
    if design.subjects is not None and design.subjects.has_missing:
        decision += (
            " Unlike the probabilities, the test assumes that whether a value is missing is "
            "unrelated to how the subject's values are ordered."
        )
    return decision


def _meaning_of_disagreement(result: "Ordering") -> str:
    test = result.trend
    assert test.p is not None and test.larger_p is not None
    is_left_censored = not result.design.censored(1)
    if test.larger_p > 0.5:
        curves = "distribution functions" if is_left_censored else "survival curves"
        return f"They point in opposite directions, which suggests that the {curves} cross."
    # The Peto-Peto test gives most weight to the end of the scale that is furthest from censoring.
    only_log_rank_rejects = test.p < test.larger_p
    if is_left_censored:
        where = "among the low values" if only_log_rank_rejects else "among the high values"
    else:
        where = "late in follow-up" if only_log_rank_rejects else "early in follow-up"
    return f"The evidence may be borderline, or the groups may differ mainly {where}."


def estimate_name(result: "Ordering") -> str:
    """The field's name for `Ordering.shared_empirical`."""
    if result.design.unit == "subject":
        return "Proportion of subjects in this order"
    if not result.is_chain:
        return "Empirical probability"
    return {2: "AUC", 3: "VUS"}.get(len(result.order), "HUM")


def estimate(result: "Ordering") -> str:
    """The estimate of the event's probability in the populations, or an empty string."""
    design = result.design
    if design.unit == "subject":
        result = result.headline
    if result.shared_empirical is None:
        return ""
    name = estimate_name(result)
    value = f"{wording.decimal(result.shared_empirical)} (95% CI {wording.confidence(result)})"
    if design.unit == "subject":
        if result.never_falls is not None:
            name = "Proportion of subjects in the strict order"
        return f"{name} {value}."
    if result.tied_values:
        name += ", with ties broken at random,"
    sentence = f"{name} {value}"
    if result.null_probability is not None:
        sentence += (
            f", against {wording.decimal(result.null_probability)} under the null hypothesis"
        )
    if design.options.ordinal and result.tied_values:
        return f"{sentence}. This is a different quantity from the probabilities above."
    return f"{sentence}."
