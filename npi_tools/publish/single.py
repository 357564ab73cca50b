"""Run one notebook on a user's file, for a self-contained page or a notebook to keep."""

import tempfile
from collections.abc import Mapping
from concurrent.futures import wait
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from npi_core.errors import InputError
from npi_core.progress import progress
from npi_tools.datasets import HOME
from npi_tools.pages.parameters import assigned, refuse_unknown
from npi_tools.publish import notebooks, renderers
from npi_tools.publish.execute import runner


def locate(name: str) -> Path:
    """A notebook by its path, or one of the compendium's by its name."""
    if name.endswith(".ipynb") and Path(name).is_file():
        return Path(name)
    known = {notebooks.short_name(p): p for p in sorted((HOME / "notebooks").glob("*.ipynb"))}
    if path := known.get(notebooks.short_name(Path(name))):
        return path
    usable = [short for short, path in known.items() if "data" in declared(notebooks.read(path))]
    raise InputError(f'There is no notebook "{name}". Give a path, or one of: {", ".join(usable)}.')


def declared(notebook: NotebookNode) -> list[str]:
    cells = [cell for cell in notebook.cells if notebooks.tagged(cell, "parameters")]
    return assigned(cells[0].source) if cells else []


def run(path: Path, parameters: Mapping[str, Any], environment: Mapping[str, str]) -> NotebookNode:
    notebook = notebooks.read(path)
    refuse_unknown(parameters, declared(notebook))
    # A user's own notebook may read files that lie beside it.
    folder = None if path.is_relative_to(HOME) else str(path.resolve().parent)
    with runner(folder, environment) as active, progress("Cells", len(notebook.cells)) as report:
        job = active.submit(path.name, notebook, parameters)
        shown = 0
        while not wait([job], timeout=0.25).done:
            report(active.cells_started - shown)
            shown = active.cells_started
        return job.result()


def page(notebook: NotebookNode, renderer: str) -> bytes:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source = Path(folder, "page.ipynb")
        source.write_text(notebooks.dumps(notebook), encoding="utf-8")
        return renderers.choose(renderer).render_page(source)
