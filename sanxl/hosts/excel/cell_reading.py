"""Reading an open workbook's cells, and filling its output columns."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from sanxl.errors import Place
from sanxl.format_stamp import STAMP_CELL, read_stamp
from sanxl.hosts.excel import native_calls
from sanxl.inputs.cells.grid import ERROR_CODES, Grid, Unreadable, Value, filled_cells, runs_of

# COM hands over an error that xlwings does not know, such as #SPILL!, as a whole number near this.
_FIRST_ERROR_NUMBER = -2146828288


def live_grids(book: Any) -> list[Grid]:
    return [_grid_of(sheet) for sheet in book.sheets]


def as_values(rows: Sequence[Sequence[Any]]) -> list[list[Value | None]]:
    """What xlwings reads with ndim=2 and err_to_str=True, as a grid holds it."""
    return [[_as_value(value) for value in row] for row in rows]


def read_range(cells: Any) -> list[list[Value | None]]:
    return as_values(native_calls.values_with_errors(cells))


def occupied(book: Any, places: Collection[Place]) -> set[Place]:
    """Those cells that hold a formula or text, or lie in a spill or a merged range."""
    found = set()
    for sheet, column, rows, cells in _column_runs(book, places):
        formulas = cells.formula if len(rows) > 1 else [[cells.formula]]
        any_merged = cells.merge_cells is not False
        for row, (formula,), (value,) in zip(rows, formulas, read_range(cells), strict=True):
            is_spilled = value is not None and not formula
            is_merged = any_merged and sheet.range((row, column)).merge_cells
            if str(formula).startswith("=") or isinstance(value, str) or is_spilled or is_merged:
                found.add(Place(sheet.name, row, column))
    return found


def fill(book: Any, numbers: Mapping[Place, float]) -> None:
    by_cell = {(place.row, place.column): number for place, number in numbers.items()}
    for sheet, column, rows, cells in _column_runs(book, numbers):
        cells.value = [[by_cell[row, column]] for row in rows]
        # Excel misplaces an array that is written across rows hidden by a filter.
        for row, (value,) in zip(rows, read_range(cells), strict=True):
            if value != by_cell[row, column]:
                sheet.range((row, column)).value = by_cell[row, column]


def _grid_of(sheet: Any) -> Grid:
    stamp = sheet.range(STAMP_CELL).value
    if (found := read_stamp(stamp)) and found.is_output_only:
        return Grid(sheet.name, filled_cells([[stamp]], *STAMP_CELL))
    used = sheet.used_range
    totals = frozenset(table.totals_row_range.row for table in sheet.tables if table.show_totals)
    rows = filled_cells(read_range(used), used.row, used.column)
    return Grid(sheet.name, rows, totals=totals, indents=partial(native_calls.indents_in, sheet))


def _as_value(value: Any) -> Value | None:
    if isinstance(value, str) and value in ERROR_CODES:
        return Unreadable.error(value)
    if type(value) is int and 0 <= value - _FIRST_ERROR_NUMBER < 10_000:
        return Unreadable.error("value")
    result: Value | None = float(value) if type(value) in (int, Decimal) else value
    return result


def _column_runs(book: Any, places: Collection[Place]) -> Iterator[tuple[Any, int, range, Any]]:
    for name, column in sorted({(place.sheet, place.column) for place in places}):
        sheet = book.sheets[name]
        for rows in runs_of(p.row for p in places if (p.sheet, p.column) == (name, column)):
            yield sheet, column, rows, sheet.range((rows[0], column), (rows[-1], column))
