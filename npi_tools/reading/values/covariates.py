"""Read the covariates of a regression."""

import numpy as np

from npi_core.errors import InputError, Message, Use
from npi_core.inputs.options import Options
from npi_tools.reading.numbers import mostly_numbers
from npi_tools.reading.sorting import usual_order
from npi_tools.reading.table import Column, Table, listed
from npi_tools.reading.values.labels import read_strata
from npi_tools.reading.values.measurements import read_numbers


def read_covariate(table: Table, column: Column, options: Options) -> np.ndarray:
    """Numbers as they are, or two texts as 0 and 1."""
    if mostly_numbers(column.cells):
        (measured,) = read_numbers(table, [column], options)
        if measured.signs is not None:
            cause = f"{table.cell(column, np.argmax(measured.signs != 0))} is only a limit."
            raise InputError(cause, "A covariate needs a number in every row.")
        return measured.numbers
    names, codes = read_strata(table, column, options) if column.distinct() < 50 else column.coded
    if len(names) != 2:
        raise InputError(
            f'The covariate "{column.name}" holds {listed(names, 5) or "nothing"}.',
            "A covariate needs numbers, or just two different texts. For categories, use ",
            Message(Use("by"), "."),
        )
    # Which of them is 1 must not depend on the order of the rows.
    zero, one = names if column.ordered else usual_order(sorted(names), column.levels)
    table.notes.append(f'In "{column.name}", "{zero}" was read as 0 and "{one}" as 1.')
    return np.where(codes < 0, np.nan, codes == names.index(one))
