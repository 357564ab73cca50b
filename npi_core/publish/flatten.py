"""An executed notebook as one Markdown document, following Quarto's cell options."""

import base64
import html
import re
from collections import Counter

from nbformat import NotebookNode

from npi_core.publish.notebooks import image, split_options, tagged

_KINDS = {"fig": "Figure", "tbl": "Table"}


def flatten(notebook: NotebookNode) -> str:
    cells = [cell for cell in notebook.cells if not tagged(cell, "remove-cell")]
    names = _numbered(cells)

    def link(match: re.Match) -> str:
        return f"[{names[match[1]]}](#{match[1]})" if match[1] in names else match[0]

    parts = []
    for cell in cells:
        if cell.cell_type == "markdown":
            parts.append(re.sub(r"@((?:fig|tbl)-[\w-]*\w)", link, cell.source))
        elif cell.cell_type == "code":
            options, code = split_options(cell)
            if code and options.get("echo", True):
                opening = '<details class="code-fold"><summary>Code</summary>'
                parts += [opening, _fenced(code, "python"), "</details>"]
            parts += [_output(output, options, names) for output in cell.outputs]
    return "\n\n".join(parts)


def _numbered(cells: list[NotebookNode]) -> dict[str, str]:
    """For example {"fig-data": "Figure 1"}."""
    names, seen = {}, Counter[str]()
    for cell in cells:
        label = split_options(cell)[0].get("label", "") if cell.get("outputs") else ""
        if kind := _KINDS.get(label[:3]):
            seen[kind] += 1
            names[label] = f"{kind} {seen[kind]}"
    return names


def _output(output: NotebookNode, options: dict, names: dict[str, str]) -> str:
    data, label = output.get("data", {}), options.get("label")
    opening = f"::: {{.float {f'#{label}' if label in names else ''}}}"

    def caption(key: str) -> str:
        number = f"{names[label]}: " if label in names else ""
        return f"::: caption\n{number}{options[key]}\n:::" if key in options else ""

    if found := image(output):
        source = f"data:{found[0]};base64,{base64.b64encode(found[1]).decode()}"
        tag = f'<img src="{source}" alt="{html.escape(options.get("fig-alt", ""))}">'
        return "\n\n".join([opening, _fenced(tag, "{=html}"), caption("fig-cap"), ":::"])
    if "text/markdown" not in data:
        return _fenced(output.get("text") or data.get("text/plain", ""), "text")
    if "tbl-cap" in options:
        return "\n\n".join([opening, caption("tbl-cap"), data["text/markdown"], ":::"])
    return data["text/markdown"]


def _fenced(text: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"
