"""Exercises, written once as functions in ``notebooks/exercises``.

A function's docstring holds the task and, under a line that says "Solution", the reasoning. Its
body works out the answer. The site, the tests and both course copies are made from these.
"""

import ast
import inspect
import runpy
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from npi_core.datasets import HOME
from npi_core.errors import InputError
from npi_core.pages.prose import show
from npi_core.text import escape, listing, plural

FOLDER = HOME / "notebooks" / "exercises"
TOLERANCE = 0.00051  # three decimals, rounded either way


@dataclass(frozen=True)
class Exercise:
    key: str
    title: str
    task: str
    reasoning: str
    solve: Callable[[], Any]

    @property
    def code(self) -> str:
        """The solution as a cell, which leaves its result in ``answer``."""
        source = inspect.getsource(self.solve)
        docstring = ast.parse(source).body[0].body[0]  # type: ignore[attr-defined]
        body = textwrap.dedent("\n".join(source.splitlines()[docstring.end_lineno :]))
        return f"\n{body}".replace("\nreturn ", "\nanswer = ").strip()

    def heading(self, number: int) -> str:
        return f"**Exercise {number}. {self.title}** {self.task}"


def load(name: str) -> list[Exercise]:
    found = []
    for key, item in runpy.run_path(str(FOLDER / f"{name}.py"), run_name=name).items():
        if inspect.isfunction(item) and item.__module__ == name:
            question, reasoning = inspect.cleandoc(item.__doc__ or "").split("\nSolution\n")
            title, task = question.split("\n", 1)
            found.append(Exercise(f"{name}.{key}", title, task.strip(), reasoning.strip(), item))
    return found


def imports(name: str) -> str:
    tree = ast.parse((FOLDER / f"{name}.py").read_text(encoding="utf-8"))
    return "\n".join(
        ast.unparse(s) for s in tree.body if isinstance(s, ast.Import | ast.ImportFrom)
    )


def exercises(name: str) -> None:
    """Show a set of exercises, folded, with each solution run and folded again."""
    found = load(name)
    parts = [f'<details class="exercises"><summary>Show the {len(found)} exercises</summary>']
    parts += ["The solutions use these imports.", f"```python\n{imports(name)}\n```"]
    for number, exercise in enumerate(found, 1):
        parts += [exercise.heading(number), '<details class="solution"><summary>Solution</summary>']
        parts += [exercise.reasoning, f"```python\n{exercise.code}\n```"]
        parts += [f"Answer: {escape(written(exercise.solve()))}", "</details>"]
    show("\n\n".join(["## Exercises", *parts, "</details>"]))


def written(answer: Any) -> str:
    if isinstance(answer, tuple):
        return ", ".join(map(written, answer))
    return f"{answer:.3f}" if isinstance(answer, float) else str(answer)


def check(key: str, answer: Any) -> None:
    """Tell a student whether an answer is right, without giving it away."""
    name = key.partition(".")[0]
    known = {e.key: e for e in load(name)} if name in {p.stem for p in FOLDER.glob("*.py")} else {}
    if key not in known:
        raise InputError(f"There is no exercise {key!r}. Restore the check cell's first argument.")
    if answer is None or answer is ...:
        print("Not answered yet: set answer in the cell above, and run both cells.")
        return
    given, wanted = _parts(answer), _parts(known[key].solve())
    if len(given) != len(wanted):
        print(f"Not right: the answer has {plural(len(wanted), 'part')}, not {len(given)}.")
        return
    wrong = [str(i + 1) for i in range(len(wanted)) if not _same(given[i], wanted[i])]
    where = f": look again at part {listing(wrong)}" * (len(wanted) > 1)
    print(f"Not right{where}." if wrong else "Correct.")


def _parts(answer: Any) -> list[Any]:
    return list(answer) if np.iterable(answer) and not isinstance(answer, str) else [answer]


def _same(given: Any, wanted: Any) -> bool:
    if isinstance(wanted, str):
        return "".join(str(given).lower().split()) == "".join(wanted.lower().split())
    if isinstance(wanted, Fraction | float):
        return isinstance(given, Real) and abs(float(given) - wanted) <= TOLERANCE
    return isinstance(given, Real | np.bool_) and given == wanted
