"""Errors and notes that are shown to users without a traceback.

They mention options as data, so that each front end can word them in its own way.
"""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True)
class Use:
    """A mention of an option, with the setting to give it if one is known."""

    name: str
    setting: Any = None


@dataclass(frozen=True)
class Try:
    """Settings that should work on top of those given. None takes an option away."""

    settings: Mapping[str, Any]
    when: str = ""  # such as "If each column is one group"


class Voice:
    """Words options as Python's arguments. `npi_tools.voices` has the others."""

    def use(self, name: str, setting: Any) -> str:
        return f"{name}=" if setting is None else f"{name}={setting!r}"

    def attempt(self, settings: Mapping[str, Any]) -> str | None:
        """A line to copy, or None if this front end lacks one of the options."""
        return ", ".join(self.use(k, v) for k, v in settings.items() if v is not None)

    def word(self, text: str) -> str:
        return self.join(text.parts) if isinstance(text, Message) else text

    def join(self, parts: Iterable[str | Use]) -> str:
        words = []
        for part in parts:
            if isinstance(part, Use):
                words.append(self.use(part.name, part.setting))
            else:
                words.append(self.word(part))
        return "".join(words)


class Message(str):
    """Text and mentions of options, run together. As a string it has Python's wording."""

    parts: tuple[str | Use, ...]

    def __new__(cls, *parts: str | Use) -> Self:
        message = super().__new__(cls, Voice().join(parts))
        message.parts = parts
        return message


class Caution(Message):
    """A note that the answer may be wrong, and not only a record of what was done."""


class DataWarning(UserWarning):
    """How a `Caution` reaches a Python program."""


class InputError(ValueError):
    """The input cannot be used as given.

    ``cause`` says what is wrong, ``remedy`` what to do, and ``tries`` lists settings that would
    answer it.
    """

    def __init__(self, cause: str = "", *remedy: str | Use, tries: Iterable[Try] = ()) -> None:
        self.cause = cause
        self.remedy = Message(*remedy)
        self.tries = list(tries)
        super().__init__(self._text(Voice()))

    def worded(self, voice: Voice) -> Self:
        """The same error, as another front end would put it."""
        error = copy(self)
        error.args = (self._text(voice),)
        return error

    def _text(self, voice: Voice) -> str:
        lines = [f"{voice.word(self.cause)} {voice.word(self.remedy)}".rstrip()]
        for attempt in self.tries:
            line = voice.attempt(attempt.settings)
            if not line:
                continue
            if attempt.when:
                lines.append(f"{attempt.when}:")
            lines.append(f"  {line}")
        return "\n".join(lines)


class BuildError(RuntimeError):
    """A notebook or a renderer failed. The message says where."""
