"""Write a quiz: numbered papers, their answer key, and the same questions as a Moodle bank."""

import hashlib
import secrets
from fractions import Fraction
from pathlib import Path
from string import ascii_lowercase

from npi_core import __version__
from npi_core.errors import InputError
from npi_tools import output
from npi_tools.course import moodle, worksheet
from npi_tools.course.questions import DIALECT, Question, decimal
from npi_tools.course.templates import TEMPLATES
from npi_tools.publish import pdf

KEY, BANK, PAPERS = "key.pdf", "moodle.xml", "papers"
_INSTRUCTIONS = (
    "Each question is worth one mark, and you may use a calculator. Give each probability as a "
    "decimal, rounded to three places. Every probability is the one that nonparametric "
    "predictive inference assigns to the next observations."
)


def write_quiz(out: Path, count: int, seed: int | None = None) -> None:
    """Write ``count`` variants. Without a seed, draw one that only the key records."""
    for name in (KEY, BANK, PAPERS):
        if (out / name).exists() or (out / name).is_symlink():
            raise InputError(
                f'"{out / name}" exists, and a quiz is never replaced, since its key may be '
                "needed for marking. Choose another folder with --out."
            )
    output.check_target(out / KEY, [], force=False)
    if seed is None:
        seed = secrets.randbits(80)
    variants = {template: template.variants(count, seed) for template in TEMPLATES}
    papers = [list(questions) for questions in zip(*variants.values(), strict=True)]
    code = _code(papers[0])
    files = {
        KEY: pdf.from_markdown(_key(papers, code, seed), options=[DIALECT]),
        BANK: moodle.question_bank(variants, f"NPI quiz {code}"),
    }
    for number, questions in enumerate(papers, 1):
        paper = _paper(questions, number, code)
        files[f"{PAPERS}/paper-{number:03}.pdf"] = pdf.from_markdown(paper, options=[DIALECT])
    for name, content in files.items():
        output.write(out / name, content, replace=False)


def _code(questions: list[Question]) -> str:
    """A short name that matches papers to their key. It is made from their text, not the seed."""
    text = "".join(question.text for question in questions)
    return hashlib.sha256(text.encode()).hexdigest()[:4].upper()


def _paper(questions: list[Question], number: int, code: str) -> str:
    blocks = [
        worksheet.title("Nonparametric predictive inference", f"Quiz {code}, paper {number}"),
        worksheet.blanks(["Name"], centimetres=9),
        _INSTRUCTIONS,
    ]
    previous_class = None
    for position, (template, question) in enumerate(zip(TEMPLATES, questions, strict=True), 1):
        parts = []
        if template.class_number != previous_class:
            parts.append(f"## Class {template.class_number}")
        previous_class = template.class_number
        parts.append(_numbered(question, position))
        for choice in question.choices:
            parts.append(f"({_written(choice, question)}) {choice}")
        if not question.choices:
            parts.append(worksheet.room(2.2))
        parts.append(worksheet.blanks(["Answer"]))
        blocks.append(worksheet.together(parts))
    return "\n\n".join(blocks)


def _key(papers: list[list[Question]], code: str, seed: int) -> str:
    rows = [["Paper", *map(str, range(1, len(TEMPLATES) + 1))], ["-:"] * (len(TEMPLATES) + 1)]
    for number, questions in enumerate(papers, 1):
        rows.append([f"**{number}**", *(_written(q.answer, q) for q in questions)])
    blocks = [
        worksheet.title("Answer key", f"Quiz {code}"),
        f"The seed is **{seed}**. Keep it from the students, because with version {__version__} "
        "of the package this command makes the same papers and key again:",
        f"`npi quiz --out DIR --variants {len(papers)} --seed {seed}`",
        "The table gives the answers, with a column for each question. Worked solutions follow.",
        worksheet.small("\n".join(f"| {' | '.join(row)} |" for row in rows)),
    ]
    for number, questions in enumerate(papers, 1):
        blocks += [worksheet.NEW_PAGE, f"## Paper {number}"]
        for position, question in enumerate(questions, 1):
            blocks.append(worksheet.together(_solution(question, position, number)))
    return "\n\n".join(blocks)


def _solution(question: Question, position: int, paper: int) -> list[str]:
    mistakes = [f"- {_written(value, question)}: {why}" for value, why in question.mistakes]
    return [
        _numbered(question, position),
        f"**Answer in paper {paper}: {_written(question.answer, question)}.** {question.solution}",
        worksheet.small("\n".join(["Usual mistakes:", "", *mistakes])),
    ]


def _numbered(question: Question, position: int) -> str:
    unbroken = question.text.replace(" < ", "&nbsp;<&nbsp;")  # keeps an ordering on one line
    return f"**{position}.** {unbroken}"


def _written(value: Fraction | int | str, question: Question) -> str:
    """An answer as a marker looks for it: a decimal, a count or the letter of a choice."""
    if isinstance(value, str):
        return ascii_lowercase[question.choices.index(value)]
    if isinstance(value, Fraction):
        return decimal(value)
    return str(value)
