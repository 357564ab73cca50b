"""The pages' data sets: small ones from ``data/``, and three files that belong to others."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from npi_core.errors import InputError
from npi_core.inputs.arrays import from_python
from npi_core.inputs.options import Options
from npi_core.inputs.samples import Dataset
from npi_tools.downloads import DataUnavailable, Remote, verified
from npi_tools.reading.readers import read

__all__ = ["DataUnavailable", "frame", "load"]

_PACKAGE = Path(__file__).parent
# A wheel carries the compendium's files inside the package; a checkout has them beside it.
HOME = _PACKAGE / "compendium" if (_PACKAGE / "compendium").is_dir() else _PACKAGE.parent

_CRAN = "https://raw.githubusercontent.com/cran"
REMOTE = {
    "EOC.rda": Remote(
        f"{_CRAN}/bcROCsurface/e739afc2886f23fc17be9322c28d2c13d01fe86b/data/EOC.rda",
        "078e76123b493a618b11f0c8296b6f6e3dd04527f0ba73ffd6757bc55a20c7cc",
    ),
    "neuhauser.rda": Remote(
        f"{_CRAN}/npordtests/e6ac31850d400ac283cd17f07182556a8daa1ec5/data/neuhauser.rda",
        "1b8ca7d0145733f074fc40826134f55b205f470e4b5204c733f8fc5199dd1562",
    ),
    "larynx.txt.gz": Remote(
        f"{_CRAN}/KMsurv/4e408ea7960bf486bc9433b9ae8232063f351b7c/data/larynx.txt.gz",
        "34c9fa172b703474213389d57ca325af945c18db3cbb289c796cc408764618d0",
    ),
}


@dataclass(frozen=True)
class _ThirdParty:
    file: str
    columns: dict[str, str]  # our name for each column that is used
    labels: dict[int, str]  # the label of each group's code, in order


_STAGES = {1: "benign", 2: "early", 3: "late"}
_THIRD_PARTY = {
    "jt1": _ThirdParty(
        "neuhauser.rda",
        {"group": "group", "value": "value"},
        {j: f"X{j}" for j in (1, 2, 3, 4)},
    ),
    "CA125": _ThirdParty("EOC.rda", {"D.full": "group", "CA125": "value", "Age": "age"}, _STAGES),
    "CA153": _ThirdParty("EOC.rda", {"D.full": "group", "CA153": "value", "Age": "age"}, _STAGES),
    "larynx": _ThirdParty(
        "larynx.txt.gz",
        {"stage": "group", "time": "value", "delta": "status", "age": "age"},
        {j: f"stage {j}" for j in (4, 3, 2, 1)},
    ),
}
# The options with which each of our CSV files is read.
_OURS: dict[str, dict[str, Any]] = {
    **{name: {} for name in ("three-groups", "four-groups", "jt2", "jt3", "jt4", "jt5", "spray")},
    "motorettes": {"order": "220 C,190 C,170 C,150 C"},
    "dental": {"group": "age", "value": "distance", "subject": "child"},
    "job-satisfaction": {
        "count": "count",
        "order": "under 15k,15 to 25k,25 to 40k,over 40k",
        "levels": "very dissatisfied,a little dissatisfied,moderately satisfied,very satisfied",
    },
}


def load(name: str) -> dict[str, Any]:
    """One of the pages' data sets, as label to values, in the order that its page judges.

    Parameters
    ----------
    name : str
        From the paper: "three-groups", "four-groups", "jt1" to "jt5", "CA125", "CA153" or "spray".
        Beyond it: "motorettes", "larynx", "job-satisfaction" or "dental". The dental data
        have the same 27 children, in the same sequence, at each age.

    Examples
    --------
    >>> load("three-groups")["Y"].tolist()
    [9.0, 20.0]
    """
    return dataset(name).groups


def dataset(name: str, adjust: Any = None) -> Dataset:
    """A data set with all that is known about it, such as its subjects or its covariates."""
    if name in _OURS:
        return read(HOME / "data" / f"{name}.csv", Options.of(_OURS[name]))
    if name not in _THIRD_PARTY:
        raise InputError(f"There is no data set {name!r}. Choose from {[*_OURS, *_THIRD_PARTY]}.")
    table = frame(name)
    status = "status" if "status" in table else None
    return from_python(table, Options(status=status, adjust=adjust))


def frame(name: str) -> Any:
    """A third-party data set as a DataFrame: group and value, and any status and age."""
    import pandas as pd
    import rdata

    if name not in _THIRD_PARTY:
        raise InputError(f"There is no data frame {name!r}. Choose from {[*_THIRD_PARTY]}.")
    source = _THIRD_PARTY[name]
    if source.file.endswith(".rda"):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Unknown encoding")  # the files hold only ASCII
            [table] = rdata.read_rda(locate(source.file)).values()
    else:
        table = pd.read_csv(locate(source.file), sep=r"\s+")
    table = table[list(source.columns)].rename(columns=source.columns)
    table = table.astype(float).reset_index(drop=True)
    labels = table["group"].map(source.labels)
    return table.assign(group=pd.Categorical(labels, source.labels.values(), ordered=True))


def is_third_party(name: str) -> bool:
    return name in _THIRD_PARTY


def locate(file: str) -> Path:
    return verified(file, REMOTE[file])
