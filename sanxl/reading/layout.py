"""Finding the activity table: its sheet, its columns and its rows."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sanxl.errors import InputError, Place, Problem, column_letters, raise_if_any, suggestion
from sanxl.reading.grid import Grid, Value
from sanxl.reading.values import as_text
from sanxl.reading.vocabulary import (
    COLUMNS,
    WORK_COLUMNS,
    column_named,
    is_parameter_heading,
    parameter_named,
)
from sanxl.wording import listed

_TOTAL = re.compile(r"(grand |sub)?(totals?|sum)\b", re.IGNORECASE)
_NEEDED = (
    "The header row needs an ID column (or From and To) and one for the work: "
    "Duration, Lambda, Mean work, or Optimistic, Most likely and Pessimistic."
)


@dataclass(frozen=True)
class Table:
    """Where a table is. `columns` maps the keys of COLUMNS to column numbers."""

    grid: Grid
    header_row: int
    columns: Mapping[str, int]

    def __str__(self) -> str:
        return str(self.grid.place(self.header_row, min(self.columns.values())))

    def place(self, row: int, key: str) -> Place:
        """The cell in that column, or the row's ID if the table has no such column."""
        fallback = self.columns.get("id") or self.columns["from"]
        return self.grid.place(row, self.columns.get(key, fallback))

    def inputs(self, row: int) -> dict[str, Value]:
        cells = self.grid.rows[row]
        return {
            key: cells[column]
            for key, column in self.columns.items()
            if column in cells and COLUMNS[key].kind != "output"
        }

    @property
    def other_columns(self) -> dict[int, str]:
        """The user's own columns, with their headers."""
        return {
            column: as_text(header)
            for column, header in self.grid.rows[self.header_row].items()
            if column not in self.columns.values()
        }


def find_table(grids: Sequence[Grid], sheet: str | None, preferred: str = "") -> Table:
    """`sheet` must hold the table. `preferred` only chooses among several."""
    searched = [grid for grid in grids if not grid.is_result]
    if sheet is not None:
        names = [grid.name for grid in searched]
        searched = [grid for grid in searched if grid.name.casefold() == sheet.casefold()]
        if not searched:
            raise InputError(
                f'There is no input sheet named "{sheet}". The sheets are {listed(names, 20)}.'
                + suggestion(sheet, names)
            )
    tables = [table for grid in searched for table in tables_in(grid)]
    tables = [table for table in tables if table.grid.name == preferred] or tables
    if not tables:
        raise InputError(_explain_no_table(searched))
    if len(tables) > 1:
        one_sheet = len({table.grid.name for table in tables}) == 1
        fix = (
            "Move each to a sheet of its own."
            if one_sheet
            else "Choose one with --sheet or, in Excel, by showing its sheet."
        )
        raise InputError(f"There are activity tables at {', '.join(map(str, tables))}. {fix}")
    raise_if_any(_repeated_headers(tables[0]))
    return tables[0]


def tables_in(grid: Grid) -> Iterator[Table]:
    for row in grid.rows:
        columns = {key: column for column, key in reversed(_headers(grid, row).items())}
        if ("id" in columns or {"from", "to"} <= columns.keys()) and WORK_COLUMNS & columns.keys():
            yield Table(grid, row, dict(sorted(columns.items(), key=lambda item: item[1])))


def activity_rows(table: Table, warnings: list[str]) -> list[int]:
    """The rows that hold activities. Blank rows do not end the table."""
    rows: list[int] = []
    for row in table.grid.rows:
        if row <= table.header_row or row in table.grid.totals:
            continue
        cells = table.inputs(row)
        apart = row > (rows[-1] if rows else table.header_row) + 1
        if not cells.keys() & {"id", "name", "from", "to", "predecessors", *WORK_COLUMNS}:
            continue
        first = next(iter(cells.values()))
        if _is_total(cells) or (apart and _is_parameter(table, row)):
            continue
        if apart and len(cells) == 1 and isinstance(first, str):
            place = table.place(row, next(iter(cells)))
            warnings.append(f'{place}: "{first[:40]}" was taken as a note, not as an activity.')
            continue
        rows.append(row)
    return rows


def overflowing(table: Table, rows: Sequence[int]) -> Iterator[Problem]:
    """Lines of a text file with more values than headers, whose values have probably shifted."""
    grid = table.grid
    beyond = max(grid.rows[table.header_row]) + 1
    for row in rows if grid.delimiter else ():
        if (value := grid.get(row, beyond)) is not None and not parameter_named(value):
            yield Problem(
                "This line has more values than there are headers. "
                f'Put quotes round any value that contains "{grid.delimiter}".',
                place=grid.place(row, beyond),
            )


def _headers(grid: Grid, row: int) -> dict[int, str]:
    cells = grid.rows[row]
    return {
        column: key
        for column, value in cells.items()
        if (key := column_named(value))
        and not (parameter_named(value) and isinstance(cells.get(column + 1), float))
    }


def _repeated_headers(table: Table) -> Iterator[Problem]:
    for column, key in _headers(table.grid, table.header_row).items():
        if column != table.columns[key]:
            yield Problem(
                f"Columns {column_letters(table.columns[key])} and {column_letters(column)} both "
                f"look like {COLUMNS[key].label}. Rename the one that is not.",
                place=table.grid.place(table.header_row, column),
            )


def _is_total(cells: Mapping[str, Value]) -> bool:
    if "id" in cells:
        return "predecessors" not in cells and bool(
            _TOTAL.fullmatch(as_text(cells["id"]).strip(":"))
        )
    return any(isinstance(value, str) and _TOTAL.match(value) for value in cells.values())


def _is_parameter(table: Table, row: int) -> bool:
    """Whether the row belongs to a parameter block below the table."""
    cells = table.grid.rows[row]
    label = min(cells)
    estimates = [table.columns[key] for key in WORK_COLUMNS & table.columns.keys()]
    if any(column != label + 1 and isinstance(cells.get(column), float) for column in estimates):
        return False
    return bool(parameter_named(cells[label])) or is_parameter_heading(cells[label])


def _explain_no_table(grids: Sequence[Grid]) -> Problem:
    rows = [(grid, row) for grid in grids for row in grid.rows]
    if not rows:
        return Problem(f"There is nothing in this file. {_NEEDED} `sanxl new` makes a template.")

    def likeness(candidate: tuple[Grid, int]) -> tuple[int, int]:
        grid, row = candidate
        return len(_headers(grid, row)), sum(isinstance(v, str) for v in grid.rows[row].values())

    grid, row = max(rows, key=likeness)
    found = [as_text(value)[:40] for value in grid.rows[row].values()]
    return Problem(
        f"No activity table was found. The likeliest headers are {listed(found, 15)}. {_NEEDED}",
        place=grid.place(row, min(grid.rows[row])),
    )
