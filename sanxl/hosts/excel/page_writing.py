"""Writing pages into an open workbook, a whole block at a time."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

from sanxl.format_stamp import STAMP_CELL, result_stamp
from sanxl.hosts.excel import native_calls as native
from sanxl.hosts.excel.cell_reading import CellReader
from sanxl.hosts.excel.chart_drawing import draw_chart
from sanxl.hosts.live.protection import Commands, check_protection
from sanxl.inputs.cells.areas import Area, runs_of
from sanxl.inputs.cells.number_formats import serial_of
from sanxl.report.page import LINE_HEIGHT, Block, Cell, Formula, Page, Style

_TALLEST_ROW = 409  # points; Excel refuses more


class PageWriter:
    """`names` has the sheet for each page. A sheet is reused, so that links to it still work."""

    def __init__(self, book: Any, names: Mapping[str, str]) -> None:
        self._book, self._names, self._reader = book, names, CellReader(book)
        self._existing = {sheet.name for sheet in book.sheets}

    def check_protection(self) -> None:
        sheets = self._book.sheets
        check_protection(
            self._names.values(),
            self._existing,
            native.get(self._book, "ProtectStructure", "protect_structure"),
            lambda name: native.get(sheets[name], "ProtectContents", "protect_contents"),
            Commands("Review > Protect Workbook", "Review > Unprotect Sheet"),
        )

    def write(self, pages: Sequence[Page]) -> None:
        """Write the pages and show the first."""
        # Every sheet must exist before a formula or a chart refers to it.
        sheets = {page.name: self._emptied_sheet(self._names[page.name]) for page in pages}
        for page in pages:
            self._write_page(sheets[page.name], page)
        for page in pages:
            for anchor, chart in page.charts.items():
                source = sheets[chart.source.page]
                dated = chart.in_1904() if self._reader.date_1904 else chart
                draw_chart(sheets[page.name], anchor, dated, source, self._reader.locale)
            if page.hidden and self._names[page.name] not in self._existing:
                sheets[page.name].visible = False
        with suppress(Exception):  # it may be hidden, or another Excel may have the focus
            sheets[pages[0].name].activate()

    def _emptied_sheet(self, name: str) -> Any:
        if name not in self._existing:
            sheet = self._book.sheets.add(name, after=self._book.sheets[-1])
        else:
            sheet = self._book.sheets[name]
            # Under a filter, Excel would clear and fill the visible rows only.
            native.put(sheet, "AutoFilterMode", "autofilter_mode", False)
            while len(sheet.charts):
                sheet.charts[0].delete()
            sheet.used_range.row_height = LINE_HEIGHT
            sheet.clear()
        # The stamp goes in at once, so that a sheet left half written is still known as ours.
        sheet.range(STAMP_CELL).value = result_stamp(name)
        return sheet

    def _write_page(self, sheet: Any, page: Page) -> None:
        for block in page.all_blocks(self._names[page.name]):
            self._write_block(sheet, block, styled=not page.hidden)
        if page.hidden:
            return
        for drop_down in page.drop_downs:
            source = native.range_of(sheet, Area(*drop_down.source_corners))
            native.range_of(sheet, Area(*drop_down.corners)).data_validation.set_list(source)
        for column, width in enumerate(page.widths, 1):
            sheet.range((1, column)).column_width = width
        for height in set(page.heights.values()):
            for rows in runs_of(row for row in page.heights if page.heights[row] == height):
                sheet.range((rows[0], 1), (rows[-1], 1)).row_height = min(height, _TALLEST_ROW)
        with suppress(Exception):  # these need the sheet to be showing
            sheet.show_gridlines = False
            if page.frozen_rows:
                native.freeze_rows(sheet, page.frozen_rows)
        with suppress(Exception):  # Excel refuses this on a machine with no printer
            native.set_up_printing(sheet, page)

    def _write_block(self, sheet: Any, block: Block, styled: bool) -> None:
        if not block.values:
            return
        top, bottom, left = block.row, block.row + len(block.values) - 1, block.column
        if isinstance(first := block.values[0][0], Formula):
            sheet.range((top, left)).formula = first.on_sheets(self._names)
        else:
            sheet.range((top, left)).value = [list(map(self._literal, row)) for row in block.values]
        for style, columns in groupby(block.styles if styled else ()):
            width = len(list(columns)) * block.span
            cells = sheet.range((top, left), (bottom, left + width - 1))
            if block.span > 1:
                cells.merge()
            self._apply(style, cells)
            left += width

    def _literal(self, value: Cell) -> Cell:
        """An apostrophe keeps Excel from reading text as a formula, a number or a date."""
        if isinstance(value, datetime.date):
            return serial_of(value, self._reader.date_1904)
        return f"'{value}" if isinstance(value, str) and value else value

    def _apply(self, style: Style, cells: Any) -> None:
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
            code = self._reader.locale.to_local(style.number_format)
            native.put(cells, "NumberFormatLocal", "number_format_local", code)
        if style.align:
            cells.horizontal_alignment = style.align
        if style.wrap:
            cells.wrap_text = True
