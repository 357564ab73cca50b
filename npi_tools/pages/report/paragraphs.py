"""A paragraph of methods and results that can go into a paper as it stands."""

from npi_core import __version__, summary
from npi_core.results import remarks, wording
from npi_core.results.ordering import Ordering
from npi_core.tables import Markup
from npi_core.text import escape, listing, plural
from npi_tools import voices
from npi_tools.pages.study import Study
from npi_tools.prose import say

# In full, so that the paragraph keeps its citation wherever it is pasted.
_PAPER = Markup(
    "T. Coolen-Maturi, “The ordering of future observations from multiple groups”, "
    "*Communications in Statistics – Simulation and Computation*"
)


def write_up(study: Study) -> None:
    result = study.result
    if study.dataset.source.warnings or result.design.cautions:
        say("Deal with the cautions at the top of this report before you use these paragraphs.")
    say(
        "> **Methods.** {} We used nonparametric predictive inference ({}), as implemented in "
        "NPI orderings {}, to find the lower and upper probability that {} satisfy {}. {}\n>\n"
        "> **Results.** {} {}\n>\n"
        "> The analysis is repeated by the command: {}",
        *(
            _data(study),
            _PAPER,
            __version__,
            wording.subject(result),
            result.event,
            _methods(result),
        ),
        *(_prediction(result), _evidence(result), command(study)),
    )


def command(study: Study) -> str:
    start = ["npi", "run", "report"]
    for dataset in study.read.values():
        name = dataset.source.name
        start = ["npi", "report", "-" if name == "standard input" else name]
    return voices.Terminal(start).attempt(study.options.given()) or ""


def _data(study: Study) -> str:
    result = study.result
    sizes = listing((f"{group['label']} (n = {group['n']:,})" for group in result.groups), 30)
    text = f"We compared {len(result.order)} groups: {sizes}."
    if result.ignored:
        text += f" The data also hold {listing(result.ignored, 30)}, which we did not compare."
    if left_out := remarks.left_out(study.dataset):
        text += f" We left out {left_out}."
    return text


def _methods(result: Ordering) -> Markup:
    case = result.design
    parts = [
        "The method takes the groups as independent, and each group's observations as exchangeable."
    ]
    if case.limits:
        parts.append(
            f"We allowed for {plural(case.limits, 'censored value')} as in Coolen and Yan (2004), "
            "taking the censoring as uninformative."
        )
    if case.options.ordinal:
        parts.append("The values were treated as ordered categories.")
    elif result.tied_values:
        rule = {"all": "were broken in every possible way", "strict": "counted against the order"}
        broken = "counted as in order" if result.partial_order.weak else rule[result.ties]
        parts.append(f"Ties between groups {broken}.")
    if result.strata:
        parts.append(
            f"We judged each of {len(result.strata):,} strata of {escape(str(case.options.by))} "
            "alone, and weighted their answers by their numbers of subjects."
        )
    if case.dropped:
        parts.append(f"Strata that lacked a group were left out: {escape(listing(case.dropped))}.")
    if result.at:
        parts.append(
            "Covariates were allowed for by a linear least squares prediction machine in each "
            "group (Vovk, Shen, Manokhin and Xie 2017)."
        )
    if result.p_alike is not None:
        test = "a rank test over the pairs of groups that the event compares"
        if result.is_chain:
            test = "a log-rank test" if case.limits else "the Jonckheere-Terpstra test"
        how = result.trend.how.partition(", ")[2]  # after the test's name
        parts.append(
            f"Separately, we tested {'the whole groups ' * case.several}for a trend in the stated "
            f"direction with {test}{' within strata' * bool(result.strata)} "
            f"(p-value: {escape(how)})."
        )
    return Markup(" ".join(parts))


def _prediction(result: Ordering) -> str:
    lower, upper = (end.lstrip("≥≤") for end in summary.ends(result))
    text = f"The lower probability was {lower} and the upper {upper}"
    if not result.exact:
        text = (
            f"The search reached its work limit; the lower probability was at least {lower} and "
            f"the upper at most {upper}"
        )
    if result.never_falls:
        text += f" ({summary.span(result.never_falls)} if equal categories count as in order)"
    return f"{text}. This is a prediction, and not a confidence interval."


def _evidence(result: Ordering) -> str:
    if result.p_alike is None:
        text = "No test of a trend was made."
    else:
        found = "evidence" if wording.is_evidence(result) else "no significant evidence"
        text = (
            f"There was {found} of a trend at the {100 * result.significance_level:g}% level "
            f"(one-sided {wording.p_equals(result.p_alike)})."
        )
    if result.shared_empirical is not None:
        text += (
            " With ties shared, the estimated probability of the event in the populations was "
            f"{wording.decimal(result.shared_empirical)} (95% confidence interval "
            f"{summary.confidence(result)})"
        )
        alike = result.null_probability
        text += "." if alike is None else f", against {wording.decimal(alike)} for alike groups."
    return text
