"""The commands that run notebooks: report, run, build, refresh and course."""

import base64
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from npi_core.errors import InputError
from npi_core.text import plural, visible, visible_lines
from npi_tools import output
from npi_tools.cli import flags
from npi_tools.cli.orderings import QUESTION
from npi_tools.reading.formats.files import read_bytes

# Each command imports what it needs of npi_tools.publish, so that the others start quickly.

_single = flags.combine(
    click.option(
        "--out", type=flags.PATH, metavar="FILE", help="The .html page or .ipynb to write."
    ),
    click.option(
        "--notebook", "keep", type=flags.PATH, metavar="FILE", help="Also keep the notebook."
    ),
    flags.renderer("builtin"),
    flags.force,
)


@click.command(cls=flags.Command)
@flags.combine(flags.file, flags.offer(*QUESTION, "event", "tests"), _single)
@click.option("--figures", type=flags.PATH, metavar="DIR", help="Save its plots as SVG and PDF.")
def report(
    out: Path | None,
    keep: Path | None,
    renderer: str,
    force: bool,
    figures: Path | None,
    **settings: Any,
) -> None:
    """Write a self-contained report on FILE, by default to report.html."""
    _run_one("report", flags.given(settings), out, keep, renderer, force, figures)


@click.command(cls=flags.Command)
@click.argument("name", metavar="NOTEBOOK")
@click.argument("data", metavar="[FILE]", required=False)
@flags.offer(*QUESTION, "event", "tests", "markers", markers=True)
@click.option("-p", "extra", nargs=2, multiple=True, metavar="NAME VALUE", help="Any parameter.")
@_single
def run(
    name: str,
    extra: list[tuple[str, str]],
    out: Path | None,
    keep: Path | None,
    renderer: str,
    force: bool,
    **settings: Any,
) -> None:
    """Run a notebook on FILE, by default to NOTEBOOK.html.

    NOTEBOOK is three-groups, four-groups, jt, biomarkers, ranked-set, censored, categories, future,
    covariates, dependent, or the path of your own.
    """
    parameters = flags.given(settings)
    if twice := parameters.keys() & dict(extra):
        raise InputError(f"{', '.join(sorted(twice))} was given twice. Leave out its -p.")
    _run_one(name, parameters | dict(extra), out, keep, renderer, force)


def _run_one(
    name: str,
    parameters: dict[str, Any],
    out: Path | None,
    keep: Path | None,
    renderer: str,
    force: bool,
    figures: Path | None = None,
) -> None:
    from npi_tools.publish import notebooks, portable, renderers, single

    path = single.locate(name)
    data = parameters.get("data")
    out = out or Path(f"{notebooks.short_name(path)}.html")
    if out.suffix.lower() not in (".html", ".htm", ".ipynb") and not out.exists():
        raise InputError(f'"{out}" does not tell a format. End it in .html or .ipynb.')
    if keep and (not _is_notebook(keep) or os.path.realpath(keep) == os.path.realpath(out)):
        raise InputError("--notebook needs a name of its own that ends in .ipynb.")
    targets = [out, keep] if keep else [out]
    for target in targets:
        output.check_target(target, [path, data or path], force)
    environment = flags.voice().environment()
    if figures:
        output.check_target(figures / "rivals.svg", [], force)  # which every report draws
        environment["NPI_FIGURES"] = "svg pdf"
    if not _is_notebook(out):
        renderers.choose(renderer)
    kept = any(_is_notebook(target) for target in targets)
    with _on_disk(data, kept) as file:
        _tell(f"Running {path.name}")
        if file:
            parameters = parameters | {"data": str(file)}
        notebook = single.run(path, parameters, environment)
    for line in [*notebooks.notes(notebook), *notebooks.take_warnings(notebook)]:
        _tell(line)
    files: dict[Path, str | bytes] = {}
    if figures:
        files = {figures / file_name: drawing for file_name, drawing in _take_files(notebook)}
    for target in files:
        output.check_target(target, [data or path], force)
    for target in targets:
        if _is_notebook(target):
            files[target] = portable.to_keep(notebook)
        else:
            files[target] = single.page(notebook, renderer)
    for target, content in files.items():
        output.write(target, content, replace=force)
        click.echo(visible(f"Wrote {target}"))


def _is_notebook(target: Path) -> bool:
    return target.suffix.lower() == ".ipynb"


def _take_files(notebook: Any) -> Iterator[tuple[str, bytes]]:
    """Remove and yield the drawings that `npi_tools.pages.report.figures` attached."""
    for cell in notebook.cells:
        for shown in cell.get("outputs", []):
            for name, content in shown.get("metadata", {}).pop("npi_files", {}).items():
                yield name, base64.b64decode(content)


@contextmanager
def _on_disk(data: str | None, kept: bool) -> Iterator[Path | None]:
    """The absolute path of the data, or of a passing copy of what came through a pipe."""
    if data is None or not _is_stream(data):
        yield Path(data).absolute() if data else None
        return
    content = read_bytes(data)
    if kept:
        raise InputError("A kept notebook cannot read a pipe again. Save the data to a file first.")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "standard input")
        copy.write_bytes(content)
        yield copy


def _is_stream(data: str) -> bool:
    """Whether a kernel could not open it again. /dev/stdin looks like a file when redirected."""
    own = re.fullmatch(r"-|/dev/(stdin|fd/\d+)|/proc/self/fd/\d+", data)
    return bool(own) or not Path(data).is_file()


@click.command(cls=flags.Command)
@click.option("--out", type=flags.PATH, default="_site", show_default=True, metavar="DIR")
@flags.offline
@flags.renderer("auto")
def build(out: Path, renderer: str) -> None:
    """Run every notebook and render the site."""
    from npi_tools.publish import site

    used = site.build(out, _tell, renderer)
    click.echo(visible(f"Built {out / 'index.html'} with {used}"))


@click.command(cls=flags.Command)
def refresh() -> None:
    """Rewrite a checkout's stored notebook outputs and figures/."""
    from npi_tools.publish import site

    site.refresh(_tell)
    click.echo("Refreshed the notebooks and figures")


@click.command(cls=flags.Command)
@click.option("--out", type=flags.PATH, required=True, metavar="DIR", help="Folder to write.")
@click.option("--solutions", is_flag=True, help="Write the lecturer's copy.")
@flags.offline
def course(out: Path, solutions: bool) -> None:
    """Write a course folder. Files that are already there are kept."""
    from npi_tools.course.folder import write_course

    written = write_course(out, solutions, flags.note)
    click.echo(visible(f"Wrote {plural(written, 'file')} to {out}. Start JupyterLab there."))


def _tell(line: str) -> None:
    click.echo(visible_lines(line), err=True)


COMMANDS = [report, run, build, refresh, course]
