"""Decide which columns of a long table hold the groups and the values."""

from collections.abc import Sequence

from npi_core.errors import InputError, Try, Use
from npi_core.inputs.options import Options
from npi_core.inputs.settings import several
from npi_tools.reading import vocabulary as v
from npi_tools.reading.advice import as_group, likeliest, pairs_to_try
from npi_tools.reading.numbers import mostly_numbers
from npi_tools.reading.precedence import in_blocks
from npi_tools.reading.roles import Roles, find, named
from npi_tools.reading.shapes import counts_rows, layouts_to_try, repeats
from npi_tools.reading.summary_rows import refuse_summaries
from npi_tools.reading.table import Column, Table, folded, listed, rows_named


def group_and_value(table: Table, roles: Roles, options: Options) -> tuple[Column, Column]:
    """Settle both columns, or suggest the settings that would."""
    groups, values = (_asked(table, roles, option, options) for option in ("group", "value"))
    if groups == values and None in (options.group, options.value):
        groups, values = ([], values) if options.group is None else (groups, [])
    inferred, unnamed = not (groups and values), not (groups or values)
    if inferred:
        others = _free(table, roles, groups + values)
        others = _without_ids(table, others, needed=(not groups) + (not values))
        numeric = [x for x in others if _holds_values(x, options)]
        values = values or numeric or (others if groups and len(others) == 1 else [])
        groups = groups or _group_candidates(others, numeric)
    pairs = [(g, x) for g in groups[:7] for x in values[:7] if g is not x or not inferred]
    if len(pairs) == 1 and unnamed and options.levels is None and _text_scores(*pairs[0], options):
        pairs = [pairs[0][::-1]]
    scores = unnamed and not options.labels and len(pairs) == 1 and _one_scale(*pairs[0])
    scores = scores and not v.is_heading(pairs[0][0].name)
    if len(pairs) != 1 or scores or (inferred and table.in_memory):
        if unnamed:
            refuse_summaries(table.names)
        likely, possible = layouts_to_try(table, roles)
        raise InputError(
            f"Cannot tell which of the columns {listed(table.names)} hold the groups and the "
            + ("values." if values else "values; none holds mostly numbers."),
            *("Name them with ", Use("group"), " and ", Use("value"), "."),
            tries=likely
            or pairs_to_try(groups, values or _free(table, roles, []), possible) + possible,
        )
    ((group, value),) = pairs
    roles.check_apart(group=[group], value=[value])
    if _swapped(table, group, value, options):
        raise InputError(
            f'The columns seem swapped: "{group.name}" looks like values and "{value.name}" like '
            "groups.",
            *("If the numbers really are the groups, list them with ", Use("order"), "."),
            tries=[Try({"group": value.name, "value": group.name}, "Otherwise")],
        )
    if inferred:
        table.notes.append(
            f'Groups were taken from column "{group.name}" and values from "{value.name}".'
        )
    return group, value


def group_and_markers(table: Table, roles: Roles, options: Options) -> tuple[Column, list[Column]]:
    """Settle the group column and the markers, noting each column that is passed over."""
    asked = [] if options.value is None else several("value", options.value)
    markers = list(dict.fromkeys(find(table, name, "value") for name in asked))
    groups = _asked(table, roles, "group", options)
    useful = numeric = others = _free(table, roles, groups + markers)
    if not (groups and markers):
        useful = _without_ids(table, others, needed=1)
        numeric = [x for x in useful if _holds_values(x, options)]
    if len(groups) != 1:
        groups = groups or _group_candidates(useful, numeric)
        if len(groups) != 1:
            raise InputError(
                f"Cannot tell which of the columns {listed(table.names)} holds the groups.",
                *("Name it with ", Use("group"), "."),
                tries=[Try({"group": x.name}) for x in likeliest(groups, as_group)[:4]],
            )
        table.notes.append(f'Groups were taken from column "{groups[0].name}".')
    if not markers:
        markers = [x for x in numeric if x is not groups[0]]
        for reason, skipped in (
            ("row names or identifiers", set(others) - set(useful)),
            ("text or no values", set(useful) - set(numeric) - set(groups)),
        ):
            if skipped:
                shown = listed(x.name for x in table.columns if x in skipped)
                table.notes.append(f"Columns that hold {reason} were skipped: {shown}.")
    if not markers:
        raise InputError(
            "No column besides the groups holds numbers.",
            *("Check ", Use("group"), " and ", Use("value"), ", or give ", Use("levels"), "."),
        )
    roles.check_apart(group=groups, value=markers)
    return groups[0], markers


def check_short_rows(table: Table, used: Sequence[Column]) -> None:
    """With over two columns, nothing says which cell a short row lacks."""
    if table.widths is None or len(table.columns) == 2:
        return
    if (short := table.widths <= max(column.position for column in used)).any():
        raise InputError(
            f"There are too few cells in {rows_named(table.rows[short])} to line up with the "
            f"{len(table.names)} columns. Give each empty cell its separator, or delete the row."
        )
    if (short := table.widths <= table.columns[-1].position).any():
        table.notes.append(
            f"Cells were taken as absent at the end of {rows_named(table.rows[short])}."
        )


def _asked(table: Table, roles: Roles, option: str, options: Options) -> list[Column]:
    if (name := getattr(options, option)) is not None:
        return [find(table, name, option)]
    return [column for column in named(table, option) if column not in roles.columns]


def _free(table: Table, roles: Roles, taken: list[Column]) -> list[Column]:
    busy = {*taken, *roles.columns, *(x for x in roles.filters if x.distinct() < 2)}
    return [column for column in table.columns if column not in busy]


def _holds_values(column: Column, options: Options) -> bool:
    if options.levels is None:
        return mostly_numbers(column.cells)
    if column.distinct() > len(options.levels) + 10:
        return False
    texts = {folded(column.labels.get(text, text)) for text in column.coded.texts}
    return 2 * len(texts & set(map(folded, options.levels))) > len(texts)


def _without_ids(table: Table, columns: list[Column], needed: int) -> list[Column]:
    """Leave out row names and identifiers, unless nothing else could be meant."""
    kept = [
        x
        for x in columns
        if not v.ID_NAME.fullmatch(x.name)
        and not counts_rows(x)
        and not (x is table.columns[0] and not x.named and x.distinct() == len(x.cells))
    ]
    return kept if len(kept) >= needed else columns


def _group_candidates(columns: list[Column], numeric: list[Column]) -> list[Column]:
    """Find the columns whose entries repeat as labels do, those of text first."""
    counts = {column: column.distinct() for column in columns}
    text = sorted(set(columns) - set(numeric), key=lambda column: column.position)
    repeating = [x for x in text if 1 < counts[x] < len(x.cells)]
    repeating += filter(repeats, numeric)
    return repeating or [x for x in text if counts[x]]


def _text_scores(text: Column, numbers: Column, options: Options) -> bool:
    """Whether the text is more likely a score, and the numbers the groups, than the reverse."""
    if mostly_numbers(text.cells) or not repeats(numbers):
        return False
    if options.labels:
        return set(options.labels) <= set(numbers.coded.texts) - set(text.coded.texts)
    if v.says(text.name, v.GROUP) or v.says(numbers.name, v.VALUE) or text.distinct() > 20:
        return False
    if any(character.isdigit() for character in "".join(text.coded.texts)):
        return False
    signs = v.is_heading(numbers.name) + v.says(text.name, v.VALUE)
    return signs + in_blocks(numbers.coded.codes) > in_blocks(text.coded.codes)


def _one_scale(first: Column, second: Column) -> bool:
    """Whether two columns could be scores on one short scale, and so two groups."""
    if second.distinct() > 11:
        return False
    cells = [set(column.cells.tolist()) - {"", None} for column in (first, second)]
    return 2 * len(cells[0] & cells[1]) >= len(cells[0])


def _swapped(table: Table, group: Column, value: Column, options: Options) -> bool:
    if options.labels or not mostly_numbers(group.cells):
        return False
    named = v.says(group.name, v.VALUE) and not v.is_heading(group.name)
    text = v.is_heading(value.name) and not mostly_numbers(value.cells)
    fewer = 1 < value.distinct() <= len(table.rows) / 2 < group.distinct()
    return fewer or (named and (text or folded(value.name) == "group"))
