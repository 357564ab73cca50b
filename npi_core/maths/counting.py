"""Count the ways to satisfy an event when every mass has a place: chained prefix sums."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from npi_core.maths.events import Event, Lattice, build_lattice
from npi_core.maths.sides import Count, Masses

Placed = dict[int, Masses]


class Counter:
    """Running counts from the left, for each step of the lattice.

    ``arrivals`` lets a mass be in two places: it looks left from its place in ``placed``, and
    is seen by later groups at its place in ``arrivals``. That turns the count into a bound.
    """

    def __init__(
        self, lattice: Lattice, placed: Placed, dtype: type, arrivals: Placed | None = None
    ) -> None:
        self.lattice = lattice
        self.placed = placed
        self.dtype = dtype
        self.arrivals = arrivals or placed
        self.sums: dict[tuple[int, int], np.ndarray] = {}

    def fill(self, without: int = 0) -> None:
        """Work out the missing running sums, except those that involve the mask ``without``."""
        for downset, j in self.lattice.steps:
            if (downset, j) in self.sums or (downset | 1 << j) & without:
                continue
            masses = self.placed[j]
            if not downset and masses.weights is None:  # each mass starts one way
                self.sums[0, j] = np.arange(len(masses.gaps) + 1, dtype=self.dtype)
                continue
            ways = self.left_of(masses, downset)
            if masses.weights is not None:
                ways = ways * masses.weights
            sums: np.ndarray = np.zeros(len(ways) + 1, self.dtype)
            np.cumsum(ways, out=sums[1:])
            self.sums[downset, j] = sums

    def left_of(self, points: Masses, downset: int) -> np.ndarray:
        """The ways to place the down-set's groups, in order, to the left of each point."""
        if not downset:
            return np.ones(len(points.gaps), self.dtype)
        parts = (
            self.sums[downset ^ 1 << j, j].take(self.arrivals[j].before(points))
            for j in self.lattice.entries[downset]
        )
        return reduce(np.add, parts)

    def total(self) -> Count:
        self.fill()
        full = self.lattice.full
        return sum(self.sums[full ^ 1 << j, j].item(-1) for j in self.lattice.entries[full])

    def move(self, j: int, masses: Masses) -> None:
        """Give group j new places, and forget the running sums that depended on the old ones."""
        self.placed[j] = masses
        self.sums = {
            (downset, k): sums
            for (downset, k), sums in self.sums.items()
            if k != j and not downset >> j & 1
        }


class Balance:
    """Counts from both directions, which give the count that one mass adds in any gap."""

    def __init__(self, lattice: Lattice, placed: Placed, dtype: type) -> None:
        self.left = Counter(lattice, dict(placed), dtype)
        mirrored = {j: masses.mirrored() for j, masses in placed.items()}
        self.right = Counter(lattice.mirrored, mirrored, dtype)

    def factors(self, j: int, points: Masses) -> list[tuple[np.ndarray, np.ndarray]]:
        """Ways to the left and to the right of each point. A chain has one such pair."""
        self.left.fill(without=1 << j)
        self.right.fill(without=1 << j)
        lattice = self.left.lattice
        mirrored = points.mirrored()
        pairs = []
        for downset, k in lattice.steps:
            if k == j:
                remaining = lattice.full ^ downset ^ 1 << j
                left = self.left.left_of(points, downset)
                right = self.right.left_of(mirrored, remaining)[::-1]
                pairs.append((left, right))
        return pairs

    def worth(self, j: int, points: Masses) -> np.ndarray:
        """The paper's K: the count that a mass of group j adds at each point."""
        products: Iterator[np.ndarray] = (left * right for left, right in self.factors(j, points))
        return reduce(np.add, products)

    def move(self, j: int, masses: Masses) -> None:
        self.left.move(j, masses)
        self.right.move(j, masses.mirrored())


def merged_lattice(event: Event, most_steps: int) -> Lattice | None:
    """The lattice that goes with ``merge_twins``."""
    kept = []
    for twins in event.twins:
        if twins[0] in event.middle:
            kept.extend(twins)
        else:
            kept.append(twins[0])
    return build_lattice({j: event.below[j] for j in kept}, most_steps)


def merge_twins(event: Event, placed: Placed, dtype: type) -> Placed:
    """Replace lowest twins by their maximum and highest twins by their minimum.

    "Control against all" then has 3 down-sets, where it would have about 2^(q-1).
    """
    merged = {j: placed[j] for j in event.middle}
    for twins in event.twins:
        j = twins[0]
        if not event.below[j]:
            merged[j] = _maximum([placed[k] for k in twins], dtype)
        elif not event.above[j] and len(twins) > 1:
            merged[j] = _maximum([placed[k].mirrored() for k in twins], dtype).mirrored()
        else:
            merged[j] = placed[j]
    return merged


def _maximum(groups: list[Masses], dtype: type) -> Masses:
    """The masses of the groups' maximum, whose distribution function is the product of theirs."""
    if len(groups) == 1:
        return groups[0]
    halves = [_maximum(groups[0::2], dtype), _maximum(groups[1::2], dtype)]
    gaps = np.union1d(halves[0].gaps, halves[1].gaps)
    ways: np.ndarray = np.ones(len(gaps), dtype)
    for half in halves:
        weights = np.ones(len(half.gaps), dtype) if half.weights is None else half.weights
        running = np.append(0, np.cumsum(weights))
        ways = ways * running[np.searchsorted(half.gaps, gaps, "right")]
    return Masses(gaps, groups[0].slot, np.diff(ways, prepend=0))
