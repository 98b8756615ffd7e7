"""Working out a file's time unit and its holidays."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count, takewhile

from sanxl.errors import InputError, Problem
from sanxl.inputs.cells.dates import read_date
from sanxl.inputs.cells.durations import Term, parse_duration
from sanxl.inputs.cells.grid import Grid
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.cells.numerals import Numerals
from sanxl.inputs.synonyms import means
from sanxl.inputs.tables.headers import Table
from sanxl.inputs.vocabulary import WORK_COLUMNS


def time_terms(table: Table, rows: Iterable[int], numerals: Numerals) -> list[Term]:
    """Every amount with a unit in the columns of work."""
    terms: list[Term] = []
    for row in rows:
        for key, cell in table.inputs(row).items():
            if key in WORK_COLUMNS and isinstance(cell, str):
                with suppress(InputError):
                    terms += parse_duration(as_text(cell), numerals) or []
    return terms


def implied_unit(table: Table, terms: Sequence[Term]) -> str | None:
    """The unit of the headers, or the only one in the cells. Days are working days."""
    in_headers = {unit for key in WORK_COLUMNS if (unit := table.unit_of(key))}
    units = in_headers or {term.unit for term in terms}
    if len(units) == 1 and units <= ({"hours"} & in_headers) | {"weeks", "months", "years"}:
        return units.pop()
    return "working days" if units else None


def holiday_cells(grids: Iterable[Grid]) -> Iterator[tuple[Grid, int, int]]:
    """The cells beside each Holidays label or, if there are none, under it."""
    for grid in grids:
        for row, cells in grid.rows.items():
            for column in (
                c
                for c, value in cells.items()
                if isinstance(value, str) and means("holidays", value)
            ):
                if any(map(str.isdigit, as_text(cells.get(column + 1, "")))):
                    yield from (
                        (grid, row, c) for c in takewhile(cells.__contains__, count(column + 1))
                    )
                else:
                    yield from (
                        (grid, r, column) for r in grid.rows if r > row and column in grid.rows[r]
                    )


def read_holidays(
    grids: Iterable[Grid], day_first: bool | None, problems: list[Problem]
) -> tuple[datetime.date, ...]:
    days = set()
    for grid, row, column in holiday_cells(grids):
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
