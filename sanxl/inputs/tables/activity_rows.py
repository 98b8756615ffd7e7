"""The rows of a table that hold activities."""

from collections.abc import Iterator, Mapping, Sequence

from sanxl.errors import Problem
from sanxl.inputs.cells.grid import Value
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.synonyms import means, means_nothing, words_of
from sanxl.inputs.tables.header_words import column_named
from sanxl.inputs.tables.risk_register import register_columns
from sanxl.inputs.tables.table import Table
from sanxl.inputs.vocabulary import WORK_COLUMNS, is_parameter_heading, parameter_named
from sanxl.wording import counted

_SUBSTANCE = frozenset({"id", "name", "from", "to", "predecessors", *WORK_COLUMNS})


def activity_rows(table: Table, warnings: list[str]) -> list[int]:
    """The rows that hold activities. Blank rows do not end the table; other headers do."""
    grid, rows, last = table.grid, list[int](), table.header_row
    for row in grid.rows:
        cells = table.inputs(row)
        if rows and row in table.continued.get(rows[-1], ()):
            last = row
            continue
        if row <= table.header_row or row in grid.totals or not cells.keys() & _SUBSTANCE:
            continue
        apart = row > last + 1
        first = next(iter(cells.values()))
        place = table.place(row, next(iter(cells)))
        if _is_total(cells) or _is_a_rule(cells) or (apart and _is_parameter(table, row)):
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
            rows.append(last := row)
    if len(rows) > 1 and _numbers_the_columns(table, *rows[:2]):
        warnings.append(f"{table.place(rows.pop(0), 'id')}: this row only numbers the columns.")
    return rows


def overflowing(table: Table, rows: Sequence[int]) -> Iterator[Problem]:
    """Lines of a text file with more values than headers, whose values have probably shifted."""
    grid = table.grid
    beyond = max([*table.headers, *table.used]) + 1
    for row in rows if grid.delimiter and table.headers else ():
        if (value := grid.get(row, beyond)) is not None and not parameter_named(value):
            yield Problem(
                "This line has more values than there are headers. "
                f'Put quotes around any value that contains "{grid.delimiter}".',
                place=grid.place(row, beyond),
            )


def _is_total(cells: Mapping[str, Value]) -> bool:
    if "id" in cells:
        has_links = not means_nothing(as_text(cells.get("predecessors", "-")))
        return not has_links and "level" not in cells and means("total", cells["id"])
    return any(means("total", word) for v in cells.values() for word in words_of(str(v))[:2])


def _is_a_rule(cells: Mapping[str, Value]) -> bool:
    """The line of dashes under the headers of a table in plain text."""
    return all(isinstance(v, str) and "--" in v and not v.strip("-: ") for v in cells.values())


def _numbers_the_columns(table: Table, row: int, following: int) -> bool:
    """1, 2, 3 under the headers. If it were activity 1, a higher number would come next."""
    texts = [as_text(value).strip("()") for value in table.cells(row).values()]
    if len(texts) < 3 or texts != [str(n + 1) for n in range(len(texts))] or table.numbering:
        return False
    first = min(table.cells(row))
    below = as_text(table.cells(following).get(first, ""))
    return table.columns.get("id") == first and (below == "1" or below.isalpha())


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
