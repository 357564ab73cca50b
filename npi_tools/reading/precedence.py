"""Settle the groups' order without looking at their values, if nothing speaks against it."""

import re
import unicodedata
from calendar import timegm
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from time import strptime

import numpy as np

from npi_core.errors import InputError, Try, Use
from npi_core.inputs.options import Options
from npi_tools.reading.numbers import number_in, parse
from npi_tools.reading.table import Coded, Column, Table, folded, listed
from npi_tools.reading.vocabulary import NOT_A_DOSE, by_meaning, plain_words, says, telling_words

# The first number in a label. The dash in "dose-1" and the point in "No.1" are not part of it.
NUMBERED = re.compile(
    r"(\D*?)((?:(?<![^\s=(:<>])[-+\u2212]?\.?)?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?)(.*)", re.DOTALL
)
_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "μ": 1e-6, "mc": 1e-6, "m": 1e-3, "c": 0.01}
_PREFIXES |= {"": 1, "k": 1e3}
_BASES = ("g", "l", "m", "mol", "gy", "pa", "da", "hz", "v", "j", "bq", "iu")
_TIMES = {"s sec second": 1, "min minute": 60, "h hr hour": 3600, "d day": 86_400}
_TIMES |= {"w wk week": 604_800, "mo month": 2_629_800, "y yr year": 31_557_600}
# Each unit's kind and size. Sizes only check an order, or suggest one.
UNITS = {p + base: (base, size) for base in _BASES for p, size in _PREFIXES.items()}
UNITS |= {x + s: ("time", n) for xs, n in _TIMES.items() for x in xs.split() for s in ("", "s")}
UNITS |= {"ppb": ("share", 1e-9), "ppm": ("share", 1e-6), "%": ("share", 0.01), "k": ("k", 1e3)}
_ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"]
_NUMERAL = re.compile(rf"(?<![A-Za-z])({'|'.join(_ROMAN)})(?=[ABCabc]?\b)")
_DATES = (
    "%Y %m %d|%Y %m|%d %m %Y|%m %d %Y|%d %m %y|%m %d %y|%m %Y|q %m %Y|%d %b %Y|%b %d %Y|%I%p %Y"
)


def settle(
    table: Table, column: Column, found: Coded, options: Options, ordered: bool
) -> tuple[list[str], str]:
    """Return the order and its source. ``ordered`` says whether the question needs one."""
    labels = found.texts
    levels = [level for level in column.levels if level in labels]
    by_number = numeric_order(labels, options.decimal, table.separator)
    # R's relevel() moves one level to the front, and leaves the others sorted.
    moved = len(levels) > 2 and alphabetical(levels[1:]) and by_meaning(labels) == labels != levels
    deliberate = column.ordered or column.labels or not (alphabetical(column.levels) or moved)
    if len(levels) == len(labels) and deliberate:
        order, source = levels, "factor levels"
        if unused := [level for level in column.levels if level not in labels]:
            table.notes.append(f"Factor levels with no rows were left out: {listed(unused)}.")
        if column.ordered or by_number in (order, order[::-1]):
            return order, source
    elif by_number:
        return by_number, "numeric labels"
    else:
        across = (options.wide or options.table) and not options.rows
        order, source = labels, "column order" if across else "first appearance"

    if source == "first appearance" and not in_blocks(found.codes):
        doubt = "their rows are mixed together, and the labels do not settle one"
    else:
        doubt = _against(order)
    if not ordered:
        return order, "unordered" if doubt else source
    if doubt:
        raise InputError(
            f"The groups {listed(order)} have no clear order: {doubt}.",
            *("List them in ", Use("order"), ", from the lowest expected values to the highest."),
            tries=_orders_to_try(order),
        )
    warn_if_sorted(table, order, "groups", "order")
    return order, source


def warn_if_sorted(table: Table, labels: list[str], noun: str, option: str) -> None:
    """Warn of words that a program has probably sorted, or that are at odds with their meaning."""
    words = telling_words(labels)
    wordy = all(re.search(r"[^\W\d]{3}", x) for x in words)
    if (meant := by_meaning(labels)) == labels:
        return
    # Half of all pairs are in alphabetical order, so only their meaning can make a pair suspect.
    if alphabetical(labels) and (meant or (wordy and len(labels) > 2 and not _numbered(labels))):
        fault = "is merely alphabetical"
    elif meant and (option == "levels" or by_meaning(labels[::-1]) != labels[::-1]):
        fault = "is not the usual one of those words"
    else:
        return
    table.warn(
        f"The {noun} were taken in the order {listed(labels)}, which {fault}. ",
        *("State the order that you mean with ", Use(option, meant), "."),
    )


def alphabetical(labels: Sequence[str]) -> bool:
    """Whether some program's idea of sorting gives this order."""

    def letters(label: str) -> str:
        return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", label.casefold())))

    return any(list(labels) == sorted(labels, key=key) for key in (str, str.casefold, letters))


def in_blocks(codes: np.ndarray) -> bool:
    """Tell whether each group's rows are together, given codes in order of first appearance."""
    return bool((np.diff(codes[codes >= 0]) >= 0).all())


def numeric_order(labels: list[str], decimal: str | None, separator: str) -> list[str] | None:
    """Sort labels that differ only in one number. "500 ug" and "1 mg" differ in more."""
    matches = [match for label in labels if (match := NUMBERED.fullmatch(label))]
    if len(matches) < len(labels):
        return None
    try:
        numbers, _ = parse([match[2] for match in matches], decimal, separator, str)
    except InputError:
        return None
    # "1 day" goes with "2 days", and a bare "0" with any unit.
    words = {
        (folded(match[1]), re.sub(r"(?<=[a-z]{3})s$", "", folded(match[3])))
        for match in matches
        if match[0] != "0"
    }
    if len(words) > 1 or len(set(numbers)) < len(labels):
        return None
    return [labels[i] for i in np.argsort(numbers)]


def natural(labels: Sequence[str], levels: Sequence[str] = ()) -> list[str]:
    """The likeliest order, for a suggestion or for display: words, then amounts by size."""
    if set(labels) <= set(levels) and not alphabetical(levels):
        return [level for level in levels if level in labels]
    if sizes := _numbered(labels):
        mixed = len({kind for kind, _ in sizes.values()} - {""}) > 1  # and so not comparable
        keys = {x: (0 if mixed else size, x[:1] not in "<≤") for x, (_, size) in sizes.items()}
        return sorted(labels, key=lambda x: keys.get(x, ()))
    return by_meaning(labels) or list(labels)


def _numbered(labels: Sequence[str]) -> dict[str, tuple[str, float]]:
    """The kind of unit and the size of each label in the longest series, such as of doses."""
    if dates := _dated(labels):
        return dates
    series: dict[str, dict[str, tuple[str, float]]] = {}
    roman = any(re.search("II|IV", numeral) for numeral in _NUMERAL.findall(" ".join(labels)))
    for label in labels:
        text = _NUMERAL.sub(lambda x: str(_ROMAN.index(x[0]) + 1), label) if roman else label
        if match := NUMBERED.fullmatch(re.sub(r" ?[x×*] ?10\^", "e", text)):
            before, after = folded(match[1]).strip("<>=≤≥"), folded(match[3])
            unit, _, per = after.partition("/")
            if len(before) > 2 and UNITS.get(before, ("",))[0] == "time":
                before, unit = "", before
            kind, size = UNITS.get(unit, ("", 1))
            if kind and per:
                per, part = UNITS.get(per, (per, 1))
                kind, size = f"{kind}/{per}", size / part
            number = number_in(re.sub(r"(?<!^0),(?=[05]00\b)", "", match[2]))
            series.setdefault(before, {})[label] = kind, size * number
    longest = max(series.values(), key=len, default={})
    return longest if len(longest) > 1 else {}


def _dated(labels: Sequence[str]) -> dict[str, tuple[str, float]]:
    """Labels as dates or hours. Of two ways to read them, take one in which they rise."""
    texts = [re.sub(r"^(?!.*\d{4})(.*[a-z].*)", r"\1 2000", plain_words(x)) for x in labels]
    readings = []
    for form in _DATES.split("|"):
        with suppress(ValueError):
            readings.append([timegm(strptime(x, form)) for x in texts])
    times = min(readings, key=lambda x: x != sorted(x), default=[])
    return {label: ("date", time) for label, time in zip(labels, times, strict=False)}


def _against(order: list[str]) -> str:
    """What speaks against the order in which the labels stand, if anything."""
    sizes = _numbered(order)
    if len({kind for kind, _ in sizes.values()} - {""}) > 1:
        return "their units are mixed"
    falls = [a > b for (_, a), (_, b) in pairwise(sizes.values())]
    # No program sorts Roman numerals downwards, so that order was meant.
    if any(falls) and (not all(falls) or re.search(r"\d", "".join(order))):
        return "they are out of numeric order"
    words = [label for label in order if label not in sizes]
    if 0 < len(words) < len(sizes):
        # A control may lead the doses, unless one of those is zero as well.
        zero = any(size == 0 for _, size in sizes.values())
        if zero or order[: len(words)] != words or any(says(x, NOT_A_DOSE) for x in words):
            return f"{listed(words)} cannot be placed among the numbers"
    return ""


def _orders_to_try(labels: list[str]) -> list[Try]:
    if len(labels) > 20:
        return []
    order, sizes = natural(labels), _numbered(labels)
    strays = [x for x in order if 0 < len(order) - len(sizes) < len(sizes) and x not in sizes]
    strays = [x for x in strays if not by_meaning([x, "low"])]
    rest = Try({"order": [x for x in order if x not in strays]}, f"To leave out {listed(strays)}")
    whole = Try({"order": order}, "Rearrange this if need be")
    return [rest] * bool(strays) + [whole] * (not any(says(x, NOT_A_DOSE) for x in strays))
