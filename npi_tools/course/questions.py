"""What a quiz question holds, and how a template's random variants are drawn and screened."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import floor
from random import Random

from npi_core.errors import InputError
from npi_tools.teaching.answer_parts import NEARLY

MOST_DRAWS = 5000  # for one variant
# The Markdown of the questions. pandoc's own takes quadratic time on a long text with many "<".
DIALECT = "--from=commonmark_x"


def decimal(probability: Fraction) -> str:
    """Three decimal places, with a half rounded up as a student would round it."""
    return f"{floor(probability * 1000 + Fraction(1, 2)) / 1000:.3f}"


@dataclass(frozen=True)
class Question:
    """A question in Markdown, with its worked solution.

    The answer is a probability (a `Fraction`), a count (an `int`) or one of the ``choices``.
    ``mistakes`` pairs each usual wrong answer with the feedback that it deserves.
    """

    text: str
    answer: Fraction | int | str
    solution: str
    mistakes: list[tuple[Fraction | int | str, str]]
    choices: tuple[str, ...] = ()

    def is_degenerate(self) -> bool:
        """Whether the answer is 0 or 1, or two routes lead to the same value once it is rounded."""
        values = [self.answer, *(value for value, _ in self.mistakes)]
        numbers = [float(value) for value in values if not isinstance(value, str)]
        if self.answer in (0, 1):
            return True
        return any(abs(a - b) <= 2 * NEARLY for a, b in combinations(numbers, 2))


@dataclass(frozen=True)
class Template:
    """A kind of question, which ``draw`` fills with random numbers."""

    class_number: int
    title: str
    draw: Callable[[Random], Question]

    def variants(self, count: int, seed: int) -> list[Question]:
        """Different variants, none of them degenerate. A larger count extends the same list."""
        rng = Random(f"{seed} {self.title}")
        drawn: list[Question] = []
        while len(drawn) < count:
            drawn.append(self._next_variant(rng, {question.text for question in drawn}))
        return drawn

    def _next_variant(self, rng: Random, used: set[str]) -> Question:
        for _ in range(MOST_DRAWS):
            question = self.draw(rng)
            if question.text not in used and not question.is_degenerate():
                return question
        raise InputError(f'"{self.title}" has no more than {len(used)} variants. Ask for fewer.')
