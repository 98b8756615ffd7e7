"""Filling the output columns of a table in an open workbook."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from sanxl.errors import Place
from sanxl.hosts.excel import native_calls as native
from sanxl.hosts.excel.native_calls import range_of
from sanxl.hosts.live.used_cells import column_runs
from sanxl.inputs.cells.areas import Area


def occupied(book: Any, places: Collection[Place]) -> set[Place]:
    """Those cells that hold a formula or text, lie in a spill or a merged range, or are locked."""
    found = set()
    for sheet, area in _column_runs(book, places):
        cells = range_of(sheet, area)
        is_protected = native.get(sheet, "ProtectContents", "protect_contents")
        any_locked = is_protected and native.get(cells, "Locked", "locked") is not False
        any_merged = cells.merge_cells is not False
        formulas, values = native.as_rows(cells.formula, cells), native.plain_values(cells)
        for row, (formula,), (value,) in zip(area.rows, formulas, values, strict=True):
            if (
                str(formula).startswith("=")
                or isinstance(value, str)
                or (value is not None and not formula)  # a spill
                or (any_merged and sheet.range((row, area.left)).merge_cells)
                or (any_locked and native.get(sheet.range((row, area.left)), "Locked", "locked"))
            ):
                found.add(Place(sheet.name, row, area.left))
    return found


def fill(book: Any, numbers: Mapping[Place, float]) -> None:
    for sheet, area in _column_runs(book, numbers):
        name, cells = sheet.name, range_of(sheet, area)
        wanted = [numbers[Place(name, row, area.left)] for row in area.rows]
        cells.value = [[number] for number in wanted]
        # Excel misplaces an array that is written across rows hidden by a filter.
        for row, number, (value,) in zip(
            area.rows, wanted, native.plain_values(cells), strict=True
        ):
            if value != number:
                sheet.range((row, area.left)).value = number


def _column_runs(book: Any, places: Collection[Place]) -> Iterator[tuple[Any, Area]]:
    return ((book.sheets[name], area) for name, area in column_runs(places))
