"""Optimise all middle groups at once, in one pass over the gaps from left to right.

A *state* S holds, for each down-set, the ways to order its groups among the masses placed so
far. The final count is S . T, where T holds the ways in which the remaining masses complete each
down-set. A mass is *open* from the first gap that it may take until the last. A *counter* for each
middle group says how many of its open masses are placed. Some optimum places them in turn, so
states with the same counters face the same choices and have the same possible T, which a *box*
encloses. A state that is no better than another for any T in the box is dropped. With plain data
only one mass of a group is open at a time, and its counter is a flag.
"""

from itertools import chain, pairwise
from operator import itemgetter, mul, sub
from typing import Any, NamedTuple

import numpy as np

from npi_core.maths.budget import Budget
from npi_core.maths.events import Lattice
from npi_core.maths.sides import TOLERANCE, Choices, Count, Gaps, Side

Moves = list[tuple[int, int, Count]]  # (to, source, weight) for S[to] += weight * S[source]
Box = tuple[tuple[Count, ...], tuple[Count, ...]]  # the least and greatest of each entry of T
State = list[Any]  # S, then the choices that led to it as nested (step, earlier choices)


class Step(NamedTuple):
    """A run of masses that have no choice, then one mass that may be placed or held back."""

    run: Moves
    moves: Moves
    unit: int  # all counters are packed in one integer; this is a 1 in the group's own
    turn: int  # and this is what that counter reads when the mass is next
    first: bool  # this is the first gap that the mass may take
    last: bool  # and this its last, after which it is no longer open
    mass: int
    gap: int


class Sweep:
    def __init__(
        self, side: Side, lattice: Lattice, choices: dict[int, Choices], budget: Budget
    ) -> None:
        self.side = side
        self.choices = choices
        self.budget = budget
        index = {downset: i for i, downset in enumerate(lattice.entries)}
        self.size = len(index)
        self.cost = (self.size + 10) * (1 + side.denominator.bit_length() // 256)
        self.moves: dict[int, Moves] = {j: [] for j in self.choices}
        for downset, j in lattice.steps:
            self.moves[j].append((index[downset | 1 << j], index[downset], 1))
        self.steps, self.tail, self.mask = self._plan()
        self.boxes, (low, high) = self._boxes()
        self.bound = high[0] if side.upper else low[0]
        # Each comparison of states may use this part of the tolerance for doubles.
        self.slack = 0 if side.counted else TOLERANCE / self.size / (len(self.steps) + 1)

    def _plan(self) -> tuple[list[Step], Moves, int]:
        """The steps in order, the run that follows the last, and the bit mask of one counter.

        The work of the walk is estimated here, so that a hopeless one stops before it begins.
        """
        for j, choices in self.choices.items():
            self.budget.spend(len(choices.gaps) * (10 + len(self.moves[j])))
        # These arrays have an entry for each gap that is open to each mass.
        parts = self.choices.values()
        groups = np.repeat(list(self.choices), [len(part.gaps) for part in parts])
        gaps = np.concatenate([part.gaps for part in parts])
        first = np.concatenate([part.first for part in parts])
        last = np.concatenate([first[1:], [True]])
        mass = np.cumsum(first) - 1
        order = np.lexsort((groups if self.side.ascending else -groups, gaps))
        stops = np.flatnonzero(~(first & last)[order])
        free = order[stops]
        number = np.cumsum(first & ~last)[free] - 1  # among the masses that have a choice
        turns, settings = _counters(groups[free], number, first[free], last[free])
        self.budget.require(8 * settings * self.cost)
        self.budget.spend(4 * settings * self.cost)

        by_mass = self._moves_by_mass()
        moves = [by_mass[i] for i in mass[order].tolist()]
        places = stops.tolist()
        runs = [
            list(chain.from_iterable(moves[previous + 1 : place]))
            for previous, place in pairwise([-1, *places, len(moves)])
        ]
        tail = runs.pop()
        bits = (int(turns.max(initial=0)) + 1).bit_length()
        units = [1 << j * bits for j in groups[free].tolist()]
        steps = map(
            Step,
            runs,
            [moves[place] for place in places],
            units,
            map(mul, units, turns.tolist()),
            first[free].tolist(),
            last[free].tolist(),
            mass[free].tolist(),
            gaps[free].tolist(),
        )
        return list(steps), tail, (1 << bits) - 1

    def _moves_by_mass(self) -> list[Moves]:
        """What placing each mass does to a state."""
        by_mass: list[Moves] = []
        for j, choices in self.choices.items():
            moves = self.moves[j]
            if choices.weights is None:
                by_mass += [moves] * (choices.mass[-1] + 1)
            else:
                for weight in choices.weights.tolist():
                    by_mass.append([(to, source, weight) for to, source, _ in moves])
        return by_mass

    def _boxes(self) -> tuple[list[dict[int, Box]], Box]:
        """The box of T after each step, for each setting of the counters, and before any step."""
        end = (0,) * (self.size - 1) + (1,)
        boxes = []
        after: dict[int, Box] = {0: _pull((end, end), self.tail)}
        for run, moves, unit, turn, first, last, _, _ in reversed(self.steps):
            boxes.append(after)
            own = unit * self.mask
            placed = turn + unit
            placing = run + moves
            self.budget.spend(2 * len(after) * len(run))
            before = {}
            for counters, box in after.items():
                if last:
                    before[counters + unit] = _pull(box, run)
                    if not counters & own:
                        before[counters] = _pull(box, placing)
                elif counters & own == placed:
                    if not first:
                        before[counters] = _pull(box, run)
                    either = _pull(box, moves, after[counters - unit])
                    before[counters - unit] = _pull(either, run)
                elif counters & own != turn:
                    before[counters] = _pull(box, run)
            after = before
        return boxes[::-1], after[0]

    def walk(self, width: int | None, to_beat: Count | None) -> tuple[State | None, bool]:
        """The best final state that beats ``to_beat``, and whether ``width`` excluded no state."""
        # Counting downwards for the upper makes both sides a minimisation.
        sign = -1 if self.side.upper else 1
        ceiling = None if to_beat is None else sign * to_beat
        start: State = [0] * self.size
        start[0] = sign
        start.append(None)  # no choices have been made yet
        fronts = {0: [start]}
        complete = True
        for step, boxes in zip(self.steps, self.boxes, strict=True):
            run, moves, unit, turn, _, last, _, _ = step
            own = unit * self.mask
            placed = 0 if last else turn + unit
            self.budget.spend(sum(map(len, fronts.values())) * (len(run) + 2 * self.cost))
            grown: dict[int, list[State]] = {}
            for counters, states in fronts.items():
                if run:
                    for state in states:
                        for to, source, weight in run:
                            state[to] += weight * state[source]
                if counters & own == turn:
                    if not last:  # the mass may be held back, so place it in copies
                        grown[counters] = states
                        states = [state[:] for state in states]
                    for state in states:
                        state[-1] = (step, state[-1])
                        for to, source, weight in moves:
                            state[to] += weight * state[source]
                    counters += unit
                if last:
                    counters -= unit
                grown.setdefault(counters, []).extend(states)
            fronts = {}
            for counters, states in grown.items():
                if counters & own == placed and (len(states) > 1 or ceiling is not None):
                    states = self._prune(states, boxes[counters], ceiling)
                    if width and len(states) > width:
                        states = states[:width]
                        complete = False
                if states:
                    fronts[counters] = states
        finished = fronts.get(0, [])
        for state in finished:
            for to, source, weight in self.tail:
                state[to] += weight * state[source]
        return min(finished, key=itemgetter(-2), default=None), complete

    def _prune(self, states: list[State], box: Box, ceiling: Count | None) -> list[State]:
        """Keep, most promising first, the states that may beat the ceiling and each kept one."""
        if self.side.upper:
            worst, best = box
        else:
            best, worst = box
        spread = [*map(sub, worst, best)]
        # A state's score is its best possible S . T, and its risks are what each entry can add.
        scored = [
            (sum(map(mul, state, best)), [*map(mul, state, spread)], state) for state in states
        ]
        scored.sort(key=itemgetter(0, 1))  # so a state never precedes one that is better throughout
        kept: list[tuple[Count, list[Count], State]] = []
        comparisons = len(states)
        for entry in scored:
            score, risks, _ = entry
            if self.slack:  # or rounding would keep states that differ by next to nothing
                score += self.slack * abs(score)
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

    def placement(self, state: State) -> Gaps:
        """The gap of each middle mass on the way to a final state."""
        firsts = [part.gaps[part.first] for part in self.choices.values()]
        gaps = np.concatenate(firsts)
        trail = state[-1]
        while trail:
            step, trail = trail
            gaps[step.mass] = step.gap
        by_group = {}
        start = 0
        for (j, part), own in zip(self.choices.items(), firsts, strict=True):
            by_group[j] = gaps[start : start + len(own)].repeat(part.merged)
            start += len(own)
        return {j: by_group[j] for j in self.side.event.middle}


def _counters(
    groups: np.ndarray, mass: np.ndarray, first: np.ndarray, last: np.ndarray
) -> tuple[np.ndarray, int]:
    """For each step, the open masses ahead of its own; and how many settings all steps have."""
    by_group = np.argsort(groups, kind="stable")
    begun = np.empty_like(mass)
    begun[by_group] = np.cumsum(first[by_group])
    closed = np.empty_like(mass)
    closed[by_group] = np.cumsum(last[by_group])
    values = begun - closed + 1  # that the group's counter can take after the step
    doublings = np.cumsum(np.log2(values / (values - first + last)))
    settings = np.rint(np.exp2(np.minimum(doublings, 500)))  # capped, so that the sum is finite
    return mass - closed + last, int(settings.sum())


def _pull(box: Box, moves: Moves, other: Box | None = None) -> Box:
    """Take a box back past some masses, then widen it to hold the ``other`` box too."""
    if not moves:
        return box
    low = [*box[0]]
    high = [*box[1]]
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
