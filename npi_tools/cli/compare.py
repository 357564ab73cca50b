"""The command that ranks markers."""

import sys
from pathlib import Path
from typing import Any

import click

from npi_core import summary
from npi_core.inputs.events import chain_text, read_event
from npi_core.markers.comparison import MOST_SHOWN, TOPICS, Comparison
from npi_core.results import remarks
from npi_core.tables import Facts
from npi_core.text import listing
from npi_tools.cli import flags, records
from npi_tools.cli.flags import note
from npi_tools.reading.readers import read_each

_COLUMNS = [
    *("rank", "marker", "event", "n", *records.COLUMNS, "beats_count", "beats"),
    *("direction", "direction_from", *records.EVIDENCE),
    *("p_alone", "surely_beats_count", "surely_beats"),
]


@click.command(cls=flags.Command)
@flags.combine(flags.file, flags.offer(*TOPICS, "file", "markers", markers=True), flags.listing)
def compare(
    data: str,
    as_json: bool,
    as_csv: bool,
    out: Path | None,
    top: int | None,
    force: bool,
    **settings: Any,
) -> None:
    """Rank markers by how well they order the groups, and test which do better than which."""
    options = flags.options(settings)
    destination = records.Destination.checked(data, as_json, as_csv, out, force)
    datasets = read_each(data, options)
    first = next(iter(datasets.values()))
    note(*first.source.notes)
    comparison = Comparison.of(datasets, options)
    if destination.form == "text":
        event = (
            chain_text(first.groups) if options.event is None else read_event(options.event).text
        )
        about = Facts(("Event", event), [("Order", remarks.order_from(first))]).text()
        shown = top or (MOST_SHOWN if sys.stdout.isatty() else len(comparison.markers))
        destination.write(f"{about}\n\n{comparison.text(shown)}", [], [])
        if not top and len(comparison.markers) > shown:
            note(f"The best {MOST_SHOWN} are shown. --top shows more, and --csv gives them all.")
    else:
        rows = comparison.to_records(top)
        for row in rows if destination.form == "csv" else ():
            row |= {key: listing(row[key] or (), 50) for key in ("beats", "surely_beats")}
        destination.write("", rows, _COLUMNS)

    note(summary.outer_note(marker.result for marker in comparison.markers))
    note(*comparison.left_out)
    if first.ignored:
        note(f"Ignored: {listing(first.ignored)}.")
    note(*comparison.notes)
