"""The course folders, with their reference and slides."""

import ast
import doctest
import re
from pathlib import Path

import pytest
from conftest import ROOT
from nbformat import v4

import npi_core
from npi_core import ordering
from npi_core.inputs.options import OPTIONS
from npi_tools import datasets
from npi_tools.course import folder as course
from npi_tools.publish import notebooks
from npi_tools.publish.portable import for_jupyter
from npi_tools.teaching import exercise_sets

SETS = [path.stem for path in exercise_sets.FOLDER.glob("*.py")]
EXERCISES = [exercise for name in SETS for exercise in exercise_sets.load(name)]
CHECK = "from npi_tools.pages import check"
QUARTO = r"@[a-z]+\d{4}|@paper|@(?:eq|fig|tbl|sec)-|\{#|#\||:::|\]\(\.\./|\{\{<"
pytestmark = pytest.mark.filterwarnings("error::npi_core.errors.DataWarning")


@pytest.fixture
def work_through(monkeypatch, capsys):
    """Runs a folder's exercise notebooks in this process, which is far quicker than kernels."""

    def run(folder, whole):
        monkeypatch.chdir(folder)
        for path in Path().glob("*.ipynb"):
            code, names = (
                [c.source for c in notebooks.read(path).cells if c.cell_type == "code"],
                {},
            )
            if CHECK in code:
                for source in code[0 if whole(code) else code.index(CHECK) - 1 :]:
                    exec(re.sub(r"(?m)^trials = \d+", "trials = 2", source), names)
        return capsys.readouterr().out

    return run


def test_the_lecturers_copy_works_without_the_third_party_data(npi, no_third_party, work_through):
    assert "simulated-markers.csv" in npi("course", "--out", "mine", "--solutions").stderr
    assert "leaves that example out" in Path("mine/23-censored.ipynb").read_text("utf-8")
    pages = "".join(path.read_text("utf-8") for path in Path("mine").glob("*.md"))
    links = set(re.findall(r"\]\(([^)#]+)", pages))
    assert [link for link in links if not Path("mine", link).exists()] == []
    shown = work_through("mine", whole=lambda code: True)
    assert shown.count("Correct.") == len(EXERCISES)
    assert not re.findall(f".{{0,40}}(?:{QUARTO})", shown)


def test_the_students_copy_works_by_itself(npi, third_party, load, monkeypatch, work_through):
    load("larynx")
    npi("course", "--out", "class")
    cells = [cell for path in Path("class").glob("*.ipynb") for cell in notebooks.read(path).cells]
    everything = "\n".join(cell.source for cell in cells)
    assert not any(cell.get("outputs") for cell in cells)
    assert not any(e.reasoning[:40] in everything for e in EXERCISES)
    assert not re.findall(f".*(?:Solution|{QUARTO}).*", everything)
    monkeypatch.setenv("NPI_DATA_DIR", "")
    monkeypatch.setenv("NPI_CACHE_DIR", "empty")
    shown = work_through("class", whole=lambda code: "NPI_DATA_DIR" in code[0])
    assert shown.count("Not answered yet") == len(EXERCISES)
    assert "CA125" in shown and "larynx" in shown


def test_a_students_work_is_never_overwritten(npi):
    npi("course", "--out", "class")
    Path("class/01-primer.ipynb").write_text("my work")
    Path("class/glossary.md").unlink()
    assert "Wrote 1 file" in npi("course", "--out", "class").stdout
    assert "student's copy" in npi("course", "--out", "class", "--solutions", status=1).stderr
    assert Path("class/01-primer.ipynb").read_text() == "my work"


def test_labels_become_numbers():
    cells = [
        v4.new_markdown_cell("$$a$$ {#eq-a}\n$$b$$ {#eq-b-c}\nSee @eq-b-c, ([-@eq-a]) and @fig-x."),
        v4.new_code_cell('#| label: fig-x\n#| fig-cap: "As @eq-a says."\nsay("[@hill1968]")'),
    ]
    for_jupyter(notebook := v4.new_notebook(cells=cells))
    text, code, caption, references = (cell.source for cell in notebook.cells)
    assert text == "$$a \\qquad (1)$$\n$$b \\qquad (2)$$\nSee Equation 2, (1) and Figure 1."
    assert (code, caption) == ('say("(Hill 1968)")', "**Figure 1.** As Equation 1 says.")
    assert "Posterior distribution of percentiles" in references


def test_the_reference():
    page = str(course.SOURCES / "reference.md")
    outcome = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed


def tools(code):
    """The package's keywords, attributes and functions that some code uses."""
    members = {*dir(npi_core.ordering([[1], [2]])), "load", "statistic"}
    keywords = {node.arg for node in ast.walk(ast.parse(code)) if isinstance(node, ast.keyword)}
    return (
        (keywords & OPTIONS.keys())
        | (set(re.findall(r"\.(\w+)", code)) & members)
        | (set(re.findall(r"(\w+)\(", code)) & {*npi_core.__all__})
    )


def test_exercises_use_only_what_has_been_shown():
    reference, shown = (course.SOURCES / "reference.md").read_text("utf-8"), set()
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        for name in re.findall(r'exercises\(\\"(\w+)\\"\)', path.read_text("utf-8")):
            shown |= tools(exercise_sets.example(name)[1])
            used = set().union(*(tools(exercise.code) for exercise in exercise_sets.load(name)))
            assert used <= shown and all(tool in reference for tool in used), name
    assert {"order", "load", "adjust"} <= shown


def test_each_class_fits_its_time():
    classes = (ROOT / "docs" / "lecturers.md").read_text("utf-8").split("\n## Class")[1:]
    assert [sum(map(int, re.findall(r"(?m)^\| (\d+) \|", text))) for text in classes] == [85] * 4


def counted(result, *counts):
    return [f"{n}/{result.denominator}" for n in counts or (result.lower_count, result.upper_count)]


def rounded(*values, places=2):
    return [f"{value:.{places}f}" for value in values]


def class_1():
    pair = ordering([[1, 4, 6], [3, 7, 9]])
    yield f"1/{5 + 1}"
    yield from [
        f"{p * 6}/6" for p in exercise_sets.find("method.above").solve([3, 5, 8, 12, 15], 9)
    ]
    yield from [*counted(pair), f"{pair.empirical_count}/9"]
    for y in (3.9, 4.1, 4):
        yield from counted(ordering([[1, 4, 6], [y, 7, 9]]))


def class_2():
    result = ordering(datasets.load("three-groups"))
    yield from counted(ordering([[1, 3, 6], [2, 7], [5, 8]])) + counted(result)
    yield f"2/{result.sizes[1] + 1}"
    yield from rounded(result.empirical, result.lower, result.upper)


def class_3():
    result = ordering(datasets.load("four-groups"))
    assert counted(result.algorithm_b) == counted(result)
    yield from counted(result, *result.bounds.counts) + counted(result.algorithm_a)
    yield from counted(result)


def class_4():
    motors = ordering(datasets.load("motorettes"))
    survey = ordering(datasets.load("job-satisfaction"), ordinal=True)
    assert motors.p_alike < 0.05
    yield from [str(ordering([[1], [2], [3]]).chance), *rounded(motors.lower, motors.upper)]
    yield from rounded(survey.lower, places=4) + rounded(survey.upper, places=3)
    yield from rounded(survey.never_falls.lower, survey.never_falls.upper)


@pytest.mark.parametrize("numbers", [class_1, class_2, class_3, class_4])
def test_every_fraction_and_decimal_on_the_slides(numbers):
    [deck] = course.SOURCES.glob(f"slides/{numbers.__name__[-1]}-*.qmd")
    words = re.sub(r"\$[^$]+\$", "", deck.read_text("utf-8").replace("$$", "$"))
    assert re.findall(r"\d+[./]\d+", words) == list(numbers())


def test_the_slides_have_their_figures(npi):
    npi("course", "--out", "class")
    for deck in Path("class/slides").glob("*.qmd"):
        images = re.findall(r'!\[\]\((.*?)\)(\{fig-alt="[^"]+"\})?', deck.read_text("utf-8"))
        assert images
        assert all(alt and (deck.parent / name).is_file() for name, alt in images), images
