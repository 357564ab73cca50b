"""Could chance explain the pattern? A one-sided test of alike groups against any event."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

import numpy as np

from npi_core.evidence.concordance import Concordance
from npi_core.evidence.log_rank import LogRank, lifetimes
from npi_core.evidence.null import Null, Statistic
from npi_core.evidence.permutations import Ranked
from npi_core.inputs.samples import Censored, Sample, values_of
from npi_core.maths.events import Event

Strata = Sequence[Mapping[str, Sample]]

_MOST_SELECTED = 7
_CROSSED_LIMITS = "some values are known only to exceed a limit that is under the detection limit"


class Outcome(NamedTuple):
    """A p-value, and a phrase that names its test and method, or says why there is none."""

    p: float | None
    how: str


def trend_test(strata: Strata, event: Event) -> Outcome:
    """Test "the groups are alike in each stratum" against a trend in the event's direction."""
    # Groups with the same role are compared with the same others, so they count as one.
    firsts = [twins[0] for twins in event.twins]
    below = np.array([[event.below[j] >> i & 1 for j in firsts] for i in firsts])
    pools = [[event.labels[j] for j in twins] for twins in event.twins]
    statistic = _statistic(strata, pools, (below - below.T)[np.newaxis])
    if statistic is None:
        return Outcome(None, _CROSSED_LIMITS)
    return Outcome(*Null(statistic).test(0))


class Selection:
    """Tests of orderings of all the groups that allow for having picked among all of them.

    Each is set against the largest statistic that any ordering reaches on alike groups.
    """

    def __init__(self, strata: Strata) -> None:
        self._strata, self._labels = strata, sorted(strata[0])

    def test(self, event: Event) -> Outcome:
        if len(self._labels) > _MOST_SELECTED:
            return Outcome(None, f"over {_MOST_SELECTED} groups have too many orderings to test")
        if self._null is None:
            return Outcome(None, _CROSSED_LIMITS)
        p, how = self._null.test(self._orderings[event.labels])
        allowing = f", allowing for all {len(self._orderings):,} orderings"
        return Outcome(p, how if p is None else how + allowing)

    @cached_property
    def _orderings(self) -> dict[tuple[str, ...], int]:
        return {order: k for k, order in enumerate(permutations(self._labels))}

    @cached_property
    def _null(self) -> Null | None:
        places = np.argsort(list(permutations(range(len(self._labels)))), axis=1)
        relations = np.sign(places[:, np.newaxis] - places[:, :, np.newaxis])
        statistic = _statistic(self._strata, [[label] for label in self._labels], relations)
        return None if statistic is None else Null(statistic)


def _statistic(strata: Strata, pools: list[list[str]], relations: np.ndarray) -> Statistic | None:
    """The statistic that suits the data, or None if their limits allow none."""
    pooled = [_pooled(stratum, pools) for stratum in strata]
    # The strata are sorted, so that the order of the rows cannot change the random draws.
    if not any(signs.any() for _, signs in pooled):
        return Concordance(sorted((r for r, _ in pooled), key=lambda r: r.margins.key), relations)
    mirrored = not any((signs > 0).any() for _, signs in pooled)
    lives = []
    for ranked, signs in pooled:
        levels = ranked.levels
        if mirrored:
            levels, signs = -levels, -signs
        elif (signs < 0).any():  # both kinds: all that is under the highest "<" limit is one tie
            under = (signs < 0) | (levels < levels[signs < 0].max())
            if (signs[under] > 0).any():
                return None
            levels = np.where(under, -1, levels)
        lives.append(lifetimes(ranked.margins.sizes, levels - levels.min(), signs > 0))
    lives.sort(key=lambda life: (life[0].margins.key, life[1].tobytes()))
    return LogRank(lives, -relations if mirrored else relations)


def _pooled(stratum: Mapping[str, Sample], pools: list[list[str]]) -> tuple[Ranked, np.ndarray]:
    """The ranks, with a group for each pool, and the signs of any limits."""
    samples = [stratum[label] for pool in pools for label in pool]
    sizes = [sum(len(stratum[label]) for label in pool) for pool in pools]
    signs = [s.signs if isinstance(s, Censored) else np.zeros(len(s), np.int8) for s in samples]
    return Ranked.of([values_of(s) for s in samples], sizes), np.concatenate(signs)
