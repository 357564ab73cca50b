"""The least or greatest count: exactly if the work limit allows, and bracketed otherwise."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from npi_core.maths import bounds
from npi_core.maths.budget import Budget, OutOfWork
from npi_core.maths.counting import Balance, Counter, Placed, merge_twins
from npi_core.maths.events import Lattice
from npi_core.maths.profiles import optimise
from npi_core.maths.sides import Choices, Count, Gaps, Side
from npi_core.maths.sweep import Sweep
from npi_core.maths.thinning import thin

FIRST_PASS_WIDTH = 8
ROUNDS = 2  # of moving one group at a time; later rounds gain next to nothing


@dataclass
class Solution:
    """The true count lies between ``outer``, a proven bound, and ``inner``, which is attained."""

    outer: Count
    inner: Count | None = None
    gaps: Gaps | None = None  # one per interval

    @classmethod
    def unknown(cls, side: Side) -> "Solution":
        return cls(side.denominator if side.upper else 0)

    @property
    def exact(self) -> bool:
        return self.outer == self.inner

    @property
    def close(self) -> bool:
        """Whether the two values agree to one part in a thousand."""
        return self.inner is not None and 1000 * abs(self.outer - self.inner) <= self.outer

    def offer(self, side: Side, count: Count, gaps: Gaps) -> None:
        """Keep an attained count and its placement, if it is the best so far."""
        count = min(count, side.denominator)  # rounding can take a sum of doubles just above 1
        if self.inner is None:
            is_best = True
        elif side.upper:
            is_best = count > self.inner
        else:
            is_best = count < self.inner
        if is_best:
            self.inner = count
            self.gaps = gaps

    def prove(self) -> None:
        """Record that nothing beats the attained count."""
        assert self.inner is not None
        self.outer = self.inner

    def tighten(self, side: Side, bound: Count) -> None:
        bound = side.outwards(bound)
        self.outer = min(self.outer, bound) if side.upper else max(self.outer, bound)


def solve(side: Side, lattice: Lattice | None, budget: Budget) -> Solution:
    solution = Solution.unknown(side)
    middle = side.event.middle
    if lattice is None:
        solution.tighten(side, bounds.pairwise_bound(side))
        return solution
    if len(middle) <= 1:  # one group's masses do not affect one another
        if middle:
            balance = Balance(lattice, placed(side, {}), side.dtype)
            count, gaps = optimise(side, balance, middle[0])
            solution.offer(side, count, {middle[0]: gaps})
        else:
            solution.offer(side, Counter(lattice, placed(side, {}), side.dtype).total(), {})
        solution.prove()
        return solution

    with suppress(OutOfWork):
        budget.spend(_candidate_count(side))
        search(side, lattice, {j: side.candidates(j) for j in middle}, budget, solution)
    if not solution.exact:
        solution.tighten(side, bounds.outer_bound(side, lattice))
        if side.upper and side.event.is_chain and side.plain:
            solution.tighten(side, bounds.feasible(side))
        spare = Budget(budget.limit // 2, budget.report)
        _climb(side, lattice, spare, solution)
        budget.spent += spare.spent
    return solution


def search(side: Side, lattice: Lattice, allowed: Gaps, budget: Budget, solution: Solution) -> None:
    """Sweep with each mass confined to its ``allowed`` gaps, and update the solution."""
    fixed = {j: Choices.none(masses) for j, masses in placed(side, {}).items() if j not in allowed}
    free = {j: side.choices(j, gaps, budget) for j, gaps in allowed.items()}
    sweep = Sweep(side, lattice, fixed | thin(side, free, budget), budget)
    solution.tighten(side, sweep.bound)
    # A narrow pass finds a count to beat. It is already exact if its width excluded no state.
    for width in (FIRST_PASS_WIDTH, None):
        state, complete = sweep.walk(width, solution.inner)
        if state:
            solution.offer(side, abs(state[-2]), sweep.placement(state))
        if complete or solution.exact:
            solution.prove()
            return


def placed(side: Side, gaps: Gaps) -> Placed:
    """Every mass: in the given gaps, or else at an end of its interval."""
    masses = {j: side.placed(j, gaps[j]) if j in gaps else side.ends(j) for j in range(side.q)}
    return merge_twins(side.event, masses, side.dtype)


def _candidate_count(side: Side) -> int:
    """How many candidate gaps all the groups have between them."""
    first, last = side.reach
    return int(np.maximum(last.astype(np.int64) - first + 1, 0).sum())


def _climb(side: Side, lattice: Lattice, budget: Budget, solution: Solution) -> None:
    """Improve the attained count by moving one middle group at a time."""
    middle = side.event.middle
    gaps = solution.gaps or {j: side.ends(j).gaps for j in middle}
    balance = Balance(lattice, placed(side, gaps), side.dtype)
    solution.offer(side, balance.left.total(), gaps)
    # One move refreshes about one running sum per step of the lattice.
    price = (side.pool.gap_count // side.q + 200) * len(lattice.steps) * (1 + side.q // 30)

    def move(j: int) -> Gaps:
        budget.spend(price)
        count, best = optimise(side, balance, j)
        moved = gaps | {j: best}
        solution.offer(side, count, moved)
        return moved

    with suppress(OutOfWork):
        if not solution.exact:
            for j in middle:
                move(j)  # on its own, as in Algorithm A, so that the result is at least as good
        for start in (solution.gaps or gaps, _staircase(side)):
            if solution.close:
                return
            gaps = start
            balance = Balance(lattice, placed(side, gaps), side.dtype)
            for _ in range(ROUNDS):
                for j in middle:
                    if solution.exact:
                        return
                    gaps = move(j)
                    balance.move(j, side.placed(j, gaps[j]))


def _staircase(side: Side) -> Gaps:
    """Masses drawn towards evenly spaced points: a start that escapes a count stuck at zero."""
    gaps = {}
    top = side.pool.gap_count - 1
    for j in side.event.middle:
        position = j if side.upper else side.q - 1 - j
        target = top * position // (side.q - 1)
        gaps[j] = np.clip(target, side.left_ends(j).gaps, side.right_ends(j).gaps)
    return gaps
