"""The definitions, followed literally. Nothing here uses npi_core."""

from itertools import combinations, permutations, product
from math import inf, prod


def chain(q):
    return [(j, j + 1) for j in range(q - 1)]


def count(positions, pairs):
    """Ways to pick one position per group so that every (smaller, larger) pair holds."""
    return sum(all(pick[a] < pick[b] for a, b in pairs) for pick in product(*positions))


def ranked(groups, later_first):
    """Pooled ranks from 1, with ties settled by group."""
    sign = -1 if later_first else 1
    pooled = sorted((x, sign * j) for j, sample in enumerate(groups) for x in sample)
    return [[r for r, (_, k) in enumerate(pooled, 1) if abs(k) == j] for j in range(len(groups))]


def tie_breaks(groups):
    """The ranks under every way to break the ties."""
    blocks = [
        set(permutations([j for j, sample in enumerate(groups) for x in sample if x == value]))
        for value in sorted({x for sample in groups for x in sample})
    ]
    for choice in product(*blocks):
        pooled = [j for block in choice for j in block]
        yield [[r for r, k in enumerate(pooled, 1) if k == j] for j in range(len(groups))]


def gap_choices(ranks):
    total = sum(map(len, ranks))
    return [[range(a, b) for a, b in zip([0, *r], [*r, total + 1], strict=True)] for r in ranks]


def extremes(ranks, pairs, choices=None):
    """Least and greatest count over every gap for every mass and every order of the groups."""
    choices = choices or gap_choices(ranks)
    q = len(ranks)
    counts = [
        count(
            [[g + (k + 1) / (q + 1) for g in gaps] for gaps, k in zip(pick, slots, strict=True)],
            pairs,
        )
        for pick in product(*(product(*group) for group in choices))
        for slots in permutations(range(q))
    ]
    return min(counts), max(counts)


def search(ranks, pairs, upper, choices=None):
    """One extreme, with the paper's short cuts: outer groups at interval ends, and masses that
    share a gap in the order of the groups. The pairs must go from lower to higher numbers."""
    q, options = len(ranks), []
    for j, group in enumerate(choices or gap_choices(ranks)):
        lowest, highest = all(b != j for _, b in pairs), all(a != j for a, _ in pairs)
        if lowest or highest:
            group = [[gaps[0 if lowest == upper else -1]] for gaps in group]
        shift = (j + 1 if upper else q - j) / (q + 1)
        options.append(product(*([g + shift for g in gaps] for gaps in group)))
    return (max if upper else min)(count(pick, pairs) for pick in product(*options))


def placements(ranks):
    """The paper's count of placements for a chain."""
    return prod(len(gaps) for group in gap_choices(ranks)[1:-1] for gaps in group)


def direct_bounds(ranks):
    """The paper's four sums, for data without ties."""
    q, totals = len(ranks), [0, 0, 0, 0]
    intervals = [list(zip([-inf, *r], [*r, inf], strict=True)) for r in ranks]
    for pick in product(*intervals):
        left, right = zip(*pick, strict=True)
        inward, outward = [*right[:-1], left[-1]], [left[0], *right[1:]]
        totals[0] += all(right[a] < left[b] for a, b in chain(q))
        totals[1] += all(inward[a] < inward[b] for a, b in chain(q))
        totals[2] += all(outward[a] < outward[b] for a, b in chain(q))
        totals[3] += all(left[a] < right[b] for a, b in combinations(range(q), 2))
    return tuple(totals)
