"""Reading an open workbook's cells, as a saved file's would be read."""

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import Any, cast

from sanxl.format_stamp import CHOICES_SHEET, STAMP_CELL, read_stamp
from sanxl.hosts.excel import native_calls as native
from sanxl.hosts.excel.live_look import LiveLook, agreeing
from sanxl.hosts.excel.locales import Locale
from sanxl.hosts.excel.native_calls import area_of, range_of
from sanxl.inputs.cells.areas import Area
from sanxl.inputs.cells.grid import Cells, Grid, Unreadable, Value, filled_cells, in_order
from sanxl.inputs.cells.look import At
from sanxl.inputs.cells.number_formats import typed_by_format
from sanxl.limits import MOST_CELLS, check_size

# A larger area is first split, to leave out the parts that are only formatted.
_MOST_CELLS_AT_ONCE = 100_000

Holes = Collection[tuple[int, int]]
# Each rectangle that was read, with its values as Excel keeps them.
Fetched = dict[Area, list[list[Value | None]]]


def filled_areas(sheet: Any, wanted: Area | None = None) -> list[Area]:
    """Rectangles that hold all of a sheet's content, or all that is in `wanted`."""

    def split(area: Area) -> Iterator[Area]:
        if area.size and area.size <= _MOST_CELLS_AT_ONCE:
            yield area
        elif area.size and not native.is_empty(range_of(sheet, area)):
            for half in area.halves():
                if not native.is_empty(range_of(sheet, half)):
                    yield from split(half)

    used, areas, size = area_of(sheet.used_range), [], 0
    for area in split(used.within(wanted or used)):
        areas.append(area)
        check_size(
            f"The sheet {sheet.name}", size := size + area.size, MOST_CELLS, "or more cells in use"
        )
    return areas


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
        if area.size > _MOST_CELLS_AT_ONCE:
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
            rows.setdefault(row, {})[column] = _CIRCULAR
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


_CIRCULAR = Unreadable(
    "depends on a SAN formula, or uses INDIRECT or OFFSET, so a formula cannot read it by itself. "
    "Give the formula its ranges, as in =SANCOST(A1:F20, H1:I9)."
)
