"""Find the compendium's notebooks, and read what their cells hold."""

import base64
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode

from npi_core.errors import InputError
from npi_tools.datasets import HOME

THEME = Path(__file__).parent / "theme"
_IMAGES = {"image/svg+xml": ".svg", "image/png": ".png"}


def config() -> dict[str, Any]:
    """``_quarto.yml``, which both renderers follow."""
    return yaml.safe_load((HOME / "_quarto.yml").read_text(encoding="utf-8"))


def pages() -> list[str]:
    """The sources of the site's pages, relative to the compendium."""
    patterns = config()["project"]["render"]
    return [p.relative_to(HOME).as_posix() for glob in patterns for p in sorted(HOME.glob(glob))]


def read(path: Path) -> NotebookNode:
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise InputError(f'"{path}" is not a notebook. Name an .ipynb file.') from error


def dumps(notebook: NotebookNode) -> str:
    return nbformat.writes(notebook) + "\n"


def short_name(path: Path) -> str:
    return re.sub(r"^\d+-", "", path.stem)


def tagged(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def split_options(cell: NotebookNode) -> tuple[dict[str, Any], str]:
    """A code cell's ``#|`` options, and the code after them."""
    head = re.match(r"(#\|.*\n?)*", cell.source)
    assert head
    options = yaml.safe_load(re.sub(r"(?m)^#\| ?", "", head[0]))
    return options or {}, cell.source[head.end() :].strip()


def figures(notebook: NotebookNode) -> Iterator[tuple[str, bytes]]:
    """The file name and content of each labelled figure."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if (found := image(output)) and (name := split_options(cell)[0].get("label")):
                yield name.removeprefix("fig-") + _IMAGES[found[0]], found[1]


def image(output: NotebookNode) -> tuple[str, bytes] | None:
    """The media type and content of an output's best picture."""
    for kind in _IMAGES:
        if content := output.get("data", {}).get(kind):
            return kind, base64.b64decode(content) if kind == "image/png" else content.encode()
    return None


def add_notice(notebook: NotebookNode, markdown: str) -> None:
    """Put a notice under the opening cell."""
    notebook.cells.insert(1, nbformat.v4.new_markdown_cell(f"> {markdown}"))


def notes(notebook: NotebookNode) -> list[str]:
    """What `npi_tools.prose.note` said in the notebook."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [out.metadata["npi_note"] for out in outputs if "npi_note" in out.get("metadata", {})]


def take_warnings(notebook: NotebookNode) -> list[str]:
    """Warnings are for whoever builds, and can hold their paths, so they leave the page."""
    found = []
    for cell in notebook.cells:
        for item in [item for item in cell.get("outputs", []) if item.get("name") == "stderr"]:
            found.append(item.text.strip())
            cell.outputs.remove(item)
    return found
