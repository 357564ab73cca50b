"""The K^j plot."""

from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from npi_core.errors import InputError
from npi_core.inputs.options import Options, takes
from npi_core.results.predictions import SIDES, Profile, SideName
from npi_core.results.probabilities import Placement
from npi_core.results.wording import decimal
from npi_tools.plots.canvas import (
    COLOUR,
    INK,
    PALE,
    Picture,
    blank,
    label,
    legend,
    name_levels,
    styled,
)
from npi_tools.plots.given import QUESTION, named_results
from npi_tools.plots.pooled_axis import (
    LETTERS,
    MOST_LABELLED,
    MOST_SHOWN,
    draw_masses,
    draw_observations,
    has_categories,
    is_small,
)

MOST_STEPS = 1000  # past this each is thinner than a pixel
_OWN = {"color": INK, "ls": ":", "lw": 0.9, "label": "The group's own observations"}
_BEST = {"lower": "Least", "upper": "Greatest"}


@takes(*QUESTION)
@styled
def profiles(results: Any, ranks: bool = False, **options: Any) -> Picture:
    """K^j for each middle group, over the observations that cause its steps.

    ``results`` is a result, anything that `ordering` takes, or a mapping of names to those.
    ``ranks`` keeps the data's values off the axis.
    """
    named = named_results(results, Options.of(options))
    if any(len(result.order) < 3 for _, result in named):
        raise InputError("Two groups have no middle group, and so no K^j.", "Try plots.nested().")
    blocks = [(name, result, side) for name, result in named for side in SIDES]
    curve = 1.25 if len(blocks) * (len(named[0][1].order) - 2) == 2 else 0.9
    heights = [[curve] * (len(r.order) - 2) + [0.2 * len(r.order)] for _, r, _ in blocks]
    room = sum(sum(block) + 0.3 * len(block) + 0.3 for block in heights)
    figure = blank("Kʲ: what a middle group's mass adds in each gap", room + 0.7)
    cells = figure.add_gridspec(sum(map(len, heights)), height_ratios=np.concatenate(heights))
    rows, strips = iter(range(cells.nrows)), []
    curves: dict[str, list[Any]] = {side: [] for side in SIDES}
    for name, result, side in blocks:
        found = {group: result.profile(group, side) for group in result.order[1:-1]}
        placement, plain = result.placement(side), result.perfect_bounds is not None
        alone = plain and len(found) > 1  # otherwise the curves already give the result
        for group, profile in found.items():
            axes = figure.add_subplot(cells[next(rows)])
            _curve(axes, profile, side, plain)
            _guides(axes, placement, group)
            title = label(f"{name}{': ' * bool(name)}{group}", 20, 1) + " alone" * alone
            axes.set_title(f"{title}, {side}: {_sum(profile, plain, LETTERS - len(title))}")
            curves[side].append(axes)
        strips.append((cells[next(rows)], result, placement, side, alone))
    for cell, result, placement, side, alone in strips:  # last: figure.axes starts with the curves
        axes = figure.add_subplot(cell)
        _strip(axes, placement, side, ranks, alone and result.exact)
        if has_categories(placement) and not ranks:
            name_levels(axes, result.levels, 0.5)
    for panels in curves.values():
        top = max(axes.dataLim.y1 for axes in panels) or 1
        for axes in panels:
            axes.set_ylim(-0.05 * top, 1.28 * top)
    legend(figure, 2, without=["Observation"])
    return figure


def _curve(axes: Any, profile: Profile, side: SideName, plain: bool) -> None:
    gaps, colour, best = len(profile.k), COLOUR[side], f"{_BEST[side]} in each interval"
    some = np.unique(np.linspace(0, gaps, MOST_STEPS + 1).astype(int))
    axes.stairs(profile.k[some[:-1]].astype(float), some, color=colour, lw=1.3, baseline=None)
    axes.set(xlim=(0, gaps), xticks=[])
    axes.set_ylabel("Kʲ", rotation=0, labelpad=10, va="center")
    axes.yaxis.set_major_locator(MaxNLocator(3, integer=profile.k.dtype.kind != "f"))
    axes.yaxis.set_major_formatter("{x:.5g}")
    axes.spines["bottom"].set_visible(False)
    if gaps <= MOST_LABELLED + 1:
        chosen = np.flatnonzero(profile.chosen)
        heights = profile.k[chosen].astype(float)
        axes.bar(chosen, heights, 1, align="edge", color=colour, alpha=0.2, lw=0)
        axes.hlines(heights, chosen, chosen + 1, colour, lw=4, label=best)
        if plain:  # otherwise intervals overlap, and so would their numbers
            _number_steps(axes, profile)
    elif gaps <= MOST_SHOWN + 1:
        axes.plot(_centres(profile), profile.best, "o", color=colour, ms=3.5, label=best)


def _centres(profile: Profile) -> list[float]:
    """For each interval, the middle of its first stretch of best gaps."""
    centres = []
    for first, last, best in zip(profile.first, profile.last, profile.best, strict=True):
        gaps = first + np.flatnonzero(profile.k[first : last + 1] == best)
        centres.append(np.split(gaps, np.flatnonzero(np.diff(gaps) > 1) + 1)[0].mean() + 0.5)
    return centres


def _number_steps(axes: Any, profile: Profile) -> None:
    texts = list(map(_amount, profile.best))
    if len(profile.k) * max(map(len, texts)) <= LETTERS + 4:  # or else they would collide
        paper = {"facecolor": "white", "alpha": 0.8, "pad": 0.3, "lw": 0}
        for text, x, y in zip(texts, _centres(profile), profile.best, strict=True):
            axes.annotate(text, (x, y), (0, 5), textcoords="offset points", ha="center", bbox=paper)


def _sum(profile: Profile, plain: bool, room: int) -> str:
    if not plain:
        return f"the weighted sum is {_amount(profile.total)}"
    terms, total = " + ".join(map(_amount, profile.best[:room])), _amount(profile.total)
    return f"{terms} = {total}" if len(terms + total) <= room - 6 else f"the sum is {total}"


def _amount(k: Any) -> str:
    if isinstance(k, float):
        return decimal(min(k, 1.0))
    return str(k) if k < 10**10 else f"≈{float(k):.3g}"


def _guides(axes: Any, placement: Placement, own: str | None = None) -> None:
    """A line up from each observation. The group's own cut its intervals, and are stronger."""
    for group, here in placement.observations.items() if is_small(placement) else ():
        style = _OWN if group == own else {"color": PALE, "lw": 0.6}
        axes.vlines(here, 0, 1, transform=axes.get_xaxis_transform(), zorder=0, **style)


def _strip(axes: Any, placement: Placement, side: SideName, ranks: bool, exact: bool) -> None:
    draw_observations(axes, placement, ranks)
    _guides(axes, placement)
    if exact:
        axes.set_title(f"Exact {side}, all moved together: {_amount(placement.count)}")
        if is_small(placement):
            draw_masses(axes, placement, slice(1, -1), side, f"Mass placed for the exact {side}")
