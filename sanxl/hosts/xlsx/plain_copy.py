"""A workbook with the cells of a file that we cannot edit, as they are."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

from sanxl.hosts.xlsx.rendering import new_workbook, write_cell
from sanxl.hosts.xlsx.template import ACTIVITIES_SHEET
from sanxl.inputs.cells.areas import Area
from sanxl.inputs.cells.durations import clock_hours
from sanxl.inputs.cells.grid import Grid, Unreadable


def plain_workbook(grids: Sequence[Grid]) -> bytes:
    def build(book: Any) -> None:
        date, text, hours = (
            book.add_format({"num_format": code}) for code in ("yyyy-mm-dd", "@", "[h]:mm")
        )
        for grid in grids:
            # A text file's grid has the file's name, which need not do for a sheet.
            sheet = book.add_worksheet(
                ACTIVITIES_SHEET if grid.delimiter else _allowed(grid.name, book)
            )
            for merge in grid.look.merged(
                Area(1, 1, max(grid.rows, default=1), max(grid.last_rows, default=1))
            ):
                sheet.merge_range(*(number - 1 for number in merge), "")
            for row, cells in grid.rows.items():
                for column, value in cells.items():
                    if isinstance(value, datetime.time | datetime.timedelta):
                        write_cell(sheet, row, column, (clock_hours(value) or 0) / 24, hours)
                    elif isinstance(value, Unreadable):
                        sheet.write_formula(
                            row - 1, column - 1, f"={value.shown}", None, value.shown
                        )
                    elif isinstance(value, str) and re.fullmatch("0|[1-9][0-9]{0,8}", value):
                        write_cell(sheet, row, column, float(value), None)
                    else:
                        style = date if isinstance(value, datetime.date) else text
                        write_cell(
                            sheet, row, column, value, None if isinstance(value, float) else style
                        )
            sheet.autofit()

    return new_workbook(build)


def _allowed(name: str, book: Any) -> str | None:
    """The name, or None for Excel's next Sheet1, Sheet2 and so on."""
    is_allowed = re.fullmatch(r"[^][:*?/\\']{1,31}", name) and not book.get_worksheet_by_name(name)
    return name if is_allowed else None
