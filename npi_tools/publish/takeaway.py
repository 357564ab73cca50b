"""What a reader takes away: a notebook that stands on its own, and the data of a page."""

import base64
import posixpath
import re
from copy import deepcopy
from pathlib import PurePosixPath

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from npi_tools.datasets import HOME
from npi_tools.publish import citations, notebooks
from npi_tools.publish.course_text import with_numbers

FOLDER = "downloads"
_REFERENCES = "npi-references"  # the id of their cell
# From disk, a browser shows a linked notebook as JSON. So a script beside it puts it in the link.
_FROM_DISK = """<script>if (location.protocol === "file:") document.head.append(
  Object.assign(document.createElement("script"), {{ src: "{}.js" }}));</script>
"""
_IN_LINK = """Object.assign(document.querySelector(".downloads a"),
  {{ download: "{}", href: "data:application/x-ipynb+json;base64,{}" }});
"""


def standalone(notebook: NotebookNode) -> str:
    """The notebook's file, needing neither the bibliography nor the site's other pages."""
    notebook, known, cited = deepcopy(notebook), citations.works(), set()
    pages = {posixpath.relpath(page, "notebooks") for page in notebooks.pages()}
    pages |= set(notebooks.pages())

    def unlink(match: re.Match[str]) -> str:
        return match[1] if match[2] in pages else match[0]

    def freed(markdown: str) -> str:
        markdown, keys = citations.spell_out(markdown, known)
        cited.update(keys)
        return re.sub(r"\[([^][]+)\]\(([^()#]+)[^()]*\)", unlink, markdown)

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = freed(cell.source)
        elif cell.cell_type == "code":
            cell.source = re.sub(r"\A(#\|.*\n)+", lambda head: freed(head[0]), cell.source)
            for data in (output.get("data", {}) for output in cell.outputs):
                if "text/markdown" in data:
                    data["text/markdown"] = freed(data["text/markdown"])
    # A notebook that was kept before has its list already.
    if cited and all(cell.get("id") != _REFERENCES for cell in notebook.cells):
        entries = sorted(known[key].reference for key in cited)
        notebook.cells.append(new_markdown_cell("\n\n".join(["## References", *entries])))
        notebook.cells[-1].id = _REFERENCES
        if notebook.nbformat_minor < 5:  # which has no ids
            del notebook.cells[-1]["id"]
    return notebooks.dumps(notebook)


def data_of(text: str) -> list[str]:
    """The CSV files of ``data/`` that a text names: as spray.csv, "spray" or f"jt{i}"."""
    named = set(re.findall(r"([\w-]+)\.csv\b", text) + re.findall(r"(?<=\")[\w-]+(?=\")", text))
    series = re.findall(r"f\"([\w-]+)\{", text)
    files = sorted((HOME / "data").glob("*.csv"))
    return [f.name for f in files if f.stem in named or f.stem.rstrip("0123456789") in series]


def offer(page: str, source: NotebookNode | str) -> tuple[str, dict[str, str | bytes]]:
    """A page's source with links to its downloads under the title, and those files."""
    files: dict[str, str | bytes] = {}
    own, top = PurePosixPath(page).name, "../" * page.count("/")
    if isinstance(source, str):
        named = data_of(source)
    else:
        files[own] = text = standalone(with_numbers(source))
        named = data_of("\n".join(cell.source for cell in source.cells))
    files |= {name: (HOME / "data" / name).read_bytes() for name in named}
    links = [
        f'<a href="{top}{FOLDER}/{name}" download>{name if name in named else "Notebook"}</a>'
        for name in files
    ]
    if named and page != "data/README.md":
        links.append(f'<a class="about" href="{top}data/README.html">About the data</a>')
    row = f'<p class="downloads"><span>Download</span> {" ".join(links)}</p>\n'
    if own in files:
        files[f"{own}.js"] = _IN_LINK.format(own, base64.b64encode(text.encode()).decode())
        row += _FROM_DISK.format(f"{top}{FOLDER}/{own}")
    bar = f"```{{=html}}\n{row}```"

    def under_title(markdown: str) -> str:
        title, _, rest = markdown.partition("\n")
        return f"{title}\n\n{bar}\n{rest}" if links else markdown

    if isinstance(source, str):
        return under_title(source), files
    source = deepcopy(source)
    if top:
        source.cells[0].source = under_title(source.cells[0].source)
    else:  # the front page's first screen has other work to do
        source.cells.append(new_markdown_cell(bar))
    return notebooks.dumps(source), files
