"""Recognising a table by its headers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import takewhile

from sanxl.errors import Place, Problem, column_letters
from sanxl.inputs.cells.grid import Grid, Value
from sanxl.inputs.cells.notation import as_text
from sanxl.inputs.synonyms import SYNONYMS, fold, in_brackets, unit_named, words_of
from sanxl.inputs.vocabulary import COLUMNS, THREE_POINTS, WORK_COLUMNS, parameter_named

# Set as the ID's header, it numbers the rows from 1.
ROW_NUMBER = "row number"

_BY_STEM, _BY_UNIT, _LOOSE, _USUAL, _BEST, _CHOSEN = range(6)
_LONGEST_HEADER = 80
_OTHER_WORDS = frozenset(map(fold, SYNONYMS["headers"]["other"]))
_TRIPLES = [tuple(map(fold, triple)) for triple in SYNONYMS["headers"]["triples"]]
_KEYS = {fold(column.label): (column.key, _USUAL) for column in COLUMNS.values()} | {
    fold(name): (key, rank)
    for key, names in SYNONYMS["columns"].items()
    for level, rank in {"loose": _LOOSE, "usual": _USUAL, "best": _BEST}.items()
    for name in names.get(level, ())
}


@dataclass(frozen=True)
class Table:
    """Where a table is. `columns` maps the keys of COLUMNS to column numbers.

    `header_row` is the last row of the headers. `rivals` are columns with as good a claim to a key.
    """

    grid: Grid
    header_row: int
    columns: Mapping[str, int]
    headers: Mapping[int, str]
    rivals: Mapping[int, str] = field(default_factory=dict)
    guessed: tuple[str, ...] = ()
    chosen: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return str(self.grid.place(max(1, self.header_row), min(self.columns.values())))

    @property
    def numbers_rows(self) -> bool:
        return self.chosen.get("id") == ROW_NUMBER

    @property
    def is_flat(self) -> bool:
        return self.chosen.get("level") == ""

    @property
    def has_links(self) -> bool:
        return bool(self.columns.keys() & {"predecessors", "successors", "from"})

    @property
    def other_columns(self) -> dict[int, str]:
        """The user's own columns, with their headers."""
        return {c: header for c, header in self.headers.items() if c not in self.columns.values()}

    def place(self, row: int, key: str) -> Place:
        """The cell in that column, or the row's ID if the table has no such column."""
        column = self.columns.get(key) or self.columns.get("id") or min(self.columns.values())
        return self.grid.place(row, column)

    def inputs(self, row: int) -> dict[str, Value]:
        cells = self.grid.rows[row]
        return {
            key: cells[column]
            for key, column in self.columns.items()
            if column in cells and COLUMNS[key].kind != "output"
        }

    def unit_of(self, key: str) -> str | None:
        return unit_in(self.headers.get(self.columns.get(key, 0), ""))

    def ambiguities(self) -> Iterator[Problem]:
        for column, key in self.rivals.items():
            yield Problem(
                f"Columns {column_letters(self.columns[key])} and {column_letters(column)} both "
                f"look like {COLUMNS[key].label}. Rename one, or choose with "
                f"--column {key}={column_letters(column)}.",
                place=self.grid.place(self.header_row, column),
            )


def column_named(header: object) -> str | None:
    found = _claim(header) if isinstance(header, str) else None
    return found[0] if found else None


@lru_cache(maxsize=1024)
def unit_in(header: str) -> str | None:
    """
    >>> unit_in("Duration (d)"), unit_in("Effort_hrs"), unit_in("Min")
    ('days', 'hours', None)
    """
    last = [word for word in words_of(header)[-1:] if len(word) > 1]
    units = (unit_named(text.rpartition(" ")[2]) for text in (*in_brackets(header), *last))
    return next((unit for unit in units if unit and unit != "minutes"), None)


def tables_in(grid: Grid, chosen: Mapping[str, str] | None = None) -> list[Table]:
    """`chosen` gives the header or the column letter for some keys, or "" for none."""
    tables: list[Table] = []
    for row in grid.rows:
        if tables and tables[-1].header_row == row:
            continue
        headers = _headers_at(grid, row)
        if chosen and (tables or _is_data(grid, row, chosen)):
            break
        if not any(map(column_named, headers.values())) and not chosen:
            continue
        lower = _with_row_below(grid, row, headers)
        for last_row, texts in ((row + 1, lower), (row, headers)):
            if found := _tables_from(grid, last_row, texts, chosen or {}):
                tables += found
                break
    return tables


def table_by_letters(grid: Grid, chosen: Mapping[str, str]) -> Table | None:
    """A table with no header row, all of whose columns were given by letter."""
    letters = {column_letters(column): column for column in range(1, 703)}
    columns = {key: letters[text] for key, text in chosen.items() if text in letters}
    if not _suffices(columns, chosen) or not grid.rows:
        return None
    work = columns[next(key for key in columns if key in WORK_COLUMNS)]
    has_digit = (row for row in grid.rows if as_text(grid.get(row, work) or 0.0)[0].isdigit())
    first = next((row for row in has_digit if grid.get(row, work) is not None), 1)
    return Table(grid, first - 1, columns, {}, chosen=chosen)


@lru_cache(maxsize=8192)
def _claim(header: str) -> tuple[str, int] | None:
    """The key that a header asks for, and how strongly."""
    words = words_of(header) if len(header) < _LONGEST_HEADER else ()
    claim = _KEYS.get("".join(words))
    if claim is None and words and unit_in(header):
        bare = words[:-2] if words[-2:-1] in (("in",), ("en",), ("em",)) else words[:-1]
        claim = _KEYS.get("".join(bare)) if bare else ("duration", _BY_UNIT)
        if claim and claim[0] in ("cost", "fixed_cost", "actual_cost"):
            return None  # "Cost/Hour" is no total
    if claim is None and len(words) <= 4 and not _OTHER_WORDS & set(words):
        for key, names in SYNONYMS["columns"].items():
            if any(word.startswith(tuple(names.get("stems", ()))) for word in words):
                claim = key, _BY_STEM
                break
    # An estimate in percent is of some other column, not an amount of work.
    return None if claim and claim[0] in WORK_COLUMNS and "%" in header else claim


def _is_data(grid: Grid, row: int, chosen: Mapping[str, str]) -> bool:
    """Whether a row comes at or after the first number in a work column given by letter."""
    letters = {text for key, text in chosen.items() if key in WORK_COLUMNS}
    return any(
        column_letters(column) in letters and as_text(value)[0].isdigit()
        for earlier in takewhile(row.__ge__, grid.rows)
        for column, value in grid.rows[earlier].items()
    )


def _headers_at(grid: Grid, row: int) -> dict[int, str]:
    """The row's text, but for a parameter's label beside the table."""
    cells = grid.rows[row]
    return {
        column: as_text(value)
        for column, value in cells.items()
        if isinstance(value, str)
        and not (parameter_named(value) and not isinstance(cells.get(column + 1, ""), str))
    }


def _with_row_below(grid: Grid, row: int, upper: Mapping[int, str]) -> dict[int, str]:
    """The headers of two rows joined, or nothing if the lower one is not part of them."""
    cells = grid.rows.get(row + 1, {})
    lower = {column: as_text(value) for column, value in cells.items() if isinstance(value, str)}
    named = {column: column_named(text) for column, text in upper.items()}
    identifying = [
        column for column, key in named.items() if key in ("id", "activity", "wbs", "from")
    ]
    is_data = any(column in cells for column in identifying) or any(
        key and column in cells and column not in lower for column, key in named.items()
    )
    if (
        is_data
        or not identifying
        or not any(column_named(t) or unit_named(t) or not fold(t) for t in lower.values())
    ):
        return {}
    joined = dict(upper)
    for column, text in lower.items():
        above = upper.get(column, "")
        if above and (unit_named(text.strip("()[]")) or not column_named(text)):
            together = f"{above} {text}"
            joined[column] = f"{above} ({text.strip('()[]')})" if column_named(above) else together
        else:
            joined[column] = text
    return dict(sorted(joined.items()))


def _tables_from(
    grid: Grid, row: int, headers: Mapping[int, str], chosen: Mapping[str, str]
) -> list[Table]:
    """Blank columns part a row's headers into runs. Each is a table, or the rest of one."""
    claims = _claims_of(headers, chosen)
    runs: list[dict[int, tuple[str, int]]] = []
    for column in headers:
        if column - 1 not in headers:
            runs.append({})
        if column in claims:
            runs[-1][column] = claims[column]

    def keys(run: Mapping[int, tuple[str, int]]) -> set[str]:
        return {key for key, _ in run.values()}

    def table(run: Mapping[int, tuple[str, int]]) -> Table | None:
        return _table_of(grid, row, headers, run, chosen)

    whole = [found for run in runs if (found := table(run))]
    if len(whole) > 1:
        return whole
    merged: dict[int, tuple[str, int]] = {}
    for run in sorted(runs, key=lambda run: (not table(run), -len(run))):
        # A run that names things again is another table beside this one.
        if not keys(run) & keys(merged) and not (table(merged) and keys(run) & {"id", "activity"}):
            merged |= run
    return [found] if (found := table(merged)) else []


def _claims_of(headers: Mapping[int, str], chosen: Mapping[str, str]) -> dict[int, tuple[str, int]]:
    claims = {column: claim for column, text in headers.items() if (claim := _claim(text))}
    for column in headers:
        if tuple(fold(headers.get(column + step, "")) for step in range(3)) in _TRIPLES:
            claims |= {column + step: (key, _BEST) for step, key in enumerate(THREE_POINTS)}
    claims = {column: claim for column, claim in claims.items() if claim[0] not in chosen}
    for key, wanted in chosen.items():
        by_text = [c for c, text in headers.items() if text.casefold() == wanted.casefold()]
        by_words = [c for c, text in headers.items() if wanted[2:] and fold(text) == fold(wanted)]
        by_letter = [c for c in headers if column_letters(c) == wanted]
        claims |= dict.fromkeys(by_text or by_letter or by_words, (key, _CHOSEN))
    return claims


def _table_of(
    grid: Grid,
    row: int,
    headers: Mapping[int, str],
    claims: Mapping[int, tuple[str, int]],
    chosen: Mapping[str, str],
) -> Table | None:
    keys = {key for key, _ in claims.values()}
    if not WORK_COLUMNS & keys or any(
        key not in keys and text not in ("", ROW_NUMBER) for key, text in chosen.items()
    ):
        return None

    def merit(column: int) -> tuple[bool, int]:
        return any(r > row and column in cells for r, cells in grid.rows.items()), claims[column][1]

    columns: dict[str, int] = {}
    rivals: dict[int, str] = {}
    for column in sorted(claims, key=lambda column: (merit(column), -column), reverse=True):
        key = claims[column][0]
        if columns.setdefault(key, column) != column and merit(column) == merit(columns[key]):
            rivals[column] = key
    numbers_rows = chosen.get("id") == ROW_NUMBER
    has_nodes = {"from", "to"} <= columns.keys()
    # A lone "Days" beside three estimates is something computed from them.
    if (
        "duration" in columns
        and claims[columns["duration"]][1] < _LOOSE
        and len(WORK_COLUMNS & keys) > 1
    ):
        del columns["duration"]
    for source in () if numbers_rows or "id" in columns else ("wbs", "activity"):
        if source in columns:
            columns["id"] = columns.pop(source)
            break
    if "activity" in columns:
        activity = columns.pop("activity")
        if "name" not in columns or claims[columns["name"]][1] < _USUAL:
            columns["name"] = activity
    if "id" not in columns and "name" in columns and "predecessors" in columns and not numbers_rows:
        columns["id"] = columns.pop("name")
    if not has_nodes and "id" in columns:
        columns = {key: column for key, column in columns.items() if key not in ("from", "to")}
    if not _suffices(columns, chosen):
        return None
    return Table(
        grid,
        row,
        dict(sorted(columns.items(), key=lambda item: item[1])),
        headers,
        {
            c: key
            for c, key in rivals.items()
            if key in columns and key != "name" and COLUMNS[key].kind != "clue" and merit(c)[0]
        },
        tuple(key for key, column in columns.items() if claims[column][1] <= _BY_UNIT),
        chosen,
    )


def _suffices(columns: Mapping[str, int], chosen: Mapping[str, str]) -> bool:
    named = "id" in columns or {"from", "to"} <= columns.keys() or chosen.get("id") == ROW_NUMBER
    return named and bool(WORK_COLUMNS & columns.keys())
