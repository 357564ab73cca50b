"""Suggest the likeliest settings first, and only those that have been seen to work."""

from collections.abc import Callable, Iterator, Sequence

from npi_core.errors import InputError, Try
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Dataset
from npi_tools.reading import vocabulary as v
from npi_tools.reading.numbers import mostly_numbers, present
from npi_tools.reading.precedence import in_blocks
from npi_tools.reading.table import Column

MOST_TRIES = 5
Reader = Callable[[Options], Sequence[Dataset]]


def advised(read: Reader, options: Options, quick: bool) -> Sequence[Dataset]:
    """Read. If that fails, and reading is ``quick``, try each suggestion before making it."""
    try:
        return read(options)
    except InputError as error:
        if not error.tries:
            raise
        tries: list[Try] = []
        for attempt in error.tries:
            for sound in _working(read, options, attempt, 3) if quick else [attempt]:
                needed = {k: x for k, x in sound.settings.items() if x or k in options.given()}
                if all(needed != other.settings for other in tries):
                    tries.append(Try(needed, sound.when or "Or" * any(x.when for x in tries)))
        raise InputError(error.cause, error.remedy, tries=tries[:MOST_TRIES]) from None


def _working(read: Reader, options: Options, attempt: Try, depth: int) -> Iterator[Try]:
    """The attempt, completed with whatever the reader would ask for next."""
    try:
        datasets = read(Options.of(options.given() | dict(attempt.settings)))
    except InputError as error:
        for more in error.tries[:2] if depth else ():
            if all(attempt.settings.get(k, x) == x for k, x in more.settings.items()):
                yield from _working(read, options, _joined(attempt, more), depth - 1)
        return
    # A count or a flag that the reader would warn of belongs in the advice.
    for warning in datasets[0].source.warnings if depth else ():
        tries = [_joined(attempt, more) for more in warning.tries]
        if better := [x for more in tries for x in _working(read, options, more, depth - 1)]:
            yield from better
            return
    yield attempt


def _joined(first: Try, second: Try) -> Try:
    when = ". ".join(dict.fromkeys(filter(None, [first.when, second.when])))
    return Try({**first.settings, **second.settings}, when)


def as_group(column: Column) -> float:
    """Above 0 if the column could sensibly hold the groups, and the higher the likelier."""
    if column.distinct() > 100:
        return 0
    roles = (v.COUNT, v.PERSON, v.UNIT, v.REPLICATE, v.STACKED, v.VALUE, *v.FLAGS.values())
    signs = in_blocks(column.coded.codes) + (not mostly_numbers(column.cells)) + column.ordered
    return (
        signs
        + 3 * v.is_heading(column.name)
        + 0.5 * bool(signs and v.says(column.name, v.GROUP))
        - 2 * v.says(column.name, *roles)
        + (-3 if column.distinct() > 20 else 0.25 * (2 < column.distinct() < 7))
    )


def _as_value(column: Column) -> float:
    aside = v.says(column.name, v.GROUP, v.PERSON, v.UNIT, v.REPLICATE, *v.FLAGS.values())
    varied = min(1.5, 4 * column.distinct() / len(column.cells))
    named = v.says(column.name, v.VALUE) - 1.5 * aside - 2 * v.says(column.name, v.COUNT)
    return 1 + varied + named + bool(column.distinct() < 8 and v.by_meaning(column.coded.texts))


def likeliest(columns: list[Column], score: Callable[[Column], float]) -> list[Column]:
    """The columns that score above 0, or else the best one."""
    scores = {column: score(column) for column in columns[:50]}
    ranked = sorted(scores, key=lambda column: -scores[column])
    return [column for column in ranked if scores[column] > 0] or ranked[:1]


def pairs_to_try(groups: list[Column], values: list[Column], rivals: list[Try]) -> list[Try]:
    if rivals:  # all the columns hold numbers, so only blocks or a name can show one to be labels
        groups = [column for column in groups[:50] if as_group(column) >= 0.5]
    tries, count = [], {}
    if len(values) == 1 and len(groups) > 1 and v.says(values[0].name, v.FREQUENCY):
        values, count = groups, {"count": values[0].name}
    filled = [x for x in values[:50] if x.distinct() > 1 and present(x.cells).mean() > 0.5]
    for i, group in enumerate(likeliest(groups, as_group)[:3]):
        others = [x for x in filled if x is not group]
        for value in likeliest(others, _as_value)[: 1 if i else 3]:
            if not i or _as_value(value) > 0:
                tries.append(Try({"group": group.name, "value": value.name} | count))
    return tries
