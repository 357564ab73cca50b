"""Hidden rows, error cells and merged cells, which calamine does not report in full."""

import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_ERROR = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_XLS_ERRORS = {7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_MOST_REPEATS = 2**20  # the rows of a sheet


@dataclass
class Marks:
    """Rows and columns count from 0."""

    filtered: list[int] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)  # by hand
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # first row, last row, column


def in_xls(data: bytes, sheet: int) -> Marks:
    """Search the records of a sheet. They may be broken up, so no row is dropped on their word."""
    records = b"".join(re.split(rb"\x09\x08\x10\0\0\x06[\x10\x20]\0", data)[sheet + 1 : sheet + 2])
    rows = re.findall(rb"(?s)\x08\x02\x10\0(..).\0.{8}(.)", records)
    marks = Marks(hidden=[int.from_bytes(i, "little") for i, flags in rows if flags[0] & 0x20])
    # An error is typed in, or is a formula's result.
    cell = rb"(?s)(?:(\x05\x02\x08)|\x06\0.)\0(..)(.)\0..(?(1)|\x02\0)(.)(?(1)\x01|...\xff\xff)"
    for _, i, j, code in re.findall(cell, records):
        if code[0] in _XLS_ERRORS:
            marks.errors[int.from_bytes(i, "little"), j[0]] = _XLS_ERRORS[code[0]]
    return marks


def marks_of(archive: zipfile.ZipFile, sheet: str) -> Marks:
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return _in_xlsx(archive, sheet)
    return _in_ods(archive.read("content.xml"), sheet) if "content.xml" in names else Marks()


def column_number(letters: bytes) -> int:
    return sum((c - 64) * 26**place for place, c in enumerate(reversed(letters)))


def _in_xlsx(archive: zipfile.ZipFile, sheet: str) -> Marks:
    book, links = (
        ElementTree.fromstring(archive.read(name))
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    entry = next(x for x in book.iterfind(".//{*}sheet") if x.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    xml, marks = archive.read("xl/" + target.lstrip("/").removeprefix("xl/")), Marks()

    # Sheets can be very large, so they are searched and not parsed.
    if b" hidden=" in xml:
        tags = re.findall(rb'<(?:\w+:)?row\b[^>]* hidden="(?:1|true)"[^>]*>', xml)
        rows = [int(found[1]) - 1 for tag in tags if (found := re.search(rb' r="(\d+)"', tag))]
        by_filter = re.search(rb"<(\w+:)?(autoFilter|tablePart)\b|filterMode=\"(1|true)", xml)
        (marks.filtered if by_filter else marks.hidden).extend(rows)
    if b' t="e"' in xml:
        cells = rb'(?s)<(?:\w+:)?c( [^>]*\bt="e"[^>]*(?<!/))>(.*?)</(?:\w+:)?c>'
        for tag, content in re.findall(cells, xml):
            place = re.search(rb' r="([A-Z]+)(\d+)"', tag)
            error = re.search(rb"v>(#[^<]*)", content)
            if place and error:
                marks.errors[int(place[2]) - 1, column_number(place[1]) - 1] = error[1].decode()
    return marks


def _in_ods(xml: bytes, sheet: str) -> Marks:
    marks, i = Marks(), 0
    if not re.search(rb'visibility="|rows-spanned="|value-type="error"', xml):
        return marks
    tables = ElementTree.fromstring(xml).iter(_TABLE + "table")
    chosen = next(x for x in tables if x.get(_TABLE + "name") == sheet)
    for row in chosen.iter(_TABLE + "table-row"):
        j, height = 0, int(row.get(_TABLE + "number-rows-repeated", 1))
        rows = range(i, min(i + height, _MOST_REPEATS))
        if (shown := row.get(_TABLE + "visibility", "visible")) != "visible":
            (marks.filtered if shown == "filter" else marks.hidden).extend(rows)
        for cell in row:
            if cell.get(_ODS_ERROR) == "error":
                marks.errors[i, j] = "".join(cell.itertext()).strip()
            if (span := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
                marks.merged.append((i, i + span - 1, j))
            j += int(cell.get(_TABLE + "number-columns-repeated", 1))
        i += height
    return marks
