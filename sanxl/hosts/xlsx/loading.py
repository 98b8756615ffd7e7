"""A saved workbook's cells, as grids."""

import io
import re
import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

import openpyxl

from sanxl.format_stamp import STAMP_CELL, read_stamp
from sanxl.hosts.xlsx.ooxml.calculator import missing_values
from sanxl.hosts.xlsx.ooxml.empty_rows import trimmed
from sanxl.hosts.xlsx.ooxml.package import Survey, damaged, refusing_damage
from sanxl.inputs.cells.grid import Grid, Unreadable, Value, filled_cells, in_order

Rows = dict[int, dict[int, Value]]
Indented = dict[tuple[str, int, int], int]

# As Excel spells one, and openpyxl leaves it: "_x000D_" is half of a Windows line break.
_CONTROL_CHARACTER = re.compile("_x(00[01][0-9A-F])_")


def load_grids(data: bytes, name: str) -> list[Grid]:
    data = trimmed(data, name).data
    survey = Survey(data, name)
    indents: Indented = {}
    sheets = _stored_values(data, name, indents)
    with refusing_damage(name):
        for place, value in missing_values(data).items() if survey.may_lack_values else ():
            cells = sheets.get(place.sheet, {}).setdefault(place.row, {})
            cells.pop(place.column, None)
            cells.update(filled_cells([[value]], left=place.column).get(1, {}))
        return [
            Grid(
                sheet,
                in_order(rows),
                indents=partial(_indents_in, indents, sheet),
                totals=frozenset(survey.totals_rows(sheet)),
            )
            for sheet, rows in sheets.items()
        ]


def _indents_in(indents: Indented, sheet: str, column: int, rows: Sequence[int]) -> list[int]:
    return [indents.get((sheet, row, column), 0) for row in rows]


def _stored_values(data: bytes, name: str, indents: Indented) -> dict[str, Rows]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about what openpyxl would drop if it saved
        try:
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            return {sheet.title: _rows_of(sheet, indents) for sheet in book.worksheets}
        except Exception as error:  # openpyxl has no error type of its own for a damaged file
            raise damaged(name, error) from error


def _rows_of(sheet: Any, indents: Indented) -> Rows:
    sheet.reset_dimensions()  # the stated size is often wrong
    rows: Rows = {}
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if not cells:
            continue
        rows |= filled_cells([[_value_of(cell) for cell in cells]], top=number)
        for cell in cells:
            if cell.data_type == "s" and cell.has_style and cell.alignment.indent:
                indents[sheet.title, number, cell.column] = int(cell.alignment.indent)
        if number == STAMP_CELL[0]:
            stamp = read_stamp(rows.get(number, {}).get(STAMP_CELL[1]))
            if stamp and stamp.is_output_only:
                break
    return rows


def _value_of(cell: Any) -> Value | None:
    value: Value | None = cell.value
    if value is None or isinstance(value, bool):
        return value
    if cell.data_type == "e":
        return Unreadable.error(str(value))
    if isinstance(value, str):
        return _CONTROL_CHARACTER.sub(lambda found: chr(int(found[1], 16)), value)
    return float(value) if isinstance(value, int) else value
