"""The Methods paragraph, in enough detail for a statistician to repeat the analysis elsewhere."""

from npi_core import __version__
from npi_core.evidence.trend import TrendTest
from npi_core.text import listing, number, plural
from npi_tools.pages.report.analysis import Analysis, Data, Inference

MOST_LISTED = 30
# In full, so that the paragraph keeps its citation wherever it is pasted.
PAPER = (
    "T. Coolen-Maturi, “The ordering of future observations from multiple groups”, "
    "Communications in Statistics – Simulation and Computation"
)
_COLUMN_ROLES = {
    "count": "Each row stood for the number of observations given in {}.",
    "out_of": "Each value was a number of events, out of the total given in {}.",
    "status": "Observed values were indicated by {}, and the others were right-censored.",
    "censored": "Right-censoring was indicated by {}.",
    "below": "Values below a detection limit were indicated by {}.",
    "limit": "Censored rows took their value from {}.",
    "censored_count": "The number censored at each time was given in {}.",
}
_TIE_RULES = {
    "all": (
        "Ties were broken in the least favourable way for the lower probability, and in the most "
        "favourable way for the upper."
    ),
    "strict": "Tied values did not count as ordered.",
    "weak": "Tied values counted as ordered.",
}


def methods(analysis: Analysis) -> list[str]:
    """Three short paragraphs: on the data, the prediction, and the tests and estimate."""
    parts = [_data(analysis), _prediction(analysis), _tests(analysis) + _estimate(analysis)]
    return [" ".join(sentences) for sentences in parts]


def _quoted(name: object) -> str:
    return f"“{name}”"


def _data(analysis: Analysis) -> list[str]:
    data = analysis.data
    options = analysis.options
    groups = listing((f"{label} (n = {n:,})" for label, n in data.sizes.items()), MOST_LISTED)
    sentences = [
        f"The outcome {_quoted(data.outcome)} was compared across {len(data.sizes)} groups defined "
        f"by {_quoted(data.grouping)}: {groups}."
    ]
    if options.where:
        conditions = (f"{_quoted(name)} was {_quoted(kept)}" for name, kept in options.where)
        sentences.append(f"We used the rows in which {', and those in which '.join(conditions)}.")
    sentences.append(_unit(data))
    if data.incomplete_subjects:
        subjects = plural(data.incomplete_subjects, "subject")
        sentences.append(f"We kept {subjects} with no value in at least one group.")
    if data.categories:
        scale = listing(data.categories, MOST_LISTED)
        if options.ordinal:
            sentences.append(f"The outcome was ordinal; from lowest, its categories were {scale}.")
        else:
            sentences.append(f"The outcomes {scale} were scored 1 to {len(data.categories)}.")
    for name, sentence in _COLUMN_ROLES.items():
        if column := getattr(options, name):
            sentences.append(sentence.format(_quoted(column)))
    if options.out_of and options.cluster:
        sentences.append("We analysed each row's proportion of events.")
    sentences += _censoring(data)
    if options.missing:
        codes = listing(map(_quoted, options.missing), MOST_LISTED)
        sentences.append(f"We treated {codes} as missing.")
    if data.left_out:
        sentences.append(f"We excluded {data.left_out}.")
    if data.unused_groups:
        others = listing(data.unused_groups, MOST_LISTED)
        sentences.append(f"The data also included {others}, which we did not analyse.")
    return sentences


def _unit(data: Data) -> str:
    if data.unit == "observation":
        return f"The unit of analysis was the individual observation ({data.units:,} in all)."
    sentence = f"The unit of analysis was the {data.unit}"
    if data.unit_column:
        sentence += f", identified by {_quoted(data.unit_column)}"
    sentence += f" ({data.units:,} in all)"
    if data.averaged_from is None:
        return f"{sentence}."
    within = "each cluster" if data.unit == "cluster" else "each subject and group"
    return f"{sentence}, and the {data.averaged_from:,} values were averaged within {within}."


def _censoring(data: Data) -> list[str]:
    kinds = []
    if data.right_censored:
        kinds.append(plural(data.right_censored, "right-censored value"))
    if data.left_censored:
        values = plural(data.left_censored, "left-censored value")
        kinds.append(f"{values} (below a detection limit)")
    if not kinds:
        return []
    sentences = [f"The data included {listing(kinds)}."]
    if data.right_censored:
        sentences.append("Follow-up was taken to start at time 0 for everyone.")
    return sentences


def _prediction(analysis: Analysis) -> list[str]:
    data = analysis.data
    prediction = analysis.prediction
    sentences = [
        f"We used nonparametric predictive inference (NPI; {PAPER}), as implemented in NPI "
        f"orderings {__version__}, to compute the lower and upper probabilities that "
        f"{prediction.target} satisfy {', and that they satisfy '.join(prediction.events)}."
    ]
    if data.unit == "subject":
        sentences.append(
            "The subjects were assumed to be exchangeable. If s of the n subjects certainly "
            "satisfy the event, and u could do so given any tied, missing or censored values, "
            "these probabilities are s/(n + 1) and (u + 1)/(n + 1)."
        )
    else:
        members = "cluster means" if data.unit == "cluster" else "observations"
        sentences.append(
            f"The groups were assumed to be independent, and the {members} within each group to "
            "be exchangeable."
        )
        if data.right_censored or data.left_censored:
            sentences.append(
                "Censoring was assumed to be non-informative, and was handled as in Coolen and Yan "
                "(2004)."
            )
    if prediction.tie_rule:
        sentences.append(_TIE_RULES[prediction.tie_rule])
    if prediction.strata:
        strata = "stratum" if prediction.strata == 1 else "strata"
        sentences.append(
            f"We analysed {prediction.strata:,} {strata} of {_quoted(analysis.options.by)} "
            f"separately, and weighted the results by their numbers of {data.unit}s."
        )
    if prediction.covariates:
        sentences.append(
            f"We adjusted for {listing(map(_quoted, prediction.covariates), MOST_LISTED)} by a "
            "separate linear regression in each group, using the least squares prediction machine "
            "of Vovk, Shen, Manokhin and Xie (2017). Its assumption of constant variance was "
            "checked with the studentised Breusch-Pagan test, summing the chi-squared statistics "
            "and degrees of freedom of the separate regressions."
        )
    return sentences


def _tests(analysis: Analysis) -> list[str]:
    inference = analysis.inference
    test = inference.test
    if test is None:
        return ["No test for trend was performed."]
    tests = [test] if test.peto is None else [test, test.peto]
    names = " and ".join(f"the {one.name}" for one in tests)
    sentences = [
        f"The null hypothesis that {_null_hypothesis(analysis)} was tested with {names}, one-sided "
        f"in the direction of the event, at the {number(100 * inference.level)}% level."
    ]
    if test.peto is None:
        sentences += _rank_statistic(analysis)
        sentences.append(f"The p-value {_computation(test, analysis)}.")
    else:
        sentences += _log_rank_statistics(analysis)
        if test.computation == test.peto.computation:
            sentences.append(f"Each p-value {_computation(test, analysis)}.")
        else:
            sentences.append(f"The log-rank p-value {_computation(test, analysis)}.")
            sentences.append(f"The Peto-Peto p-value {_computation(test.peto, analysis)}.")
        sentences.append("A trend was claimed only if both tests were significant.")
    if inference.pair_tests:
        sentences.append(_pair_tests(analysis))
    return sentences


def _null_hypothesis(analysis: Analysis) -> str:
    if analysis.data.unit == "subject":
        return "each subject's values are exchangeable"
    values = "cluster means" if analysis.data.unit == "cluster" else "outcome"
    hypothesis = f"the distribution of the {values} is identical in all groups"
    if analysis.prediction.strata:
        hypothesis += " within each stratum"
    return hypothesis


def _rank_statistic(analysis: Analysis) -> list[str]:
    data = analysis.data
    pairs = "pairs of values"
    if data.unit == "subject":
        pairs += " from the same subject"
    elif analysis.prediction.strata:
        pairs += " from the same stratum"
    sentence = (
        f"Its statistic was the number of {pairs} that agree with the event, less the number "
    )
    sentence += "that disagree"
    if not analysis.inference.is_chain:
        sentence += ", over all pairs of groups that the event orders directly or indirectly"
    sentences = [f"{sentence}; tied pairs counted for neither."]
    if data.unit == "subject":
        if data.incomplete_subjects:
            sentences.append("A subject with m recorded values had the weight 1/(m + 1).")
        if data.right_censored or data.left_censored:
            sentences.append("A pair with a censored value counted only if its order was certain.")
    elif analysis.prediction.strata:
        sentences.append("A stratum of N values had the weight 1/(N + 1).")
    return sentences


def _log_rank_statistics(analysis: Analysis) -> list[str]:
    data = analysis.data
    sentences = []
    if data.left_censored and data.right_censored:
        sentences.append(
            "All values below the highest detection limit were treated as observed and tied, at "
            "the bottom of the scale."
        )
    elif data.left_censored:
        sentences.append("The scale was reversed, so that left-censoring became right-censoring.")
    if len(data.sizes) > 2:
        sentences.append(_group_scores(analysis.inference))
    sentences.append(
        "The Peto-Peto test weighted each uncensored value by the pooled Kaplan-Meier estimate "
        "just before it (rho = 1 in R's survdiff), and both tests used the hypergeometric variance."
    )
    if analysis.prediction.strata:
        sentences.append("Statistics and variances were summed over the strata.")
    return sentences


def _group_scores(inference: Inference) -> str:
    if inference.is_chain:
        return f"The groups were scored 1 to {len(inference.scores)} in the stated order."
    scores = []
    for pool, score in inference.scores:
        scores.append(f"{number(score)} for {listing(map(_quoted, pool), MOST_LISTED)}")
    return f"The scores of the groups were {'; '.join(scores)}."


def _computation(test: TrendTest, analysis: Analysis) -> str:
    """The end of a sentence that begins with "The p-value"."""
    labels = "the group labels"
    if analysis.data.unit == "subject":
        labels = "each subject's recorded values"
    elif analysis.prediction.strata:
        labels += " within strata"
    is_log_rank = analysis.inference.test is not None and analysis.inference.test.peto is not None
    if is_log_rank:
        labels += ", standardising the statistic afresh for each"
    match test.method:
        case "exact":
            return f"was exact, based on all permutations of {labels}"
        case "permutation":
            return (
                f"was estimated from {test.draws:,} random permutations of {labels}, as "
                f"(b + 1)/{test.draws + 1:,}, where b of them were at least as extreme as the data"
            )
        case "normal":
            return (
                "came from the normal approximation, with the variance corrected for ties and no "
                "continuity correction"
            )
        case "bound":
            return "was bounded above by Chernoff's inequality for the permutation distribution"
    return f"could not be computed, because {test.why_not}"


def _pair_tests(analysis: Analysis) -> str:
    data = analysis.data
    if data.unit == "subject":
        name = "a sign test"
    elif data.right_censored or data.left_censored:
        name = "the same two tests (or the Mann-Whitney test, if neither group was censored)"
    else:
        name = "the Mann-Whitney test"
    if analysis.prediction.strata and data.unit != "subject":
        name += ", stratified in the same way"
    tests = analysis.inference.pair_tests
    both = tests + [test.peto for test in tests if test.peto is not None]
    computations = " or ".join(sorted({test.computation for test in both if test.p is not None}))
    return (
        f"Each of the {len(tests)} pairs of groups that the event compares directly was also "
        f"tested with {name}, and these one-sided p-values ({computations}) were adjusted by "
        "Holm's method."
    )


def _estimate(analysis: Analysis) -> list[str]:
    estimate = analysis.inference.estimate
    if estimate is None:
        return []
    if analysis.data.unit == "subject":
        return [
            "The 95% confidence interval for the proportion of subjects that satisfy "
            f"{analysis.prediction.events[0]} was computed by the Clopper-Pearson method."
        ]
    name = analysis.inference.estimate_name
    meanings = {
        "AUC": "area under the ROC curve (AUC)",
        "VUS": "volume under the ROC surface (VUS)",
        "HUM": "hypervolume under the ROC manifold (HUM)",
    }
    definition = (
        f"The {meanings.get(name, name.lower())} was calculated as the proportion of ways of "
        "choosing one value from each group that are in order once ties are broken at random"
    )
    if analysis.prediction.strata:
        definition += ", and was averaged over the strata in proportion to their sizes"
    if estimate.method == "hoeffding":
        interval = "Its 95% confidence interval was derived from Hoeffding's inequality"
    else:
        interval = (
            "Its 95% confidence interval was formed on the logit scale from DeLong's variance, "
            "with a bias correction and a t quantile, and kept within Hoeffding's limits"
        )
    if estimate.is_widened:
        interval += "; it was widened to allow for a tail that the smallest group may have missed"
    return [f"{definition}.", f"{interval}."]
