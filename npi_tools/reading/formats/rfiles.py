"""Data frames saved by R as .rds or .rda."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import rdata
from rdata.conversion import convert
from rdata.parser import DEFAULT_ALTREP_MAP, RData, RObject, RObjectType

from npi_core.errors import InputError, Use
from npi_tools.reading.formats.statfiles import declare_missing, stored_cell
from npi_tools.reading.table import Column, Table, as_text, check_cells, choose_sheet, listed


class Classed(NamedTuple):
    """An object as R stored it. A pandas frame would hide repeated names and refuse lists."""

    content: Any
    attributes: Mapping[str, Any]


def read_r(data: bytes, sheet: str | None, encoding: str | None) -> Table:
    """Read the chosen or only data frame in a file, whatever else it holds."""
    constructors: Any = {
        "data.frame": Classed,
        "factor": Classed,
        "haven_labelled": Classed,
        "Date": lambda days, _: _dates(days, "D"),
        "POSIXct": lambda seconds, about: _dates(seconds, "s", *about.get("tzone", ())[:1]),
        "integer64": lambda bits, _: np.ma.masked_equal(np.asarray(bits).view(np.int64), -(2**63)),
    }
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about file extensions and classes of no use here
            parsed = _parse(data)
            encoding = encoding or parsed.extra.encoding or "utf-8"
            objects = dict(_objects(parsed.object, "", encoding))
            frames = _frames(objects)
            asked = sheet and sheet.replace("$", "/")
            asked = next((k for k, path in frames.items() if path == asked), sheet)
            name = choose_sheet(list(frames), asked, "data frame")
            frame = convert(objects[frames[name]], constructors, default_encoding=encoding)
            table = _table(frame)
    except InputError:
        raise
    except Exception as error:  # rdata has no error class of its own
        raise InputError(
            "The R file holds a kind of object that cannot be read, or is damaged.",
            "Save the data frame alone with saveRDS() or write.csv(), or give ",
            *(Use("encoding"), "."),
        ) from error
    if sheet is None and len(objects) > 1:
        table.notes.append(f'The data frame "{name}" was used; it is the only one in the file.')
    return table


def _parse(data: bytes) -> RData:
    with suppress(ValueError, NotImplementedError):
        return rdata.parser.parse_data(data)
    from rdata.parser._xdr import ParserXDR

    class Lenient(ParserXDR):
        """Models such as glm's hold types that rdata lacks. Read others that are stored alike."""

        def parse_R_object(self, *args: Any, **named: Any) -> RObject:
            with self.file.getbuffer()[self.file.tell() :] as ahead:
                if named.get("info_int") not in (21, 243, 244):  # which a plain number follows
                    ahead[3] = {24: 9, 250: 253, 252: 253}.get(ahead[3], ahead[3])
            return super().parse_R_object(*args, **named)

    body = memoryview(data)[data.index(b"X\n", 0, 7) + 2 :]
    return Lenient(body, expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP).parse_all()


def _frames(objects: Mapping[str, RObject]) -> dict[str, str]:
    """Each data frame's path, under its own name if no other has that."""
    paths = [path for path, item in objects.items() if b"data.frame" in _texts(item, "class")]
    if not paths:
        remedy = "Make one with as.data.frame(), and save it with saveRDS()."
        raise InputError("The R file has no data frame.", remedy)
    names = [path.rpartition("/")[2] for path in paths]
    return {x if names.count(x) == 1 else path: path for x, path in zip(names, paths, strict=True)}


def _target(item: RObject) -> RObject:
    return item.referenced_object or item if item.info.type == RObjectType.REF else item


def _pairs(item: RObject | None) -> Iterator[tuple[bytes, RObject]]:
    """The names and members of a pairlist, which is how R keeps a workspace or attributes."""
    while item is not None and item.info.type == RObjectType.LIST:
        yield _target(item.tag).value.value if item.tag else b"", _target(item.value[0])
        item = item.value[1]


def _texts(item: RObject, attribute: str) -> list[bytes]:
    found = dict(_pairs(item.attributes)).get(attribute.encode())
    texts = found.value if found and found.info.type == RObjectType.STR else []
    return [x.value or b"" for x in texts]


def _objects(item: RObject, name: str, encoding: str) -> Iterator[tuple[str, RObject]]:
    """Walk the plain lists without converting them, since a table or a model may not convert."""
    if item.info.type == RObjectType.LIST and not name:
        members = list(_pairs(item))
    elif item.info.type == RObjectType.VEC and set(_texts(item, "class")) <= {b"list", b"by"}:
        keys = _texts(item, "names") or [b""] * len(item.value)
        members = list(zip(keys, item.value, strict=True))
    else:
        yield name or "data", item
        return
    for i, (key, member) in enumerate(members, 1):
        inner = key.decode(encoding, "replace") or str(i)
        yield from _objects(_target(member), f"{name}/{inner}" if name else inner, encoding)


def _dates(numbers: Any, unit: Any, zone: str = "") -> np.ndarray:
    """Spell dates out, so that they never pass for numbers."""
    dates = pd.to_datetime(np.ma.filled(numbers.astype(float), np.nan), unit=unit, errors="coerce")
    with suppress(KeyError, ValueError):  # a zone that this computer does not know
        dates = dates.tz_localize("UTC").tz_convert(str(zone) or "UTC").tz_localize(None)
    return np.where(dates.isna(), np.array(None), dates.astype(str))


def _cells(vector: Any) -> list[Any]:
    cells = np.ma.ravel(getattr(vector, "values", vector)).tolist()
    if any(isinstance(cell, bytes) for cell in cells):
        raise InputError(
            "Some text in the R file cannot be decoded.", "Try ", Use("encoding", "cp1252"), "."
        )
    return list(map(stored_cell, cells))


def _table(frame: Classed) -> Table:
    names = [as_text(name) for name in frame.attributes["names"]]
    if len(frame.content) < len(names):
        repeated = {name: None for name in names if names.count(name) > 1}
        raise InputError(f"More than one column is named {listed(repeated)}. Rename them in R.")
    row_names = frame.attributes["row.names"]
    # R abbreviates the row names 1 to n as (NA, -n).
    height = abs(int(row_names[1])) if np.ma.is_masked(row_names) else len(row_names)
    check_cells(height * len(names))
    if not height or not names:
        raise InputError("The data frame is empty.")
    columns = [
        Column(name or f"column{j + 1}", np.empty(height, object), j, bool(name))
        for j, name in enumerate(names)
    ]
    for column, stored in zip(columns, frame.content.values(), strict=True):
        vector, about = stored if isinstance(stored, Classed) else (stored, {})
        if "levels" in about:
            levels = _cells(about["levels"])
            column.cells[:] = np.array([None, *levels], object)[np.ma.filled(vector, 0)]
            column.levels = list(dict.fromkeys(as_text(x) for x in levels if x is not None))
            column.ordered = "ordered" in about["class"]
        elif getattr(vector, "shape", None) in {(height,), (height, 1)}:  # scale() gives the second
            column.cells[:] = _cells(vector)
            ranges: list[Any] = [(code, code) for code in _cells(about.get("na_values", []))]
            declare_missing(column, [*ranges, *filter(None, [_cells(about.get("na_range", []))])])
        else:
            column.cells[:] = "(a list or matrix)"
    return Table(columns, np.arange(height) + 1)
