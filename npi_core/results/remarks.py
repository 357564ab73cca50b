"""What a user should hear beside an answer: how the data were read, and what to try instead."""

import numpy as np

from npi_core.errors import Message, Use
from npi_core.evidence.trend import trend_test
from npi_core.inputs.samples import Dataset, values_of
from npi_core.maths.events import Event
from npi_core.results import wording
from npi_core.results.ordering import Ordering
from npi_core.text import listing, plural

MOST_CATEGORIES = 7
_ORDER_FROM = {
    "given": "as given",
    "factor levels": "the levels of the factor",
    "numeric labels": "the numbers in the labels",
    "first appearance": "first appearance in the file",
    "column order": "the order of the columns",
}


def left_out(dataset: Dataset) -> str:
    """The rows that were left out and why, or an empty string."""
    missing = [f"{n:,} in {label}" for label, n in dataset.missing.items() if n]
    total = sum(dataset.missing.values())
    parts = [f"{plural(total, 'missing value')} ({listing(missing, 30)})"] if missing else []
    if dataset.unlabelled:
        parts.append(f"{plural(dataset.unlabelled, 'row')} with no group")
    return "; ".join([*parts, *dataset.skipped])


def order_from(dataset: Dataset) -> str:
    return _ORDER_FROM.get(dataset.order_from, dataset.order_from)


def account(result: Ordering) -> list[tuple[str, str]]:
    dataset = result.design.dataset
    unused = (
        dataset.unused and f"{plural(len(dataset.unused), 'column')} ({listing(dataset.unused, 4)})"
    )
    omitted = "; ".join(part for part in (left_out(dataset), unused) if part)
    return [("Order", order_from(dataset)), ("Left out", omitted or "nothing")]


def advice(result: Ordering, offer_ordinal: bool = True) -> list[str]:
    """Cautions about the question, and other questions that may suit the data better."""
    hints = reverse_hint(result), ordinal_hint(result) if offer_ordinal else ""
    return [text for text in (*result.design.cautions, *hints) if text]


def no_classical_tests(result: Ordering) -> str:
    """Why the paper's four tests do not apply, or an empty string."""
    if result.is_chain and not (result.design.limits or result.at or result.strata):
        return ""
    return "The classical tests are only for a chain, with no censoring and no covariates."


def reverse_hint(result: Ordering) -> str:
    """A remark if the data run clearly against a chain, and otherwise nothing."""
    if not result.is_chain or result.p_alike is None or result.p_alike < 0.5:
        return ""
    reverse = result.order[::-1]
    p = trend_test(result.design.layers, Event.chain(reverse)).p
    # This is a second look at the data, so it gets only a tenth of the level.
    if p is None or p > result.significance_level / 10:
        return ""
    return Message(
        f"The reverse order fits far better ({wording.p_equals(p)}). ",
        *("To judge it, use ", Use("order", reverse)),
        *(" in place of ", Use("event")) * (result.design.options.event is not None),
        ". An order chosen after seeing the data is exploratory.",
    )


def ordinal_hint(result: Ordering) -> str:
    """A remark if a few values cover nearly all the data."""
    case = result.design
    if case.options.ordinal or case.at or case.limits or 2 * result.tied_observations < case.size:
        return ""
    pooled = np.concatenate([values_of(sample) for sample in case.samples.values()])
    covered = np.cumsum(np.sort(np.unique(pooled, return_counts=True)[1])[::-1]) / case.size
    few = int(np.searchsorted(covered, 0.9)) + 1
    if not case.dataset.levels and (few > MOST_CATEGORIES or case.size < 4 * few):
        return ""
    return Message(
        f"{covered[few - 1]:.0%} of the data lie on {plural(few, 'value')}",
        ", and ties widen the interval" * (result.ties == "all" and not result.partial_order.weak),
        *(". If the values are categories, add ", Use("ordinal", True), "."),
    )
