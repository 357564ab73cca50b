"""Where a table of results goes: the terminal, CSV or JSON."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from npi_core.errors import InputError
from npi_core.tables import Table
from npi_tools import output

COLUMNS = ["lower", "upper", "lower_count", "upper_count", "denominator", "exact", "empirical"]
EVIDENCE = ["p_alike", "shared_empirical", "confidence_low", "confidence_high"]


@dataclass(frozen=True)
class Destination:
    """Where a table goes, and in which form: "text", "csv" or "json"."""

    form: str
    out: Path | None

    @classmethod
    def checked(
        cls, data: str, as_json: bool, as_csv: bool, out: Path | None, force: bool
    ) -> "Destination":
        if as_json and as_csv:
            raise InputError("Both --json and --csv were given. Give only one of them.")
        form = "json" if as_json else "csv" if as_csv else "text"
        if out:
            output.check_target(out, [data], force)
            form = out.suffix.lower()[1:] if form == "text" else form
            if form not in ("csv", "json"):
                raise InputError(f'"{out}" does not tell a format. End it in .csv or .json.')
        return cls(form, out)

    def write(self, text: str, records: list[dict[str, Any]], columns: list[str]) -> None:
        if self.form == "json":
            text = "[\n" + ",\n".join(map(json.dumps, records)) + "\n]\n"
        elif self.form == "csv":
            if records and "never_falls" in records[0]:
                columns = [*columns, *(f"never_falls_{key}" for key in ("lower", "upper", "exact"))]
            rows = [[row[key] for key in columns] for row in map(_flat, records)]
            text = Table(columns, rows).csv()
        if self.out:
            output.write(self.out, _for_spreadsheets(text))
            click.echo(
                f"Wrote {len(records):,} rows to {click.format_filename(self.out)}", err=True
            )
        elif self.form == "csv" and _redirected_without_unicode():
            click.echo(_for_spreadsheets(text), nl=False)
        else:
            click.echo(text.rstrip("\n"))


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    low, high = record.get("confidence") or (None, None)
    never = {f"never_falls_{key}": x for key, x in record.get("never_falls", {}).items()}
    return record | never | {"confidence_low": low, "confidence_high": high}


def _for_spreadsheets(text: str) -> bytes:
    """Excel takes a file for UTF-8 only if it has a byte-order mark."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _redirected_without_unicode() -> bool:
    """Windows gives redirected output a code page, which cannot hold every label."""
    return not sys.stdout.isatty() and "utf" not in (sys.stdout.encoding or "utf").lower()
