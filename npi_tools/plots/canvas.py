"""One look for every figure, in which users' text is never taken for mathematics."""

import io
import textwrap
import unicodedata
import warnings
from collections.abc import Callable, Collection, Sequence
from functools import wraps
from typing import Any, ParamSpec

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from npi_core.text import visible

# From Okabe and Ito's palette for colour-blind readers.
COLOUR = {"lower": "#0072B2", "upper": "#D55E00"}
MARKER = {"lower": "o", "upper": "s"}
OTHERS = ["#009E73", "#CC79A7", "#E69F00", "#333333"]
INK, FAINT, PALE = "#333333", "#B8BEC4", "#E4E7EA"
_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "font.family": "sans-serif",
    "text.parse_math": False,
    "text.usetex": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.handlelength": 1.3,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "npi",
}
# Left out, so that the same data give the same file.
_STAMPS = {
    "png": ["Software"],
    "svg": ["Date", "Creator"],
    "pdf": ["CreationDate", "Creator", "Producer"],
}
_SIGNS = {0: ("o", "Observation"), 1: (">", "Above this limit"), -1: ("<", "Below this limit")}
P = ParamSpec("P")


class Picture(Figure):
    """A figure that needs no pyplot, so it is shown once and never left open."""

    def image(self, kind: str) -> bytes:
        stream = io.BytesIO()
        metadata = dict.fromkeys(_STAMPS[kind]) if kind in _STAMPS else None
        with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            self.savefig(stream, format=kind, dpi=200, metadata=metadata)
        return stream.getvalue()

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        font = font_manager.get_font(font_manager.findfont("DejaVu Sans"))
        letters = {c for text in self.findobj(Text) for c in text.get_text()} - {"\n"}
        bundle: dict[str, Any] = {"image/png": self.image("png")}
        if any(not font.get_char_index(ord(c)) or _right_to_left(c) for c in letters):
            # The bundled font cannot set this script, so leave the text to the reader's browser.
            # Jupyter falls back on the PNG until the notebook is trusted.
            bundle["image/svg+xml"] = self.image("svg").decode()
        return bundle, {"image/png": {"width": 576}}  # or Jupyter lets it fill the window


def _right_to_left(letter: str) -> bool:
    return unicodedata.bidirectional(letter) in ("R", "AL")


def styled(draw: Callable[P, Picture]) -> Callable[P, Picture]:
    @wraps(draw)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> Picture:
        with matplotlib.rc_context(_STYLE):
            return draw(*args, **kwargs)

    return wrapper


def blank(title: str, height: float) -> Picture:
    """A titled figure, narrow enough that its type can still be read on a phone."""
    figure = Picture(figsize=(5.4, height), layout="constrained")
    figure.suptitle(label(title, 54), x=0.01, ha="left", fontsize=11, fontweight="bold")
    return figure


def canvas(
    title: str, height: float, rows: int = 1, columns: int = 1, **options: Any
) -> tuple[Picture, np.ndarray]:
    """A figure, and its axes in reading order."""
    figure = blank(title, height)
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def label(text: str, width: int = 24, lines: int = 3) -> str:
    """Users' text, wrapped so that it cannot squeeze the plot away."""
    parts = textwrap.wrap(visible(text), width, break_on_hyphens=False)
    shown = "\n".join(parts[:lines])
    if len(parts) > lines:
        shown += "…"
    return shown


def name_rows(axes: Any, names: list[str], width: int = 24, lines: int = 2) -> None:
    """Label rows 0, 1, ... from the top down."""
    axes.set_yticks(range(len(names)), [label(name, width, lines) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def name_levels(axes: Any, levels: Sequence[str] | None, first: float) -> None:
    """Label the points ``first``, ``first + 1``, ... with a scale's names, if they fit."""
    if levels and len(levels) <= 8:
        names = [label(level, 50 // len(levels)) for level in levels]
        axes.set_xticks(first + np.arange(len(levels)), names)
        axes.set_xlim(first - 0.5, first + len(levels) - 0.5)


def dots(axes: Any, x: np.ndarray, y: np.ndarray, signs: np.ndarray, size: float) -> None:
    """Observations. One that is only a limit is hollow, and points to where the value lies."""
    for sign in np.unique(signs):
        marker, name = _SIGNS[sign]
        style = {"mfc": "white", "mew": 0.9} if sign else {"mew": 0}
        chosen = signs == sign
        axes.plot(x[chosen], y[chosen], marker, color=INK, ms=size, label=name, **style)


def legend(figure: Picture, columns: int = 4, without: Collection[str] = ()) -> None:
    """One legend under the figure, with each name once, in as many columns as fit."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, names = axes.get_legend_handles_labels()
        for name, handle in zip(names, handles, strict=True):
            if name not in without:
                entries[name] = handle
    widest = sorted((len(name) + 5 for name in entries), reverse=True)
    while columns > 1 and sum(widest[:columns]) > 72:
        columns -= 1
    if entries:
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=columns)
