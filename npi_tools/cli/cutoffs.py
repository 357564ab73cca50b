"""The command that chooses cut-offs."""

import json
from pathlib import Path
from typing import Any

import click

from npi_core.errors import InputError
from npi_core.inputs.options import DATA
from npi_core.results import remarks
from npi_core.thresholds.cutoffs import choose
from npi_tools import output
from npi_tools.cli import flags
from npi_tools.cli.flags import note
from npi_tools.cli.orderings import note_omissions
from npi_tools.reading.readers import read


@click.command(cls=flags.Command)
@flags.combine(flags.file, flags.offer(*DATA, "file", "order", "event", "level"))
@click.option("--plot", type=flags.PATH, metavar="FILE", help="Draw them in a .png, .svg or .pdf.")
@flags.combine(flags.force, flags.as_json)
def cutoffs(data: str, plot: Path | None, force: bool, as_json: bool, **settings: Any) -> None:
    """Choose the cut-offs that best sort subjects into the groups."""
    options = flags.options(settings)
    if plot:
        output.check_target(plot, [data], force)
        if plot.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise InputError(f'"{plot}" does not tell a format. End it in .png, .svg or .pdf.')
    dataset = read(data, options)
    note(*dataset.source.notes)
    result = choose(dataset, options)
    click.echo(json.dumps(result.to_dict(), indent=2) if as_json else repr(result))
    note_omissions(dataset)
    note(remarks.reverse_hint(result.ordering))
    if plot:
        from npi_tools import plots  # which the other commands need not wait for

        output.write(plot, plots.cutoffs(result).image(plot.suffix.lower()[1:]))
        click.echo(f"Wrote {click.format_filename(plot)}", err=True)
