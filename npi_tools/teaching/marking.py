"""Mark an answer that is a value, or several, without giving the right one away."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from npi_core.results.probabilities import Interval
from npi_tools.teaching.answer_parts import Order, Part, is_sequence, items_of

# What may separate the parts of an answer that is typed as one string, the surest first.
_SEPARATORS = [";", ",", r"\b(?:and|to)\b", r"(?<=[\w%])\s+(?=[\w.])"]


@dataclass(frozen=True)
class Form:
    """What a question asks for.

    ``hint`` says how to approach it, and is shown when a wrong value is none of the usual slips.
    Folders of the first release ask only for the ``first`` parts.
    """

    parts: Sequence[Part]
    hint: str
    first: int | None = None

    def blank(self) -> str:
        """The cell that a student fills in."""
        comments = [f"# {part.label}: {part.form}" for part in self.parts]
        if len(comments) == 1:
            return f"answer = None  {comments[0]}"
        lines = [f"    None,  {comment}" for comment in comments]
        return "\n".join(["answer = (", *lines, ")"])

    def written(self, solution: Any) -> str:
        pairs = zip(self.parts, self._split(solution), strict=True)
        return "; ".join(f"{part.label}: {part.written(value)}" for part, value in pairs)

    def mark(self, answer: Any, solution: Any) -> str:
        if isinstance(answer, set | frozenset):
            return "Not right: a set has no order. Use round brackets."
        typed = self._split(answer)
        given = self._without_prose(typed)
        wanted = self._split(solution)
        if all(map(_is_blank, given)):
            return "Not answered yet: fill in answer in the cell above, and run both cells."
        if len(given) > len(wanted):
            asked = "; ".join(part.label for part in self.parts)
            return f"Not right: you gave {len(given)} parts, and this asks only for: {asked}."
        from_first_release = len(typed) == len(given) == self.first
        if not from_first_release:
            given += [None] * (len(wanted) - len(given))
        blank, wrong = [], []
        for i, value in enumerate(given):
            if _is_blank(value):
                blank.append(i)
            elif not self.parts[i].agrees(value, wanted[i]):
                wrong.append(i)
        if not wrong and not blank:
            return "Correct."
        lines = ["Not right yet." if wrong else "Right so far."]
        lines += self._advice(given, wanted, wrong)
        lines += [f"{self._name(i)}Still to answer, as {self.parts[i].form}." for i in blank]
        return "\n".join(lines)

    def _advice(self, given: list[Any], wanted: list[Any], wrong: list[int]) -> list[str]:
        """A line for each wrong part, and the general hint if any of them is unexplained."""
        if len(wrong) == 2 and self._swapped(given, wanted, *wrong):
            return [f"{self._name(wrong[0])}Swap this with part {wrong[1] + 1}."]
        hints = {i: self.parts[i].hint(given[i], wanted[i]) for i in wrong}
        lines = []
        for i, hint in hints.items():
            earliest = next(j for j in wrong if hints[j] == hint)
            if hint and earliest != i:
                lines.append(f"{self._name(i)}As for part {earliest + 1}.")
            elif hint:
                lines.append(f"{self._name(i)}{hint}")
            elif len(self.parts) > 1:
                lines.append(f"{self._name(i)}This is not the right answer.")
        if not all(hints.values()):
            lines.append(f"Hint: {self.hint}")
        return lines

    def _name(self, i: int) -> str:
        if len(self.parts) == 1:
            return ""
        return f"Part {i + 1} ({self.parts[i].label}). "

    def _swapped(self, given: list[Any], wanted: list[Any], i: int, j: int) -> bool:
        earlier, later = self.parts[i], self.parts[j]
        # Two wrong answers of yes and no would always look swapped.
        if "lower" not in earlier.label or "upper" not in later.label:
            return False
        return earlier.agrees(given[j], wanted[i]) and later.agrees(given[i], wanted[j])

    def _part_at(self, position: int) -> Part | None:
        return self.parts[position] if position < len(self.parts) else None

    def _split(self, answer: Any) -> list[Any]:
        """The answer's parts, however they are nested."""
        if isinstance(answer, str) and len(self.parts) > 1:
            separator = next((s for s in _SEPARATORS if re.search(s, answer)), ";")
            return [piece.strip() for piece in re.split(separator, answer.strip("()[] "))]
        values: list[Any] = []

        def add(item: Any) -> None:
            order_is_next = isinstance(self._part_at(len(values)), Order)
            if isinstance(item, Interval):
                item = getattr(item, "order", None) if order_is_next else (item.lower, item.upper)
            if not is_sequence(item):
                values.append(item)
                return
            items = items_of(item)
            are_labels = all(isinstance(x, str) and x.isalnum() for x in items)
            is_one_part = item is not answer or len(items) > len(self.parts)
            if order_is_next and are_labels and is_one_part:
                values.append(items)
                return
            for inner in items:
                add(inner)

        add(answer)
        return values

    def _without_prose(self, given: list[Any]) -> list[Any]:
        """A sentence that answers a "why" cannot be marked, and does no harm."""
        kept: list[Any] = []
        for item in given:
            part = self._part_at(len(kept))
            fits = part is not None and part.read(item) is not None
            is_spare = len(kept) >= (self.first or len(self.parts))
            is_sentence = isinstance(item, str) and len(item.split()) > 2
            if fits or not (is_spare and is_sentence):
                kept.append(item)
        return kept


def _is_blank(value: Any) -> bool:
    return value is None or value is ...
