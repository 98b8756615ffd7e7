"""Workbooks that we can read but not edit: .xls, .xlsb and .ods."""

import io
from typing import Any

from sanxl.errors import InputError
from sanxl.inputs.cells.areas import Area
from sanxl.inputs.cells.grid import Grid, filled_cells
from sanxl.inputs.cells.look import StoredLook
from sanxl.limits import MOST_CELLS, check_size, check_unpacked_size

OTHER_SUFFIXES = (".xls", ".xlsb", ".ods")

_NOTE = (
    "In a {} file, sanxl sees values, but not number formats, hidden rows, struck-through text or "
    "errors, and it may miss merged cells. If the table relies on those, save it as .xlsx."
)


def read_other_workbook(data: bytes, name: str) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    check_unpacked_size(data, name)
    note = _NOTE.format(name[name.rfind(".") :].lower())
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            book.get_sheet_by_name(sheet.name)
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except BaseException as error:  # a panic in the library is not an Exception
        if isinstance(error, KeyboardInterrupt):
            raise
        raise InputError(
            f"{name} is damaged or has a password ({error}). Open it in Excel, remove any "
            "password, and use File > Save As > Excel Workbook (*.xlsx)."
        ) from None
    check_size(
        name, sum(sheet.height * sheet.width for sheet in sheets), MOST_CELLS, "cells in use"
    )
    return [_grid_of(sheet, note) for sheet in sheets]


def _grid_of(sheet: Any, note: str) -> Grid:
    top, left = sheet.start or (0, 0)
    rows = [[float(v) if type(v) is int else v for v in row] for row in sheet.to_python()]
    merged = [Area(a + 1, b + 1, c + 1, d + 1) for (a, b), (c, d) in sheet.merged_cell_ranges or ()]
    return Grid(
        sheet.name,
        filled_cells(rows, top + 1, left + 1),
        notes=(note,),
        look=StoredLook(merges=merged),
    )
