"""Reading an open workbook's cells, as a saved file's would be read."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, cast

from sanxl.format_stamp import CHOICES_SHEET, STAMP_CELL, read_stamp
from sanxl.hosts.excel import native_calls as native
from sanxl.hosts.excel.live_look import LiveLook, agreeing
from sanxl.hosts.excel.locales import Locale
from sanxl.hosts.excel.native_calls import area_of, range_of
from sanxl.hosts.live.dependents import CIRCULAR
from sanxl.hosts.live.used_cells import MOST_CELLS_AT_ONCE, areas_with_content
from sanxl.inputs.cells.areas import Area
from sanxl.inputs.cells.grid import Cells, Grid, Value, filled_cells, in_order
from sanxl.inputs.cells.look import At
from sanxl.inputs.cells.number_formats import typed_by_format

Holes = Collection[tuple[int, int]]
# Each rectangle that was read, with its values as Excel keeps them.
Fetched = dict[Area, list[list[Value | None]]]


def filled_areas(sheet: Any, wanted: Area | None = None) -> list[Area]:
    """Rectangles that hold all of a sheet's content, or all that is in `wanted`."""
    used = area_of(sheet.used_range)
    return areas_with_content(
        sheet.name, used.within(wanted or used), lambda area: native.is_empty(range_of(sheet, area))
    )


class CellReader:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.fetched: dict[str, Fetched] = {}
        self._codes: dict[str, dict[At, str]] = {}

    @cached_property
    def locale(self) -> Locale:
        return Locale.of(self.book.app)

    @cached_property
    def date_1904(self) -> bool:
        return bool(native.get(self.book, "Date1904", "date_1904"))

    def grids(self, avoiding: Mapping[str, Holes] | None = None) -> list[Grid]:
        """Every sheet. The values of the cells in `avoiding` are never asked for."""
        return [
            self._grid_of(sheet, (avoiding or {}).get(sheet.name, ())) for sheet in self.book.sheets
        ]

    def cells(self, sheet: Any, area: Area) -> Cells:
        """A formula's argument. Whole rows and columns stop where the sheet's content does."""
        rows = self._rows(sheet, filled_areas(sheet, area))
        if area.size > MOST_CELLS_AT_ONCE:
            right = max((max(cells) for cells in rows.values()), default=area.left)
            area = area._replace(bottom=max(rows, default=area.top), right=right)
        values = [[rows.get(row, {}).get(column) for column in area.columns] for row in area.rows]
        return Cells(values, sheet.name, area.top, area.left, self._look(sheet), self._choices)

    def _grid_of(self, sheet: Any, holes: Holes) -> Grid:
        if stamp := output_stamp(sheet):
            return Grid(sheet.name, filled_cells([[stamp]], *STAMP_CELL))
        rows = self._rows(
            sheet, [part for area in filled_areas(sheet) for part in area.around(holes)]
        )
        for row, column in holes:
            rows.setdefault(row, {})[column] = CIRCULAR
        totals = frozenset(t.totals_row_range.row for t in sheet.tables if t.show_totals)
        return Grid(sheet.name, in_order(rows), totals=totals, look=self._look(sheet))

    def _rows(self, sheet: Any, areas: list[Area]) -> dict[int, dict[int, Value]]:
        rows: dict[int, dict[int, Value]] = {}
        for area in areas:
            values = native.plain_values(range_of(sheet, area))
            self.fetched.setdefault(sheet.name, {})[area] = values
            found = filled_cells(values, area.top, area.left)
            numbers = [(r, c) for r in found for c in found[r] if isinstance(found[r][c], float)]
            for (row, column), code in self._formats(sheet, numbers).items():
                number = cast(float, found[row][column])
                found[row][column] = typed_by_format(number, code, self.date_1904)
            for row, cells in found.items():
                rows.setdefault(row, {}).update(cells)
        return rows

    def _formats(self, sheet: Any, cells: list[At]) -> dict[At, str]:
        def ask(area: Area) -> str | None:
            code = native.get(range_of(sheet, area), "NumberFormatLocal", "number_format_local")
            return None if code is None else self.locale.to_us(code)

        codes = {at: code or "General" for at, code in agreeing(cells, ask)}
        self._codes.setdefault(sheet.name, {}).update(codes)
        return codes

    def _look(self, sheet: Any) -> LiveLook:
        return LiveLook(sheet, self._codes.setdefault(sheet.name, {}))

    def _choices(self) -> list[Grid]:
        sheets = (sheet for sheet in self.book.sheets if sheet.name.startswith(CHOICES_SHEET))
        return [self._grid_of(s, ()) for s in sheets if read_stamp(s.range(STAMP_CELL).formula)]


def output_stamp(sheet: Any) -> str | None:
    """The stamp, if this is a result sheet. Asking for it as a formula computes nothing."""
    text = sheet.range(STAMP_CELL).formula
    return text if (stamp := read_stamp(text)) and stamp.is_output_only else None
