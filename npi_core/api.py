"""The two questions: how probable is this ordering, and which ordering is most probable?"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import permutations
from math import factorial
from numbers import Real
from typing import Any

from npi_core.errors import InputError
from npi_core.maths.budget import WORK_LIMIT
from npi_core.maths.events import Event
from npi_core.maths.problem import Problem, Report
from npi_core.progress import progress
from npi_core.results import Ordering
from npi_core.samples import checked, labelled
from npi_core.syntax import quoted, read_event

MOST_GROUPS_TO_RANK = 7
RANKING_WORK_LIMIT = 4 * WORK_LIMIT


def ordering(
    groups: Any,
    ties: str = "all",
    *,
    event: str | Iterable[tuple[Hashable, Hashable]] | None = None,
    order: Sequence[Hashable] | None = None,
    group: Hashable = "group",
    value: Hashable = "value",
    work_limit: int = WORK_LIMIT,
) -> Ordering:
    """Lower and upper probability that the groups' next observations fall in a stated order.

    Parameters
    ----------
    groups : mapping, sequence or DataFrame
        Label to values, or samples (labelled X1, X2, ...), from smallest to largest.
    ties : {"all", "strict"}
        "all" covers every way to break ties between groups. "strict" settles them against the
        event, as in the paper's tables.
    event : str or list of (smaller, larger), optional
        Any partial order, such as ``"A < B < C > D"`` or ``"control < low, control < high"``.
    order : list of labels, optional
        A chain to judge in place of the order in ``groups``.
    group, value : column names
        For a DataFrame.
    work_limit : int
        Bounds the search, in units of about one integer operation.

    Returns
    -------
    Ordering

    Examples
    --------
    >>> result = ordering({"low": [1, 2, 5], "mid": [3, 6, 7], "high": [4, 8, 9]})
    >>> result.lower_count, result.upper_count, result.denominator, result.exact
    (10, 48, 64, True)
    """
    _check_options(ties, work_limit)
    if event is not None and order is not None:
        raise InputError("Both an order and an event were given. Give only one of them.")
    samples, labels = labelled(groups, group, value, order, ordered=event is None)
    if event is None:
        poset, text = Event.chain(labels), None
    else:
        pairs, text = read_event(event, samples)
        poset = Event.from_pairs(pairs)
    problem = Problem(checked(samples, poset.labels), poset, ties, int(work_limit))
    with progress("Searching, work limit used", problem.work_limit) as report:
        return _answer(problem, text, list(samples), report)


def rank_orderings(
    groups: Any,
    ties: str = "all",
    *,
    group: Hashable = "group",
    value: Hashable = "value",
    work_limit: int = RANKING_WORK_LIMIT,
) -> list[Ordering]:
    """Every ordering of up to seven groups, by lower and then upper probability, best first.

    The orderings share ``work_limit`` equally. The other parameters are those of `ordering`.

    Examples
    --------
    >>> rank_orderings({"a": [7, 8, 9], "b": [1, 2, 3], "c": [4, 5, 6]})[0].event
    'b < c < a'
    """
    _check_options(ties, work_limit)
    samples, labels = labelled(groups, group, value, ordered=False)
    if len(labels) > MOST_GROUPS_TO_RANK:
        raise InputError(
            f"{len(labels)} groups have too many orderings to rank; the limit is "
            f"{MOST_GROUPS_TO_RANK} groups. Choose some of them, or judge single orderings."
        )
    arrays = dict(zip(labels, checked(samples, labels), strict=True))
    total, results = factorial(len(labels)), []
    with progress("Ranking orderings", total) as report:
        for order in permutations(labels):
            share = int(work_limit) // total
            problem = Problem([arrays[label] for label in order], Event.chain(order), ties, share)
            result = _answer(problem, None, labels, None)
            # Thousands of pooled orders and placements would fill the memory.
            bare = [replace(solution, gaps=None) for solution in result._solutions]
            results.append(replace(result, _problem=replace(problem), _solutions=bare))
            report(1)
    return best_first(results)


def best_first(results: Iterable[Ordering]) -> list[Ordering]:
    """Orderings of the same groups, by lower and then upper probability."""
    return sorted(results, key=lambda r: (-r.lower_count, -r.upper_count))


def _check_options(ties: str, work_limit: Any) -> None:
    if ties not in ("all", "strict"):
        raise InputError(f"ties must be 'all' or 'strict', not {ties!r}.")
    if not isinstance(work_limit, Real) or not 0 <= float(work_limit) < float("inf"):
        raise InputError(f"work_limit must be a finite number from 0 up, not {work_limit!r}.")


def _answer(problem: Problem, text: str | None, labels: list[str], report: Report) -> Ordering:
    (lower, upper), work = problem.solve(report)
    event = problem.event
    sizes = dict(zip(event.labels, map(len, problem.samples), strict=True))
    order = list(sizes) if event.is_chain else [label for label in labels if label in sizes]
    return Ordering(
        lower_count=lower.outer,
        upper_count=upper.outer,
        denominator=problem.sides[0].denominator,
        exact=lower.exact and upper.exact,
        event=text or " < ".join(map(quoted, order)),
        order=order,
        sizes=[sizes[label] for label in order],
        ties=problem.ties,
        ignored=[label for label in labels if label not in sizes],
        work=work,
        _problem=problem,
        _solutions=[lower, upper],
    )
