"""The commands that answer in the terminal: order, rank and compare."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from npi_core import analysis, summary
from npi_core.api import MOST_GROUPS_TO_RANK, RANKING_WORK_LIMIT, rank_orderings
from npi_core.classical import affordable_permutations, classical_tests
from npi_core.cli import options, records
from npi_core.cli.options import note
from npi_core.cli.suggestions import ReadingCommand
from npi_core.markers import markers_table, rank_markers
from npi_core.progress import progress
from npi_core.reading import Dataset
from npi_core.tables import Facts, wrap
from npi_core.text import listing, plural


@click.command(cls=ReadingCommand)
@options.question
@click.option("--bounds", is_flag=True, help="Add the paper's four bounds.")
@click.option("--algorithms", is_flag=True, help="Add the paper's Algorithms A and B.")
@click.option("--tests", is_flag=True, help="Add the classical tests.")
@options.permutations
@options.as_json
def order(
    bounds: bool,
    algorithms: bool,
    tests: bool,
    permutations: int | None,
    seed: int,
    as_json: bool,
    **settings: Any,
) -> None:
    """Judge one ordering of the groups in FILE ("-" for standard input)."""
    request = analysis.Request(**settings)
    dataset = request.read()
    note(*dataset.source.notes)
    result = request.judge(dataset)
    blocks = [analysis.facts(dataset, result).text(), _paragraph(summary.verdict(result))]
    found = records.record(result) | {
        "chance": None if result.chance is None else float(result.chance),
        "best_possible": records.interval(result.best_possible),
        "tied_values": result.tied_values,
        "ignored": result.ignored,
        **{key: getattr(dataset, key) for key in ("order_from", "missing", "unlabelled")},
    }
    if not result.is_chain and (bounds or algorithms or tests):
        note("The bounds, algorithms and tests are defined only for a chain, so they are absent.")
        bounds = algorithms = tests = False
    if bounds and result.bounds:
        found["bounds"] = asdict(result.bounds)
    if algorithms:
        found["algorithm_a"] = records.interval(result.algorithm_a)
        found["algorithm_b"] = records.interval(result.algorithm_b)
    if bounds or algorithms:
        blocks.append(summary.methods_table(result, algorithms, bounds).text())
    if tests:
        draws = affordable_permutations(result.sizes) if permutations is None else permutations
        results = classical_tests(dataset.groups, order=result.order, permutations=draws, seed=seed)
        found["tests"] = {key: asdict(test) for key, test in results.items()}
        found |= {"permutations": draws, "seed": seed}
        blocks += [summary.tests_table(results).text(), _paragraph(summary.tests_note(draws, seed))]
    click.echo(json.dumps(found, indent=2) if as_json else "\n\n".join(blocks))
    if as_json:
        _note_omissions(dataset)
        note(
            "Not exact: lower and upper are outer values. Raise --work-limit." * (not result.exact)
        )
    note(analysis.reverse_hint(dataset, result))


@click.command(
    cls=ReadingCommand,
    help=f"Rank all orderings of up to {MOST_GROUPS_TO_RANK} groups, best first.",
)
@options.combine(options.file, options.group, options.value, options.wide)
@click.option("--order", metavar="A,B,C", help="Use only these groups.")
@options.combine(options.ties, options.reading, options.work_limit(RANKING_WORK_LIMIT))
@options.table
def rank(
    as_json: bool, as_csv: bool, out: Path | None, top: int | None, force: bool, **settings: Any
) -> None:
    request = analysis.Request(**settings)
    destination = records.Destination.checked(request.data, as_json, as_csv, out, force)
    dataset = request.read(ordered=False)
    note(*dataset.source.notes)
    ranking = rank_orderings(dataset.groups, request.ties, work_limit=request.work_limit)
    shown = ranking[:top]
    table = summary.results_table("Ordering", [(result.event, result) for result in shown])
    rows = [{"rank": i, **records.record(result)} for i, result in enumerate(shown, 1)]
    destination.write(table.text(), rows, ["rank", "event", *records.COLUMNS])
    note(
        f"If the groups were alike, each ordering would have probability 1/{len(ranking)}. "
        "An ordering chosen from this list is exploratory.",
        summary.outer_note(shown),
    )
    _note_omissions(dataset)


@click.command(cls=ReadingCommand)
@options.combine(options.file, options.group)
@click.option("--value", metavar="COL", multiple=True, help="A marker. By default, all numbers.")
@options.combine(options.order, options.event, options.ties, options.reading, options.work_limit())
@options.table
def compare(
    as_json: bool, as_csv: bool, out: Path | None, top: int | None, force: bool, **settings: Any
) -> None:
    """Rank markers by how well they order the groups, and say which clearly beat which."""
    request = analysis.Request(**settings)
    destination = records.Destination.checked(request.data, as_json, as_csv, out, force)
    datasets = request.read_markers()
    first = next(iter(datasets.values()))
    note(*first.source.notes)
    usable = analysis.usable_markers(datasets)
    results = {}
    with progress("Judging markers", len(usable)) as report:
        for name, dataset in usable.items():
            results[name] = request.judge(dataset)
            report(1)
    markers = rank_markers(results)[:top]
    rows = [
        {"rank": i, "marker": m.name, **records.record(m.result), "missing": usable[m.name].missing}
        | {"n": sum(m.result.sizes), "beats_count": len(m.beats)}
        | {"beats": m.beats if destination.form == "json" else listing(m.beats, 50)}
        for i, m in enumerate(markers, 1)
    ]
    best = markers[0].result
    about = [("Order", analysis.order_from(first)), ("If groups were alike", summary.chance(best))]
    rule = "A marker clearly beats every marker whose upper probability is below its own lower."
    text = [Facts(("Event", best.event), about).text(), markers_table(markers).text(), rule]
    columns = ["rank", "marker", "event", "n", *records.COLUMNS, "beats_count", "beats"]
    destination.write("\n\n".join(text), rows, columns)

    note(summary.outer_note(results.values()))
    gappy = [name for name, dataset in usable.items() if analysis.left_out(dataset)]
    note(*(f"Left out of {name}: {analysis.left_out(usable[name])}." for name in gappy[:10]))
    if len(gappy) > 10:
        note(f"Rows were left out of {plural(len(gappy), 'marker')} in all; --json counts them.")
    if skipped := [name for name in datasets if name not in usable]:
        note(f"Not judged, for lack of values in some group: {listing(skipped, 50)}.")
    if first.ignored:
        note(f"Ignored: {listing(first.ignored)}.")
    if len(usable) <= 50:
        falling = [name for name in usable if analysis.reverse_hint(usable[name], results[name])]
        note(f"The reverse order fits far better for {listing(falling, 50)}." * bool(falling))


def _note_omissions(dataset: Dataset) -> None:
    if left_out := analysis.left_out(dataset):
        note(f"Left out: {left_out}.")
    if dataset.ignored:
        note(f"Ignored: {listing(dataset.ignored)}.")


def _paragraph(text: str) -> str:
    return "\n".join(wrap(text))


COMMANDS = [order, rank, compare]
