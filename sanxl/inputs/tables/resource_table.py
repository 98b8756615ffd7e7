"""The table of resources, and what each activity needs of them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sanxl.errors import InputError, Problem
from sanxl.inputs.cells.grid import Grid
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.cells.numerals import Numerals
from sanxl.inputs.synonyms import fold, index_of, means, means_nothing
from sanxl.inputs.tables.risk_register import Register
from sanxl.inputs.tables.rows import Row
from sanxl.inputs.tables.table import Table
from sanxl.inputs.vocabulary import RESOURCE_COLUMNS
from sanxl.model.activity import about
from sanxl.model.resources import Resource, unknown_resource

_KEYS = {fold(c.label): c.key for c in RESOURCE_COLUMNS.values()} | index_of("resource_columns")
# The Ghent workbooks add the number available, as in Mason[2 #6].
_NEED = re.compile(r"(?P<name>.*?) ?(?:\[(?P<amount>[^]#]*)(?:#[^]]*)?])?")
_USED_UP = ("consumable", "material", "cost")


def find_resource_tables(grids: Sequence[Grid]) -> Iterator[Register]:
    for grid in (grid for grid in grids if not grid.is_result):
        is_own_sheet = fold(grid.name).startswith("resources")
        for row, cells in grid.rows.items():
            texts = {
                c: fold(text)
                for c, text in cells.items()
                if isinstance(text, str) and len(text) < 30
            }
            # "Name" could head any list.
            columns = {
                _KEYS[t]: c
                for c, t in texts.items()
                if t in _KEYS and (is_own_sheet or t != "name")
            }
            if columns.keys() >= {"name", "available"}:
                rows = [
                    r
                    for r, found in grid.rows.items()
                    if r > row and found.keys() & columns.values()
                ]
                yield Register(
                    grid,
                    row,
                    columns,
                    [r for n, r in enumerate(rows, 1) if r == row + n or is_own_sheet],
                )
                break


def read_resources(tables: Sequence[Register], faults: list[Problem]) -> list[Resource]:
    resources: dict[str, Resource] = {}
    for table in tables:
        for row in (row for row in table.rows if row not in table.grid.totals):
            cells = {key: table.grid.get(row, column) for key, column in table.columns.items()}
            texts = {key: as_text(cell) for key, cell in cells.items() if cell is not None}
            if fold(texts.get("kind", "")) in _USED_UP:
                continue
            key = "name"
            try:
                if not (name := texts.get("name")) or name.casefold() in resources:
                    raise InputError("Give each resource a name of its own.")
                key = "available"
                available = _amount(texts.get("available", "").partition("#")[0], "Available")
                is_fixed = "fixed_need" in texts and not means("no", texts["fixed_need"])
                resources[name.casefold()] = Resource(name, available, is_fixed)
            except InputError as error:
                faults.append(
                    replace(error.problems[0], place=table.grid.place(row, table.columns[key]))
                )
    return list(resources.values())


def with_need_columns(table: Table, resources: Sequence[Resource]) -> Table:
    """Without a table of resources, a Resources column is only the user's own."""
    if not resources:
        return table.without("resources")
    names = {resource.name.casefold() for resource in resources}
    headed = (
        c
        for c, header in table.headers.items()
        if header.casefold() in names and c not in table.used
    )
    return replace(table, more={**table.more, **dict.fromkeys(headed, "resources")})


def read_needs(
    table: Table, rows: Sequence[Row], resources: Sequence[Resource], faults: list[Problem]
) -> None:
    names = {resource.name.casefold(): resource.name for resource in resources}
    columns = [column for column, key in table.used.items() if key == "resources"]
    for row in rows:
        row.texts.pop("resources", None)
        row.faults.pop("resources", None)
        for column in columns:
            if means_nothing(text := as_text(table.cells(row.number).get(column, "-"))):
                continue
            text = f"{table.headers[column]}[{text}]" if column in table.more else text
            try:
                for name, need in _needs_in(text, names):
                    row.needs[name] = row.needs.get(name, 0.0) + need
            except InputError as error:
                place = table.grid.place(row.number, column)
                faults.append(replace(about(row.id, error.problems[0]), place=place))


def written_needs(needs: Sequence[tuple[str, float]]) -> str:
    return "; ".join(f"{name}[{need:.15g}]" for name, need in needs)


def _needs_in(text: str, names: Mapping[str, str]) -> Iterator[tuple[str, float]]:
    def parts_of(entry: str) -> tuple[str, str]:
        found = _NEED.fullmatch(entry.strip())
        assert found is not None
        return found["name"], found["amount"] or "1"

    for part in filter(str.strip, text.split(";")):
        is_one = parts_of(part)[0].casefold() in names
        for entry in [part] if is_one else filter(str.strip, re.split(r",(?![^[]*])", part)):
            name, amount = parts_of(entry)
            if name.casefold() not in names:
                raise InputError(unknown_resource(name, list(names.values())))
            if need := _amount(amount, f'The need for "{name}"'):
                yield names[name.casefold()], need


def _amount(text: str, label: str) -> float:
    number = Numerals(None if "." not in text else ".").read(text)
    if number is None or number < 0:
        raise InputError(f'{label} is "{text.strip()}". Enter a number, 0 or more.')
    return number
