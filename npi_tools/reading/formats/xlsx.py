"""The parts of an .xlsx archive, for what calamine does not check or report.

A sheet can be very large, so its XML is searched and not parsed.
"""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from npi_tools.reading.formats.sheet_marks import Marks

_WORKBOOK = "xl/workbook.xml"
_START = 4096  # bytes of a sheet, which include its declared dimension
_ODD_DIMENSION = rb'<(?:\w+:)?dimension ref="(?![A-Z]+[1-9]\d*(?::[A-Z]+[1-9]\d*)?")[^>]*/>'
_CRITERION = rb"<(\w+:)?(filters|customFilters|top10|dynamicFilter|colorFilter|iconFilter)\b"


def is_xlsx(archive: zipfile.ZipFile) -> bool:
    return _WORKBOOK in archive.namelist()


def repaired(data: bytes) -> bytes:
    """Mend what Excel overlooks: backslashes in the parts' names, and malformed dimensions."""
    archive = zipfile.ZipFile(io.BytesIO(data))

    def is_faulty(name: str) -> bool:
        with archive.open(name) as part:
            return "\\" in name or bool(re.search(_ODD_DIMENSION, part.read(_START)))

    if not any(map(is_faulty, archive.namelist())):
        return data
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as mended:
        for name in archive.namelist():
            content = archive.read(name)
            start = re.sub(_ODD_DIMENSION, b"", content[:_START])
            mended.writestr(name.replace("\\", "/"), start + content[_START:])
    return copy.getvalue()


def cells_spanned(archive: zipfile.ZipFile, sheet: str) -> int:
    """The size of the rectangle that holds a sheet's cells, or 0 if it ends by column Z."""
    xml = archive.read(_sheet_part(archive, sheet))
    filled = rb'<c r="%b"[^>]*(?<!/)>'
    columns = set(re.findall(filled % rb"([A-Z]{2,3})\d+", xml))
    if not columns:
        return 0
    height = max(map(int, re.findall(filled % rb"[A-Z]+(\d+)", xml)))
    return height * (1 + max(map(column_index, columns)))


def marks_of(archive: zipfile.ZipFile, sheet: str) -> Marks:
    part = _sheet_part(archive, sheet)
    xml = archive.read(part)
    marks = Marks()
    if b" hidden=" in xml:
        filtered = _filtered_ranges(archive, part, xml)
        for tag in re.findall(rb'<(?:\w+:)?row\b[^>]* hidden="(?:1|true)"[^>]*>', xml):
            number = re.search(rb' r="(\d+)"', tag)
            if number is None:
                continue
            row = int(number[1]) - 1
            is_in_outline = re.search(rb' outlineLevel="[1-9]', tag)
            if not is_in_outline and any(row in rows for rows in filtered):
                marks.filtered.append(row)
            else:
                marks.hidden.append(row)
    if b' t="e"' in xml:
        cells = rb'(?s)<(?:\w+:)?c( [^>]*\bt="e"[^>]*(?<!/))>(.*?)</(?:\w+:)?c>'
        for tag, content in re.findall(cells, xml):
            place = re.search(rb' r="([A-Z]+)(\d+)"', tag)
            error = re.search(rb"v>(#[^<]*)", content)
            if place and error:
                marks.errors[int(place[2]) - 1, column_index(place[1])] = error[1].decode()
    return marks


def _filtered_ranges(archive: zipfile.ZipFile, part: str, xml: bytes) -> list[range]:
    """The rows to which some filter applies a criterion, in the sheet or in one of its tables."""
    tables = [archive.read(name) for name in _links(archive, part).values() if "/tables/" in name]
    # A custom view keeps a filter of its own, which is not the one in force.
    xml = re.sub(rb"(?s)<((?:\w+:)?customSheetViews)>.*</\1>", b"", xml)
    filters = rb"(?s)<(?:\w+:)?autoFilter\b([^>]*)(?<!/)>(.*?)</(?:\w+:)?autoFilter>"
    ranges = []
    for attributes, content in re.findall(filters, b"".join([xml, *tables])):
        span = re.search(rb'ref="\$?[A-Z]+\$?(\d+):\$?[A-Z]+\$?(\d+)"', attributes)
        if span and re.search(_CRITERION, content):
            ranges.append(range(int(span[1]), int(span[2])))  # its first row is the header
    return ranges


def _sheet_part(archive: zipfile.ZipFile, sheet: str) -> str:
    book = ElementTree.fromstring(archive.read(_WORKBOOK))
    entry = next(entry for entry in book.iterfind(".//{*}sheet") if entry.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    return _links(archive, _WORKBOOK)[key]


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, str]:
    """The parts to which a part refers, by their identifiers. Names may differ in case."""
    names = {name.lower(): name for name in archive.namelist()}
    folder, file = posixpath.split(part)
    listing = names.get(f"{folder}/_rels/{file}.rels".lower())
    if listing is None:
        return {}
    links = {}
    for link in ElementTree.fromstring(archive.read(listing)):
        target = link.attrib["Target"].replace("\\", "/").lower()
        if not target.startswith("xl/"):
            target = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        if target in names:
            links[link.attrib["Id"]] = names[target]
    return links


def column_index(letters: bytes) -> int:
    """0 for A, and 26 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
