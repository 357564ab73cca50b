"""An event is a partial order on the groups' next observations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from math import factorial

from npi_core.errors import InputError


@dataclass(frozen=True)
class Event:
    """Groups are numbered so that each comes after all that must be below it."""

    labels: tuple[str, ...]
    below: tuple[int, ...]  # bit k of below[j] says that group k must be below group j
    weak: bool = False  # whether a tie satisfies a comparison: <= in place of <

    @classmethod
    def chain(cls, labels: Sequence[str], weak: bool = False) -> "Event":
        return cls(tuple(labels), tuple((1 << j) - 1 for j in range(len(labels))), weak)

    @classmethod
    def from_pairs(cls, pairs: Iterable[tuple[str, str]], weak: bool = False) -> "Event":
        direct: dict[str, list[str]] = {}
        for smaller, larger in pairs:
            direct.setdefault(smaller, [])
            direct.setdefault(larger, []).append(smaller)
        try:
            labels = tuple(TopologicalSorter(direct).static_order())
        except CycleError as error:
            cycle = " < ".join(error.args[1])
            raise InputError(
                f"The event has a cycle, {cycle}, so it cannot happen. "
                "Remove or reverse one of those comparisons."
            ) from None
        number = {label: j for j, label in enumerate(labels)}
        below = [0] * len(labels)
        for j, label in enumerate(labels):
            for smaller in direct[label]:
                below[j] |= below[number[smaller]] | 1 << number[smaller]
        return cls(labels, tuple(below), weak)

    @cached_property
    def above(self) -> tuple[int, ...]:
        groups = range(len(self.labels))
        return tuple(sum(1 << k for k in groups if self.below[k] >> j & 1) for j in groups)

    @cached_property
    def middle(self) -> list[int]:
        return [j for j, below in enumerate(self.below) if below and self.above[j]]

    @cached_property
    def twins(self) -> list[list[int]]:
        """The groups, in sets that have the same groups below them and the same above."""
        sets: dict[tuple[int, int], list[int]] = {}
        for j, role in enumerate(zip(self.below, self.above, strict=True)):
            sets.setdefault(role, []).append(j)
        return list(sets.values())

    @property
    def is_chain(self) -> bool:
        return all(below == (1 << j) - 1 for j, below in enumerate(self.below))


@dataclass(frozen=True)
class Lattice:
    """Every way to grow a down-set by one group, as (down-set, group), smallest first."""

    steps: list[tuple[int, int]]
    full: int

    @cached_property
    def entries(self) -> dict[int, list[int]]:
        """For each down-set, the groups that can have joined it last."""
        entries: dict[int, list[int]] = {0: []}
        for downset, j in self.steps:
            entries.setdefault(downset | 1 << j, []).append(j)
        return entries

    @cached_property
    def mirrored(self) -> "Lattice":
        """The same for the reversed event."""
        steps = [(self.full ^ downset ^ 1 << j, j) for downset, j in reversed(self.steps)]
        return Lattice(steps, self.full)


def build_lattice(below: dict[int, int], most_steps: int) -> Lattice | None:
    """The lattice of the groups in ``below``, or None if it has more than ``most_steps``."""
    full = sum(1 << j for j in below)
    steps: list[tuple[int, int]] = []
    layer = [0]
    while layer:
        start = len(steps)
        for downset in layer:
            absent = full ^ downset
            steps += [(downset, j) for j in below if absent >> j & 1 and not below[j] & absent]
            if len(steps) > most_steps:
                return None
        layer = sorted({downset | 1 << j for downset, j in steps[start:]})
    return Lattice(steps, full)


def null_probability(event: Event, most_steps: int) -> Fraction | None:
    """The event's probability if all groups have the same continuous distribution.

    This is the proportion of the q! orderings that satisfy the event. It is None if counting them
    would take more than ``most_steps``.
    """
    # Twins are interchangeable, so count one order of each set of them and scale up.
    below = dict(enumerate(event.below))
    orders = 1
    for twins in event.twins:
        orders *= factorial(len(twins))
        for earlier, later in pairwise(twins):
            below[later] |= 1 << earlier
    lattice = build_lattice(below, most_steps)
    if lattice is None:
        return None
    ways = dict.fromkeys(lattice.entries, 0)
    ways[0] = orders
    for downset, j in lattice.steps:
        ways[downset | 1 << j] += ways[downset]
    return Fraction(ways[lattice.full], factorial(len(below)))
