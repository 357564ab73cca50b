"""An answer on one screen: its facts, its groups, and its two conclusions."""

from collections.abc import Iterable
from functools import partial
from math import ceil, log10
from typing import Any

from npi_core.inputs.events import chain_text
from npi_core.results import wording
from npi_core.results.answers import Answer
from npi_core.results.wording import decimal, ends, span
from npi_core.tables import Facts, Table, paragraph
from npi_core.text import escape, listing, plural, ratio

Rows = Iterable[tuple[str, str]]
MOST_ROWS = 8  # of groups or strata, on one screen


def text(result: Answer, account: Rows = ()) -> str:
    tables = (table.text() for table in _tables(result, account))
    return "\n\n".join([*tables, conclusions(result)])


def conclusions(result: Answer) -> str:
    return "\n".join(paragraph(f"{name}. {sentence}") for name, sentence in _conclusions(result))


def markdown(result: Answer) -> str:
    lines = (f"**{name}.** {escape(sentence)}\n" for name, sentence in _conclusions(result))
    return "\n".join([*(table.markdown() for table in _tables(result, ())), *lines])


def _tables(result: Answer, account: Rows) -> list[Table]:
    tables = [result_table(result, account), groups_table(result, MOST_ROWS)]
    return [*tables, strata_table(result, MOST_ROWS)] if result.strata else tables


def _conclusions(result: Answer) -> Rows:
    return [("Prediction", wording.prediction(result)), ("Evidence", wording.evidence(result))]


def result_table(result: Answer, left_out: Rows = ()) -> Facts:
    rows = list(left_out)
    if result.ignored:
        rows.append(("Ignored", f"{listing(result.ignored)} (not in the event)"))
    if not result.design.options.ordinal:
        rows.append(("Ties", _ties(result)))
    rows += _probabilities(result)
    for name, tails in (("Beyond follow-up", result.beyond), ("Below detection", result.beneath)):
        if tails:
            shares = listing((f"{label} ({mass:.0%})" for label, mass in tails.items()), MOST_ROWS)
            rows.append((name, f"mass that may lie there, and widens the interval: {shares}"))
    if result.best_possible:
        rows.append(("Best possible", f"{span(result.best_possible)} at these sizes"))
    return Facts(("Event", result.event), [*rows, *_references(result)], words=2)


def _probabilities(result: Answer) -> Rows:
    lower, upper = ends(result)
    if not result.exact:
        return [
            ("NOT EXACT", "the work limit was reached; raise it to narrow the next two lines"),
            ("Lower probability", f"at least {lower[1:]} (guaranteed outer value)"),
            ("Upper probability", f"at most {upper[1:]} (guaranteed outer value)"),
            ("Best attained", f"{span(result.inner)} (inner values)" if result.inner else "none"),
        ]
    how = "mean of the strata's optima" if result.strata else "a proved optimum, rounded"
    if result.denominator:
        counts, extra = (result.lower_count, result.upper_count), wording.extra_digits(result)
        lower, upper = (ratio(count, result.denominator, extra) for count in counts)
        how = "exact"
    return [("Lower probability", f"{lower}, {how}"), ("Upper probability", f"{upper}, {how}")]


def _references(result: Answer) -> Rows:
    """What the data themselves show, and what alike groups would."""
    if result.design.options.ordinal and result.chance is not None:
        never = result.never_falls
        alike = decimal(result.chance)
        if never is not None and never.chance is not None:
            alike = f"{alike} to rise and {decimal(never.chance)} never to fall"
        yield "Alike groups", f"{alike}, at the pooled shares of the categories"
    if result.empirical is not None:
        yield "Empirical value", wording.empirical(result)
    if result.shared_empirical is None:
        yield "With ties shared", f"none, because {result.absent['shared_empirical']}"
        return
    alike = "" if (even := result.null_probability) is None else wording.fraction(even)
    yield (
        "With ties shared",
        f"{decimal(result.shared_empirical)}, 95% confidence {wording.confidence(result)}"
        + f"; {alike} for alike groups" * bool(alike),
    )


def _ties(result: Answer) -> str:
    if not result.tied_values:
        return "none between groups"
    rule = "all tie-breaks are covered" if result.ties == "all" else "none counts as ordered"
    rule = "all count as ordered" if result.partial_order.weak else rule
    tied = plural(result.tied_observations, "cut point" if result.at else "observation")
    return f"{tied}, on {plural(result.tied_values, 'value')} shared; {rule}"


def groups_table(result: Answer, most: int | None = None) -> Table:
    """Each group's size and quartiles, and each comparison in the event on its own."""
    # A pair stands in its smaller group's row, unless that group has several, as a control has.
    neighbours, pairs = result.neighbours, {label: list[tuple]() for label in result.order}
    for pair in neighbours:
        several = sum(pair[0] == other[0] for other in neighbours) > 1
        pairs[pair[several]].append(pair)
    limits = any(group["censored"] for group in result.groups)
    shown = partial(_value, digits=_digits(result.groups))
    name, rows = partial(chain_text, weak=result.partial_order.weak), []
    for group in result.groups:
        own = [[name(pair), span(neighbours[pair])] for pair in pairs[group["label"]]] or [["", ""]]
        size = f"{group['n']:,}" + f" ({group['censored']:,})" * limits
        quartiles = " to ".join(map(shown, group["quartiles"]))
        quartiles = quartiles if group["quartiles"] != [None, None] else shown(None)
        rows.append([group["label"], size, shown(group["median"]), quartiles, *own[0]])
        rows += [["", "", "", "", *more] for more in own[1:]]
    header = ["Group", "n" + " (censored)" * limits, "Median", "Quartiles", "Pair", "Probability"]
    kept = _first(rows, most)
    listed = {row[4] for row in kept}
    if hidden := [pair for pair in neighbours if name(pair) not in listed]:
        weakest = min(hidden, key=lambda pair: neighbours[pair].fractions)
        kept[-1][3:] = "their weakest:", name(weakest), span(neighbours[weakest])
    return Table(header, kept, words=6)


def strata_table(result: Answer, most: int | None = None) -> Table:
    weights = result.design.weights
    rows = [
        [name, f"{sum(part.sizes):,}", f"{float(weights[name]):.3f}", *ends(part)]
        for name, part in (result.strata or {}).items()
    ]
    return Table(["Stratum", "n", "Weight", "Lower", "Upper"], _first(rows, most))


def _first(rows: list[list[str]], most: int | None) -> list[list[str]]:
    if most is None or len(rows) <= most:
        return rows
    return [*rows[: most - 1], [f"and {len(rows) - most + 1:,} more", *[""] * (len(rows[0]) - 1)]]


def _digits(groups: list[dict[str, Any]]) -> int:
    """Four, or as many as show the differences between values that lie far from 0."""
    found = [x for g in groups for x in (g["median"], *g["quartiles"]) if isinstance(x, float)]
    if len(set(found)) < 2:
        return 10
    return min(
        max(4, ceil(log10(max(1, max(map(abs, found)) / (max(found) - min(found))))) + 2), 15
    )


def _value(x: Any, digits: int) -> str:
    if x is None or isinstance(x, str):
        return x or "unknown"
    whole = len(str(round(abs(x)))) if abs(x) < 1e10 else 0
    return f"{x:.{max(digits, whole)}g}".replace("-", "−")
