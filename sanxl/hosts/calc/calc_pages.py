"""Writing pages into a workbook that is open in Calc."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from sanxl.hosts.calc.calc_charts import add_chart
from sanxl.hosts.calc.formula_spelling import for_calc
from sanxl.hosts.calc.number_styles import TRUTH, NumberStyles
from sanxl.hosts.calc.remote import (
    PER_PIXEL,
    PER_POINT,
    CalcError,
    Office,
    address_of,
    assign,
    cell_of,
    cells_of,
    colour,
    enum,
)
from sanxl.inputs.cells.areas import Area, runs_of
from sanxl.report.page import LINE_HEIGHT, TITLE, Block, Cell, Formula, Page, Style, pixels_of

_EVERYTHING = 1023  # all CellFlags
_MIDDLE, _BOLD, _NORMAL = 2, 150.0, 100.0
_MARGINS = {"LeftMargin": 1270, "RightMargin": 1270, "TopMargin": 1524, "BottomMargin": 1524}


class CalcPages:
    """A sheet is reused, so that links to it still work. `write` only notes steps."""

    def __init__(self, office: Office, names: Mapping[str, str], existing: Sequence[str]) -> None:
        self._office, self._names, self._existing = office, names, existing
        self._styles, self._sheets = NumberStyles(office), office.book.Sheets
        reused = {name: self._sheets.getByName(name) for name in names.values() if name in existing}
        self._old_charts = dict(
            office.fetch([[n, s.Charts.ElementNames] for n, s in reused.items()])
        )
        self._papers = office.book.StyleFamilies.getByName("PageStyles")
        usual = self._sheets.getByIndex(0).PageStyle
        self._paper_names, self._paper = office.fetch(
            [self._papers.ElementNames, self._papers.getByName(usual).Size]
        )

    def write(self, pages: Sequence[Page]) -> None:
        # Every sheet must exist before a formula or a chart refers to it.
        sheets = {page.name: self._emptied_sheet(page) for page in pages}
        for page in pages:
            self._write_page(sheets[page.name], page)
        for page in pages:
            for anchor, chart in page.charts.items():
                dated = chart.counting_from(self._styles.days_late)
                data = sheets[chart.source.page]
                add_chart(self._office, sheets[page.name], anchor, dated, data, self._styles)

    def show(self, pages: Sequence[Page]) -> None:
        """Set up the view of the new sheets, and go to the first page."""
        view = self._office.book.CurrentController
        for page in pages:
            if (name := self._names[page.name]) not in self._existing and not page.hidden:
                view.ActiveSheet = self._sheets.getByName(name)
                view.ShowGrid = False
                if page.frozen_rows:
                    view.freezeAtPosition(0, page.frozen_rows)
        view.ActiveSheet = self._sheets.getByName(self._names[pages[0].name])
        with suppress(CalcError):  # a workbook may have no window
            self._office.fetch()

    def _emptied_sheet(self, page: Page) -> Any:
        name = self._names[page.name]
        if name not in self._existing:
            self._sheets.insertNewByName(name, self._sheets.Count)
            sheet = self._sheets.getByName(name)
            assign(sheet, TabColor=colour(TITLE.colour), IsVisible=not page.hidden)
            sheet.PageStyle = self._paper_for(page)
            return sheet
        sheet = self._sheets.getByName(name)
        for chart in self._old_charts[name]:
            sheet.Charts.removeByName(chart)
        used = sheet.createCursor()
        used.gotoStart()
        used.gotoEndOfUsedArea(True)
        used.merge(False)
        sheet.clearContents(_EVERYTHING)
        used.Rows.IsVisible = True
        return sheet

    def _paper_for(self, page: Page) -> str:
        name = f"sanxl {'wide' if page.landscape else 'tall'}{', one page' * page.one_page}"
        if name not in self._paper_names:
            self._paper_names.append(name)
            paper = self._office.book.createInstance("com.sun.star.style.PageStyle")
            self._papers.insertByName(name, paper)
            width, height = sorted(self._paper.values(), reverse=page.landscape)
            assign(paper, IsLandscape=page.landscape, Width=width, Height=height, **_MARGINS)
            assign(paper, HeaderIsOn=False, FooterIsOn=False)
            assign(paper, ScaleToPagesX=1, ScaleToPagesY=int(page.one_page))
        return name

    def _write_page(self, sheet: Any, page: Page) -> None:
        blocks = [block for block in page.all_blocks(self._names[page.name]) if block.values]
        values = {
            (row, column): value
            for block in blocks
            for row, line in enumerate(block.values, block.row)
            for column, value in enumerate(line, block.column)
        }
        whole = Area.holding(values)
        if not page.hidden:
            # Fixed heights come first, or Calc would fit each row again after every change.
            self._set_sizes(sheet, page, max(whole.bottom, page.next_row))
        rows = [[self._stored(values.get((r, c))) for c in whole.columns] for r in whole.rows]
        cells = cells_of(sheet, whole)
        # Undoing setDataArray leaves what it put in blank cells. Undoing a copy clears them.
        sheet.copyRange(cell_of(sheet, *whole[:2]).CellAddress, cells.RangeAddress)
        cells.setDataArray(rows)
        for at, value in values.items():
            if isinstance(value, Formula):
                cell_of(sheet, *at).Formula = for_calc(value.on_sheets(self._names))
            elif isinstance(value, bool):
                cell_of(sheet, *at).NumberFormat = self._styles.key_of(TRUTH)
        if not page.hidden:
            self._set_styles(sheet, blocks)
        for drop_down in page.drop_downs:
            cells = cells_of(sheet, Area(*drop_down.corners))
            rule = cells.Validation
            assign(rule, Type=enum("sheet.ValidationType", "LIST"), ShowErrorMessage=True)
            rule.setFormula1(cells_of(sheet, Area(*drop_down.source_corners)).AbsoluteName)
            cells.Validation = rule

    def _stored(self, value: Cell) -> str | float:
        """Calc never reads a formula or a number into a text that is given like this."""
        if isinstance(value, datetime.date):
            return self._styles.serial(value)
        if value is None or isinstance(value, Formula):
            return ""
        return value if isinstance(value, str) else float(value)

    def _set_sizes(self, sheet: Any, page: Page, last_row: int) -> None:
        def set_height(rows: range, points: float) -> None:
            cells_of(sheet, Area(rows[0], 1, rows[-1], 1)).Rows.Height = round(points * PER_POINT)

        set_height(range(1, last_row + 1), LINE_HEIGHT)
        for height in set(page.heights.values()):
            for rows in runs_of(row for row in page.heights if page.heights[row] == height):
                set_height(rows, height)
        for width in set(page.widths):
            for run in runs_of(n for n, own in enumerate(page.widths, 1) if own == width):
                columns = cells_of(sheet, Area(1, run[0], 1, run[-1])).Columns
                columns.Width = round(pixels_of(width) * PER_PIXEL)

    def _set_styles(self, sheet: Any, blocks: Sequence[Block]) -> None:
        alike: dict[Style, list[Area]] = defaultdict(list)
        for block in blocks:
            for number, style in enumerate(block.styles):
                left, bottom = block.column + number, block.row + len(block.values) - 1
                alike[style].append(Area(block.row, left, bottom, left + block.span - 1))
                if block.span > 1:
                    cells_of(sheet, alike[style][-1]).merge(True)
        index = sheet.RangeAddress.Sheet
        for style, areas in alike.items():
            cells = self._office.book.createInstance("com.sun.star.sheet.SheetCellRanges")
            cells.addRangeAddresses([address_of(index, area) for area in areas], False)
            cells.setPropertyValues(*zip(*sorted(self._properties(style).items()), strict=True))

    def _properties(self, style: Style) -> dict[str, Any]:
        return {
            "CellBackColor": colour(style.fill) if style.fill else -1,
            "CharColor": colour(style.colour),
            "CharFontName": "Calibri",  # the widths and heights are for this font
            "CharHeight": float(style.size),
            "CharWeight": _BOLD if style.bold else _NORMAL,
            "HoriJustify": enum("table.CellHoriJustify", (style.align or "standard").upper()),
            "IsTextWrapped": style.wrap,
            "NumberFormat": self._styles.key_of(style.number_format),
            "VertJustify": _MIDDLE,
        }
