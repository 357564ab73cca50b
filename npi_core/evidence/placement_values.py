"""Placement values: among the tuples that include an observation, the proportion in order.

Ties are broken at random, which spreads each distinct value evenly over a stretch of its own.
There every chance is a polynomial, of degree below the number of groups that share the value. So
that many Gauss points integrate it without error, and untied data need one point an observation.
"""

from collections import defaultdict
from functools import cache

import numpy as np

from npi_core.evidence.permutations import Ranked
from npi_core.maths.events import Event, Lattice, build_lattice

_MOST_STEPS = 20_000
_MOST_WORK = 6 * 10**7  # steps times points
_DEEPEST_TIE = 30  # groups; integrating more often than this within one value loses the digits


class _Line:
    """The points, and integrals along them."""

    def __init__(self, ranked: Ranked) -> None:
        self.samples = ranked.by_group()
        self._width = len(ranked.margins.ties)
        self.sharing = np.zeros(self._width, int)
        for sample in self.samples:
            self.sharing[sample] += 1  # once for each group, however often it has the value
        self._starts = np.cumsum(self.sharing) - self.sharing
        self._weights = np.ones(self.sharing.sum())
        self._ties: list[tuple[np.ndarray, np.ndarray]] = []
        for points in np.flatnonzero(np.bincount(self.sharing)[2:]) + 2:
            places = self._starts[self.sharing == points, np.newaxis] + np.arange(points)
            self._weights[places], correction = _gauss(int(points))
            self._ties.append((places, correction))

    def masses(self, j: int) -> np.ndarray:
        """Group j's chance at each point."""
        shares = np.bincount(self.samples[j], minlength=self._width) / len(self.samples[j])
        return np.repeat(shares, self.sharing) * self._weights if self._ties else shares

    def before(self, masses: np.ndarray, step: int) -> np.ndarray:
        """The mass below each point, or with a step of -1 above it."""
        integral: np.ndarray = np.cumsum(masses[::step])[::step] - masses / 2
        for places, correction in self._ties:
            integral[places] += masses[places] @ correction[::step, ::step]
        return integral

    def at_observations(self, chance: np.ndarray, j: int) -> np.ndarray:
        means = np.add.reduceat(chance * self._weights, self._starts) if self._ties else chance
        placements: np.ndarray = means[self.samples[j]].clip(0, 1)
        return placements


@cache
def _gauss(points: int) -> tuple[np.ndarray, np.ndarray]:
    """Weights on (0, 1), and what turns a running sum of masses into their running integral."""
    legendre = np.polynomial.legendre
    nodes, weights = legendre.leggauss(points)
    through = legendre.legvander(nodes, points - 1) * (np.arange(points) + 0.5)
    integrals = through @ legendre.legval(nodes, legendre.legint(np.eye(points), lbnd=-1))
    return weights / 2, integrals - np.triu(np.ones((points, points))) + np.eye(points) / 2


class _Extreme:
    """Twins at the bottom of an event matter only by their largest; at the top, their smallest."""

    def __init__(self, line: _Line, twins: list[int], step: int) -> None:
        self._line = line
        self._step = step
        self._all_before: np.ndarray = np.ones(1)
        self._rate: np.ndarray = np.zeros(1)
        for j in twins:
            before, rate = self._own(j)
            self._all_before = self._all_before * before
            self._rate = self._rate + rate
        self.masses = self._all_before * self._rate

    def _own(self, j: int) -> tuple[np.ndarray, np.ndarray]:
        masses = self._line.masses(j)
        before = self._line.before(masses, self._step)
        return before, masses / np.where(before > 0, before, 1)

    def given(self, chance: np.ndarray, j: int) -> np.ndarray:
        """From the event's chance given the extreme, its chance given one of the twins."""
        before, rate = self._own(j)
        leads = chance * self._all_before / np.where(before > 0, before, 1)
        follows = self._line.before(leads * (self._rate - rate), -self._step)
        total: np.ndarray = leads + follows
        return total


def placement_values(ranked: Ranked, event: Event) -> list[np.ndarray] | None:
    """By group, each observation's placement value; or None if they would cost too much."""
    line = _Line(ranked)
    ends = {
        twins[0]: twins
        for twins in event.twins
        if len(twins) > 1 and not (event.below[twins[0]] and event.above[twins[0]])
    }
    merged = sum(1 << j for twins in ends.values() for j in twins[1:])
    below = {j: bits & ~merged for j, bits in enumerate(event.below) if not merged >> j & 1}
    lattice = build_lattice(below, min(_MOST_STEPS, _MOST_WORK // int(line.sharing.sum())))
    if lattice is None or min(len(below), line.sharing.max()) > _DEEPEST_TIE:
        return None
    extremes = {j: _Extreme(line, twins, -1 if below[j] else 1) for j, twins in ends.items()}
    masses = {j: extremes[j].masses if j in ends else line.masses(j) for j in below}

    placements = {}
    for first, chance in _chances_given(line, lattice, masses).items():
        for j in ends.get(first, [first]):
            own = extremes[first].given(chance, j) if first in ends else chance
            placements[j] = line.at_observations(own, j)
    return [placements[j] for j in range(len(placements))]


def _chances_given(
    line: _Line, lattice: Lattice, masses: dict[int, np.ndarray]
) -> dict[int, np.ndarray]:
    """For each group, the chance of the event given that the group's value is at each point."""
    # The chance that a down-set's groups are in order below a point, and the rest above it.
    left: dict[int, np.ndarray] = {0: np.ones(1)}
    for downset, lasts in lattice.entries.items():
        if 0 < downset < lattice.full:
            arriving = (left[downset ^ 1 << j] * masses[j] for j in lasts)
            left[downset] = line.before(sum(arriving, np.zeros(1)), 1)
    leaving: dict[int, np.ndarray] = defaultdict(lambda: np.zeros(1))
    given: dict[int, np.ndarray] = dict.fromkeys(masses, np.zeros(1))
    for downset in reversed(lattice.entries):
        if downset:
            whole = downset == lattice.full
            right = np.ones(1) if whole else line.before(leaving.pop(downset), -1)
            for j in lattice.entries[downset]:
                given[j] = given[j] + left[downset ^ 1 << j] * right
                leaving[downset ^ 1 << j] = leaving[downset ^ 1 << j] + masses[j] * right
    return given
