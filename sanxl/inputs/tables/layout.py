"""Choosing the activity table, and the rows of it that hold activities."""

from collections.abc import Iterator, Mapping, Sequence

from sanxl.errors import InputError, Problem, raise_if_any, suggestion
from sanxl.inputs.cells.grid import Grid, Value
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.synonyms import means, means_nothing, words_of
from sanxl.inputs.tables.choice import Choice
from sanxl.inputs.tables.headers import Table, column_named, table_by_letters, tables_in
from sanxl.inputs.tables.risk_register import register_columns
from sanxl.inputs.vocabulary import WORK_COLUMNS, is_parameter_heading, parameter_named
from sanxl.wording import counted, listed

_NEEDED = (
    "The header row needs an ID column (or From and To) and one for the work: "
    "Duration, Lambda, Mean work, or Optimistic, Most likely and Pessimistic."
)
_MAP = 'Rename yours, or name them like --column duration="Your header" --column id=A.'
_SUBSTANCE = frozenset({"id", "name", "from", "to", "predecessors", *WORK_COLUMNS})


def find_table(grids: Sequence[Grid], choice: Choice) -> Table:
    searched = [grid for grid in grids if not grid.is_result]
    if (sheet := choice.sheet) is not None:
        names = [grid.name for grid in searched]
        searched = [grid for grid in searched if grid.name.casefold() == sheet.casefold()]
        if not searched:
            raise InputError(
                f'There is no input sheet named "{sheet}". The sheets are {listed(names, 20)}.'
                + suggestion(sheet, names)
            )
    chosen = choice.column_keys
    tables = [table for grid in searched for table in tables_in(grid, chosen)]
    tables = tables or [table for grid in searched if (table := table_by_letters(grid, chosen))]
    # A table without links, about the activities of one with them, is a working or a report.
    linked = {value for table in tables if table.has_links for value in _ids_in(table)}
    tables = [table for table in tables if table.has_links or not linked & _ids_in(table)]
    tables = [table for table in tables if table.grid.name == choice.preferred] or tables
    # Headers that come again further down, as on a printed page, are of the same table.
    tables = list({(t.grid.name, *t.columns.items()): t for t in reversed(tables)}.values())[::-1]
    if not tables:
        raise InputError(_explain_no_table(searched, chosen))
    if len(tables) > 1:
        one_sheet = len({table.grid.name for table in tables}) == 1
        fix = "Choose one with --sheet or, in Excel, by showing its sheet."
        fix = "Move each to a sheet of its own." if one_sheet else fix
        raise InputError(f"There are activity tables at {', '.join(map(str, tables))}. {fix}")
    raise_if_any(tables[0].ambiguities())
    return tables[0]


def activity_rows(table: Table, warnings: list[str]) -> list[int]:
    """The rows that hold activities. Blank rows do not end the table; other headers do."""
    grid, rows = table.grid, list[int]()
    for row in grid.rows:
        cells = table.inputs(row)
        if row <= table.header_row or row in grid.totals or not cells.keys() & _SUBSTANCE:
            continue
        apart = row > (rows[-1] if rows else table.header_row) + 1
        first = next(iter(cells.values()))
        place = table.place(row, next(iter(cells)))
        if _is_total(cells) or (apart and _is_parameter(table, row)):
            continue
        if all(
            as_text(grid.get(row, c) or "") == table.headers.get(c) for c in table.columns.values()
        ):
            warnings.append(
                f"{place}: the headers are repeated here. The rows below were read too."
            )
        elif apart and rows and register_columns(grid.rows[row]):
            break
        elif apart and rows and _begins_another_table(table, row):
            below = counted(sum(r >= row for r in grid.rows), "row")
            warnings.append(f"{place}: another table seems to begin, so {below} were not read.")
            break
        elif apart and len(cells) == 1 and (isinstance(first, str) or "id" not in cells):
            note = as_text(first)[:40]
            warnings.append(f'{place}: "{note}" was taken as a note, not as an activity.')
        else:
            rows.append(row)
    return rows


def overflowing(table: Table, rows: Sequence[int]) -> Iterator[Problem]:
    """Lines of a text file with more values than headers, whose values have probably shifted."""
    grid = table.grid
    beyond = max(table.headers, default=0) + 1
    for row in rows if grid.delimiter and table.headers else ():
        if (value := grid.get(row, beyond)) is not None and not parameter_named(value):
            yield Problem(
                "This line has more values than there are headers. "
                f'Put quotes around any value that contains "{grid.delimiter}".',
                place=grid.place(row, beyond),
            )


def _ids_in(table: Table) -> set[str]:
    column = table.columns.get("id", 0)
    below = (cells for row, cells in table.grid.rows.items() if row > table.header_row)
    ids = (cells[column] for cells in below if column in cells)
    return {as_text(value) for value in ids if not parameter_named(value)}


def _is_total(cells: Mapping[str, Value]) -> bool:
    if "id" in cells:
        return not cells.keys() & {"predecessors", "level"} and means("total", cells["id"])
    return any(means("total", word) for v in cells.values() for word in words_of(str(v))[:2])


def _is_parameter(table: Table, row: int) -> bool:
    """Whether the row belongs to a parameter block below the table."""
    cells = table.grid.rows[row]
    label = min(cells)
    estimates = [table.columns[key] for key in WORK_COLUMNS & table.columns.keys()]
    if any(c != label + 1 and isinstance(cells.get(c), float) for c in estimates):
        return False
    text = cells[label]
    return bool(parameter_named(text)) or is_parameter_heading(text) or means("holidays", text)


def _begins_another_table(table: Table, row: int) -> bool:
    """Headers have words where the work should be, and nothing that could be an ID."""
    texts = [value for value in table.inputs(row).values() if isinstance(value, str)]
    if len(texts) < max(2, len(table.inputs(row))) or any(map(means_nothing, texts)):
        return False
    if any(column_named(text) in ("id", "activity", "name") for text in texts if len(text) > 1):
        return True
    has_work = WORK_COLUMNS & table.inputs(row).keys()
    return bool(has_work) and all(len(t) > 3 and not any(map(str.isdigit, t)) for t in texts)


def _explain_no_table(grids: Sequence[Grid], chosen: Mapping[str, str]) -> Problem:
    rows = [(grid, row) for grid in grids for row in grid.rows]
    if not rows:
        return Problem(f"There is nothing in this file. {_NEEDED} `sanxl new` makes a template.")

    def likeness(candidate: tuple[Grid, int]) -> tuple[int, int]:
        texts = [v for v in candidate[0].rows[candidate[1]].values() if isinstance(v, str)]
        named = sum(len(text) > 1 and bool(column_named(text)) for text in texts)
        return named, sum(not text[0].isdigit() for text in texts)

    grid, row = max(rows, key=likeness)
    found = [as_text(value)[:40] for value in grid.rows[row].values()]
    what = f"The headers seem to be {listed(found, 20)}. {_NEEDED} {_MAP}"
    if chosen:
        what = f"No row has all of {listed(list(chosen.values()))} and the others. {what}"
    elif not likeness((grid, row))[0] and any(text[0].isdigit() for text in found):
        what = (
            "The table seems to have no header row. Add one, or give the columns by letter, like "
            f"--column id=A --column duration=B --column predecessors=C. {_NEEDED}"
        )
    return Problem(
        f"No activity table was found. {what}", place=grid.place(row, min(grid.rows[row]))
    )
