"""Optimise all middle groups at once, in one walk over the gaps from left to right.

A *state* S holds, for each down-set, the ways to order its groups among the masses placed so
far. The final count is S . T, where T holds the ways in which the remaining masses finish the
job. A *flag* per middle group says that its current interval's mass is placed. States with the
same flags face the same choices, so one that cannot win for any T is dropped.
"""

from itertools import chain
from operator import itemgetter, mul, sub
from typing import Any, NamedTuple

import numpy as np

from npi_core.maths.budget import Budget
from npi_core.maths.counting import Placed
from npi_core.maths.events import Lattice
from npi_core.maths.pooled import Side

Moves = list[tuple[int, int, int]]  # (to, source, weight) for S[to] += weight * S[source]
Box = tuple[tuple[int, ...], tuple[int, ...]]  # the least and greatest value of each entry of T
State = list[Any]  # S, then the choices that led to it as nested (step, earlier choices)


class Step(NamedTuple):
    """A run of masses that have no choice, then one mass that may be placed or held back."""

    run: Moves
    group: int
    gap: int
    first: bool  # this is the mass's first chance
    last: bool  # and this its last


class Sweep:
    def __init__(
        self,
        side: Side,
        lattice: Lattice,
        fixed: Placed,
        allowed: dict[int, np.ndarray],
        budget: Budget,
    ) -> None:
        self.side, self.allowed, self.budget = side, allowed, budget
        index = {downset: i for i, downset in enumerate(lattice.entries)}
        self.size = len(index)
        self.cost = (self.size + 10) * (1 + side.denominator.bit_length() // 256)
        self.moves: dict[int, Moves] = {j: [] for j in [*fixed, *allowed]}
        for downset, j in lattice.steps:
            self.moves[j].append((index[downset | 1 << j], index[downset], 1))
        self.steps, self.tail = self._plan(fixed)
        self.boxes, (low, high) = self._boxes()
        self.bound = high[0] if side.upper else low[0]

    def _plan(self, fixed: Placed) -> tuple[list[Step], Moves]:
        """List every chance to place a mass, in order, and price the walk before it begins."""
        parts = []
        for j in self.moves:
            masses = fixed[j] if j in fixed else self.side.masses(j, self.allowed[j])
            self.budget.spend(len(masses.gaps) * (10 + len(self.moves[j])))
            first = np.full(len(masses.gaps), j in fixed)
            if j in self.allowed:
                first[self.side.starts(j, masses.gaps)] = True
            parts.append(
                np.broadcast_arrays(masses.slot, masses.gaps, j, first, np.roll(first, -1))
            )
        table = np.concatenate(parts, axis=1)
        order = np.lexsort(table[:2])
        gaps, groups, first, last = table[1:, order]
        choices = np.flatnonzero(first & last == 0)
        open_flags, steps_with = np.unique(np.cumsum(first - last)[choices], return_counts=True)
        flag_sets = sum(int(n) << int(k) for k, n in zip(open_flags, steps_with, strict=True))
        self.budget.require(8 * flag_sets * self.cost)
        self.budget.spend(4 * flag_sets * self.cost)

        moves: list[Moves] = []
        for (j, unit), part in zip(self.moves.items(), parts, strict=True):
            weights = fixed[j].weights if j in fixed else None
            if weights is None:
                moves += [unit] * len(part[0])
            else:
                moves += [[(to, source, w) for to, source, _ in unit] for w in weights.tolist()]
        moves = [moves[i] for i in order.tolist()]
        stops = [-1, *choices.tolist(), len(moves)]
        runs = [list(chain(*moves[a + 1 : b])) for a, b in zip(stops, stops[1:], strict=False)]
        columns = (column[choices].tolist() for column in (groups, gaps, first, last))
        return list(map(Step, runs, *columns)), runs[-1]

    def _boxes(self) -> tuple[list[dict[int, Box]], Box]:
        """Walk from the right to box T after each step, for each set of flags."""
        end = (0,) * (self.size - 1) + (1,)
        boxes = []
        after: dict[int, Box] = {0: _pull((end, end), self.tail)}
        for run, j, _, first, last in reversed(self.steps):
            boxes.append(after)
            flag, placing = 1 << j, run + self.moves[j]
            self.budget.spend(2 * len(after) * len(run))
            before = {}
            for flags, box in after.items():
                if last or flags & flag:
                    if not first:
                        before[flags | flag] = _pull(box, run)
                    if last:
                        before[flags] = _pull(box, placing)
                    else:
                        either = _pull(box, self.moves[j], after[flags ^ flag])
                        before[flags ^ flag] = _pull(either, run)
            after = before
        return boxes[::-1], after[0]

    def walk(self, width: int | None, to_beat: int | None) -> tuple[State | None, bool]:
        """The best final state that beats ``to_beat``, and whether ``width`` cost no state."""
        # Counting downwards for the upper makes both sides a minimisation.
        sign = -1 if self.side.upper else 1
        ceiling = None if to_beat is None else sign * to_beat
        fronts: dict[int, list[State]] = {0: [[sign, *[0] * (self.size - 1), None]]}
        complete = True
        for step, boxes in zip(self.steps, self.boxes, strict=True):
            run, j, _, _, last = step
            flag, moves = 1 << j, self.moves[j]
            self.budget.spend(sum(map(len, fronts.values())) * (len(run) + 2 * self.cost))
            grown: dict[int, list[State]] = {}
            for flags, states in fronts.items():
                for state in states:
                    for to, source, weight in run:
                        state[to] += weight * state[source]
                if not flags & flag:
                    if not last:
                        grown[flags], states = states, [state[:] for state in states]
                    for state in states:
                        state[-1] = step, state[-1]
                        for to, source, _ in moves:
                            state[to] += state[source]
                grown.setdefault(flags & ~flag if last else flags | flag, []).extend(states)
            fronts = {}
            for flags, states in grown.items():
                if (last or flags & flag) and (len(states) > 1 or ceiling is not None):
                    states = self._prune(states, boxes[flags], ceiling)
                    if width and len(states) > width:
                        states, complete = states[:width], False
                if states:
                    fronts[flags] = states
        for state in fronts.get(0, []):
            for to, source, weight in self.tail:
                state[to] += weight * state[source]
        return min(fronts.get(0, []), key=itemgetter(-2), default=None), complete

    def _prune(self, states: list[State], box: Box, ceiling: int | None) -> list[State]:
        """Keep, most hopeful first, the states that may beat the ceiling and each kept one."""
        hope, fear = box[::-1] if self.side.upper else box
        spread = [*map(sub, fear, hope)]
        # A state's score is its most hopeful S . T, and its risks are what each entry can add.
        scored = [(sum(map(mul, s, hope)), [*map(mul, s, spread)], s) for s in states]
        scored.sort(key=itemgetter(0, 1))  # so a state never precedes one that is better throughout
        kept: list[tuple[int, list[int], State]] = []
        comparisons = len(states)
        for entry in scored:
            score, risks, _ = entry
            if ceiling is not None and score >= ceiling:
                break
            for rival_score, rival_risks, _ in reversed(kept):
                comparisons += 1
                lead = score - rival_score
                for own, theirs in zip(risks, rival_risks):  # noqa: B905 (hot loop)
                    if theirs > own:
                        lead -= theirs - own
                        if lead < 0:
                            break
                else:
                    break  # the rival keeps its lead for every T
            else:
                kept.append(entry)
        self.budget.spend(comparisons * self.cost)
        return [state for _, _, state in kept]

    def placement(self, state: State) -> dict[int, np.ndarray]:
        """The gap of each middle mass on the way to a final state."""
        gaps = {j: set(allowed.tolist()) for j, allowed in self.allowed.items()}
        for step in self.steps:
            gaps[step.group].remove(step.gap)
        trail = state[-1]
        while trail:
            step, trail = trail
            gaps[step.group].add(step.gap)
        return {j: np.array(sorted(placed)) for j, placed in gaps.items()}


def _pull(box: Box, moves: Moves, other: Box | None = None) -> Box:
    """Take a box back past some masses, then widen it to hold the ``other`` box too."""
    if not moves:
        return box
    low, high = [*box[0]], [*box[1]]
    for to, source, weight in reversed(moves):
        low[source] += weight * low[to]
        high[source] += weight * high[to]
    if other:
        for i, (below, above) in enumerate(zip(*other)):  # noqa: B905 (hot loop)
            if below < low[i]:
                low[i] = below
            if above > high[i]:
                high[i] = above
    return tuple(low), tuple(high)  # the garbage collector skips tuples of integers
