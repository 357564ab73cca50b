"""The quiz. Each question is solved again from its text, by the independent references."""

import re
import shutil
import subprocess
from fractions import Fraction
from itertools import product
from math import inf, prod
from pathlib import Path
from xml.etree import ElementTree

import pytest
import reference
import weighted_reference

from npi_core import InputError
from npi_tools.course import moodle, quiz
from npi_tools.course.questions import Question, Template
from npi_tools.course.templates import TEMPLATES

VARIANTS = {template: template.variants(20, seed=7) for template in TEMPLATES}
each_template = pytest.mark.parametrize("template", TEMPLATES, ids=lambda t: t.draw.__name__)


def numbers(text):
    return [float(number) for number in re.findall(r"(?<![\w.])\d+(?:\.5)?", text)]


def groups_in(text):
    return [numbers(values) for values in re.findall(r"Group \w+ is ([\d, ]+)\.", text)]


def is_upper(text):
    return re.search(r"(?:Find|For) the (?:exact )?(lower|upper)", text)[1] == "upper"


def choices_of_masses(groups):
    return prod(len(group) + 1 for group in groups)


def exact_chain(text):
    groups = groups_in(text)
    extreme = max if is_upper(text) else min
    counts = [
        reference.search(ranks, reference.chain(len(groups)), is_upper(text))
        for ranks in reference.tie_breaks(groups)
    ]
    return Fraction(extreme(counts), choices_of_masses(groups))


def mass_in_range(sample, start, end, upper):
    """The mass of the intervals that lie within the range, or that overlap it."""
    total = 0
    for left, right, weight in weighted_reference.censored(sample):
        left, right = left or -inf, right or inf
        if upper:
            total += weight * (left < end and right > start)
        else:
            total += weight * (start <= left and right <= end)
    return total


def one_group(text):
    *values, start, end = numbers(text)
    return mass_in_range([(value, 0) for value in values], start, end, is_upper(text))


def censoring(text):
    sample = [(int(time), len(plus)) for time, plus in re.findall(r"(\d+)(\+?)(?=,| days,)", text)]
    return mass_in_range(sample, numbers(text)[-1], inf, is_upper(text))


def opposite_event(text):
    """Make up data that have the stated probabilities, and reverse the event."""
    lower, total, upper, _ = map(int, numbers(text))
    m, n = next(
        (m, n)
        for m, n in product(range(1, 13), repeat=2)
        if (m + 1) * (n + 1) == total and m + n + 1 == upper - lower
    )
    ys = [min(max(lower - j * m, 0), m) + 0.5 for j in range(n)]
    ranks = reference.ranked([range(1, m + 1), ys], later_first=False)
    assert reference.search(ranks, [(0, 1)], upper=False) == lower
    return Fraction(reference.search(ranks[::-1], [(0, 1)], is_upper(text)), total)


def one_mass(text):
    xs, zs = groups_in(text)
    far = -inf if is_upper(text) else inf
    return reference.count([[*xs, far], numbers(text)[-1:], [*zs, -far]], reference.chain(3))


def inner_bound(text):
    groups = groups_in(text)
    return Fraction(reference.direct_bounds(groups)[1], choices_of_masses(groups))


def outer_bound(text):
    groups = groups_in(text)
    return Fraction(reference.direct_bounds(groups)[0], choices_of_masses(groups))


def algorithm_a(text):
    first, second, fourth = groups_in(text)
    positions = [[*first, inf], second, numbers(text)[-1:], [-inf, *fourth]]
    return reference.count(positions, reference.chain(4))


def sweep(text):
    labels = numbers(text.partition("Run")[0])
    positions = [[i for i, label in enumerate(labels) if label == k] for k in (1, 2, 3)]
    return reference.count(positions, reference.chain(3))


def categories(text):
    samples = [list(map(int, group)) for group in groups_in(text)]
    masses = weighted_reference.in_categories(samples, 4)
    return weighted_reference.extreme(masses, [(0, 1)], False, weak="no higher" in text)


def repeated_measures(text):
    """Try every value for a missing visit, and then either outcome for the next patient."""
    visits = [row.strip(" |").split(" | ")[1:] for row in text.splitlines() if "Visit" in row]
    extreme = max if is_upper(text) else min
    outcomes = [extreme(0, 1)]
    for record in zip(*visits, strict=True):
        options = [[x / 2 for x in range(200)] if v == "missing" else [int(v)] for v in record]
        outcomes.append(extreme(a < b < c for a, b, c in product(*options)))
    return Fraction(sum(outcomes), len(outcomes))


def choose_analysis(text):
    """A word that the right choice must contain."""
    clues = {
        "every litter|every tank": "cluster",
        "The same": "next subject",
        "still working|not relapsed": "right-censored",
        "rates the|graded": "ordered categories",
    }
    return next((word for clue, word in clues.items() if re.search(clue, text)), "as they stand")


two_groups = ties = three_groups_lower = three_groups_upper = exact_chain


@each_template
def test_the_answer_follows_from_the_text(template):
    for question in VARIANTS[template]:
        expected = globals()[template.draw.__name__](question.text)
        if question.choices:
            assert [c for c in question.choices if expected in c] == [question.answer]
        else:
            assert question.answer == pytest.approx(expected, abs=1e-12), question.text


@pytest.mark.parametrize("template", TEMPLATES[:-1], ids=lambda t: t.draw.__name__)
def test_the_worked_solution_leads_to_the_answer(template):
    for question in VARIANTS[template]:
        for terms, total in re.findall(r"((?:[\d/]+ [+×−] )+[\d/]+) = ([\d/]+)", question.solution):
            code = re.sub(r"\d+", r"Fraction(\g<0>)", terms).replace("×", "*").replace("−", "-")
            assert eval(code) == Fraction(total), question.solution
        last = re.search(r"([\d/]+)(?:, or ([\d.]+))?\.$", question.solution)
        assert Fraction(last[1]) == question.answer
        assert abs(Fraction(last[2] or last[1]) - question.answer) <= Fraction(1, 2000)


@each_template
def test_variants_differ_and_are_not_degenerate(template):
    questions = VARIANTS[template]
    assert len({question.text for question in questions}) == len(questions)
    assert len({question.answer for question in questions}) >= 4
    assert template.variants(3, seed=7) == questions[:3] != template.variants(3, seed=8)
    for question in questions:
        values = [question.answer, *(value for value, _ in question.mistakes)]
        assert question.answer not in (0, 1)
        assert len(set(values)) == len(values) >= 3


def test_a_template_that_runs_out_of_variants():
    template = Template(1, "Fixed", lambda rng: Question("What is 1 + 1?", 2, "It is 2.", []))
    with pytest.raises(InputError, match="no more than 1 variants"):
        template.variants(2, seed=1)


def marked(element, response):
    """As Moodle marks a numerical question: by the first answer that is within its tolerance."""
    for answer in element.findall("answer"):
        if abs(float(answer.findtext("text")) - response) <= float(answer.findtext("tolerance")):
            return answer.get("fraction"), answer.findtext("feedback/text")
    return "0", ""


def test_the_moodle_bank():
    root = ElementTree.fromstring(moodle.question_bank(VARIANTS, "NPI"))
    assert root.tag == "quiz"
    elements = iter(root)
    for template, questions in VARIANTS.items():
        category = next(elements)
        top, class_name, name = category.findtext("category/text").split("/")
        assert category.get("type") == "category" and name.endswith(template.title)
        assert (top, class_name) == ("NPI", f"Class {template.class_number}")
        for question, element in zip(questions, elements, strict=False):
            assert element.findtext("name/text").startswith(name)
            for path in ("questiontext", "generalfeedback", "answer/feedback"):
                html = ElementTree.fromstring(f"<div>{element.findtext(path + '/text')}</div>")
                assert element.find(path).get("format") == "html" and html[0].tag == "p"
            fractions = [answer.get("fraction") for answer in element.findall("answer")]
            assert fractions == ["100"] + ["0"] * len(question.mistakes)
            if question.choices:
                assert (element.get("type"), element.findtext("single")) == ("multichoice", "true")
                assert question.answer[-15:] in element.findtext("answer/text")
                continue
            assert element.get("type") == "numerical"
            for nudge in (-1e-9, 1e-9):  # a half may be rounded either way
                assert marked(element, round(question.answer + nudge, 3))[0] == "100"
            assert marked(element, question.answer + 0.001)[0] == "0"
            for value, feedback in question.mistakes:
                mark, told = marked(element, round(float(value), 3))
                assert mark == "0" and feedback.split()[-1] in told
    assert next(elements, None) is None


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in Path(folder).rglob("*.*")}


def pdf_text(path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not on the PATH")
    return subprocess.run(["pdftotext", path, "-"], capture_output=True, check=True).stdout.decode()


def test_a_seed_gives_the_same_files_and_a_quiz_is_never_replaced(npi):
    assert "could guess" in npi("quiz", "--out", "a", "--variants", 2, "--seed", 1).stderr
    npi("quiz", "--out", "b", "--variants", 2, "--seed", 1)
    assert "never replaced" in npi("quiz", "--out", "a", "--seed", 2, status=1).stderr
    files = contents("a")
    assert files == contents("b")
    assert set(files) == {"key.pdf", "moodle.xml", "papers/paper-001.pdf", "papers/paper-002.pdf"}
    assert len(set(files.values())) == 4


def test_a_drawn_seed_is_recorded_only_in_the_key(npi):
    printed = npi("quiz", "--out", "a", "--variants", 1).output
    seed = re.search(r"The seed is (\d+)", pdf_text("a/key.pdf"))[1]
    paper = pdf_text("a/papers/paper-001.pdf")
    assert len(seed) > 12
    assert seed not in printed + paper + Path("a/moodle.xml").read_text("utf-8")
    assert "paper 1" in paper and "mistakes" not in paper
    quiz.write_quiz(Path("b"), 1, int(seed))
    assert contents("a") == contents("b")


@pytest.mark.parametrize("words", [["--variants", 0], ["--variants", 301], ["--seed", "x"]])
def test_bad_settings_write_nothing(npi, words):
    assert words[0] in npi("quiz", "--out", "a", *words, status=2).stderr
    assert not Path("a").exists()
