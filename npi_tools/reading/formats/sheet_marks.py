"""Hidden rows, error cells and merged cells, which calamine does not report in full."""

import re
from dataclasses import dataclass, field
from xml.etree import ElementTree

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_ERROR = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MOST_REPEATS = 2**20  # the rows of a sheet

# Records of the .xls format. Each starts with two bytes for its type and two for its length.
_XLS_START = rb"\x09\x08\x10\0\0\x06([\x10\x20\x40])\0"  # of a worksheet, a chart or macros
_XLS_ROW = rb"(?s)\x08\x02\x10\0(..).\0.{8}(.)"  # its number and its flags
_XLS_TYPED_ERROR = rb"(?s)\x05\x02\x08\0(..)(.)\0..(.)\x01"  # its row, column and code
_XLS_FORMULA_ERROR = rb"(?s)\x06\0.\0(..)(.)\0..\x02\0(.)...\xff\xff"
_XLS_ERRORS = {7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_XLS_WORKSHEET = b"\x10"
_XLS_HIDDEN = 0x20


@dataclass
class Marks:
    """What a sheet's owner sees beside its values. Rows and columns count from 0."""

    filtered: list[int] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)  # by hand, or collapsed in an outline
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # first row, last row, column


def in_xls(data: bytes, worksheet: int) -> Marks:
    """Search the records of a sheet. They may be broken up, so no row is dropped on their word."""
    pieces = re.split(_XLS_START, data)
    sections = zip(pieces[1::2], pieces[2::2], strict=True)
    worksheets = [records for kind, records in sections if kind == _XLS_WORKSHEET]
    marks = Marks()
    if worksheet >= len(worksheets):
        return marks
    records = worksheets[worksheet]
    for row, flags in re.findall(_XLS_ROW, records):
        if flags[0] & _XLS_HIDDEN:
            marks.hidden.append(int.from_bytes(row, "little"))
    for pattern in (_XLS_TYPED_ERROR, _XLS_FORMULA_ERROR):
        for row, column, code in re.findall(pattern, records):
            if code[0] in _XLS_ERRORS:
                marks.errors[int.from_bytes(row, "little"), column[0]] = _XLS_ERRORS[code[0]]
    return marks


def in_ods(xml: bytes, sheet: str) -> Marks:
    marks = Marks()
    if not re.search(rb'visibility="|rows-spanned="|value-type="error"', xml):
        return marks
    tables = ElementTree.fromstring(xml).iter(_TABLE + "table")
    chosen = next(table for table in tables if table.get(_TABLE + "name") == sheet)
    i = 0
    for row in chosen.iter(_TABLE + "table-row"):
        height = int(row.get(_TABLE + "number-rows-repeated", 1))
        rows = range(i, min(i + height, _MOST_REPEATS))
        visibility = row.get(_TABLE + "visibility", "visible")
        if visibility == "filter":
            marks.filtered.extend(rows)
        elif visibility != "visible":
            marks.hidden.extend(rows)
        j = 0
        for cell in row:
            if cell.get(_ODS_ERROR) == "error":
                marks.errors[i, j] = "".join(cell.itertext()).strip()
            span = int(cell.get(_TABLE + "number-rows-spanned", 1))
            if span > 1:
                marks.merged.append((i, i + span - 1, j))
            j += int(cell.get(_TABLE + "number-columns-repeated", 1))
        i += height
    return marks
