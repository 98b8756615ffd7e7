"""CSV and other delimited text, in whatever encoding and dialect it was saved."""

import codecs
import csv
import io
from collections.abc import Iterator

from sanxl.errors import InputError
from sanxl.inputs.cells.grid import ERROR_CODES, Grid, Unreadable, Value, filled_cells
from sanxl.inputs.tables.headers import column_named
from sanxl.limits import MOST_CELLS, MOST_ROWS, check_size

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "latin-1": "Latin-1",
}
_DELIMITERS = ",;\t|"
_OPENING = 20_000  # characters in which to look for the headers


def read_delimited(data: bytes, name: str) -> Grid:
    """The encoding and delimiter are those under which most headers are recognised."""
    text, note, delimiter = max(
        (
            (text, note, delimiter)
            for text, note in decodings(data, name)
            for delimiter in _DELIMITERS
        ),
        key=lambda choice: _likeness(choice[0][:_OPENING], choice[2]),
    )
    lines = max(text.count("\n"), text.count("\r"))
    check_size(name, text.rstrip(f"{delimiter}\r\n").count("\n"), MOST_ROWS, "lines")
    check_size(name, lines + text.count(delimiter), MOST_CELLS, "cells")
    reader = csv.reader(
        io.StringIO(text.rstrip("\x1a"), newline=""), delimiter=delimiter, skipinitialspace=True
    )
    try:
        rows = list(reader)
    except csv.Error as error:
        raise InputError(
            f"{name}, line {reader.line_num}: {error}. Look for a quote that is never closed."
        ) from None
    _refuse_open_quote(rows, name, delimiter)
    cells: list[list[Value]] = [
        [Unreadable.error(value) if value in ERROR_CODES else value for value in row]
        for row in rows
    ]
    return Grid(name, filled_cells(cells), delimiter, (note,) if note else ())


def decodings(data: bytes, name: str) -> Iterator[tuple[str, str]]:
    """Each way that the bytes could be text, with what to tell the user if it is a guess."""
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    if marked is None and data.count(0) > len(data) // 8:
        marked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError:
        text = None
    if text is not None and "\0" not in text:
        yield text, ""
        return
    if marked or b"\0" in data:
        raise InputError(f"{name} is damaged, or is not a text file. Save it again as CSV UTF-8.")
    for codec, script in _CODE_PAGES.items():
        try:
            text = data.decode(codec)
        except UnicodeDecodeError:
            continue
        yield (
            text,
            f"The file was read as {script} text. If names look wrong, save it as CSV UTF-8.",
        )


def _likeness(opening: str, delimiter: str) -> tuple[int, int]:
    rows = csv.reader(io.StringIO(opening, newline=""), delimiter=delimiter, skipinitialspace=True)
    return max(
        ((sum(bool(column_named(v)) for v in row), len(row)) for row in rows), default=(0, 0)
    )


def _refuse_open_quote(rows: list[list[str]], name: str, delimiter: str) -> None:
    """A stray quote swallows the lines after it, and their activities would go missing."""
    width = max(map(len, rows), default=0)
    for number, row in enumerate(rows, 1):
        for value in row:
            if width > 2 and any(
                line.count(delimiter) >= width - 1 for line in value.splitlines()[1:]
            ):
                raise InputError(
                    f"{name}, row {number}: a quote opens here and includes the lines after it. "
                    "Close or remove it."
                )
