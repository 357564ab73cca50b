"""The parts of an answer: what each looks like, and the equal forms in which it may be given."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

TOLERANCE = 0.00051  # three decimals, rounded either way
NEARLY = 0.0051

# The usual misconceptions. An exercise says which wrong values betray them.
BY_N = "Did you divide by n? A group of n observations has n + 1 intervals, and so n + 1 masses."
AS_CONFIDENCE = (
    "You may be reading the NPI interval as a confidence interval. It is about the next "
    "observations, and makes no allowance for how another sample would move it."
)
AS_TEST = (
    "Comparing the NPI interval with 1/q! is not a test. Under the null hypothesis of identical "
    "distributions, it misses 1/q! more often as the samples grow. Use the trend test's p-value."
)


def number(given: Any) -> float | None:
    """The value of a number of any type, or of text such as "3/8", "0,375" or "37.5%"."""
    with suppress(TypeError, ValueError, ArithmeticError):
        if not isinstance(given, str):
            return None if np.ndim(given) else float(given)
        text = re.sub(r"\s*/\s*", "/", given.strip()).replace(",", ".").replace("−", "-")
        if text.endswith("%"):
            return float(Fraction(text.removesuffix("%").strip()) / 100)
        return float(Fraction(text))
    return None


def is_sequence(given: Any) -> bool:
    return np.iterable(given) and not isinstance(given, str | bytes)


def items_of(sequence: Any) -> list[Any]:
    """The items of a list, an array, a table or the like, or the values of a dictionary."""
    if isinstance(sequence, Mapping):
        keys = sorted(sequence) if set(sequence) == {"lower", "upper"} else sequence
        return [sequence[key] for key in keys]
    if hasattr(sequence, "__array__"):
        return np.asarray(sequence).tolist()
    return list(sequence)


@dataclass(frozen=True)
class Part:
    """``slips`` maps a wrong value to the hint that it deserves."""

    label: str
    slips: Mapping[Any, str] = field(default_factory=dict)
    form: ClassVar[str]

    def read(self, given: Any) -> Any:
        """The value in a standard form, or None if it is not of this kind."""
        raise NotImplementedError

    def written(self, value: Any) -> str:
        return str(value)

    def agrees(self, given: Any, wanted: Any) -> bool:
        return self.read(given) == self.read(wanted)

    def hint(self, given: Any, wanted: Any) -> str:
        if self.read(given) is None:
            return f"This should be {self.form}."
        return next((hint for slip, hint in self.slips.items() if self.agrees(given, slip)), "")


class Number(Part):
    form = "a fraction, or three decimals"

    def read(self, given: Any) -> Any:
        return None if isinstance(given, bool | np.bool_) else number(given)

    def written(self, value: Any) -> str:
        return f"{value:.3f}" if isinstance(value, float) else str(value)

    def agrees(self, given: Any, wanted: Any) -> bool:
        value = self.read(given)
        return value is not None and abs(value - wanted) <= TOLERANCE

    def hint(self, given: Any, wanted: Any) -> str:
        hint = super().hint(given, wanted)
        if not hint and abs(self.read(given) - wanted) <= NEARLY:
            return f"That is close. Give {self.form}."
        return hint


class Probability(Number):
    def agrees(self, given: Any, wanted: Any) -> bool:
        value = self.read(given) or 0
        if value > 1 and super().agrees(value / 100, wanted):  # a percentage without its sign
            return True
        return super().agrees(given, wanted)

    def hint(self, given: Any, wanted: Any) -> str:
        hint = super().hint(given, wanted)
        if not hint and self.read(given) > 1:
            return "Is that a count? Divide it by the number of ways to choose the masses."
        return hint


@dataclass(frozen=True)
class Count(Number):
    """With ``out_of``, the count may be given as a share of that."""

    out_of: int | None = None
    form = "a whole number"

    def written(self, value: Any) -> str:
        return str(round(value))

    def agrees(self, given: Any, wanted: Any) -> bool:
        if (value := self.read(given)) is None:
            return False
        if self.out_of and 0 < value < 1:
            return abs(value - wanted / self.out_of) <= min(TOLERANCE, 0.5 / self.out_of)
        return abs(value - wanted) < 1e-6


class YesNo(Part):
    form = '"yes" or "no"'

    def read(self, given: Any) -> Any:
        if not isinstance(given, str):
            return {1.0: True, 0.0: False, None: None}.get(number(given))
        word = re.match(r"\s*(?:(yes|y|true)|no|n|false|never)\b", given.lower())
        return bool(word[1]) if word else None

    def written(self, value: Any) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class Change(Part):
    """If ``before`` gives the earlier value, the later one will do as an answer."""

    before: Callable[[], float] | None = None
    form = '"rises", "falls" or "stays"'
    _WORDS: ClassVar = {
        "stays": "stay|same|unchanged|nothing|no change",
        "falls": "fall|fell|drop|decreas|shr[iau]nk|small|lower|less|down|vanish|zero|tiny|narrow",
        "rises": "ris|rose|increas|gr[oe]w|larger|bigger|higher|greater|up|wid",
    }

    def read(self, given: Any) -> Any:
        after = number(given)
        if self.before and after is not None:
            before = self.before()
            if after == before:
                return "stays"
            return "falls" if after < before else "rises"
        if not isinstance(given, str) or re.search(r"\bnot\b|n't", given.lower()):
            return None
        for change, words in self._WORDS.items():
            if re.search(rf"\b({words})", given.lower()):
                return change
        return None


class Order(Part):
    form = 'an order, such as "A < B < C"'

    def read(self, given: Any) -> Any:
        if is_sequence(given):
            given = "<".join(map(str, given))
        if not isinstance(given, str) or ("<" in given and ">" in given):
            return None
        labels = re.findall(r"\w+", given.lower())
        if len(labels) < 2:
            return None
        return labels[::-1] if ">" in given else labels

    def written(self, value: Iterable[str]) -> str:
        return " < ".join(value)
