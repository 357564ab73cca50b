"""Fetch a file's bytes, and tell its format from them."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO

from npi_core.errors import InputError, Use
from npi_tools.reading import table
from npi_tools.reading.formats import delimited, statfiles, workbooks

PACKED: dict[bytes, Callable] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
WORKBOOK = rb"PK\x03\x04|\xd0\xcf\x11\xe0"
R_DATA = rb"RD[XAB][23]\r?\n|X\n\x00\x00|B\n[\x02\x03]\x00|A\r?\n[23]\r?\n\d{6}\r?\n"
_START = rb"(\xef\xbb\xbf)?\s*"
# Other binary formats are refused by the reader of text.
FOREIGN = {
    _START + rb"<.*<GraphPadPrismFile|PCFFGRA4": "a GraphPad Prism file",
    rb"PK\x03\x04.{26}(document\.json|data/(sheets|tables|sets)/)": "a GraphPad Prism file",
    _START + rb"(?i:<!doctype html|<html|<table)": "a web page",
    _START + rb"<\?xml": "XML",
    _START + rb'(\[\s*)?\{\s*"[^"\n]*"\s*:|\[\s*\[\s*[-\d"]': "JSON",
    rb"%PDF-|\{\\rtf|PK\x03\x04.*word/": "a document",
    rb"PAR1\x15": "Parquet",
    rb"ARROW1\0": "Feather",
}


def read_bytes(path: str) -> bytes:
    """Read a file, or standard input for "-"."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise OSError("standard input is closed")
            return _limited(sys.stdin.buffer)
        if Path(path).is_dir():
            raise InputError(f'"{path}" is a folder. Name the data file in it.')
        table.check_bytes(Path(path).stat().st_size)
        with Path(path).open("rb") as stream:
            return _limited(stream)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f'There is no file "{path}". Check its name and folder.') from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f'Cannot read "{path}": {reason}.') from error


def unpacked(data: bytes) -> bytes:
    for magic, opener in PACKED.items():
        if re.match(magic, data):
            try:
                return _limited(opener(io.BytesIO(data)))
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError("The compressed file is damaged. Save it again.") from error
    return data


def parse(data: bytes, sheet: str | None, encoding: str | None) -> table.Grid | table.Table:
    """Turn bytes in any supported format into cells, or into columns if the format names them."""
    for magic, name in FOREIGN.items():
        if re.match(magic, data[:2000], re.DOTALL):
            remedy = "Open it in a program that reads it, and export the table as CSV."
            raise InputError(f"The file is {name}, which cannot be read.", remedy)
    if re.match(WORKBOOK, data):
        return workbooks.read_workbook(data, sheet)
    if re.match(R_DATA, data):
        from npi_tools.reading.formats import rfiles  # which brings pandas

        return rfiles.read_r(data, sheet, encoding)
    if sheet is not None:
        raise InputError("The file has no sheets.", "Leave out ", Use("sheet"), ".")
    kind = statfiles.format_of(data)
    if kind:
        return statfiles.read_stat(data, kind, encoding)
    return delimited.read_text(data, encoding)


def _limited(stream: IO[bytes]) -> bytes:
    """Read in pieces, since a pipe or a compressed file does not tell its size."""
    data = io.BytesIO()
    while piece := stream.read(2**22):
        table.check_bytes(data.tell() + len(piece))
        data.write(piece)
    return data.getvalue()
