"""The dates beside or under a Holidays label."""

import datetime
from collections.abc import Collection, Iterable, Iterator
from itertools import count, takewhile

from sanxl.errors import InputError, Problem
from sanxl.inputs.cells.dates import read_date
from sanxl.inputs.cells.grid import Grid
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.synonyms import means
from sanxl.inputs.tables.table import Table
from sanxl.inputs.vocabulary import parameter_named


def holiday_cells(
    grids: Iterable[Grid], table: Table, rows: Collection[int]
) -> Iterator[tuple[Grid, int, int]]:
    """The cells beside each Holidays label or, if there are none, under it."""
    for grid in (grid for grid in grids if not grid.is_result):
        for row, column in _labels(grid, table, set(rows) if grid is table.grid else ()):
            cells = grid.rows[row]
            if any(map(str.isdigit, as_text(cells.get(column + 1, "")))):
                yield from (
                    (grid, row, c) for c in takewhile(cells.__contains__, count(column + 1))
                )
            else:
                yield from (
                    (grid, r, column) for r in grid.rows if r > row and column in grid.rows[r]
                )


def _labels(grid: Grid, table: Table, rows: Collection[int]) -> Iterator[tuple[int, int]]:
    """An activity or a project may be called "Holidays" too."""
    for row, cells in grid.rows.items():
        for column, value in cells.items():
            if (
                isinstance(value, str)
                and means("holidays", value)
                and not (row in rows and column in table.columns.values())
                and parameter_named(cells.get(column - 1)) != "name"
                and not (grid.stamp and row == 1)
            ):
                yield row, column


def read_holidays(
    cells: Iterable[tuple[Grid, int, int]], day_first: bool | None, problems: list[Problem]
) -> tuple[datetime.date, ...]:
    days = set()
    for grid, row, column in cells:
        value = grid.get(row, column)
        for item in value.split(";") if isinstance(value, str) else [value]:
            pieces = (
                item.split(",")
                if isinstance(item, str) and not any(map(str.isalpha, item))
                else [item]
            )
            try:
                days |= {read_date(piece, day_first) for piece in pieces}
            except InputError as error:
                problems.append(Problem(f"A holiday {error}", place=grid.place(row, column)))
    return tuple(sorted(day for day in days if day))
