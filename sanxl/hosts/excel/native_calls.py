"""The few things that xlwings has no portable call for."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from sanxl.inputs.cells.grid import ERROR_CODES
from sanxl.report.page import Page

ON_MAC = sys.platform == "darwin"
_PORTRAIT, _LANDSCAPE = 1, 2


def all_sheet_names(book: Any) -> list[str]:
    """xlwings lists worksheets only, and a chart sheet's name is taken too."""
    if ON_MAC:
        return list(book.api.sheets.name.get())
    return [sheet.Name for sheet in book.api.Sheets]


def values_with_errors(cells: Any) -> list[list[Any]]:
    """A range's rows, with an error cell as its code rather than as a blank."""
    if not ON_MAC:
        return list(cells.options(ndim=2, err_to_str=True).value)
    # There, xlwings' err_to_str fails on a range of several rows.
    values, shown = cells.options(ndim=2).value, cells.api.string_value.get()
    texts = iter(np.ravel(np.array(shown, object)))
    return [
        [text if text in ERROR_CODES else value for value, text in zip(row, texts, strict=False)]
        for row in values
    ]


def indents_in(sheet: Any, column: int, rows: Sequence[int]) -> list[int]:
    def indent(first: int, last: int) -> object:
        cells = sheet.range((first, column), (last, column)).api
        return cells.indent_level.get() if ON_MAC else cells.IndentLevel

    # Windows gives one number only where all the cells agree, which saves a call for each.
    if not rows or (not ON_MAC and indent(rows[0], rows[-1]) is not None):
        return [0] * len(rows)
    return [int(level) if isinstance(level := indent(row, row), int | float) else 0 for row in rows]


def hide_fill(series: Any) -> None:
    if ON_MAC:
        series.api.chart_format.fill_format.visible.set(False)
    else:
        series.api.Format.Fill.Visible = False


def set_up_printing(sheet: Any, page: Page) -> None:
    if ON_MAC:
        return
    with suppress(Exception):  # Excel refuses these on a machine with no printer
        setup = sheet.api.PageSetup
        setup.Orientation = _LANDSCAPE if page.landscape else _PORTRAIT
        setup.Zoom, setup.FitToPagesWide = False, 1
        setup.FitToPagesTall = 1 if page.one_page else False
