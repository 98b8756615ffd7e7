"""A table's rows, with their cells typed."""

import datetime
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from sanxl.errors import InputError, Problem
from sanxl.inputs.cells.grid import Value
from sanxl.inputs.cells.notation import Notation, Typed, as_id
from sanxl.inputs.tables.headers import Table
from sanxl.inputs.vocabulary import COLUMNS, WORK_COLUMNS
from sanxl.model.activity import about


@dataclass
class Row:
    """`asides` are cells that only tell us about the row. `faults` are of cells that are unusable.

    Faults wait here, because they do not matter in a row that turns out not to be an activity.
    """

    number: int
    id: str = ""
    texts: dict[str, str] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)
    dates: dict[str, datetime.date] = field(default_factory=dict)
    asides: dict[str, Value] = field(default_factory=dict)
    faults: dict[str, Problem] = field(default_factory=dict)

    @property
    def values(self) -> dict[str, Typed]:
        return {**self.texts, **self.numbers, **self.dates, "id": self.id}

    @property
    def has_work(self) -> bool:
        return bool(WORK_COLUMNS & {*self.numbers, *self.faults})


@dataclass
class Findings:
    """All that there is to say about a table, gathered to be said at once."""

    table: Table
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def report(self, row: Row, problems: Sequence[Problem], key: str = "") -> None:
        """Give problems their cell and their activity."""
        for problem in problems:
            column = key or problem.field
            if column == "work":
                column = next(name for name in self.table.columns if name in WORK_COLUMNS)
            named = about(row.id, problem) if row.id and not problem.activity else problem
            self.problems.append(replace(named, place=self.table.place(row.number, column)))

    @contextmanager
    def reporting(self, row: Row, key: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.report(row, error.problems, key)


def typed_rows(table: Table, numbers: Sequence[int], notation: Notation) -> list[Row]:
    rows = [Row(number) for number in numbers]
    for position, row in enumerate(rows, 1):
        for key, cell in table.inputs(row.number).items():
            if COLUMNS[key].kind == "aside":
                row.asides[key] = cell
                continue
            try:
                value = notation.read(cell, COLUMNS[key], table.unit_of(key))
            except InputError as error:
                row.faults[key] = error.problems[0]
                continue
            if isinstance(value, str):
                row.texts[key] = as_id(value) if key in ("id", "from", "to") else value
            elif isinstance(value, datetime.date):
                row.dates[key] = value
            elif value is not None:
                row.numbers[key] = value
        arc = "-".join(row.texts[end] for end in ("from", "to") if end in row.texts)
        row.id = str(position) if table.numbers_rows else row.texts.get("id", arc)
    return rows
