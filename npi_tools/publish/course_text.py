"""Turn what only Quarto understands into text that JupyterLab can show."""

import re
from collections import Counter
from copy import deepcopy

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from npi_tools.publish import citations, notebooks

_KINDS = {"eq": "Equation", "fig": "Figure", "tbl": "Table"}
_LABEL = r"(?:eq|fig|tbl)-[\w-]*\w"
_EQUATION = r"\$\$\s*\{#(eq-[\w-]+)\}"
# A fold cannot span cells in JupyterLab, and a fenced block would show its colons.
_FENCE = r"(?m)^(:::.*|</?details.*)\n?"
_STRING = r'(?s)""".*?"""|"(?:[^"\\\n]|\\.)*"'


def for_jupyter(notebook: NotebookNode) -> None:
    """Number and caption what is labelled, spell out references, and clear every output."""
    numbers, known, cited, cells = _numbers(notebook), citations.works(), set(), []

    def plain(text: str) -> str:
        text, keys = citations.spell_out(_numbered(text, numbers), known)
        cited.update(keys)
        return local_links(text)

    for cell in notebook.cells:
        if cell.cell_type != "code":
            cell.source = plain(re.sub(_FENCE, "", cell.source))
            cells += [cell] * bool(cell.source.strip())
            continue
        options, code = notebooks.split_options(cell)
        code = re.sub(_STRING, lambda text: plain(text[0]), code)
        cell.update(outputs=[], execution_count=None, source=code)
        if not options.get("echo", True):
            cell.metadata["jupyter"] = {"source_hidden": True}
        label = options.get("label", "")
        if label not in numbers:
            cells.append(cell)
            continue
        kind = label.partition("-")[0]
        words = plain(options.get(f"{kind}-cap", ""))
        caption = new_markdown_cell(f"**{_KINDS[kind]} {numbers[label]}.** {words}")
        cells += [cell, caption] if kind == "fig" else [caption, cell]
    if cited:
        entries = sorted(f"- {known[key].reference}" for key in cited)
        cells.append(new_markdown_cell("\n".join(["## References", "", *entries])))
    notebook.cells = cells


def with_numbers(notebook: NotebookNode) -> NotebookNode:
    """A copy with its cross-references spelt out. Its outputs and cell options stay."""
    notebook, numbers = deepcopy(notebook), _numbers(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(_FENCE, "", cell.source)
        cell.source = _numbered(cell.source, numbers)
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if "text/markdown" in data:
                data["text/markdown"] = _numbered(data["text/markdown"], numbers)
    notebook.cells = [cell for cell in notebook.cells if cell.source.strip()]
    return notebook


def page_for_jupyter(markdown: str) -> str:
    return local_links(citations.spell_out(markdown, citations.works())[0])


def local_links(markdown: str) -> str:
    """Keep only the links that work inside the folder."""
    markdown = re.sub(r"\]\(\.\./(?:notebooks/|docs/(?=glossary))", "](", markdown)
    markdown = markdown.replace("](../data/", "](data/")
    return re.sub(r"\[([^][]+)\]\((?=\.\./|[a-z]+\.md)(?!glossary)[^()]+\)", r"\1", markdown)


def _numbers(notebook: NotebookNode) -> dict[str, int]:
    numbers: dict[str, int] = {}
    counts: Counter[str] = Counter()
    for cell in notebook.cells:
        options = notebooks.split_options(cell)[0] if cell.cell_type == "code" else {}
        for label in [options.get("label", ""), *re.findall(_EQUATION, cell.source)]:
            if (kind := label.partition("-")[0]) in _KINDS:
                counts[kind] += 1
                numbers[label] = counts[kind]
    return numbers


def _numbered(text: str, numbers: dict[str, int]) -> str:
    def named(label: str) -> str:
        return f"{_KINDS[label.partition('-')[0]]} {numbers[label]}"

    def bracket(match: re.Match[str]) -> str:
        if prefix := match[1].removesuffix("-").strip():
            return f"{prefix} {numbers[match[2]]}"
        return str(numbers[match[2]]) if match[1] == "-" else named(match[2])

    text = re.sub(_EQUATION, lambda match: rf" \qquad ({numbers[match[1]]})$$", text)
    text = re.sub(rf"\[([^][@]*)@({_LABEL})\]", bracket, text)
    return re.sub(rf"(?i)@({_LABEL})", lambda match: named(match[1].lower()), text)
