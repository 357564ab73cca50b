"""Plain lists for the cells that run the method in a few slow, readable lines."""

from dataclasses import dataclass
from math import prod

import numpy as np

from npi_core.results.probabilities import SideName
from npi_tools import datasets
from npi_tools.pages.study import Study
from npi_tools.prose import say

MOST_VALUES = 60  # in a group
MOST_CHOICES = 50_000  # of one interval per group, which the cells go through one by one


@dataclass(frozen=True)
class Example:
    """Sorted samples, in the order to be judged, and the tie rule."""

    groups: list[list[float]]
    ties: str

    def ranks(self, side: SideName) -> list[list[int]]:
        """Each group's ranks in the pooled data, from 1, with ties settled for this side."""
        ties_follow_the_order = side == "upper" and self.ties == "all"
        direction = 1 if ties_follow_the_order else -1
        pooled = [(x, j) for j, sample in enumerate(self.groups) for x in sample]
        pooled.sort(key=lambda pair: (pair[0], direction * pair[1]))
        ranks: list[list[int]] = [[] for _ in self.groups]
        for rank, (_, j) in enumerate(pooled, 1):
            ranks[j].append(rank)
        return ranks


def worked_example(study: Study, fewest: int = 2, most: int = 8, prefer: str = "") -> Example:
    """The page's data, or an excerpt that plain loops can manage, with a sentence on which.

    The cells need ``fewest`` to ``most`` groups. ``prefer`` picks one of several data sets.
    """
    result = study.results.get(prefer, study.result)
    groups = result.design.dataset.groups  # for clusters, their means
    if result.bounds is None:
        say(
            "*The bounds and the $K^j$ plots on this page apply only to measurements in "
            "independent groups. They are left out for your data, and the code uses the paper's "
            "three-group example instead.*"
        )
        groups = datasets.load("three-groups")
    elif len(groups) < fewest:
        say(
            "*The code on this page needs a middle group, which your data do not have, so it uses "
            "the paper's three-group example instead.*"
        )
        groups = datasets.load("three-groups")
    samples = list(groups.values())
    cuts = []
    if len(samples) > most:
        cuts.append(f"the first {most} groups")
    samples = [np.sort(sample) for sample in samples[:most]]
    size = MOST_VALUES
    while size > 1 and prod(min(len(sample), size) + 1 for sample in samples) > MOST_CHOICES:
        size -= 1
    if max(map(len, samples)) > size:
        cuts.append(f"at most {size} values from each group, spread evenly through it")
    if cuts:
        say(
            "*The code on this page uses only an excerpt of your data, namely {}, so the counts "
            "that it prints are not your answer. The figures and tables use all the data.*",
            ", and ".join(cuts),
        )
    return Example([_spread(sample, size) for sample in samples], study.options.ties)


def _spread(sample: np.ndarray, most: int) -> list[float]:
    """At most so many of the sorted values, at evenly spaced ranks."""
    n = min(len(sample), most)
    return sample[(2 * np.arange(n) + 1) * len(sample) // (2 * n)].tolist()
