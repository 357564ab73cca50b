"""Write a file whole or not at all, and never over something that the user would miss."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from npi_core.errors import InputError, Use


def check_target(target: Path, inputs: Iterable[str | Path], force: bool) -> None:
    """Refuse before any work is done."""
    if target.is_dir():
        raise InputError(f'"{target}" is a folder. Name a file to write.')
    if not target.exists():
        folder = next(parent for parent in target.absolute().parents if parent.exists())
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise InputError(f'Cannot write "{target}" in "{folder}". Choose another folder.')
        return
    for source in inputs:
        with suppress(OSError):  # a missing input is reported when it is read
            found = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).stat()
            if os.path.samestat(found, target.stat()):
                raise InputError(f'"{target}" is the input. Write to another file.')
    if not force:
        raise InputError(
            f'"{target}" exists.', "Choose another name, or add ", Use("force"), " to replace it."
        )


def write(target: Path, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
        target.write_bytes(data)
        return
    target = Path(os.path.realpath(target))
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".npi-{os.getpid()}.part")
    try:
        partial.write_bytes(data)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
