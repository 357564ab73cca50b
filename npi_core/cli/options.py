"""Options that several commands share, and the notes that they all print."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from npi_core.maths.budget import WORK_LIMIT
from npi_core.text import visible

PATH = click.Path(path_type=Path)


def _work(ctx: click.Context, option: click.Parameter, setting: float) -> int:
    if not 0 <= setting < float("inf"):
        raise click.BadParameter("give a finite number from 0 up, such as 3e9.")
    return int(setting)


def _option(*names: str, **settings: Any) -> Callable:
    return click.option(*names, show_default="default" in settings, **settings)


def combine(*decorators: Callable) -> Callable:
    def decorate(command: Callable) -> Callable:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def work_limit(default: int = WORK_LIMIT) -> Callable:
    text = "Bound on the search. Past it, results are outer values."
    return _option(
        "--work-limit", type=float, default=default, callback=_work, metavar="N", help=text
    )


file = click.argument("data", metavar="FILE")
group = _option("--group", metavar="COL", help="Column of group labels.")
value = _option("--value", metavar="COL", help="Column of measurements.")
wide = _option("--wide", is_flag=True, help="The file has one column per group.")
order = _option("--order", metavar="A,B,C", help="The groups, from smallest to largest.")
event = _option("--event", metavar="TEXT", help='Any partial order, such as "A < B < C > D".')
ties = _option(
    "--ties",
    type=click.Choice(["all", "strict"]),
    default="all",
    help="Cover every way to break ties, or count none as ordered.",
)
reading = combine(
    _option("--sheet", metavar="NAME", help="Sheet of a workbook, or data frame of an .rda file."),
    _option("--decimal", type=click.Choice([".", ","]), help="Decimal mark, if it is in doubt."),
    _option("--encoding", metavar="NAME", help="Text encoding, such as cp1250."),
)
question = combine(file, group, value, wide, order, event, ties, reading, work_limit())
permutations = combine(
    _option(
        "--permutations",
        type=click.IntRange(min=0),
        metavar="N",
        help="Draws behind a permutation p-value. By default 9,999, or fewer for large data.",
    ),
    _option("--seed", type=click.IntRange(min=0), metavar="N", default=0, help="Seeds the draws."),
)
as_json = _option("--json", "as_json", is_flag=True, help="Write JSON.")
force = _option("--force", is_flag=True, help="Replace the output if it exists.")
table = combine(
    as_json,
    _option("--csv", "as_csv", is_flag=True, help="Write CSV."),
    _option("--out", type=PATH, metavar="FILE", help="Write to a .csv or .json file."),
    _option("--top", type=click.IntRange(min=1), metavar="N", help="Keep only the best N rows."),
    force,
)


def _go_offline(ctx: click.Context, option: click.Parameter, setting: bool) -> None:
    if setting:
        os.environ["NPI_OFFLINE"] = "1"  # which the notebooks' kernels inherit


offline = _option(
    "--offline",
    is_flag=True,
    expose_value=False,
    callback=_go_offline,
    help="Do not try to download the third-party data.",
)


def renderer(default: str) -> Callable:
    choices = click.Choice(["auto", "quarto", "builtin"])
    return _option("--renderer", type=choices, default=default, help="auto prefers Quarto.")


def note(*messages: str) -> None:
    for message in filter(None, messages):
        click.echo(f"Note: {visible(message)}", err=True)
