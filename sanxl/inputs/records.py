"""An imported schedule, as the grids of an ordinary workbook."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sanxl.inputs.cells.grid import Grid, Value, filled_cells
from sanxl.inputs.vocabulary import COLUMNS, PARAMETERS


@dataclass
class Schedule:
    """Rows are keyed like COLUMNS, and parameters like PARAMETERS. None is a blank."""

    name: str
    rows: Sequence[Mapping[str, Value | None]]
    parameters: Mapping[str, Value | None]
    holidays: Sequence[datetime.date] = ()
    notes: Sequence[str] = ()
    warnings: list[str] = field(default_factory=list)

    def grids(self) -> list[Grid]:
        table: list[list[Value | None]]
        terms: list[list[Value | None]]
        keys = [key for key in COLUMNS if any(row.get(key) not in (None, "") for row in self.rows)]
        keys = list(dict.fromkeys(["id", "predecessors", *keys]))
        table = [
            [COLUMNS[key].label for key in keys],
            *([row.get(key) for key in keys] for row in self.rows),
        ]
        terms = [[PARAMETERS[key].label, value] for key, value in self.parameters.items()]
        return [
            Grid(
                self.name,
                filled_cells(table),
                notes=tuple(self.notes),
                warnings=tuple(self.warnings),
            ),
            Grid(
                f"{self.name} terms",
                filled_cells([*terms, ["Holidays", *self.holidays]]),
                holds_parameters=True,
            ),
        ]

    def count_unmodelled(self, counts: Mapping[str, int]) -> None:
        self.warnings += [
            f"{what} are not modelled ({count:,})." for what, count in counts.items() if count
        ]
