"""How large a statistic gets on alike groups: exactly, by permutations or by the normal curve."""

import sys
from collections.abc import Callable, Hashable
from functools import cached_property
from math import erfc, log, sqrt
from typing import Literal, NamedTuple

import numpy as np

from npi_core.evidence.concordance import Concordance
from npi_core.evidence.exact_null import exact_distribution
from npi_core.evidence.log_rank import LogRank
from npi_core.evidence.permutations import batches

Statistic = Concordance | LogRank
Method = Literal["exact", "normal", "permutation", "bound"]

SMALLEST_P = sys.float_info.min  # stands for any smaller p-value, since none is 0

_MOST_LISTED = 2 * 10**6  # cells of all the tables together
_MOST_DRAWN = 10**7  # likewise; large data may take twice this, and the fewest draws ten times
_DRAWS = (9999, 4999, 1999, 999, 499, 199)
_FIRST_DRAWS, _SETTLED = 1999, 0.2  # a p-value above this needs no more draws than these
_NORMAL_DRAWS = 19_999
_MOST_KEPT, _LARGEST_KEPT = 128, 2000  # distributions, and observations behind one


class PValue(NamedTuple):
    p: float
    method: Method
    draws: int = 0

    @property
    def is_upper_bound(self) -> bool:
        """Whether it is a bound, or the smallest value that its method can give."""
        floor = 1 / (self.draws + 1) if self.draws else SMALLEST_P
        return self.method == "bound" or self.p <= floor


class _Tail(NamedTuple):
    """Rising values of z, with the chance of reaching each and then of passing them all."""

    values: np.ndarray
    chances: np.ndarray

    @classmethod
    def exact(cls, values: np.ndarray, chances: np.ndarray) -> "_Tail":
        values, places = np.unique(values, return_inverse=True)
        tail = np.cumsum(np.bincount(places, chances)[::-1])[::-1]
        return cls(values, np.append(tail / tail[0], 0))

    @classmethod
    def drawn(cls, values: np.ndarray) -> "_Tail":
        """The observed labelling counts as one more draw."""
        return cls(np.sort(values), np.arange(len(values) + 1, 0, -1) / (len(values) + 1))

    def p(self, z: float) -> float:
        reached = np.searchsorted(self.values, z - 1e-10 * max(1, abs(z)))
        return max(float(self.chances[reached]), SMALLEST_P)


_kept: dict[Hashable, _Tail | None] = {}  # markers on the same subjects often share margins


def normal_tail(z: float) -> float:
    return max(erfc(z / sqrt(2)) / 2, SMALLEST_P)


class Null:
    """The distribution of the largest z among the statistic's events."""

    def __init__(self, statistic: Statistic) -> None:
        self.statistic, self._events = statistic, len(statistic.relations)
        self._total = sum(margins.total for margins in statistic.margins)
        self._tails: dict[Hashable, _Tail | None] = {}

    def p_value(self, event: int) -> PValue | None:
        """The p-value of one of the events, or None if no method is both sound and affordable."""
        statistic = self.statistic
        if all(len(margins.ties) == 1 for margins in statistic.margins):
            return PValue(1.0, "exact")
        z = float(self._observed[event])
        if exact := self._tail("recursion", self._by_recursion):
            return PValue(exact.p(z), "exact")
        if statistic.near_normal:
            return PValue(self._normal(z), "normal")
        if exact := self._tail("listed", self._listed):
            return PValue(exact.p(z), "exact")
        # Screening many markers needs p-values below the least that permutations can give.
        if isinstance(statistic, Concordance):
            bound = statistic.tail_bound(z)
            if bound < 1 / _DRAWS[0]:
                return PValue(max(bound, SMALLEST_P), "bound")
        if not self._draws:
            return None
        first = self._by_permutation(z, min(_FIRST_DRAWS, self._draws))
        return first if first.p > _SETTLED else self._by_permutation(z, self._draws)

    def _by_permutation(self, z: float, draws: int) -> PValue:
        tail = self._tail(draws, lambda: self._permuted(draws))
        assert tail
        return PValue(tail.p(z), "permutation", draws)

    @cached_property
    def _observed(self) -> np.ndarray:
        return self.statistic.z(self.statistic.observed)[:, 0]

    def _tail(self, method: Hashable, find: Callable[[], _Tail | None]) -> _Tail | None:
        if method not in self._tails:
            if self._total > _LARGEST_KEPT:
                self._tails[method] = find()
            else:
                key = method, self.statistic.key
                self._tails[method] = _kept[key] = _kept.pop(key) if key in _kept else find()
                if len(_kept) > _MOST_KEPT:
                    del _kept[next(iter(_kept))]
        return self._tails[method]

    def _by_recursion(self) -> _Tail | None:
        statistic = self.statistic
        if isinstance(statistic, LogRank) or self._events > 1 or len(statistic.margins) > 1:
            return None
        found = exact_distribution(statistic.margins[0], statistic.relations[0])
        return found and _Tail.exact(statistic.z_of_count(found[0]), found[1])

    def _listed(self) -> _Tail | None:
        strata = self.statistic.margins
        cells = sum(len(margins.sizes) * len(margins.ties) for margins in strata)
        if cells**2 > _MOST_LISTED or sum(m.log_tables() for m in strata) > log(
            _MOST_LISTED / (cells + self._events / 20)
        ):
            return None
        sums, chances = np.zeros((1, 1)), np.ones(1)
        for s, margins in enumerate(strata):
            tables, theirs = margins.every()
            sums = sums[:, :, np.newaxis] + self.statistic.sums(s, tables)[:, np.newaxis]
            sums, chances = sums.reshape(len(sums), -1), np.outer(chances, theirs).ravel()
        return _Tail.exact(self._largest(self.statistic.z, sums), chances)

    @cached_property
    def _draws(self) -> int:
        """As many permutations as are affordable, or 0."""
        cost = sum(margins.cost for margins in self.statistic.margins) + self._events // 4
        budget = _MOST_DRAWN + min(10 * self._total, _MOST_DRAWN)
        fewest = _DRAWS[-1] if _DRAWS[-1] * cost <= 10 * _MOST_DRAWN else 0
        return next((draws for draws in _DRAWS if draws * cost <= budget), fewest)

    def _permuted(self, draws: int) -> _Tail:
        rng, statistic = np.random.default_rng(0), self.statistic
        cost = max(margins.cost for margins in statistic.margins)
        found = []
        for batch in batches(draws, cost):
            drawn = (
                statistic.sums(s, m.random(rng, batch)) for s, m in enumerate(statistic.margins)
            )
            found.append(self._largest(statistic.z, sum(drawn, np.zeros(1))))
        return _Tail.drawn(np.concatenate(found))

    def _normal(self, z: float) -> float:
        if self._events == 1:
            return normal_tail(z)
        tail = self._tail("normal", self._normal_maximum)
        assert tail
        # Bonferroni's bound carries on where the draws run out.
        return min(tail.p(z), self._events * normal_tail(z))

    def _normal_maximum(self) -> _Tail:
        factor = self.statistic.normal_factor()
        noise = np.random.default_rng(0).standard_normal((factor.shape[1], _NORMAL_DRAWS))
        return _Tail.drawn(self._largest(factor.__matmul__, noise))

    def _largest(self, z: Callable[[np.ndarray], np.ndarray], draws: np.ndarray) -> np.ndarray:
        pieces = np.array_split(draws, 1 + self._events * draws.shape[1] // 300_000, axis=1)
        return np.concatenate([z(piece).max(axis=0) for piece in pieces])
