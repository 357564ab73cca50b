"""Mark an answer that is a value, or several, without giving the right one away."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from npi_core.results.predictions import Interval
from npi_tools.teaching.answer_parts import Order, Part, is_sequence, items_of


@dataclass(frozen=True)
class Form:
    """What a question asks for. Folders of the first release ask only for the ``first`` parts."""

    parts: Sequence[Part]
    first: int | None = None

    def blank(self) -> str:
        """The cell that a student fills in."""
        comments = [f"# {part.label}: {part.form}" for part in self.parts]
        if len(comments) == 1:
            return f"answer = None  {comments[0]}"
        return "\n".join(["answer = (", *(f"    None,  {line}" for line in comments), ")"])

    def written(self, solution: Any) -> str:
        pairs = zip(self.parts, self._split(solution), strict=True)
        return "; ".join(f"{part.label}: {part.written(value)}" for part, value in pairs)

    def mark(self, answer: Any, solution: Any) -> str:
        if isinstance(answer, set | frozenset):
            return "Not right: a set has no order. Use round brackets."
        typed, wanted = self._split(answer), self._split(solution)
        given = self._without_prose(typed)
        if all(map(_is_blank, given)):
            return "Not answered yet: fill in answer in the cell above, and run both cells."
        if len(given) > len(wanted):
            asked = "; ".join(part.label for part in self.parts)
            return f"Not right: you gave {len(given)} parts, and this asks only for: {asked}."
        if not len(typed) == len(given) == self.first:
            given += [None] * (len(wanted) - len(given))
        rows = list(zip(self.parts, given, wanted, strict=False))
        blank = [i for i, value in enumerate(given) if _is_blank(value)]
        wrong = [i for i, (p, a, b) in enumerate(rows) if i not in blank and not p.agrees(a, b)]
        if not wrong and not blank:
            return "Correct."
        lines = ["Not right yet." if wrong else "Right so far."]
        if len(wrong) == 2 and self._swapped(given, wanted, *wrong):
            lines.append(f"{self._name(wrong[0])}Swap this with part {wrong[1] + 1}.")
        else:
            said: dict[str, int] = {}
            for i in wrong:
                hint = self.parts[i].hint(given[i], wanted[i])
                if hint and said.setdefault(hint, i) != i:
                    hint = f"As for part {said[hint] + 1}."
                lines.append(self._name(i) + (hint or "Look again."))
        lines += [f"{self._name(i)}Still to answer, as {self.parts[i].form}." for i in blank]
        return "\n".join(lines)

    def _name(self, i: int) -> str:
        return f"Part {i + 1} ({self.parts[i].label}). " * (len(self.parts) > 1)

    def _swapped(self, given: list[Any], wanted: list[Any], i: int, j: int) -> bool:
        a, b = self.parts[i], self.parts[j]
        # Two wrong answers of yes and no would always look swapped.
        named = "lower" in a.label and "upper" in b.label
        return named and a.agrees(given[j], wanted[i]) and b.agrees(given[i], wanted[j])

    def _split(self, answer: Any) -> list[Any]:
        """The answer's parts, however they are nested."""
        if isinstance(answer, str) and len(self.parts) > 1:
            marks = [";", ",", r"\b(?:and|to)\b", r"(?<=[\w%])\s+(?=[\w.])"]
            mark = next((mark for mark in marks if re.search(mark, answer)), ";")
            return [piece.strip() for piece in re.split(mark, answer.strip("()[] "))]
        found: list[Any] = []

        def add(item: Any) -> None:
            order_is_next = any(isinstance(part, Order) for part in self.parts[len(found) :][:1])
            if isinstance(item, Interval):
                item = getattr(item, "order", None) if order_is_next else (item.lower, item.upper)
            if not is_sequence(item):
                found.append(item)
                return
            items = items_of(item)
            labels = all(isinstance(x, str) and x.isalnum() for x in items)
            if order_is_next and labels and (item is not answer or len(items) > len(self.parts)):
                found.append(items)
            else:
                for inner in items:
                    add(inner)

        add(answer)
        return found

    def _without_prose(self, given: list[Any]) -> list[Any]:
        """A sentence that answers a "why" cannot be marked, and does no harm."""
        kept: list[Any] = []
        for item in given:
            spare = len(kept) >= (self.first or len(self.parts))
            fits = any(part.read(item) is not None for part in self.parts[len(kept) :][:1])
            if fits or not (spare and isinstance(item, str) and len(item.split()) > 2):
                kept.append(item)
        return kept


def _is_blank(value: Any) -> bool:
    return value is None or value is ...
