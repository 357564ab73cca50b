"""Where the data behind each of the paper's printed values came from."""

from typing import NamedTuple

SIZES_ALONE = ("Observations", "Four bounds under perfect ordering")


class Origin(NamedTuple):
    """Where data came from, which decides what agreement with the paper is worth."""

    name: str
    phrase: str
    worth: str
    datasets: tuple[str, ...] = ()


ORIGINS = [
    Origin(
        "Printed in the paper",
        "from data that the paper prints",
        "An independent check",
        ("three-groups", "spray"),
    ),
    Origin(
        "Published in R packages",
        "from data published in R packages",
        "An independent check",
        ("jt1", "CA125", "CA153"),
    ),
    Origin(
        "Recalled by a language model",
        "from data recalled by a language model",
        "Supports the ranks, but not the digits",
        ("jt2", "jt3", "jt4", "jt5"),
    ),
    Origin(
        "Reconstructed from the results",
        "from data that were reconstructed to fit those values, which makes this a weak check",
        "A weak check, as the data were chosen to agree",
        ("four-groups",),
    ),
    Origin("Sample sizes alone", "from sample sizes alone", "A check of a formula"),
]


def origin_of(dataset: str, quantity: str) -> Origin:
    if quantity in SIZES_ALONE:
        return ORIGINS[-1]
    return next(origin for origin in ORIGINS if dataset in origin.datasets)
