"""Exercises, written once as functions in ``notebooks/exercises``.

A function's docstring holds a title, the task and, under a line that says "Solution", the
reasoning. Under `asks` its body works out the answer; under `tried_on` it is the answer. A
function named ``example`` shows the tools that the set needs. The site, the tests and both course
copies are made from these.
"""

import ast
import inspect
import re
import runpy
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from npi_core.errors import InputError
from npi_core.text import escape
from npi_tools.datasets import HOME
from npi_tools.prose import show
from npi_tools.teaching.answer_parts import Part
from npi_tools.teaching.marking import Form
from npi_tools.teaching.trials import Function, Trial

FOLDER = HOME / "notebooks" / "exercises"


@dataclass(frozen=True)
class Exercise:
    solve: Function
    marker: Form | Trial

    @property
    def key(self) -> str:
        return f"{self.solve.__module__}.{self.solve.__name__}"

    @property
    def reasoning(self) -> str:
        return _prose(self.solve).partition("\nSolution\n")[2].strip()

    @property
    def number(self) -> int:
        """Its place in its set, from 1."""
        keys = [exercise.key for exercise in load(self.solve.__module__)]
        return keys.index(self.key) + 1

    @property
    def title(self) -> str:
        return _prose(self.solve).partition("\n")[0]

    @property
    def task(self) -> str:
        statement = _prose(self.solve).partition("\nSolution\n")[0]
        task = statement.partition("\n")[2].strip()
        task = task.replace("\nDiscuss\n", "\n*To discuss; the check does not mark this.* ")
        if isinstance(self.marker, Trial):
            return f"{task}\n{self.marker.illustrated(self.solve)}"
        return task

    @property
    def heading(self) -> str:
        return f"**Exercise {self.number}. {self.title}** {self.task}"

    @property
    def code(self) -> str:
        """The solution as a cell, which defines the function or else sets ``answer``."""
        if isinstance(self.marker, Form):
            return re.sub(r"(?m)^return ", "answer = ", _body(self.solve))
        return f"{self._signature}\n{textwrap.indent(_body(self.solve), '    ')}"

    @property
    def blank(self) -> str:
        """The cell that a student completes."""
        if isinstance(self.marker, Form):
            return self.marker.blank()
        return f"{self._signature}\n    ...  # return {self.marker.returns}"

    @property
    def check(self) -> str:
        subject = "answer" if isinstance(self.marker, Form) else self.solve.__name__
        return f'check("{self.key}", {subject})'

    @property
    def _signature(self) -> str:
        return f"def {self.solve.__name__}({', '.join(inspect.signature(self.solve).parameters)}):"


def asks(*parts: Part, hint: str, first: int | None = None) -> Callable[[Function], Exercise]:
    """Make an exercise whose answer has these parts. The hint says how to approach it."""
    return lambda solve: Exercise(solve, Form(parts, hint, first))


def tried_on(*arguments: Any, **named: Any) -> Callable[[Function], Function]:
    """Mark a function as one for students to write. It stays callable by later ones."""

    def mark(solve: Function) -> Function:
        vars(solve)["exercise"] = Exercise(solve, Trial(*arguments, **named))
        return solve

    return mark


@cache
def _contents(name: str) -> dict[str, Any]:
    return runpy.run_path(str(FOLDER / f"{name}.py"), run_name=name)


def load(name: str) -> list[Exercise]:
    items = (getattr(item, "exercise", item) for item in _contents(name).values())
    return [item for item in items if isinstance(item, Exercise)]


def find(key: str) -> Exercise:
    name = str(key).partition(".")[0]
    known = load(name) if name in {path.stem for path in FOLDER.glob("*.py")} else []
    for exercise in known:
        if exercise.key == key:
            return exercise
    raise InputError(f"There is no exercise {key!r}. Restore the check cell's first argument.")


def imports(name: str) -> str:
    """Those that the solutions need, and not those that define the exercises."""
    source = (FOLDER / f"{name}.py").read_text(encoding="utf-8")
    statements = ast.parse(source).body
    lines = [ast.unparse(s) for s in statements if isinstance(s, ast.Import | ast.ImportFrom)]
    return "\n".join(line for line in lines if "npi_tools.teaching" not in line)


def example(name: str) -> tuple[str, str]:
    """The words and the code that open a set."""
    function = _contents(name)["example"]
    return _prose(function), f"{imports(name)}\n\n{_body(function)}"


def exercises(name: str) -> None:
    """Show a set of exercises, folded, or the single one with this key. Solutions are folded."""
    if "." in name:
        show(_on_a_page(find(name)))
        return
    members = load(name)
    words, code = example(name)
    opening = f'<details class="exercises"><summary>Show the {len(members)} exercises</summary>'
    parts = ["## Exercises", opening, words, _fenced(code)]
    parts += [_on_a_page(exercise) for exercise in members]
    parts.append("</details>")
    show("\n\n".join(parts))


def check(key: str, answer: Any) -> None:
    """Tell a student whether an answer, or a function, is right."""
    exercise = find(key)
    if isinstance(exercise.marker, Form):
        print(exercise.marker.mark(answer, exercise.solve()))
        return
    verdict = exercise.marker.mark(answer, exercise.solve)
    print(verdict.message)
    if verdict.outcome == "wrong" and (broken := _broken_helper(exercise, answer)):
        print(f"It uses {broken}, which does not pass its own check yet. Mend that first.")


def _broken_helper(exercise: Exercise, function: Any) -> str | None:
    """An earlier exercise's function, which this one mentions and which is itself wrong."""
    if not inspect.isfunction(function):
        return None
    used = _names(function.__code__)
    for other in load(exercise.solve.__module__):
        name = other.solve.__name__
        helper = function.__globals__.get(name)
        if other is exercise or name not in used or not callable(helper):
            continue
        if isinstance(other.marker, Trial):
            verdict = other.marker.mark(helper, other.solve)
            if verdict.outcome in ("wrong", "unanswered"):
                return name
    return None


def _names(code: Any) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if inspect.iscode(constant))
    return set(code.co_names).union(*inner)


def _on_a_page(exercise: Exercise) -> str:
    solution = [exercise.reasoning, _fenced(exercise.code)]
    if isinstance(exercise.marker, Form):
        task = [exercise.heading]
        solution.append(f"**Answer.** {escape(exercise.marker.written(exercise.solve()))}")
    else:
        task = [exercise.heading, _fenced(f"{exercise.blank}\n\n{exercise.check}")]
    opening = '<details class="solution"><summary>Solution</summary>'
    return "\n\n".join([*task, opening, *solution, "</details>"])


def _fenced(code: str) -> str:
    return f"```python\n{code}\n```"


def _prose(function: Function) -> str:
    return inspect.cleandoc(function.__doc__ or "")


def _body(function: Function) -> str:
    source = inspect.getsource(function)
    docstring = ast.parse(source).body[0].body[0]  # type: ignore[attr-defined]
    return textwrap.dedent("\n".join(source.splitlines()[docstring.end_lineno :])).strip()
