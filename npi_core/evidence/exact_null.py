"""The trend statistic's exact null distribution, without listing the relabellings."""

from math import prod

import numpy as np

from npi_core.evidence.permutations import Margins, log_factorials, next_columns, splits

_MOST_FACTORS = 100  # rounding errors grow with their number
_MOST_PRODUCT_WORK = 10**7
_MOST_WALK_WORK = 3 * 10**6


def exact_distribution(
    margins: Margins, relation: np.ndarray
) -> tuple[np.ndarray, np.ndarray] | None:
    """The statistic's values and their chances, or None if they would cost too much."""
    pairs = int(margins.sizes @ abs(relation) @ margins.sizes) // 2
    if len(margins.ties) == margins.total:
        chances = _product(margins.sizes.tolist(), relation, pairs)
        if chances is not None:
            return np.arange(-pairs, pairs + 1, 2), chances
    chances = _walk(margins, relation, pairs)
    return None if chances is None else (np.arange(-pairs, pairs + 1), chances)


def _product(sizes: list[int], relation: np.ndarray, pairs: int) -> np.ndarray | None:
    """Without ties, a sum of independent Mann-Whitney counts: a product of Gaussian binomials."""
    if sum(sizes) - max(sizes) > min(_MOST_FACTORS, _MOST_PRODUCT_WORK // pairs):
        return None
    comparisons = _comparisons(sizes, relation)
    if comparisons is None:
        return None
    ways = np.zeros(pairs // 2 + 1)  # the lower half, where small counts keep their precision
    ways[0] = 1
    for small, large in comparisons:
        for i in range(1, small + 1):  # times (1 - x^(large + i)) / (1 - x^i)
            padded = np.concatenate([ways, np.zeros(-len(ways) % i)])
            ways = padded.reshape(-1, i).cumsum(axis=0).ravel()[: len(ways)]
            ways[large + i :] -= ways[: -large - i].copy()
    ways = np.concatenate([ways, ways[: (pairs + 1) // 2][::-1]])
    chances: np.ndarray = ways / ways.sum()
    return chances


def _comparisons(sizes: list[int], relation: np.ndarray) -> list[list[int]] | None:
    """Repeatedly pool two groups that the others treat equally: the sizes of those compared."""
    compared = []
    sizes = list(sizes)
    while len(sizes) > 1:
        products = relation @ relation.T.astype(float)
        own = products.diagonal()
        differences = own + own[:, np.newaxis] - 2 * products - 2 * abs(relation)
        poolable = np.argwhere(np.triu(differences == 0, 1))
        if not len(poolable):
            return None
        i, j = poolable[0]
        if relation[i, j]:
            compared.append(sorted([sizes[i], sizes[j]]))
        sizes[i] += sizes.pop(j)
        relation = np.delete(np.delete(relation, j, axis=0), j, axis=1)
    return compared


def _walk(margins: Margins, relation: np.ndarray, pairs: int) -> np.ndarray | None:
    """Go up the levels, with a distribution for each count of what every group has left."""
    sizes = margins.sizes
    width = 2 * pairs + 1
    if margins.total > 150 or _moves(margins) * width > _MOST_WALK_WORK:
        return None
    logs = log_factorials(margins.total)
    left = sizes[:, np.newaxis]
    ways: np.ndarray = np.zeros((1, width))
    ways[0, pairs] = 1
    for tied in margins.ties:
        parents, column = next_columns(left, tied)
        left = left[:, parents] - column
        gains = (column * (relation @ left)).sum(axis=0)
        codes = np.ravel_multi_index(tuple(left), sizes + 1)
        _, first, children = np.unique(codes, return_index=True, return_inverse=True)
        # No value passes the number of pairs, so only zeros spill into a neighbouring row.
        cells = (children * width + gains + pairs)[:, np.newaxis] + np.arange(width)
        moved = ways[parents] * np.exp(-logs[column].sum(axis=0))[:, np.newaxis]
        ways = np.bincount(cells.ravel(), moved.ravel(), len(first) * width + pairs)
        ways = ways[pairs:][: len(first) * width].reshape(-1, width)
        left = left[:, first]
    chances: np.ndarray = ways[0] / ways.sum()
    return chances


def _moves(margins: Margins) -> int:
    """A bound on the number of moves that the walk makes."""
    q = len(margins.sizes)
    moves = 0
    done = 0
    most = prod(n + 1 for n in margins.sizes[margins.rest].tolist())
    for tied in margins.ties.tolist():
        states = min(most, splits(min(done, margins.total - done), q))
        done += tied
        moves += states * min(most, splits(min(tied, margins.total - done), q))
    return moves
