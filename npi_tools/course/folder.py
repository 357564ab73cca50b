"""Write a course folder: the notebooks with their exercises as cells, and the data."""

import html
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from npi_core.errors import InputError
from npi_core.text import listing
from npi_tools import output
from npi_tools.course import course_data
from npi_tools.datasets import HOME
from npi_tools.publish import fonts, notebooks
from npi_tools.publish.portable import for_jupyter, page_for_jupyter
from npi_tools.teaching import exercise_sets

SOURCES = HOME / "notebooks" / "course"
Pictures = dict[str, tuple[bytes, str]]  # by file name: the content and the alt text
_MARK = {False: "student", True: "lecturer"}


def write_course(out: Path, solutions: bool, note: Callable[[str], object]) -> int:
    """Add the files that ``out`` lacks, and return how many that was."""
    _refuse_mixing(out, solutions)
    files = dict(_files(solutions, note))
    present = [name for name in files if (out / name).exists() or (out / name).is_symlink()]
    for name in files.keys() - present:
        output.write(out / name, files[name])
    if present:
        note(f"Kept as they were: {listing(present, 4)}. Delete a file to get a fresh copy.")
    return len(files) - len(present)


def _refuse_mixing(out: Path, solutions: bool) -> None:
    other = _MARK[not solutions]
    if any(f'"npi_copy": "{other}"'.encode() in p.read_bytes() for p in out.glob("*.ipynb")):
        raise InputError(f'"{out}" holds a {other}\'s copy. Choose another folder with --out.')


def _files(solutions: bool, note: Callable[[str], object]) -> Iterator[tuple[str, str | bytes]]:
    borrowed = course_data.borrowed(note)
    yield from ((f"data/{name}", content) for name, content in borrowed.items())
    for path in [*(HOME / "data").glob("*.csv"), HOME / "data" / "README.md"]:
        yield f"data/{path.name}", path.read_bytes()
    pictures: Pictures = {}
    for path in sorted((HOME / "notebooks").glob("*.ipynb")):
        notebook = notebooks.read(path)
        pictures.update(_pictures(notebook))
        course_data.supply(notebook, notebooks.short_name(path), borrowed)
        for_jupyter(notebook)
        notebook.cells = list(_opened(notebook.cells, solutions))
        notebook.metadata["npi_copy"] = _MARK[solutions]
        yield path.name, notebooks.dumps(notebook)
    yield from _slides(pictures)
    for path in SOURCES.rglob("*.*"):
        if path.suffix in {".md", ".yml", ".css"}:
            yield path.relative_to(SOURCES).as_posix(), path.read_bytes()
    for page in ["glossary.md", *["lecturers.md"] * solutions]:
        yield page, page_for_jupyter((HOME / "docs" / page).read_text(encoding="utf-8"))


def _pictures(notebook: NotebookNode) -> Iterator[tuple[str, tuple[bytes, str]]]:
    """Each stored figure, with its alt text. A wheel has no other copy."""
    for cell in notebook.cells:
        for name, content in notebooks.figures(NotebookNode(cells=[cell])):
            yield name, (content, notebooks.split_options(cell)[0].get("fig-alt", ""))


def _slides(pictures: Pictures) -> Iterator[tuple[str, str | bytes]]:
    yield "slides/maths.css", fonts.style()
    for path in sorted(SOURCES.glob("slides/*.qmd")):
        deck = path.read_text(encoding="utf-8")
        for name, (content, alt) in pictures.items():
            if (image := f"![](figures/{name})") in deck:
                yield f"slides/figures/{name}", content
                deck = deck.replace(image, f'{image}{{fig-alt="{html.escape(alt)}"}}')
        yield f"slides/{path.name}", deck


def _opened(cells: list[NotebookNode], solutions: bool) -> Iterator[NotebookNode]:
    """The cells, with ones to work in where the folded exercises were."""
    setup = [new_code_cell("from npi_tools.pages import check")]
    for cell in cells:
        call = cell.cell_type == "code" and re.search(r'exercises\("([\w.]+)"\)', cell.source)
        if not call:
            yield cell
            continue
        if "." in call[1]:
            found = [exercise_sets.find(call[1])]
        else:
            found, (words, code) = exercise_sets.load(call[1]), exercise_sets.example(call[1])
            yield from [new_markdown_cell(f"## Exercises\n\n{words}"), new_code_cell(code)]
        yield from setup
        setup = []
        for exercise in found:
            yield new_markdown_cell(exercise.heading)
            if solutions:
                yield new_markdown_cell(f"**Solution.** {exercise.reasoning}")
            work = exercise.code + "\nanswer" * ("answer = " in exercise.code)
            yield new_code_cell(work if solutions else exercise.blank)
            yield new_code_cell(exercise.check)
