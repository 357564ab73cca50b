"""Stop or warn where leaving rows out could bias the answer."""

import numpy as np

from npi_core.errors import InputError, Message, Use
from npi_core.inputs.options import Options
from npi_core.text import listing, plural
from npi_tools.reading.numbers import MISSING
from npi_tools.reading.table import Column, Table, Unsettled, listed
from npi_tools.reading.values.censoring import MEANINGS, OBSERVED
from npi_tools.reading.values.measurements import Measured
from npi_tools.reading.values.samples import Rows

MOST_LOST = 0.2


def refuse_lost_status(column: Column, measured: Measured, rows: Rows, options: Options) -> None:
    """Stop if all the rows with one status code lack a value, as non-detects often do."""
    has_value = rows.usable & ~np.isnan(measured.numbers)
    if not rows.statuses or not has_value.any():
        return
    for status in rows.statuses:
        kept = status.tally(has_value)
        for code, count in status.tally(rows.usable).items():
            sign = status.meanings[code]
            # A row with neither a value nor a code is simply missing.
            if code in kept or (code in MISSING and sign == OBSERVED):
                continue
            cause = (
                f'No row with {status.quoted(code)} in column "{status.column.name}" has a value '
                f'of "{column.name}". Leaving out {plural(count, "row")} read as {MEANINGS[sign]} '
                "would bias the answer."
            )
            remedy = Message("If the code means not recorded, name it with ", Use("missing"), ".")
            if sign == OBSERVED or options.limit is not None:
                raise InputError(cause, "Fill in their values. ", remedy)
            raise Unsettled(
                cause,
                "Name the column that holds their limits, or their times of last follow-up, with ",
                Message(Use("limit"), ", or add such a column. ", remedy),
                option="limit",
                column=status.column.name,
            )


def warn_of_losses(
    table: Table, values: dict[Column, Measured], rows: Rows, options: Options
) -> None:
    """Warn if over a fifth of the rows are left out, and give the loss in each group."""
    sizes = np.bincount(rows.places + 1, minlength=len(rows.order) + 1)
    heavy = {}
    for column, measured in values.items():
        lost = ~rows.usable
        if not options.given("subject", "paired"):  # there, a missing visit is allowed for
            lost = lost | np.isnan(measured.numbers)
        # A row with neither a group nor a value, such as a footnote, is no observation.
        stray = (rows.places < 0) & np.isnan(measured.numbers)
        total = len(lost) - int(stray.sum())
        if (lost & ~stray).sum() > MOST_LOST * total:
            heavy[column.name] = lost & ~stray, total
    if not heavy:
        return
    name, *others = heavy
    lost, total = heavy[name]
    losses = np.bincount(rows.places[lost] + 1, minlength=len(sizes))
    each = [f'{losses[i]:,} of {sizes[i]:,} in "{x}"' for i, x in enumerate(rows.order, 1)]
    if losses[0]:
        each.append(f"{losses[0]:,} with no group")
    noun = "rows" if table.origins is None else "cells"
    warning = f"{lost.sum():,} of the {total:,} {noun} were left out: {listing(each)}. "
    if len(values) > 1:
        warning = f'For "{name}", {warning}'
    if others:
        warning += f"Over a fifth were left out for {listed(others, 5)} too. "
    table.warn(warning, "The answer is biased if their values differ from the others.")
