"""One read of a workbook, for all the formulas of a recalculation that leave out their ranges."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from sanxl.errors import InputError
from sanxl.hosts.excel import native_calls
from sanxl.hosts.excel.cell_reading import CellReader, Fetched
from sanxl.hosts.excel.formula_listing import formulas_of
from sanxl.hosts.excel.native_calls import range_of
from sanxl.hosts.live.dependents import callers_and_dependents
from sanxl.inputs.cells.grid import Grid
from sanxl.inputs.tables.table_records import read_project
from sanxl.workflows.changed_inputs import input_areas
from sanxl.workflows.formulas.san_functions import FUNCTIONS


@dataclass(frozen=True)
class _Read:
    key: object
    grids: Sequence[Grid]
    inputs: dict[str, Fetched]


_last: list[_Read] = []


def sheets_of(book: Any, revision: str, named: Collection[str]) -> Sequence[Grid]:
    """`revision` changes with every edit, and is empty if the add-in cannot tell.

    `named` are the sheets of the ranges that the formula was given.
    """
    key = book.name, revision, frozenset(named)
    if revision and _last and _last[0].key == key and _is_current(book, _last[0]):
        return _last[0].grids
    reader = CellReader(book)
    grids = reader.grids(avoiding=callers_and_dependents(formulas_of(book), FUNCTIONS))
    sheets = {*named, *_input_sheets(grids)}
    _last[:] = [_Read(key, grids, {name: reader.fetched.get(name, {}) for name in sheets})]
    return grids


def _input_sheets(grids: Sequence[Grid]) -> set[str]:
    try:
        return {grid.name for grid, _, _ in input_areas(grids, read_project(grids))}
    except InputError:
        return {grid.name for grid in grids}


def _is_current(book: Any, read: _Read) -> bool:
    """Goal Seek and data tables change inputs with no event, so the inputs' values are checked."""
    return all(
        native_calls.plain_values(range_of(book.sheets[name], area)) == values
        for name, fetched in read.inputs.items()
        for area, values in fetched.items()
    )
