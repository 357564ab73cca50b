"""What the reader returns."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Source:
    """Where data came from.

    Attributes
    ----------
    name : str
        The file's base name, or "standard input".
    sha256 : str
        The hash of the bytes read.
    notes : tuple of str
        A sentence on each thing that was inferred or skipped.
    """

    name: str
    sha256: str
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Dataset:
    """Groups of numbers, with an account of what was left out.

    Attributes
    ----------
    groups : dict of str to ndarray
        Each label's values, in the order to be judged. They are float64, or int64 if all are
        integers and some exceed 2**53.
    missing : dict of str to int
        The number of missing values left out of each of those groups.
    unlabelled : int
        The number of rows left out because they had a value and no group.
    ignored : tuple of str
        The labels in the file that the given order left out.
    order_from : str
        "given", "factor levels", "numeric labels", "first appearance", "column order" or
        "unordered".
    group_column, value_column : str
        The columns' names in the file; "group" and "value" for the wide layout.
    source : Source
        The file, and notes on how it was read.
    """

    groups: dict[str, np.ndarray]
    missing: dict[str, int]
    unlabelled: int
    ignored: tuple[str, ...]
    order_from: str
    group_column: str
    value_column: str
    source: Source
