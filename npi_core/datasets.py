"""The paper's data sets: small ones from ``data/``, and two that belong to others."""

import hashlib
import os
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from npi_core.errors import InputError

_PACKAGE = Path(__file__).parent
# A wheel carries the compendium's files inside the package; a checkout has them beside it.
HOME = _PACKAGE / "compendium" if (_PACKAGE / "compendium").is_dir() else _PACKAGE.parent


class DataUnavailable(InputError):
    """A third-party file is not on this computer, and could not be downloaded."""


@dataclass(frozen=True)
class Remote:
    address: str
    sha256: str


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
}
_STAGES = ["benign", "early", "late"]
# name: file, group column, value column, and labels for the groups in the order of their codes
_THIRD_PARTY = {
    "jt1": ("neuhauser.rda", "group", "value", ["X1", "X2", "X3", "X4"]),
    "CA125": ("EOC.rda", "D.full", "CA125", _STAGES),
    "CA153": ("EOC.rda", "D.full", "CA153", _STAGES),
}
_OURS = ["three-groups", "four-groups", "jt2", "jt3", "jt4", "jt5", "spray"]


def load(name: str) -> dict[str, np.ndarray]:
    """One of the paper's data sets, as label to values, in the paper's order.

    Parameters
    ----------
    name : str
        "three-groups", "four-groups", "jt1" to "jt5", "CA125", "CA153" or "spray".

    Examples
    --------
    >>> load("three-groups")["Y"].tolist()
    [9.0, 20.0]
    """
    if name in _OURS:
        from npi_core.reading import read_groups

        return read_groups(HOME / "data" / f"{name}.csv").groups
    if name not in _THIRD_PARTY:
        raise InputError(f"There is no data set {name!r}. Choose from {[*_OURS, *_THIRD_PARTY]}.")
    import rdata

    file, group, value, labels = _THIRD_PARTY[name]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unknown encoding")  # the files hold only ASCII
        [frame] = rdata.read_rda(locate(file)).values()
    samples = [part.to_numpy(float) for _, part in frame.groupby(group, observed=True)[value]]
    return dict(zip(labels, samples, strict=True))


def is_third_party(name: str) -> bool:
    return name in _THIRD_PARTY


def locate(file: str) -> Path:
    """A verified copy: from ``NPI_DATA_DIR``, else the cache, else the pinned address."""
    import pooch

    remote = REMOTE[file]
    remedy = (
        f"Download {remote.address} into a folder, and set the environment variable "
        "NPI_DATA_DIR to that folder."
    )
    if (folder := os.environ.get("NPI_DATA_DIR")) and (given := Path(folder) / file).is_file():
        if _sha256(given) != remote.sha256:
            raise InputError(f"{given} is not the expected file: its SHA-256 differs. {remedy}")
        return given
    cache = Path(os.environ.get("NPI_CACHE_DIR") or pooch.os_cache("npi_core"))
    if (cache / file).is_file() and _sha256(cache / file) == remote.sha256:
        return cache / file
    if os.environ.get("NPI_OFFLINE", "0") not in ("", "0"):
        raise DataUnavailable(f"{file} is not here, and downloads are switched off. {remedy}")
    pooch.get_logger().setLevel("WARNING")
    download = pooch.HTTPDownloader(timeout=15)
    try:
        return Path(pooch.retrieve(remote.address, remote.sha256, file, cache, None, download))
    except OSError as error:  # which the errors of requests are
        raise DataUnavailable(f"{file} could not be downloaded. {remedy}") from error
    except ValueError as error:
        raise InputError(f"The download of {file} has the wrong SHA-256. {remedy}") from error


def _sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
