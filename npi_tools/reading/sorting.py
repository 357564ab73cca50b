"""Sort labels as a person would: by the numbers in them, and otherwise alphabetically."""

import re
from collections.abc import Iterable

import numpy as np

from npi_tools.reading.numbers import number_in
from npi_tools.reading.table import folded

# The dash in "dose-1" and the point in "No.1" are not part of the number.
_NUMBER = r"(?:(?<![^\s=(:<>])[-+\u2212]?\.?)?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?"
_FIRST_NUMBER = re.compile(rf"(\D*?)({_NUMBER})(.*)", re.DOTALL)
_NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"]
_NUMERAL = re.compile(rf"(?<![^\W\d_])({'|'.join(_NUMERALS)})(?=[A-Ca-c]?\d?\b)")


def natural_order(labels: Iterable[str]) -> list[str]:
    """Sort labels for display: 5 mg before 10 mg, T2A before T2B, and IB before IIA.

    Labels without a number, such as "control", come before those with one.
    """
    labels = list(labels)
    keys = dict(zip(labels, map(_sort_key, in_digits(labels)), strict=True))
    return sorted(labels, key=keys.__getitem__)


def _sort_key(label: str) -> tuple:
    pieces = re.split(f"({_NUMBER})", label)
    words = [folded(piece).strip("<>=≤≥") for piece in pieces[::2]]
    numbers = [float(np.nan_to_num(number_in(piece))) for piece in pieces[1::2]]
    # "<5" comes before "5-10", and that before ">5".
    side = label.startswith((">", "≥")) - label.startswith(("<", "≤"))
    return bool(numbers), words[0], numbers[:1], side, list(zip(words[1:], [*numbers[1:], 0]))  # noqa: B905


def in_digits(labels: list[str]) -> list[str]:
    """Write Roman numerals in digits. Without a II or a IV, the letters I, V and X stay letters."""
    numerals = _NUMERAL.findall(" ".join(labels))
    if not any("II" in numeral or numeral == "IV" for numeral in numerals):
        return labels
    return [_NUMERAL.sub(lambda x: str(_NUMERALS.index(x[0]) + 1), label) for label in labels]
