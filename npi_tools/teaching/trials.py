"""Try a student's function on small cases, and report the smallest on which it fails."""

import io
import signal
import threading
import traceback
from _thread import interrupt_main
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from copy import deepcopy
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations_with_replacement, product
from random import Random
from typing import Any, Literal

import numpy as np

from npi_tools.teaching.answer_parts import TOLERANCE, is_sequence, items_of, number

Function = Callable[..., Any]
Arguments = tuple[Any, ...]
PATIENCE = 15  # seconds


def small_groups(q: int, largest: int = 4, least: int = 1, draws: int = 60) -> list[list[list]]:
    """Sets of q samples: all the smallest, then seeded ones, unsorted, with and without ties."""
    values = range(1, min(max(q, 2), 3) + 1)
    sizes = range(least, 3 if q < 3 else 2)
    tiny = [list(sample) for n in sizes for sample in combinations_with_replacement(values, n)]
    cases = [list(groups) for groups in product(tiny, repeat=q)]
    rng = Random(q)
    for i in range(draws):
        group_sizes = [rng.randint(least, largest) for _ in range(q)]
        total = sum(group_sizes)
        drawn: list[Any]
        if i % 3 == 0:  # heavily tied
            drawn = rng.choices(range(1, 5), k=total)
        elif i % 3 == 1:  # ranks
            drawn = rng.sample(range(1, total + 1), total)
        else:  # negative and fractional values
            drawn = rng.sample([x / 2 for x in range(-15, 16)], total)
        cases.append([[drawn.pop() for _ in range(n)] for n in group_sizes])
    return cases


@dataclass(frozen=True)
class Verdict:
    outcome: Literal["correct", "wrong", "unanswered", "stopped"]
    message: str


@dataclass(frozen=True)
class Failure:
    arguments: Arguments
    expected: Any
    got: Any  # or the exception
    printed: str


@dataclass(frozen=True)
class Trial:
    """``tidy`` removes differences that do not matter. ``slips`` maps wrong functions to hints."""

    cases: Callable[[], Iterable[Arguments]]
    returns: str  # in words, for the cell that a student completes
    example: Arguments
    tidy: Function = list
    slips: Mapping[Function, str] = field(default_factory=dict)

    def illustrated(self, model: Function) -> str:
        result = _shown(_plain(model(*deepcopy(self.example))))
        return f"For example, `{_call(model.__name__, self.example)}` gives `{result}`."

    def mark(self, function: Any, model: Function) -> Verdict:
        name = model.__name__
        if not callable(function):
            message = f"Not right: check needs the function itself. Pass {name}, with no brackets."
            return Verdict("wrong", message)
        cases = sorted([*self.cases(), self.example], key=_size)
        failures = []
        arguments = cases[0]
        try:
            with _time_limit():
                for arguments in cases:
                    if failure := self._attempt(function, model, arguments):
                        failures.append(failure)
        except KeyboardInterrupt:
            if not failures:
                call = _call(name, arguments)
                message = f"No verdict: stopped while running {call}. Does a loop never end?"
                return Verdict("stopped", message)
        if not failures:
            message = f"Correct. {name} passes all {len(cases)} cases, ties included."
            return Verdict("correct", message)
        if len(failures) == len(cases) and all(failure.got is None for failure in failures):
            message = f"Not answered yet: {name} returns None. Complete it, ending with return."
            return Verdict("unanswered", message)
        first = failures[0]
        lines = [
            "Not right yet. The smallest case that fails:",
            f"  {_call(name, first.arguments)}",
            f"  expected  {_shown(first.expected)}",
            f"  {_outcome(first.got, function)}",
        ]
        lines += [f"  printed   {line:.200}" for line in first.printed.splitlines()[:10]]
        if hint := self._hint(failures):
            lines.append(hint)
        return Verdict("wrong", "\n".join(lines))

    def _attempt(self, function: Function, model: Function, arguments: Arguments) -> Failure | None:
        expected = _plain(model(*deepcopy(arguments)))
        with redirect_stdout(io.StringIO()) as printed:
            try:
                got = _plain(function(*deepcopy(arguments)))  # so it may change its arguments
            except (Exception, SystemExit) as error:
                got = error
        if self._same(got, expected):
            return None
        return Failure(arguments, expected, got, printed.getvalue())

    def _same(self, got: Any, expected: Any) -> bool:
        try:
            return _close(self.tidy(got), self.tidy(expected))
        except (TypeError, ValueError, LookupError):  # not even the right shape
            return False

    def _hint(self, failures: list[Failure]) -> str | None:
        """The most specific explanation that fits every failure."""
        first = failures[0]
        if first.got is None:
            return "Does every path through the function end with return?"
        for slip, hint in self.slips.items():
            if all(self._same(f.got, _plain(slip(*f.arguments))) for f in failures):
                return hint
        several = is_sequence(first.expected)
        if several and all(self._same(f.got, f.expected[::-1]) for f in failures):
            return "The values are right, but in the reverse order."
        if all(_has_ties(f.arguments) for f in failures):
            return "It passes every case without ties, so look at what it does with equal values."
        if not any(all(s == sorted(s) for s in _samples(f.arguments)) for f in failures):
            return "It passes whenever the data are sorted, but they need not be."
        return None


@contextmanager
def _time_limit() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    # A job started in the background ignores interrupts, and would never stop.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(PATIENCE, interrupt_main)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


def _plain(value: Any) -> Any:
    """Lists and tuples of Python's numbers, from arrays, generators and the like."""
    if isinstance(value, np.generic):
        return value.item()
    if not is_sequence(value):
        return value
    items = map(_plain, items_of(value))
    return tuple(items) if isinstance(value, tuple) else list(items)


def _close(got: Any, expected: Any) -> bool:
    if is_sequence(expected):
        return is_sequence(got) and len(got) == len(expected) and all(map(_close, got, expected))
    value = number(got)
    return value is not None and (value == expected or abs(value - expected) <= TOLERANCE)


def _samples(value: Any) -> list[list]:
    if isinstance(value, list) and not any(map(is_sequence, value)):
        return [value]
    if not is_sequence(value):
        return []
    return [sample for item in value for sample in _samples(item)]


def _has_ties(arguments: Arguments) -> bool:
    values = [x for sample in _samples(arguments) for x in sample]
    return len(set(values)) < len(values)


def _size(arguments: Arguments) -> tuple:
    """Fewest values first. Among equals, those without ties, and then the plainest."""
    values = [x for sample in _samples(arguments) for x in sample]
    return len(values), _has_ties(arguments), len(repr(arguments))


def _call(name: str, arguments: Arguments) -> str:
    return f"{name}({', '.join(map(repr, arguments))})"


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        inside = ", ".join(map(_shown, value))
        return f"[{inside}]" if isinstance(value, list) else f"({inside})"
    return str(value) if isinstance(value, Fraction) else repr(value)


def _outcome(got: Any, function: Function) -> str:
    if not isinstance(got, BaseException):
        return f"got       {_shown(got):.400}"
    frames = traceback.extract_tb(got.__traceback__)
    source = function.__code__.co_filename if hasattr(function, "__code__") else None
    lines = [frame.line for frame in frames if frame.filename == source and frame.line]
    where = f"\n  at        {lines[-1]}" if lines else ""
    return f"raised    {type(got).__name__}: {got!s:.400}{where}"
