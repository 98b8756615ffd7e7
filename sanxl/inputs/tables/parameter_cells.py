"""Finding the parameters: each a label with its value in the next cell."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from sanxl.errors import Place, Problem, suggestion
from sanxl.inputs.cells.grid import Grid, Value
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.tables.headers import Table, tables_in
from sanxl.inputs.vocabulary import PARAMETERS, is_parameter_heading, parameter_named


@dataclass(frozen=True)
class Entry:
    value: Value
    place: Place


def find_parameters(
    grids: Sequence[Grid],
    table: Table,
    rows: Collection[int],
    problems: list[Problem],
    warnings: list[str],
) -> dict[str, Entry]:
    """The parameters that have a value, from the table's sheet and from any sheet of parameters."""
    entries: dict[str, Entry] = {}
    for grid in grids:
        labels = _labels_for(grid, table, rows)
        warnings.extend(_strangers(grid, labels))
        for (row, column), key in labels.items():
            value = grid.get(row, column + 1)
            if value is None:
                warnings.extend(_stranded(grid, row, column))
                continue
            entry = Entry(value, grid.place(row, column + 1))
            first = entries.setdefault(key, entry)
            if as_text(first.value) != as_text(value):
                message = f"{PARAMETERS[key].label} is also set at {first.place}. Keep one of them."
                problems.append(Problem(message, place=entry.place))
    return entries


def parameter_cells(grids: Sequence[Grid], table: Table, rows: Collection[int]) -> list[Place]:
    """The cell beside every label, filled or not."""
    return [grid.place(r, c + 1) for grid in grids for r, c in _labels_for(grid, table, rows)]


def _labels_for(grid: Grid, table: Table, rows: Collection[int]) -> dict[tuple[int, int], str]:
    labels = {
        (row, column): key
        for row, cells in grid.rows.items()
        for column, value in cells.items()
        # The time unit "working days" is a value, though it is also a label.
        if (key := parameter_named(value)) and not parameter_named(cells.get(column - 1))
    }
    if grid is table.grid:
        taken = {table.header_row, *rows}
        inside = range(min(table.columns.values()), max(table.columns.values()) + 1)
        beside = {
            at: key for at, key in labels.items() if at[0] not in taken or at[1] not in inside
        }
        # A header such as "Deadline" over a column of the user's own is no label.
        return {
            (row, column): key
            for (row, column), key in beside.items()
            if row != table.header_row
            or column - 1 not in table.headers
            or column not in table.headers
        }
    if grid.is_result or (any(tables_in(grid)) and not grid.holds_parameters):
        return {}
    if grid.holds_parameters or is_parameter_heading(grid.name):
        return labels
    # On any other sheet, a lone "Method" or "Due date" is probably about something else.
    variety = Counter(column for column, _ in {(at[1], key) for at, key in labels.items()})
    return {
        (row, column): key
        for (row, column), key in labels.items()
        if variety[column] > 1 or is_parameter_heading(grid.get(row - 1, column))
    }


def _strangers(grid: Grid, labels: Collection[tuple[int, int]]) -> Iterator[str]:
    """Near misses among the labels, which would otherwise pass in silence."""
    known = [field.label for field in PARAMETERS.values()]
    for row, column in sorted({(r + step, c) for r, c in labels for step in (-1, 1)} - {*labels}):
        label = grid.get(row, column)
        if not isinstance(label, str) or is_parameter_heading(label):
            continue
        if grid.get(row, column + 1) is not None and (hint := suggestion(label, known, 0.75)):
            yield f'{grid.place(row, column)}: "{label}" is not a parameter, and was ignored.{hint}'


def _stranded(grid: Grid, row: int, column: int) -> Iterator[str]:
    if isinstance(grid.get(row, column + 2), float):
        yield (
            f"{grid.place(row, column + 2)}: this number was ignored. "
            f'To use it as "{grid.get(row, column)}", move it next to that label.'
        )
