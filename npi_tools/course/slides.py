"""The files of the slide decks: their sources, their figures and their font."""

import html
import re
from collections.abc import Iterable
from pathlib import Path

from nbformat import NotebookNode

from npi_core import ordering
from npi_core.results.probabilities import SideName
from npi_tools import datasets, plots
from npi_tools.publish import fonts, notebooks

Pictures = dict[str, tuple[bytes, str]]  # by file name: the content and the alt text
_NOTES = r"(?ms)^::: notes\n.*?^:::\n|^title-slide-attributes:.*?(?=^---)"


def deck_files(
    decks: Iterable[Path], pages: Iterable[NotebookNode], with_notes: bool
) -> dict[str, str | bytes]:
    """Only the lecturer gets the speaker notes, since they answer the questions on the slides."""
    pictures = _stored_figures(pages) | _profile_figures()
    files: dict[str, str | bytes] = {"maths.css": fonts.style()}
    for path in decks:
        deck = path.read_text(encoding="utf-8")
        for name, (content, alt) in pictures.items():
            image = f"![](figures/{name})"
            if image in deck:
                files[f"figures/{name}"] = content
                deck = deck.replace(image, f'{image}{{fig-alt="{html.escape(alt)}"}}')
        files[path.name] = deck if with_notes else re.sub(_NOTES, "", deck)
    return files


def _stored_figures(pages: Iterable[NotebookNode]) -> Pictures:
    """The figures that the notebooks hold. A wheel has no other copy of them."""
    pictures = {}
    for notebook in pages:
        for cell in notebook.cells:
            for name, content in notebooks.figures(NotebookNode(cells=[cell])):
                options, _ = notebooks.split_options(cell)
                pictures[name] = (content, options.get("fig-alt", ""))
    return pictures


def _profile_figures() -> Pictures:
    """K^j for one side at a time, since the notebooks' figures are too tall to project."""
    small = {"X": [1, 3, 6], "Y": [2, 7], "Z": [5, 8]}
    paper = datasets.load("three-groups")
    return {
        "small-lower.png": _profile(small, "lower"),
        "paper-lower.png": _profile(paper, "lower"),
        "paper-upper.png": _profile(paper, "upper"),
    }


def _profile(groups: dict, side: SideName) -> tuple[bytes, str]:
    figure = plots.profiles(ordering(groups), side=side)
    figure.set_size_inches(7.5, 3.3)
    step = "lowest" if side == "lower" else "highest"
    alt = f"A step curve above the observations, with the {step} step in each interval of Y marked."
    return figure.image("png"), alt
