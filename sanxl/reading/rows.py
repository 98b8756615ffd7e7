"""From the table's rows to activities and links, noting every problem on the way."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from sanxl.errors import InputError, Problem
from sanxl.model.activity import DEFAULT_MAX, DEFAULT_MIN, Activity, Link, about
from sanxl.model.distributions import Distribution, Fixed
from sanxl.model.network import check_network, links_from_arcs
from sanxl.reading.layout import Table
from sanxl.reading.numerals import Numerals
from sanxl.reading.predecessors import parse_predecessors
from sanxl.reading.values import Typed, as_id, read_value
from sanxl.reading.vocabulary import COLUMNS, WORK_COLUMNS
from sanxl.reading.work import DefaultSpread, read_work
from sanxl.wording import listed

_ACTIVITY_NUMBERS = ("min_allocation", "max_allocation", "cost_rate", "allocation", "duration")


@dataclass
class Row:
    """A row's cells, typed. `faulty` names those that could not be read."""

    number: int
    id: str = ""
    texts: dict[str, str] = field(default_factory=dict)
    numbers: dict[str, float] = field(default_factory=dict)
    faulty: set[str] = field(default_factory=set)

    @property
    def values(self) -> dict[str, Typed]:
        return {**self.texts, **self.numbers, "id": self.id}


class RowReader:
    """Reads a table. What is wrong goes to `problems`, what was assumed to `assumptions`."""

    def __init__(self, table: Table, numerals: Numerals, problems: list[Problem]) -> None:
        self._table, self._numerals, self._problems = table, numerals, problems
        self._assumed: dict[str, list[str]] = defaultdict(list)
        self.warnings: list[str] = []

    @property
    def assumptions(self) -> list[str]:
        return [f"For {listed(ids, 3)}, {clause}." for clause, ids in self._assumed.items()]

    def row(self, number: int) -> Row:
        row = Row(number)
        problems: list[Problem] = []
        for key, cell in self._table.inputs(number).items():
            try:
                value = read_value(cell, COLUMNS[key], self._numerals)
            except InputError as error:
                problems += error.problems
                row.faulty.add(key)
                continue
            if isinstance(value, str):
                row.texts[key] = as_id(value) if key in ("id", "from", "to") else value
            elif value is not None:
                row.numbers[key] = value
        arc = "-".join(row.texts[end] for end in ("from", "to") if end in row.texts)
        row.id = row.texts.get("id", arc)
        if not row.id and "id" not in row.faulty:
            problems.append(Problem("This row has no ID. Give it one, or clear the row.", "id"))
        self._report(row, problems)
        return row

    def activity(self, row: Row, spread: DefaultSpread) -> Activity | None:
        # A stand-in for faulty work lets the rest of the row be checked too.
        work: Distribution = Fixed(0.0)
        if not row.faulty & {"distribution", "std_dev", *WORK_COLUMNS}:
            with self._reporting(row):
                work, assumed = read_work(row.numbers, row.texts.get("distribution"), spread)
                if assumed:
                    self._assumed[assumed].append(row.id)
        if not row.id:
            return None
        for key, default in (("min_allocation", DEFAULT_MIN), ("max_allocation", DEFAULT_MAX)):
            if key not in row.numbers and work.mean:
                self._assumed[f"{COLUMNS[key].label} is {default}"].append(row.id)
        given = {key: row.numbers[key] for key in _ACTIVITY_NUMBERS if key in row.numbers}
        with self._reporting(row):
            return Activity(row.id, work, name=row.texts.get("name", ""), **given)
        return None

    def links(self, rows: Sequence[Row]) -> list[Link]:
        rows = [row for row in rows if row.id]
        has_nodes = any(row.texts.keys() & {"from", "to"} for row in rows)
        on_arcs = has_nodes and not any("predecessors" in row.texts for row in rows)
        if has_nodes and not on_arcs:
            self.warnings.append("From and To were ignored, because Predecessors is filled in.")
        links = self._links_of_arcs(rows) if on_arcs else self._links_of_nodes(rows)
        if not has_nodes and "predecessors" not in self._table.columns and len(rows) > 1:
            self.warnings.append(
                "There is no Predecessors column, so all activities start at once."
            )

        last_row_of = {row.id: row for row in rows}
        for problem in check_network([row.id for row in rows], links):
            if on_arcs and problem.field == "predecessors":
                problem = replace(problem, field="from")
            self._report(last_row_of[problem.activity], [problem])
        return links

    def _links_of_nodes(self, rows: Sequence[Row]) -> list[Link]:
        ids = {row.id for row in rows}
        links: list[Link] = []
        for row in rows:
            with self._reporting(row):
                links += parse_predecessors(row.texts.get("predecessors", ""), row.id, ids)
        return links

    def _links_of_arcs(self, rows: Sequence[Row]) -> list[Link]:
        arcs = {}
        for row in rows:
            if missing := {"from", "to"} - row.texts.keys():
                empty = sorted(missing - row.faulty)
                self._report(
                    row, [Problem(f"{k.title()} is empty. Enter a node.", k) for k in empty]
                )
            else:
                arcs[row.id] = (row.texts["from"], row.texts["to"])
        return links_from_arcs(arcs)

    @contextmanager
    def _reporting(self, row: Row) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._report(row, error.problems)

    def _report(self, row: Row, problems: Sequence[Problem]) -> None:
        for problem in problems:
            key = problem.field
            if key == "work":
                key = next(column for column in self._table.columns if column in WORK_COLUMNS)
            named = about(row.id, problem) if row.id and not problem.activity else problem
            self._problems.append(replace(named, place=self._table.place(row.number, key)))
