"""Setting aside the empty, formatted rows that can fill a sheet to its last row.

Parsing them would take minutes and gigabytes. They go back, byte for byte, after an edit.
"""

import io
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from sanxl.errors import SaveError
from sanxl.hosts.xlsx.ooxml.audit import Changes
from sanxl.hosts.xlsx.ooxml.package import damaged
from sanxl.limits import MOST_CELLS, check_size, check_unpacked_size

_LEAST_BYTES = 2**18
_SHEET_DATA = re.compile(rb"<(\w+:|)sheetData>")
_NUMBERED_ROW = re.compile(rb'<(?:\w+:)?row(?:\s[^>]*?)?\sr="(\d+)"')


@dataclass(frozen=True)
class _Rows:
    """Empty rows from `first` on. The `last` of them stays in the sheet, to mark their place."""

    xml: bytes = field(repr=False)
    first: int
    last: int


@dataclass(frozen=True)
class Trimmed:
    """A workbook without its padding."""

    data: bytes = field(repr=False)
    padding: Mapping[str, _Rows]

    def restored(self, edited: bytes, changes: Changes) -> bytes:
        kept = {part: rows for part, rows in self.padding.items() if part not in changes.replaced}
        if not kept:
            return edited
        parts = _unpacked(edited)
        for part, rows in kept.items():
            marks = [m for m in _NUMBERED_ROW.finditer(parts[part]) if int(m[1]) >= rows.first]
            is_touched = any(row >= rows.first for row, _ in changes.cells.get(part, ()))
            if is_touched or [int(mark[1]) for mark in marks] != [rows.last]:
                raise SaveError(
                    f"Nothing was saved, because results would fall among the empty rows from row "
                    f"{rows.first} on. Delete those rows in Excel, and run again."
                )
            at = marks[0].start()
            parts[part] = b"".join([parts[part][:at], rows.xml, parts[part][at:]])
        return _packed(parts)


def trimmed(data: bytes, name: str = "The workbook") -> Trimmed:
    """Also refuses a workbook that is too large, so call it before any parser."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return Trimmed(data, {})  # for the parser to say what it is instead
    check_unpacked_size(data, name)
    try:
        workbook, cells = _trimmed(data)
    except Exception as error:  # zipfile raises half a dozen kinds
        raise damaged(name, error) from error
    check_size(name, cells, MOST_CELLS, "cells in use")
    return workbook


@lru_cache(maxsize=1)
def _trimmed(data: bytes) -> tuple[Trimmed, int]:
    parts, padding, cells = _unpacked(data), {}, 0
    for part, xml in parts.items():
        if not (part.endswith(".xml") and (found := _SHEET_DATA.search(xml))):
            continue
        prefix = found[1]
        end = xml.rfind(b"</%bsheetData>" % prefix)
        content = max(xml.rfind(b"<" + prefix + tag, 0, end) for tag in (b"v>", b"v ", b"f", b"is"))
        first = xml.find(b"<%brow" % prefix, max(content, found.end()), end)
        last = xml.rfind(b"<%brow" % prefix, 0, end)
        if first > 0 and last - first > _LEAST_BYTES and xml.find(b"<!", found.end(), end) < 0:
            top, bottom = _NUMBERED_ROW.match(xml, first), _NUMBERED_ROW.match(xml, last)
            if top and bottom:
                padding[part] = _Rows(xml[first:last], int(top[1]), int(bottom[1]))
                parts[part] = xml[:first] + xml[last:]
        cells += sum(parts[part].count(b"<%bc%b" % (prefix, after)) for after in (b" ", b">", b"/"))
    return Trimmed(_packed(parts) if padding else data, padding), cells


def _unpacked(data: bytes) -> dict[str, bytes]:
    """Reading stops at each part's stated size, where a false one fails its checksum."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {e.filename: archive.open(e).read(e.file_size + 1) for e in archive.infolist()}


def _packed(parts: Mapping[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()
