"""Warn of unused columns that seem to change what the rows mean."""

from collections.abc import Sequence

import numpy as np

from npi_core.errors import Try, Use
from npi_core.inputs.options import Options
from npi_tools.reading import vocabulary as v
from npi_tools.reading.numbers import MISSING, mostly_numbers, number_in
from npi_tools.reading.precedence import in_blocks
from npi_tools.reading.roles import FLAGS, TRUTH, Roles, likeliest_codes
from npi_tools.reading.table import Column, Table, factorize, listed

MOST_EXAMINED = 60
MOST_LEVELS = 30  # of a second factor


def warn_of_columns(
    table: Table,
    unused: Sequence[Column],
    value: Column,
    numbers: np.ndarray,
    places: np.ndarray,
    roles: Roles,
    options: Options,
) -> None:
    """``numbers`` holds the values, and ``places`` each row's group or -1."""
    if not unused or not (rows := (places >= 0) & ~np.isnan(numbers)).any():
        return
    groups, values = places[rows].astype(np.int64), numbers[rows]
    for column in unused[:MOST_EXAMINED]:
        person = v.says(column.name, v.PERSON) or v.says(column.name, v.UNIT)
        if column.distinct() > 1000:
            if person:
                hashes = np.fromiter(map(hash, column.cells), np.int64)[rows]
                if not np.diff(np.sort(hashes)).all():
                    known = ~np.isin(hashes, list(map(hash, MISSING)))
                    _warn_of_subjects(table, column, hashes[known], groups[known])
            elif "count" not in roles.single and v.says(column.name, v.COUNT):
                _warn_of_count(table, column, groups, values)
            continue
        entries = [text for text in column.coded.texts if text not in MISSING]
        entries = [text for text in entries if not (person and v.UNKNOWN.fullmatch(text))]
        known = column.holding(entries)[rows]
        codes = column.coded.codes[rows][known]
        if _warn_of_exclusion(table, column, rows, options):
            continue
        if _warn_of_flag(table, column, value, roles) or len(entries) < 2 or not len(codes):
            continue
        if "count" not in roles.single and _warn_of_count(table, column, groups, values):
            continue
        if person:
            _warn_of_subjects(table, column, codes, groups[known])
        else:
            _warn_of_factor(table, column, value, codes, groups[known], values[known], options)


def warn_of_markers(table: Table, markers: list[Column], places: np.ndarray, roles: Roles) -> None:
    """A flag or a count holds numbers too, and so passes for a marker."""
    for column in markers[:MOST_EXAMINED]:
        if v.says(column.name, *v.FLAGS.values()):
            _warn_of_flag(table, column, markers[0], roles)
        elif "count" not in roles.single and v.says(column.name, v.COUNT):
            _warn_of_count(table, column, places, np.arange(len(places)))


def _warn_of_exclusion(table: Table, column: Column, rows: np.ndarray, options: Options) -> bool:
    if not (keep := v.says(column.name, v.KEEP)) and not v.says(column.name, v.DROP):
        return False
    cells = set(np.append(column.coded.texts, "")[column.coded.codes[rows]].tolist())
    marks = {(TRUTH | {"": 0, "x": 1}).get(x.lower(), number_in(x)): x for x in cells}
    if len(cells) != 2 or set(marks) != {0, 1}:
        return False
    where = [*(options.where or ()), (column.name, marks[keep])]
    table.warn(
        f'Column "{column.name}" seems to mark rows to leave out, but all were used. ',
        *("To follow it, use ", Use("where", where), "."),
    )
    return True


def _warn_of_flag(table: Table, column: Column, value: Column, roles: Roles) -> bool:
    timed = v.says(value.name, v.TIME)
    if column.distinct() > 4 or not (uses := _as_flag(column, timed)):
        return False
    sides = {sum(FLAGS[option][:2]) for option, _ in uses}
    if any(sum(FLAGS[option][:2]) in sides for option in roles.single if option in FLAGS):
        return False
    if sides == {1} and not timed and any(v.says(x, v.LIFETIME) for x in table.names):
        return False  # it goes with the column of times
    advice: list[str | Use] = []
    tries = []  # a flag's codes are never guessed, so each reading comes with its condition
    for option, code in uses:
        setting = f"{column.name}={code}" if code else column.name
        marks = f'"{code}" marks' if code else f'1 or true in "{column.name}" marks'
        when = f"If {marks} those that are {FLAGS[option][2]}"
        advice += [f" {when}, use ", Use(option, setting), "."]
        tries.append(Try({option: setting}, when))
    cause = f'Column "{column.name}" looks like a censoring flag, but was not used as one.'
    table.warn(cause, *advice, tries=tries)
    return True


def _as_flag(column: Column, timed: bool) -> list[tuple[str, str]]:
    """The options that the column may be meant for, each with the code that it needs."""
    shown = [column.labels.get(x, x) for x in column.coded.texts if x not in MISSING]
    if len(shown) + (column.coded.codes < 0).any() < 2:
        return []
    flag, name = v.says(column.name, v.FLAG), v.plain_words(column.name)
    for option, entries in v.FLAG_ENTRIES.items():
        for x in shown:
            if (entries.fullmatch(x) and len(shown) < 4) or (flag and x == "U"):  # undetected
                return [(option, x)]
    truths = [TRUTH.get(entry.lower(), number_in(entry)) for entry in shown]
    named = next((k for k, words in v.FLAGS.items() if v.says(name, words)), None)
    if not set(truths) <= {0, 1}:
        coded = timed or (set(truths) <= {0, 1, 2, 3} and (len(shown) < 3 or name == "status"))
        return [(named, x) for x in likeliest_codes(shown, named)] if named and coded else []
    if 0 in truths and name in ("detect", "detected"):
        return [("below", shown[truths.index(0)])]
    # Many textbooks' "cens" is 1 if observed, and concentrations are censored below a limit.
    if name in ("cen", "cens", "censor") or (not named and (flag or (timed and len(name) < 3))):
        return [("censored", ""), ("status", ""), *[("below", "")] * (not timed)]
    return [(named, ""), *[("below", "")] * (named == "censored" and not timed)] if named else []


def _warn_of_count(table: Table, column: Column, groups: np.ndarray, values: np.ndarray) -> bool:
    if not mostly_numbers(column.cells):
        return False
    counts = np.array([number_in(cell) for cell in column.cells[:500]])
    counts = counts[~np.isnan(counts)]
    if (counts < 0).any() or (counts % 1).any() or _numbers_rows(counts):
        return False
    if not v.COUNT.fullmatch(v.plain_words(column.name)):
        # "Platelet count" is a measurement, unless the values come again as on a scale.
        scale = len(np.unique(values[:500]))
        if not (v.says(column.name, v.COUNT) and 3 * scale <= 2 * len(values[:500])):
            # Without the name, it takes a list of the same few values in every group, each once.
            lists = [values[groups == g] for g in np.unique(groups)] if len(values) <= 500 else []
            steps = {step for x in lists for step in np.sign(np.diff(x)).tolist()}
            if steps not in ({1}, {-1}) or len(values) < max(6, 0.75 * scale * len(lists)):
                return False
    table.warn(
        f'Column "{column.name}" looks like counts, but each row was taken as one observation. ',
        *("If it says how many a row stands for, use ", Use("count", column.name), "."),
        tries=[Try({"count": column.name})],
    )
    return True


def _numbers_rows(numbers: np.ndarray) -> bool:
    """Whether they go 1, 2, 3, perhaps starting again."""
    following = np.diff(numbers) == 1
    return bool(following.any() and (following | (numbers[1:] == numbers[0])).all())


def _warn_of_subjects(table: Table, column: Column, codes: np.ndarray, groups: np.ndarray) -> None:
    order = np.argsort(codes)
    moves = (codes[order][1:] == codes[order][:-1]) & (np.diff(groups[order]) != 0)
    if recurring := len(set(codes[order][1:][moves].tolist())):
        table.warn(
            f'In column "{column.name}", {recurring:,} of the entries recur in several groups. If '
            "they are the same subjects, the groups are not independent and the answer does not "
            "hold."
        )


def _warn_of_factor(
    table: Table,
    column: Column,
    value: Column,
    codes: np.ndarray,
    groups: np.ndarray,
    values: np.ndarray,
    options: Options,
) -> None:
    width = groups.max() + 1
    cells = np.bincount(codes * width + groups, minlength=(codes.max() + 1) * width)
    cells = cells.reshape(-1, width)
    cells = cells[cells.any(axis=1)][:, cells.any(axis=0)]
    if min(cells.shape) < 2 or (cells > 0).mean() < 0.75:
        return  # not crossed with the groups
    text = not mostly_numbers(column.cells) or bool(column.labels or column.levels)
    sums, sizes = np.bincount(codes, values), np.maximum(np.bincount(codes), 1)
    if (left := (values - (sums / sizes)[codes]).var()) <= 1e-18 * values.var():
        return  # it only names the values
    once, replicate = cells.max() == 1, v.says(column.name, v.REPLICATE)
    balanced, condition = (cells == cells[0]).all(), v.says(column.name, v.TIME, v.GROUP)
    designed = condition or (not once and len(codes) > 11)  # and so not another measurement
    steps = np.sort([*map(number_in, column.coded.texts)])
    counter = not (text or condition) and _numbers_rows(steps)
    if text and once and v.says(value.name, v.COUNT) and options.count is None:
        table.warn(
            f'"{value.name}" was read as measurements, but looks like counts of each ',
            f'"{column.name}". ',
            *("If so, use ", Use("value", column.name), " and ", Use("count", value.name), "."),
            tries=[Try({"value": column.name, "count": value.name})],
        )
    elif once and (replicate or counter) and not (text and left < 0.1 * values.var()):
        if not replicate and _separates(codes, groups, values):  # each keeps its place
            _warn_of_subjects(table, column, codes, groups)
    elif once and len(cells) > 3 and not v.says(column.name, v.STACKED) and not condition:
        _warn_of_subjects(table, column, codes, groups)
    elif len(cells) <= MOST_LEVELS and (
        v.says(column.name, v.STACKED)
        or in_blocks(factorize(codes)[1])
        or (balanced and not replicate and (text or designed))
        or ((text or balanced) and len(codes) > 2 * len(cells) + 1 and left < 0.1 * values.var())
        or ((text or condition) and _separates(codes, groups, values))
    ):
        first = column.coded.texts[codes[0]]
        shown = [column.labels.get(x, x) for x in column.coded.texts]
        where = [*(options.where or ()), (column.name, column.labels.get(first, first))]
        table.warn(
            f'Column "{column.name}" is crossed with the groups, and its rows for ',
            *(f"{listed(shown, 5)} were pooled. Choose one with ", Use("where", where)),
            *(", or judge each with ", Use("by", column.name)) * (options.by is None),
            ".",
        )


def _separates(codes: np.ndarray, groups: np.ndarray, values: np.ndarray) -> bool:
    """Whether the levels explain half of the ranks' spread within groups, well beyond chance."""
    step = len(values) // 20_000 + 1
    codes, groups, values = codes[::step], groups[::step], values[::step]
    ranks = np.zeros(len(values))
    for g in np.unique(groups):
        own = np.sort(values[groups == g])
        ends = [np.searchsorted(own, values[groups == g], side) for side in ("left", "right")]
        ranks[groups == g] = (ends[0] + ends[1]) / len(own) - 1
    sizes = np.bincount(codes)
    share = (np.bincount(codes, ranks) ** 2 / np.maximum(sizes, 1)).sum() / max(ranks @ ranks, 1e-9)
    free = np.count_nonzero(sizes) - 1
    return share > 0.5 and share * (len(values) - len(np.unique(groups))) > free + 5 * free**0.5 + 2
