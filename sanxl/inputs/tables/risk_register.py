"""The risk register: a table with a Probability column and one for an impact."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sanxl.errors import InputError, Problem, collecting
from sanxl.inputs.cells.grid import Grid, Value
from sanxl.inputs.cells.link_text import LinkReader
from sanxl.inputs.cells.notation import Notation
from sanxl.inputs.synonyms import fold, index_of
from sanxl.inputs.tables.headers import Table, unit_in
from sanxl.inputs.vocabulary import RISK_COLUMNS
from sanxl.model.activity import Activity
from sanxl.model.risk import Risk, check_targets

_KEYS = {fold(column.label): column.key for column in RISK_COLUMNS.values()} | index_of(
    "risk_columns"
)


@dataclass(frozen=True)
class Register:
    grid: Grid
    header_row: int
    columns: Mapping[str, int]
    rows: Sequence[int]


def register_columns(cells: Mapping[int, Value]) -> dict[str, int]:
    """The columns by key if this row heads a register, and otherwise none."""
    columns = {
        key: c
        for c, text in cells.items()
        if isinstance(text, str) and (key := _KEYS.get(fold(text)))
    }
    return columns if "probability" in columns and columns.keys() & {"work", "cost"} else {}


def find_registers(grids: Sequence[Grid], table: Table) -> Iterator[Register]:
    for grid in grids:
        for row, cells in () if grid.is_result else grid.rows.items():
            if columns := register_columns(cells):
                rows = [
                    r
                    for r, found in grid.rows.items()
                    if r > row and found.keys() & columns.values()
                ]
                # Beside other things on a sheet, the first blank row ends it.
                shares_sheet = grid.name == table.grid.name
                yield Register(
                    grid,
                    row,
                    columns,
                    [r for n, r in enumerate(rows, 1) if r == row + n or not shares_sheet],
                )
                break


def read_risks(
    registers: Sequence[Register],
    activities: Sequence[Activity],
    leaves: Mapping[str, Sequence[str]],
    notation: Notation,
    problems: list[Problem],
) -> list[Risk]:
    by_id = {activity.id: activity for activity in activities}
    reader = LinkReader(dict.fromkeys([*by_id, *leaves], ""), notation)
    risks: dict[str, Risk] = {}
    for register in registers:
        grid, columns = register.grid, register.columns
        for row in (row for row in register.rows if row not in grid.totals):
            faults: list[Problem] = []
            given: dict[str, Any] = {"id": f"R{len(risks) + 1}"}
            for key, column in columns.items():
                with collecting(faults):
                    unit = unit_in(str(grid.get(register.header_row, column)))
                    if (
                        value := notation.read(grid.get(row, column), RISK_COLUMNS[key], unit)
                    ) is not None:
                        given[key] = value
            with collecting(faults):
                named = [link.other for link in reader.read(given.pop("activities", ""))]
                if not faults and "probability" not in given:
                    raise InputError(
                        Problem("Probability is empty. Enter one, such as 20%.", "probability")
                    )
                if given["id"] in risks:
                    raise InputError(
                        Problem(f'"{given["id"]}" is the ID of two risks. Give each its own.', "id")
                    )
                if not faults:
                    working = [
                        a
                        for name in named
                        for a in leaves.get(name, [name])
                        if a in named or (a in by_id and not by_id[a].is_milestone)
                    ]
                    risk = risks[given["id"]] = Risk(activities=working, **given)
                    faults += check_targets(risk, by_id)
            cell = columns.get("activities", columns["probability"])
            problems += [
                replace(f, place=grid.place(row, columns.get(f.field, cell))) for f in faults
            ]
    return list(risks.values())
