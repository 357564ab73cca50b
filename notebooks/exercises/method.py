from fractions import Fraction
from itertools import combinations, pairwise, product
from math import inf

from npi_tools.teaching.answer_parts import BY_N
from npi_tools.teaching.exercise_sets import tried_on
from npi_tools.teaching.trials import small_groups

_SIDES = ("lower", "upper")
_COUNTS = "Those are the counts. Divide them."
_SHARES = "Those are the probabilities. Return the counts, undivided."


def _over_n(counts: tuple, *groups: list) -> list:
    return [count / len(list(product(*groups))) for count in counts]


def _times(shares: tuple, *groups: list) -> list:
    return [share * len(list(product(*map(intervals, groups)))) for share in shares]


def _divided(counts: tuple, groups: list) -> list:
    return [Fraction(count, len(list(product(*map(intervals, groups))))) for count in counts]


def _with_points(q: int) -> list:
    """Samples, and a point that is none of their values."""
    return [(*groups, t) for groups in small_groups(q) for t in (0.25, 1.75, 3.25)]


def _several(*qs: int, largest: int = 3, draws: int = 30) -> list:
    return [(groups,) for q in qs for groups in small_groups(q, largest, draws=draws)]


def _merged(masses: list) -> list:
    """Masses with the same ends may be listed apart or together, in any order."""
    weights: dict = {}
    for left, right, weight in masses:
        weights[left, right] = weights.get((left, right), 0) + Fraction(weight)
    return sorted([*ends, weight] for ends, weight in weights.items() if weight)


@tried_on(
    lambda: small_groups(1, 6),
    "a list of (left, right) pairs",
    tidy=lambda pairs: sorted(map(tuple, pairs)),
    slips={lambda xs: list(pairwise(sorted(xs))): "Add the two intervals that reach to infinity."},
    example=([5, 3],),
)
def intervals(xs):
    """The intervals of A(n).
    Return the $n + 1$ intervals that the values `xs` make, as `(left, right)` pairs. The values may
    come in any order.

    Solution
    Sort, add both infinities, and pair each end with the next. Equal values then give an interval
    of no width without a special case.
    """
    return list(pairwise([-inf, *sorted(xs), inf]))


@tried_on(
    lambda: _with_points(1),
    "the lower and the upper probability",
    slips={
        lambda xs, t: _over_n(_times(above(xs, t), xs), xs): BY_N,
        lambda xs, t: [sum(x > t for x in xs) / len(xs)] * 2: BY_N,
        lambda xs, t: _times(above(xs, t), xs): _COUNTS,
    },
    example=([3, 5, 8, 12, 15], 9),
)
def above(xs, t):
    """One group.
    Return the lower and the upper probability that the next value exceeds `t`, which is never one
    of the values.

    Solution
    An interval must count if its left end is above `t`, and may count if its right end is.
    """
    cut = intervals(xs)
    must = sum(left > t for left, right in cut)
    may = sum(right > t for left, right in cut)
    return Fraction(must, len(cut)), Fraction(may, len(cut))


@tried_on(
    lambda: small_groups(2),
    "the lower and the upper probability",
    slips={
        lambda *groups: _over_n(_times(two_groups(*groups), *groups), *groups): BY_N,
        lambda *groups: _times(two_groups(*groups), *groups): _COUNTS,
    },
    example=([1, 4, 6], [3, 7, 9]),
)
def two_groups(xs, ys):
    """Two groups.
    Return the lower and the upper probability that the next $X$ is below the next $Y$. A tie
    counts for the upper and not for the lower.

    Solution
    Compare the ends of each pair of intervals. The only difference between the two tests, besides
    which ends they use, is `<` against `<=`, and that is the tie rule.
    """
    pairs = list(product(intervals(xs), intervals(ys)))
    must = sum(x_right < y_left for (_, x_right), (y_left, _) in pairs)
    may = sum(x_left <= y_right for (x_left, _), (_, y_right) in pairs)
    return Fraction(must, len(pairs)), Fraction(may, len(pairs))


@tried_on(
    lambda: [(*case, side) for case in _with_points(2) for side in _SIDES],
    "K, a whole number",
    tidy=lambda k: k,
    slips={
        lambda xs, zs, t, side: height(xs, zs, t, "lower"): (
            "On the upper side, each outer group has a mass at infinity that always counts."
        )
    },
    example=([1, 3, 6], [5, 8], 4, "upper"),
)
def height(xs, zs, t, side):
    """The height K.
    Return $K$ at the point `t`, which is never one of the values, when `side` is `"lower"` or
    `"upper"`.

    Solution
    On the lower side one mass of each outer group is lost at the far infinity, and the rest sit on
    the observations. On the upper side that mass goes to the near infinity, and always counts.
    """
    extra = 1 if side == "upper" else 0
    return (sum(x < t for x in xs) + extra) * (sum(z > t for z in zs) + extra)


@tried_on(
    lambda: [(*case, side) for case in _several(2, 3) for side in _SIDES],
    "a list of ranks for each group",
    tidy=lambda groups: [sorted(ranks) for ranks in groups],
    slips={
        lambda groups, side: [[r - 1 for r in g] for g in ranks(groups, side)]: "Ranks start at 1."
    },
    example=([[1, 4], [4]], "lower"),
)
def ranks(groups, side):
    """Settling the ties.
    Given a list of groups, return a list with each group's ranks, from 1, in the pooled order. No
    two ranks may be equal.

    Solution
    Sort by value, and then by the group's number or by its negative.
    """
    sign = 1 if side == "upper" else -1
    pooled = sorted((x, sign * j, j) for j, group in enumerate(groups) for x in group)
    ranked = [[] for group in groups]
    for rank, (_, _, j) in enumerate(pooled, 1):
        ranked[j].append(rank)
    return ranked


@tried_on(
    lambda: small_groups(3, draws=90),
    "the lower and the upper count",
    slips={lambda *groups: _divided(three_groups(*groups), list(groups)): _SHARES},
    example=([1, 3, 6], [2, 7], [5, 8]),
)
def three_groups(xs, ys, zs):
    """Three groups.
    Return the lower and the upper *count* for $X < Y < Z$.

    Solution
    Once the data are ranks, every gap has a point that ends in a half. Take the least or the
    greatest height among the points in each interval of $Y$.
    """
    counts = []
    for side, best in [("lower", min), ("upper", max)]:
        x, y, z = ranks([xs, ys, zs], side)
        points = [gap + 0.5 for gap in range(len(x + y + z) + 1)]
        heights = [[height(x, z, t, side) for t in points if a < t < b] for a, b in intervals(y)]
        counts.append(sum(map(best, heights)))
    return tuple(counts)


@tried_on(
    lambda: _several(3, 4),
    "the two inner counts, the smaller first",
    slips={lambda groups: _divided(inner_bounds(groups), groups): _SHARES},
    example=([[1, 3, 6], [2, 7], [5, 8]],),
)
def inner_bounds(groups):
    """The inner bounds.
    Given a list of three or more groups, return the upper bound of the lower count and the lower
    bound of the upper count.

    Solution
    Both count ordered choices of one value from each group. The second first gives the outer groups
    their masses at infinity, and lets a tie count.
    """
    lower = sum(all(a < b for a, b in pairwise(choice)) for choice in product(*groups))
    widened = [[-inf, *groups[0]], *groups[1:-1], [*groups[-1], inf]]
    upper = sum(all(a <= b for a, b in pairwise(choice)) for choice in product(*widened))
    return lower, upper


def _neighbours_only(groups: list) -> tuple:
    choices = product(*map(intervals, groups))
    return outer_bounds(groups)[0], sum(all(a[0] <= b[1] for a, b in pairwise(c)) for c in choices)


@tried_on(
    lambda: _several(3, 4),
    "the two outer counts, the smaller first",
    slips={
        _neighbours_only: "For the upper, test every pair of groups, and not only neighbours.",
        lambda groups: _divided(outer_bounds(groups), groups): _SHARES,
    },
    example=([[1, 3, 6], [2, 7], [5, 8]],),
)
def outer_bounds(groups):
    """The outer bounds.
    Given a list of three or more groups, return the lower bound of the lower count and the upper
    bound of the upper count. As for two groups, a tie counts only for the upper.

    Solution
    "Must" passes from neighbour to neighbour, so neighbours are enough for it. "May" does not: a
    wide middle interval can overlap two others that are themselves the wrong way round.
    """
    must = may = 0
    for choice in product(*map(intervals, groups)):
        must += all(a[1] < b[0] for a, b in pairwise(choice))
        may += all(a[0] <= b[1] for a, b in combinations(choice, 2))
    return must, may


@tried_on(
    lambda: _several(2, 3, 4),
    "the list S, with one entry more than there are groups",
    slips={lambda groups: sweep(groups)[1:]: "Keep S[0] at the front."},
    example=([[1, 3], [2, 4], [5]],),
)
def sweep(groups):
    """The sweep's state.
    Here each group lists the places of its masses. Return the state $S$ after passing them all.
    Two masses at one place do not count as ordered.

    Solution
    Passing the later group first at a tie keeps its mass from extending a choice that ends at the
    same place. After the sort, each mass costs one addition, however many choices there are.
    """
    state = [1] + [0] * len(groups)
    masses = [(x, k) for k, group in enumerate(groups, 1) for x in group]
    for _, k in sorted(masses, key=lambda mass: (mass[0], -mass[1])):
        state[k] += state[k - 1]
    return state


@tried_on(
    lambda: _several(3) + _several(4, largest=2),
    "the lower and the upper count",
    example=([[1], [3], [2, 5], [4]],),
)
def exact(groups):
    """Any number of groups.
    Return the exact lower and upper count for three or more groups.

    Solution
    Each possibility is a state, with the set of groups whose current mass is placed. In a gap,
    every group may place its mass, in the order that suits the side. At an observation, only the
    possibilities that have placed that group's mass go on. The outer groups need no special case,
    because the search finds the ends of their intervals.
    """
    q = len(groups)
    numbers = range(1, q + 1)
    counts = []
    for side, best in [("lower", min), ("upper", max)]:
        pooled = sorted((r, k) for k, group in enumerate(ranks(groups, side), 1) for r in group)
        # The groups whose interval ends after each gap. After the last gap, all of them do.
        endings = [{k} for _, k in pooled] + [set(numbers)]
        start = (1,) + (0,) * q
        possible = {(start, frozenset())}
        for ending in endings:
            for k in sorted(numbers, reverse=side == "lower"):
                for state, placed in list(possible):
                    if k not in placed:
                        after = list(state)
                        after[k] += after[k - 1]
                        possible.add((tuple(after), placed | {k}))
            possible = {(state, placed - ending) for state, placed in possible if ending <= placed}
        counts.append(best(state[q] for state, _ in possible))
    return tuple(counts)


@tried_on(
    lambda: [(a, b) for a, b in small_groups(2, least=0, draws=90) if min(a + b, default=0) > 0],
    "a list of (left, right, weight) triples",
    tidy=_merged,
    example=([1, 3], [2]),
)
def censored_masses(failures, censorings):
    """Censored lifetimes.
    Given the failure times and the censoring times, return the masses of rc-$A_{(n)}$ as
    `(left, right, weight)`, in any order. Either list may be empty.

    Solution
    Sorting pairs of a time and a flag puts failures before censorings at a tie. With no censoring,
    `f` never changes, and the masses are those of $A_{(n)}$.
    """
    times = sorted([(t, False) for t in failures] + [(t, True) for t in censorings])
    f = Fraction(1, len(times) + 1)
    masses = [(-inf, min(failures, default=inf), f)]
    for i, (t, censored) in enumerate(times):
        end = next((later for later, cut in times[i + 1 :] if not cut), inf)
        r = len(times) - i
        masses.append((t, end, f / r if censored else f))
        if censored:
            f *= Fraction(r + 1, r)
    return masses
