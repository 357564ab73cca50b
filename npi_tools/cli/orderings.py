"""The commands that judge orderings in the terminal: order and rank."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from npi_core import orderings as questions
from npi_core import summary
from npi_core.errors import Caution
from npi_core.evidence.classical import affordable_permutations, classical_tests
from npi_core.inputs.options import DATA
from npi_core.inputs.samples import Dataset
from npi_core.markers import wording as standings
from npi_core.results import overview, remarks
from npi_core.tables import paragraph
from npi_core.text import listing, visible
from npi_tools.cli import flags, records
from npi_tools.cli.flags import note
from npi_tools.reading.readers import read
from npi_tools.voices import Terminal

QUESTION = (*DATA, "file", "order", "search", "kind", "covariates", "level")


@click.command(cls=flags.Command)
@flags.combine(flags.file, flags.offer(*QUESTION, "event", "tests"))
@click.option("--bounds", is_flag=True, help="Add the paper's four bounds.")
@click.option("--algorithms", is_flag=True, help="Add the paper's Algorithms A and B.")
@click.option("--tests", is_flag=True, help="Add the classical tests.")
@flags.as_json
def order(
    data: str, bounds: bool, algorithms: bool, tests: bool, as_json: bool, **settings: Any
) -> None:
    """Judge one ordering of the groups in FILE ("-" for standard input)."""
    options = flags.options(settings)
    dataset = read(data, options)
    note(*dataset.source.notes)
    result = questions.judge(dataset, options)
    blocks = [] if as_json else [overview.text(result, remarks.account(result))]
    found = result.to_dict() if as_json else {}
    if (bounds or algorithms) and not result.is_plain_chain:
        note("The bounds and algorithms are defined only for a chain of plain measurements.")
        bounds = algorithms = False
    if tests and (why := remarks.no_classical_tests(result)):
        note(why)
        tests = False
    if bounds and result.bounds:
        found["bounds"] = asdict(result.bounds)
    if algorithms:
        found["algorithm_a"] = result.algorithm_a and result.algorithm_a.to_dict()
        found["algorithm_b"] = result.algorithm_b and result.algorithm_b.to_dict()
    if bounds or algorithms:
        blocks.append(summary.methods_table(result, algorithms, bounds).text())
    if tests:
        draws, seed = options.permutations, options.seed
        draws = affordable_permutations(result.sizes) if draws is None else draws
        results = classical_tests(dataset.groups, order=result.order, permutations=draws, seed=seed)
        found["tests"] = {key: asdict(test) for key, test in results.items()}
        found |= {"permutations": draws, "seed": seed}
        blocks += [
            summary.tests_table(results).text(),
            paragraph(summary.tests_note(draws, seed, results)),
        ]
    if as_json:
        heard = (*dataset.source.notes, *remarks.advice(result))
        found["warnings"] = [Terminal().word(text) for text in heard if isinstance(text, Caution)]
    click.echo(json.dumps(found, indent=2) if as_json else "\n\n".join(blocks))
    if as_json:
        note_omissions(dataset)
        note(
            "Not exact: lower and upper are outer values. Raise --work-limit." * (not result.exact)
        )
    note(*remarks.advice(result))


@click.command(
    cls=flags.Command,
    help=f"Rank all orderings of up to {questions.MOST_GROUPS_TO_RANK} groups, best first.",
)
@flags.combine(flags.file, flags.offer(*QUESTION), flags.listing)
def rank(
    data: str,
    as_json: bool,
    as_csv: bool,
    out: Path | None,
    top: int | None,
    force: bool,
    **settings: Any,
) -> None:
    options = flags.options(settings)
    destination = records.Destination.checked(data, as_json, as_csv, out, force)
    dataset = read(data, options, ordered=False)
    note(*dataset.source.notes)
    ranking = questions.rank(dataset, options)
    shown = ranking[:top]
    rows, text = [], ""
    if destination.form == "text":
        table = summary.ranking_table((result.event, result) for result in shown)
        conclusions = overview.conclusions(ranking[0])
        first = standings.first(visible(ranking[0].event), ranking)
        text = f"{table.text()}\n\n{first}.\n{conclusions}"
    else:
        rows = [{"rank": i, **result.to_record()} for i, result in enumerate(shown, 1)]
    destination.write(text, rows, ["rank", "event", *records.COLUMNS, *records.EVIDENCE])
    note(*ranking[0].design.cautions, remarks.ordinal_hint(ranking[0]), summary.outer_note(shown))
    note(
        "Each p allows for having picked among the orderings, and nothing else here does. "
        "Confirm a chosen order on new data."
    )
    note_omissions(dataset)


def note_omissions(dataset: Dataset) -> None:
    if left_out := remarks.left_out(dataset):
        note(f"Left out: {left_out}.")
    if dataset.ignored:
        note(f"Ignored: {listing(dataset.ignored)}.")
