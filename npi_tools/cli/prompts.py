"""Put one question in the terminal, and repeat it until the answer can be used.

Questions go to stderr, so that the result can still be redirected.
"""

import csv
import re
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import click

from npi_core.errors import InputError
from npi_core.inputs import settings
from npi_core.tables import Table, wrap
from npi_core.text import visible_lines

Meaning = TypeVar("Meaning")
Objection = Callable[[list[str]], str | None]


class _Unusable(Exception):
    """The answer cannot be used, for the reason given."""


def say(text: str) -> None:
    click.echo(visible_lines(text), err=True)


def explain(text: str) -> None:
    """Start a new paragraph, wrapped to fit the terminal."""
    say("\n" + "\n".join(wrap(text, _width())))


def _width() -> int:
    return max(40, min(100, shutil.get_terminal_size().columns))


def can_be_numbered(names: Sequence[str]) -> bool:
    """Beside the status codes 0 and 1, the answer "1" must not mean the first of them."""
    numbers = {str(number): name for number, name in enumerate(names, 1)}
    return all(numbers.get(name, name) == name for name in names)


def numbered(table: Table) -> Table:
    """With a number before each row, unless it could be mistaken for a name in the first column."""
    if not can_be_numbered([str(row[0]) for row in table.rows]):
        return table
    rows = [[f"{number:>3})", *row] for number, row in enumerate(table.rows, 1)]
    return Table(["", *table.header], rows, table.words + 1)


class Prompter:
    """Asks numbered questions. The end of input raises EOFError."""

    def __init__(self) -> None:
        self.asked = 0

    def choose(self, question: str, choices: Mapping[str, Meaning]) -> Meaning:
        """Offer some descriptions, and return the meaning of the one that is chosen."""
        self._put(question)
        for number, description in enumerate(choices, 1):
            say(f"{number:>3})  " + "\n      ".join(wrap(description, _width() - 6)))
        meanings = {str(number): meaning for number, meaning in enumerate(choices.values(), 1)}
        while True:
            answer = _read(f"Type a number from 1 to {len(choices)}").rstrip(".)")
            if answer in meanings:
                return meanings[answer]
            say("That is not one of the numbers above.")

    def pick(
        self,
        question: str,
        names: Sequence[str],
        *,
        listing: Table | None = None,
        several: bool = False,
        optional: bool = False,
        objection: Objection = lambda picked: None,
    ) -> list[str]:
        """Ask for some of the names, in sequence. An empty answer is allowed if it is optional."""
        self._put(question)
        if listing is not None:
            say(numbered(listing).text())
        while True:
            answer = _read(_instruction(names, several))
            if not answer and optional:
                return []
            try:
                picked = _names_in(answer, names)
                if len(picked) > 1 and not several:
                    raise _Unusable("Give only one.")
            except _Unusable as error:
                say(str(error))
                continue
            reason = objection(picked)
            if reason is None:
                return picked
            say(reason)

    def setting(self, question: str, instruction: str, parse: settings.Parser) -> str:
        """Ask for text that an option's parser accepts."""
        self._put(question)
        while True:
            try:
                return str(parse("", _read(instruction)))
            except InputError:
                say("That is not in the form shown.")

    def _put(self, question: str) -> None:
        self.asked += 1
        explain(f"Question {self.asked}. {question}")


def _instruction(names: Sequence[str], several: bool) -> str:
    if can_be_numbered(names):
        return "Type numbers or names, with commas" if several else "Type its number or name"
    return "Type them as they are written, with commas" if several else "Type it as it is written"


def _read(instruction: str) -> str:
    click.echo(f"{instruction}: ", nl=False, err=True)
    try:
        line = sys.stdin.readline()
    except UnicodeDecodeError:
        return "\ufffd"
    if not line:
        raise EOFError
    return line.strip()


def _names_in(answer: str, names: Sequence[str]) -> list[str]:
    """Read an answer such as "dose", "3", "3, 1, 2", "3 1 2" or "2-5"."""
    if answer in names:
        return [answer]
    try:
        items = [item.strip() for item in settings.names("", answer) if item.strip()]
    except csv.Error:
        items = [answer]
    if len(items) == 1 and re.fullmatch(r"[\d\s.-]+", answer):
        items = answer.split()
    if not items:
        raise _Unusable("An answer is needed. Press Ctrl-C to stop.")
    picked = [name for item in items for name in _names_for(item, names)]
    for name in picked:
        if picked.count(name) > 1:
            raise _Unusable(f'"{name}" was given twice.')
    return picked


def _names_for(item: str, names: Sequence[str]) -> list[str]:
    if item in names:
        return [item]
    in_any_case = [name for name in names if name.casefold() == item.casefold()]
    if len(in_any_case) == 1:
        return in_any_case
    keys = list(names)
    if can_be_numbered(names):
        keys = [str(number) for number in range(1, len(names) + 1)]
    ends = item.split("-")
    if len(ends) <= 2 and all(end in keys for end in ends):
        first = keys.index(ends[0])
        last = keys.index(ends[-1])
        step = 1 if first <= last else -1
        return [names[place] for place in range(first, last + step, step)]
    raise _Unusable(f'"{item}" is not in the list.')
