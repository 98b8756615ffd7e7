"""Writing pages into an open workbook, a whole block at a time."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

from sanxl.hosts.excel import native_calls
from sanxl.hosts.excel.chart_drawing import draw_chart
from sanxl.inputs.cells.grid import runs_of
from sanxl.report.page import LINE_HEIGHT, Block, Cell, Formula, Page, Style


def write_pages(book: Any, pages: Sequence[Page], names: Mapping[str, str]) -> None:
    """Write the pages and show the first. A sheet is reused, so that links to it still work."""
    # Every sheet must exist before a formula or a chart refers to it.
    sheets = {page.name: _emptied_sheet(book, names[page.name]) for page in pages}
    for page in pages:
        _write_page(sheets[page.name], page, names)
    for page in pages:
        for anchor, chart in page.charts.items():
            draw_chart(sheets[page.name], anchor, chart, sheets[chart.source.page])
    for page in pages:
        if page.hidden:
            sheets[page.name].visible = False
    with suppress(Exception):  # xlwings raises if another Excel has the focus
        sheets[pages[0].name].activate()


def _emptied_sheet(book: Any, name: str) -> Any:
    if name not in [sheet.name for sheet in book.sheets]:
        return book.sheets.add(name, after=book.sheets[-1])
    sheet = book.sheets[name]
    sheet.visible = True
    while len(sheet.charts):
        sheet.charts[0].delete()
    sheet.used_range.row_height = LINE_HEIGHT
    sheet.clear()
    return sheet


def _write_page(sheet: Any, page: Page, names: Mapping[str, str]) -> None:
    # The stamp goes in first, so that a sheet left half written is still known as ours.
    for block in page.all_blocks(names[page.name]):
        _write_block(sheet, block, names, styled=not page.hidden)
    if page.hidden:
        return
    for column, width in enumerate(page.widths, 1):
        sheet.range((1, column)).column_width = width
    for height in set(page.heights.values()):
        for rows in runs_of(row for row in page.heights if page.heights[row] == height):
            sheet.range((rows[0], 1), (rows[-1], 1)).row_height = height
    sheet.show_gridlines = False
    native_calls.set_up_printing(sheet, page)


def _write_block(sheet: Any, block: Block, names: Mapping[str, str], styled: bool) -> None:
    if not block.values:
        return
    top, bottom, left = block.row, block.row + len(block.values) - 1, block.column
    if isinstance(first := block.values[0][0], Formula):
        sheet.range((top, left)).formula = first.on_sheets(names)
    else:
        sheet.range((top, left)).value = [
            [_literal(value) for value in row] for row in block.values
        ]
    for style, columns in groupby(block.styles if styled else ()):
        width = len(list(columns)) * block.span
        cells = sheet.range((top, left), (bottom, left + width - 1))
        if block.span > 1:
            cells.merge()
        _apply(style, cells)
        left += width


def _literal(value: Cell) -> Cell:
    """An apostrophe keeps Excel from reading text as a formula, a number or a date."""
    if type(value) is datetime.date:  # which xlwings can write on Windows only
        return datetime.datetime(value.year, value.month, value.day)
    return f"'{value}" if isinstance(value, str) and value else value


def _apply(style: Style, cells: Any) -> None:
    """Each setting is a slow call into Excel, so only those that differ from plain are made."""
    plain = Style()
    cells.vertical_alignment = "center"
    if style.bold:
        cells.font.bold = True
    if style.size != plain.size:
        cells.font.size = style.size
    if style.colour != plain.colour:
        cells.font.color = style.colour
    if style.fill:
        cells.color = style.fill
    if style.number_format not in (plain.number_format, "@"):
        cells.number_format = style.number_format
    if style.align:
        cells.horizontal_alignment = style.align
    if style.wrap:
        cells.wrap_text = True
