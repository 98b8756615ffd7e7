"""A table's rows, with their cells typed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sanxl.errors import InputError, Place
from sanxl.inputs.cells.grid import Value
from sanxl.inputs.cells.notation import Notation, as_id
from sanxl.inputs.records import ActivityRecord
from sanxl.inputs.tables.headers import Table
from sanxl.inputs.vocabulary import COLUMNS, WORK_COLUMNS


@dataclass(kw_only=True)
class Row(ActivityRecord):
    """A record that knows its cells. `clues` are cells that only tell us about the row."""

    table: Table = field(repr=False)
    number: int
    clues: dict[str, Value] = field(default_factory=dict)

    def place(self, key: str) -> Place:
        if key == "work":
            key = next(name for name in self.table.columns if name in WORK_COLUMNS)
        elif key == "predecessors" and key not in self.faults:
            key = next((k for k in (key, "from", "successors") if k in self.texts), key)
        return self.table.place(self.number, key)


def typed_rows(table: Table, numbers: Sequence[int], notation: Notation) -> list[Row]:
    rows = [Row(table=table, number=number) for number in numbers]
    for position, row in enumerate(rows, 1):
        for key, cell in table.inputs(row.number).items():
            if COLUMNS[key].kind == "clue":
                row.clues[key] = cell
                continue
            try:
                value = notation.read(cell, COLUMNS[key], table.unit_of(key))
            except InputError as error:
                row.faults[key] = error.problems[0]
            else:
                row.update({key: as_id(str(value)) if key in ("id", "from", "to") else value})
        arc = "-".join(row.texts[end] for end in ("from", "to") if end in row.texts)
        row.id = str(position) if table.numbers_rows else row.texts.get("id", arc)
    return rows


def settle_percentages(rows: Sequence[Row]) -> None:
    """Read 40 as 40% where the column is in percentage points."""
    given = [row for row in rows if "percent_complete" in row.numbers]
    if any(row.numbers["percent_complete"] > 2 for row in given):  # 1.2 is likelier a wrong 120%
        for row in given:
            if "%" not in str(row.table.inputs(row.number).get("percent_complete")):
                row.numbers["percent_complete"] /= 100
