"""Typeset a class's handout from its page in ``notebooks/course/handouts``.

A line such as ``{{ primer.one_group, 4 cm }}`` stands for that exercise, with room to work.
"""

import re
from itertools import count

from npi_core.text import escape
from npi_tools.course import worksheet
from npi_tools.publish import pdf
from npi_tools.teaching import exercise_sets
from npi_tools.teaching.marking import Form

_EXERCISE = r"\{\{ ([\w.]+), ([\d.]+) cm \}\}"
_GRID = r"(?s)```\{=typst\}.*?```"  # an empty table to work in


def handout(page: str, solutions: bool) -> bytes:
    """The students' sheet, or the lecturer's, which has the solutions in place of the room."""
    numbers = count(1)

    def exercise_block(match: re.Match[str]) -> str:
        exercise = exercise_sets.find(match[1])
        assert isinstance(exercise.marker, Form), "only an exercise with an answer suits paper"
        notebook = exercise.solve.__module__.replace("_", "-")
        source = f"*This is exercise {exercise.number} in the {notebook} notebook.*"
        parts = [f"## Exercise {next(numbers)}", worksheet.small(source), exercise.task]
        if solutions:
            parts.append(f"**Solution.** {exercise.reasoning}")
            parts.append(f"**Answer.** {escape(exercise.marker.written(exercise.solve()))}")
        else:
            parts.append(worksheet.room(float(match[2])))
            parts.append(worksheet.blanks(part.label for part in exercise.marker.parts))
        return worksheet.together(parts)

    if solutions:
        page = re.sub(_GRID, "", page)
    return pdf.from_markdown(re.sub(_EXERCISE, exercise_block, page))
