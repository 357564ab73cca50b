"""The columns that options name: filters, counts, censoring flags, strata and covariates."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from npi_core.errors import InputError, Message, Try, Use
from npi_core.inputs.options import Options
from npi_core.inputs.settings import several
from npi_tools.reading import vocabulary as v
from npi_tools.reading.labels import matching, read_labels, require_filled
from npi_tools.reading.measurements import read_numbers
from npi_tools.reading.numbers import MISSING, code_number, mostly_numbers
from npi_tools.reading.precedence import natural
from npi_tools.reading.table import Coded, Column, Table, as_text, folded, listed

# Each flag's sign for a row that it marks and for one that it does not, and what a mark means.
FLAGS = {
    "status": (0, 1, "observed"),
    "censored": (1, 0, "right-censored"),
    "below": (-1, 0, "below the limit"),
}
TRUTH = {"true": 1, "t": 1, "yes": 1, "y": 1, "false": 0, "f": 0, "no": 0, "n": 0}


@dataclass
class Roles:
    single: dict[str, Column] = field(default_factory=dict)  # by option
    codes: dict[str, str] = field(default_factory=dict)  # of the flags given as COL=CODE
    adjust: list[Column] = field(default_factory=list)
    filters: list[Column] = field(default_factory=list)
    factors: list[Column] = field(default_factory=list)  # unused, beside columns that were stacked

    @property
    def columns(self) -> list[Column]:
        return [*self.single.values(), *self.adjust]

    def check_apart(self, **others: list[Column]) -> None:
        """Refuse a column that has two parts to play."""
        seen: dict[Column, str] = {}
        parts = others | {k: [x] for k, x in self.single.items()} | {"adjust": self.adjust}
        for option, column in ((k, x) for k, columns in parts.items() for x in columns):
            if (first := seen.setdefault(column, option)) != option:
                cause = f' name the same column, "{column.name}".'
                raise InputError(
                    Message(Use(first), " and ", Use(option), cause), "They need one each."
                )


def check_options(options: Options) -> None:
    """Refuse options that contradict each other."""
    layout = next(iter(options.given("layout")), None)
    clashes = [("wide", "rows"), ("status", "censored")]
    clashes += [(layout, name) for name in ("value", "count", *FLAGS) if layout]
    clashes += [(layout, "group")] if layout and not options.rows else []
    for first, second in clashes:
        if len(options.given(first, second)) == 2:
            cause = Message(Use(first), " and ", Use(second), " do not apply together.")
            pick = (" To choose among the groups, use ", Use("order"), ".") * (
                second in ("group", "value")
            )
            raise InputError(cause, "Give only one of them.", *pick)


def named(table: Table, name: Any) -> list[Column]:
    """The columns with this name, forgiving case and spacing if none has it exactly."""
    exact = [column for column in table.columns if column.name in (str(name), as_text(name))]
    return exact or [x for x in table.columns if folded(x.name) == folded(as_text(name))]


def find(table: Table, name: Any, option: str) -> Column:
    if len(found := named(table, name)) != 1:
        cause = "There is more than one column" if found else "There is no column"
        raise InputError(
            f"{cause} {listed([name])}.", Use(option), f" takes {listed(table.names, 30)}."
        )
    return found[0]


def find_roles(table: Table, options: Options) -> Roles:
    """Find the columns, and keep only the rows that the filter asks for."""
    roles = Roles()
    for option, name in options.given("count", "by", "cluster", "subject", *FLAGS).items():
        if option in FLAGS and isinstance(name, str) and "=" in name and not named(table, name):
            name, roles.codes[option] = name.split("=", 1)
        roles.single[option] = find(table, name, option)
    if options.adjust is not None:
        names = several("adjust", options.adjust)
        roles.adjust = list(dict.fromkeys(find(table, name, "adjust") for name in names))
    roles.check_apart()

    wanted: dict[Column, list[Any]] = {}
    for name, value in options.where or ():
        wanted.setdefault(find(table, name, "where"), []).append(value)
    kept = np.ones(len(table.rows), bool)
    for column, values in wanted.items():
        for value in values:
            if value != "" and not matching(column, [value]):
                raise _absent(column, value, "where")
        kept &= column.holding(matching(column, values)) | (column.coded.codes < 0) & ("" in values)
    if not kept.any():
        raise InputError(Message("No row meets all the conditions in ", Use("where"), "."))
    table.skip(~kept, "row", " by the filter")
    roles.filters = list(wanted)
    return roles


def _absent(column: Column, value: Any, option: str) -> InputError:
    entries = listed([column.labels.get(text, text) for text in column.coded.texts], 30)
    cause = Message(Use(option), f' names "{value}", which is not in column "{column.name}".')
    return InputError(cause, f"It holds {entries}.")


def read_flag(
    table: Table, roles: Roles, option: str, options: Options
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's sign, and whether its flag is missing."""
    column, (on, off, meaning) = roles.single[option], FLAGS[option]
    texts, codes = column.coded
    require_filled(table, column, codes < 0, options)
    coded = matching(column, [x for x in options.missing or () if code_number(x) not in (0, 1)])
    entries = [text for text in texts if text not in MISSING and text not in coded]
    blank = True  # whether an empty cell is a missing flag
    if option in roles.codes:
        if not (marked := matching(column, [roles.codes[option]])):
            raise _absent(column, roles.codes[option], option)
        blank = entries != marked  # a column of "<" or nothing
    else:
        truth = {text: TRUTH.get(text.lower(), code_number(text)) for text in entries}
        if not set(truth.values()) <= {0, 1}:
            raise _ask_for_code(table, column, option, entries)
        marked = [text for text in entries if truth[text]]
        if v.says(column.name, v.OPPOSITES[option]) and not v.says(column.name, v.FLAGS[option]):
            table.warn(f'1 or true in "{column.name}" was read as {meaning}, despite that name.')
        if marked == entries and (codes < 0).any() and not table.in_memory:
            raise InputError(
                f'Column "{column.name}" holds only {listed(entries) or "gaps"} and empty cells.',
                "Fill those in, since leaving them out would keep just one kind of value.",
                tries=[
                    Try({option: f"{column.name}={text}"}, f"If an empty cell means not {meaning}")
                    for text in marked[:1]
                ],
            )
    signs = np.array([*(on if text in marked else off for text in texts), off], np.int8)
    absent = np.array([*(text not in entries for text in texts), blank])
    return signs[codes], absent[codes]


def likeliest_codes(entries: list[str], option: str) -> list[str]:
    """A word that says so first, and then the highest code, as in R's data on survival."""
    return sorted(
        entries,
        key=lambda x: (v.says(x, v.FLAGS[option]), not v.says(x, v.OPPOSITES[option]), x),
        reverse=True,
    )


def _ask_for_code(table: Table, column: Column, option: str, entries: list[str]) -> InputError:
    shown, meaning = [column.labels.get(text, text) for text in entries], FLAGS[option][2]
    cause = f'"{column.name}" holds {listed(shown)}, and not just 0 and 1 or true and false.'
    if column not in table.columns:  # it was given as values
        return InputError(cause, f"Pass true for each value that is {meaning}.")
    codes = likeliest_codes(shown, option)
    tries = [Try({option: f"{column.name}={x}"}, f'If "{x}" means {meaning}') for x in codes]
    ask = f"Say which of them means {meaning}, as in ", Use(option, f"{column.name}=CODE"), "."
    return InputError(cause, *ask, tries=tries * (len(tries) < 5))


def read_counts(table: Table, column: Column, options: Options) -> np.ndarray:
    """Whole numbers from 0 up, or NaN. A code for a missing value may well be a real count."""
    words = [code for code in options.missing or () if not code_number(code) >= 0]
    (found,) = read_numbers(table, [column], Options(decimal=options.decimal, missing=words))
    counts = found.numbers
    wrong = (counts < 0) | (counts > np.floor(counts)) | found.percent
    if (wrong := wrong if found.signs is None else wrong | (found.signs != 0)).any():
        cause = f"{table.cell(column, wrong.argmax())} is not a count."
        raise InputError(cause, "Counts are whole numbers from 0 up.")
    return counts


def read_strata(table: Table, column: Column, options: Options) -> Coded:
    texts, codes = read_labels(table, column, options)
    levels = [x for x in column.levels if x in texts]
    names = levels if column.ordered else natural(texts, column.levels)
    if len({folded(name) for name in names}) < len(names):
        table.warn(f"Some of the strata {listed(names)} differ only in case or spacing.")
    return Coded(names, np.array([*map(names.index, texts), -1])[codes])


def read_covariate(table: Table, column: Column, options: Options) -> np.ndarray:
    if mostly_numbers(column.cells):
        (found,) = read_numbers(table, [column], options)
        if found.signs is not None:
            cause = f"{table.cell(column, np.argmax(found.signs != 0))} is only a limit."
            raise InputError(cause, "A covariate needs a number in every row.")
        return found.numbers
    names, codes = read_strata(table, column, options) if column.distinct() < 50 else column.coded
    if len(names) != 2:
        raise InputError(
            f'The covariate "{column.name}" holds {listed(names, 5) or "nothing"}.',
            "A covariate needs numbers, or just two different texts. For categories, use ",
            *(Use("by"), "."),
            tries=[Try({"by": column.name, "adjust": None, "at": None})]
            * (len(names) < 20 and column in table.columns),
        )
    # Which of them is 1 must not hang on the order of the rows.
    if not column.ordered and names != natural(sorted(names), column.levels):
        names, codes = names[::-1], np.where(codes < 0, codes, 1 - codes)
    table.notes.append(f'In "{column.name}", "{names[0]}" was read as 0 and "{names[1]}" as 1.')
    return np.where(codes < 0, np.nan, codes)
