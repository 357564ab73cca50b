"""Other people's files: found or downloaded, and always checked against their hash."""

import hashlib
import os
import time
from dataclasses import dataclass
from pathlib import Path

from npi_core.errors import InputError
from npi_tools import output

TIMEOUT = 15  # seconds of silence from the server
PAUSES = (1, 4)  # seconds before each further attempt
LONGEST_PAUSE = 20  # that a server may ask for
_TEMPORARY_STATUSES = {408, 429, 500, 502, 503, 504}


class DataUnavailable(InputError):
    """A third-party file is not on this computer, and could not be downloaded."""


@dataclass(frozen=True)
class Remote:
    address: str
    sha256: str


def verified(file: str, remote: Remote) -> Path:
    """A copy from ``NPI_DATA_DIR``, else the cache, else the pinned address."""
    from platformdirs import user_cache_path

    remedy = (
        f"Download {remote.address} into a folder, and set the environment variable "
        "NPI_DATA_DIR to that folder."
    )
    folder = os.environ.get("NPI_DATA_DIR")
    if folder and Path(folder, file).is_file():
        given = Path(folder, file)
        if not _matches(given.read_bytes(), remote):
            raise InputError(f"{given} is not the expected file: its SHA-256 differs.", remedy)
        return given
    cache = Path(os.environ.get("NPI_CACHE_DIR") or user_cache_path("npi_core"))
    try:
        if (cache / file).is_file() and _matches((cache / file).read_bytes(), remote):
            return cache / file
        if os.environ.get("NPI_OFFLINE", "0") not in ("", "0"):
            raise DataUnavailable(f"{file} is not here, and downloads are switched off.", remedy)
        cache.mkdir(parents=True, exist_ok=True)
        content = _download(file, remote, remedy)
        if not _matches(content, remote):
            raise InputError(f"The download of {file} has the wrong SHA-256.", remedy)
        output.write(cache / file, content)
    except OSError as error:
        reason = "the disk is full" if output.is_disk_full(error) else error.strerror or error
        raise DataUnavailable(
            f'{file} cannot be kept in the cache folder "{cache}": {reason}.',
            "Set the environment variable NPI_CACHE_DIR to a folder that you can write in.",
        ) from error
    return cache / file


def _download(file: str, remote: Remote, remedy: str) -> bytes:
    """Try again after a busy server or a broken transfer, but not where waiting cannot help."""
    import requests

    for pause in (*PAUSES, None):
        wait = 0
        reply = None
        try:
            with requests.get(remote.address, timeout=TIMEOUT, stream=True) as reply:
                if reply.ok:
                    return reply.content
            cause = f"the server answered HTTP {reply.status_code} ({reply.reason})"
            asked = reply.headers.get("Retry-After", "")
            if asked.isdecimal():
                wait = int(asked)
            is_temporary = reply.status_code in _TEMPORARY_STATUSES and wait <= LONGEST_PAUSE
        except requests.RequestException as error:
            root: BaseException = error
            while root.__context__:
                root = root.__context__
            cause = f"the connection failed ({root})"
            is_temporary = (
                reply is not None  # the body stalled or broke off
                or isinstance(error, requests.ReadTimeout)
                or isinstance(root, ConnectionResetError)
            )
        if pause is None or not is_temporary:
            break
        time.sleep(max(pause, wait))
    raise DataUnavailable(f"{file} could not be downloaded: {cause}.", remedy)


def _matches(content: bytes, remote: Remote) -> bool:
    return hashlib.sha256(content).hexdigest() == remote.sha256
