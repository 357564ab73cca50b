"""The quiz's multiple-choice template: a study is described, and the student picks its analysis."""

from dataclasses import dataclass
from random import Random

from npi_tools.course.questions import Question


@dataclass(frozen=True)
class Analysis:
    """``studies`` are descriptions that call for it, with fields for the numbers."""

    name: str
    suits: str
    studies: tuple[str, ...]


ANALYSES = [
    Analysis(
        "Apply A~(n)~ to the individual measurements of each group, as they stand.",
        "independent units that each give one fully observed measurement",
        (
            "Each of {q} fertilisers is given to {n} plants, all grown in separate pots. The "
            "height of every plant is measured once, after {weeks} weeks.",
            "Each of {q} diets is followed by {n} unrelated adults. Every adult's cholesterol is "
            "measured once, after {weeks} weeks.",
        ),
    ),
    Analysis(
        "Replace each cluster by its mean, and predict the mean of each group's next cluster.",
        "units that come in clusters, where a whole cluster belongs to one group",
        (
            "Each of {q} doses is given to {n} pregnant rats. Every pup in every litter is weighed "
            "once, at the age of {weeks} weeks.",
            "Each of {q} water temperatures is used in {n} tanks. The length of every fish in "
            "every tank is measured once, after {weeks} weeks.",
        ),
    ),
    Analysis(
        "Count the subjects whose own values follow the order, and predict the next subject.",
        "subjects who are each measured under every condition",
        (
            "The same {n} volunteers try each of {q} doses of caffeine, {weeks} weeks apart. Their "
            "reaction time is measured at every dose.",
            "The same {n} children have their height measured at each of {q} visits, which are "
            "{weeks} weeks apart.",
        ),
    ),
    Analysis(
        "Use the version of A~(n)~ for right-censored data, which passes mass on to later times.",
        "lifetimes of which some are known only to exceed a certain time",
        (
            "At each of {q} voltages, {n} lamps are run until they fail. The test is stopped after "
            "{weeks} weeks, when several lamps are still working.",
            "Each of {q} treatments is given to {n} patients, and the time to relapse is recorded. "
            "Several have not relapsed when the study ends after {weeks} weeks.",
        ),
    ),
    Analysis(
        "Treat the values as ordered categories, and predict that they are non-decreasing.",
        "answers on a short ordinal scale, where equal values are real and not due to rounding",
        (
            "Each of {q} doses is given to {n} different patients. After {weeks} weeks, each "
            "patient rates the relief as none, some or complete.",
            "Each of {q} coatings is applied to {n} separate panels. After {weeks} weeks outdoors, "
            "each panel is graded as poor, fair or good.",
        ),
    ),
]


def choose_analysis(rng: Random) -> Question:
    right = rng.choice(ANALYSES)
    numbers = {"q": rng.randint(3, 5), "n": rng.randint(8, 30), "weeks": rng.randint(3, 12)}
    study = rng.choice(right.studies).format(**numbers)
    shuffled = rng.sample(ANALYSES, len(ANALYSES))
    return Question(
        f"{study} We want to predict whether new results will follow a stated order. Which "
        "analysis suits these data best?",
        right.name,
        f"This study has {right.suits}. {right.name}",
        [(other.name, f"That suits {other.suits}.") for other in shuffled if other is not right],
        tuple(analysis.name for analysis in shuffled),
    )
