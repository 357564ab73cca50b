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
from npi_tools.reading.readers import read


@click.command(cls=flags.Command)
@flags.combine(flags.file, flags.offer(*DATA, "file", "order", "event", "level", "cutoffs"))
@click.option("--plot", type=flags.PATH, metavar="FILE", help="Draw them in a .png, .svg or .pdf.")
@flags.combine(flags.force, flags.as_json)
def cutoffs(data: str, plot: Path | None, force: bool, as_json: bool, **settings: Any) -> None:
    """Choose cut-offs that classify subjects into the groups, or evaluate given ones."""
    options = flags.options(settings)
    if plot:
        output.check_target(plot, [data], force)
        if plot.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise InputError(
                f'The name "{plot}" does not say which format.', "End it in .png, .svg or .pdf."
            )
    dataset = read(data, options)
    note(*dataset.source.notes)
    result = choose(dataset, options)
    if as_json:
        click.echo(json.dumps(result.to_dict(), indent=2))
        note(*result.cautions(), *result.interpretation())
    else:
        click.echo(repr(result))
    note(remarks.reverse_hint(result.ordering))
    if plot:
        from npi_tools import plots  # which the other commands need not wait for

        image = plots.cutoffs(result).image(plot.suffix.lower().removeprefix("."))
        output.write(plot, image, replace=force)
        click.echo(f"Wrote {click.format_filename(plot)}", err=True)
