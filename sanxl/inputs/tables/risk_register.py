"""The risk register: a table with a Probability column and one for an impact."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sanxl.errors import InputError, Place
from sanxl.inputs.cells.grid import Grid, Value
from sanxl.inputs.cells.link_text import LinkReader
from sanxl.inputs.cells.notation import Notation
from sanxl.inputs.records import RiskRecord
from sanxl.inputs.synonyms import fold, index_of
from sanxl.inputs.tables.header_words import unit_in
from sanxl.inputs.tables.table import Table
from sanxl.inputs.vocabulary import RISK_COLUMNS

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


@dataclass(kw_only=True)
class _RiskRow(RiskRecord):
    register: Register
    number: int

    def place(self, key: str) -> Place:
        columns = self.register.columns
        column = columns.get(key) or columns.get("activities") or columns["probability"]
        return self.register.grid.place(self.number, column)


def read_risks(
    registers: Sequence[Register], ids: Sequence[str], notation: Notation
) -> list[RiskRecord]:
    reader = LinkReader(dict.fromkeys(ids if registers else (), ""), notation)
    risks: list[RiskRecord] = []
    for register in registers:
        grid = register.grid
        for number in (row for row in register.rows if row not in grid.totals):
            risk = _RiskRow(register=register, number=number)
            for key, column in register.columns.items():
                unit = unit_in(str(grid.get(register.header_row, column)))
                try:
                    value = notation.read(grid.get(number, column), RISK_COLUMNS[key], unit)
                    if key == "activities":
                        risk.activities = [link.other for link in reader.read(str(value or ""))]
                    else:
                        risk.update({key: value})
                except InputError as error:
                    risk.faults[key] = error.problems[0]
            risk.id = risk.texts.get("id", f"R{len(risks) + 1}")
            risks.append(risk)
    return risks
