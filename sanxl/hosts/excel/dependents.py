"""Finding the cells whose values a worksheet function must not ask for.

If it asked for its own cell, or for one that depends on it, Excel would report a circular
reference. So this reads formulas only. Where it cannot tell what a formula refers to, it assumes
the worst.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from openpyxl.utils.cell import range_boundaries

from sanxl.hosts.excel import native_calls as native
from sanxl.hosts.excel.cell_reading import filled_areas, output_stamp
from sanxl.hosts.excel.native_calls import area_of, range_of
from sanxl.inputs.cells.areas import Area

_EVERYWHERE = Area(1, 1, 2**20, 2**14)
_TEXT = re.compile(r'"(?:[^"]|"")*"')
_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?\d+", r"\$?[A-Z]{1,3}", r"\$?\d+"
_TOKEN = re.compile(
    r"(?:(?P<sheet>'(?:[^']|'')+'|(?:\[[^]]*])?[\w.]+(?::[\w.]+)?)!)?"
    rf"(?:(?P<cells>{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[])"
    r"|(?P<name>[\w.\\]*)(?P<columns>\[(?:[^][]|\[(?:'.|[^]])*])*])"
    r"|(?P<word>[\w.\\]+))"
)
_UNTRACEABLE = frozenset({"INDIRECT", "OFFSET"})

Cell = tuple[str, int, int]
# A sheet's name in lower case, or None for any sheet, and an area of it.
Reference = tuple[str | None, Area]


def callers_and_dependents(
    book: Any, functions: Collection[str]
) -> dict[str, set[tuple[int, int]]]:
    """The cells, by sheet, that call these functions or may depend on one that does."""
    formulas = dict(_formulas_in(book))
    tracer = _Tracer(book, functions)
    waiting = {cell: tracer.references(text, cell) for cell, text in formulas.items()}
    found: dict[str, set[tuple[int, int]]] = defaultdict(set)
    fresh = [cell for cell, references in waiting.items() if references is None]
    while fresh:
        reached: dict[str, list[Area]] = defaultdict(list)
        for sheet, row, column in fresh:
            del waiting[sheet, row, column]
            spill = native.spill_of(book.sheets[sheet].range((row, column)))
            area = spill or Area(row, column, row, column)
            reached[sheet.lower()].append(area)
            found[sheet].update((r, c) for r in area.rows for c in area.columns)
        reached_anywhere = [area for areas in reached.values() for area in areas]
        fresh = [
            cell
            for cell, references in waiting.items()
            if any(
                area.within(other).size
                for sheet, area in references or ()
                for other in (reached_anywhere if sheet is None else reached.get(sheet, ()))
            )
        ]
    return found


def _formulas_in(book: Any) -> Iterator[tuple[Cell, str]]:
    for sheet in book.sheets:
        name = sheet.name
        for area in () if output_stamp(sheet) else filled_areas(sheet):
            cells = range_of(sheet, area)
            if native.get(cells, "HasFormula", "has_formula") is not False:
                for row, texts in enumerate(native.as_rows(cells.formula, cells), area.top):
                    for column, text in enumerate(texts, area.left):
                        if isinstance(text, str) and text.startswith("="):
                            yield (name, row, column), text


class _Tracer:
    def __init__(self, book: Any, functions: Collection[str]) -> None:
        self._stops = {*functions, *_UNTRACEABLE}
        self._names: dict[str, list[Any]] = defaultdict(list)
        for name in book.api.Names:  # through COM, since there are no functions on macOS
            self._names[name.Name.rpartition("!")[2].upper()].append(name)
        self._tables = {
            table.name.upper(): (sheet.name.lower(), area_of(table.range), table)
            for sheet in book.sheets
            for table in sheet.tables
        }
        self._headers: dict[str, list[str]] = {}

    def references(
        self, formula: str, cell: Cell, seen: Collection[str] = ()
    ) -> list[Reference] | None:
        """What it reads, or None if it calls one of the functions or cannot be followed."""
        found: list[Reference] = []
        for token in _TOKEN.finditer(_TEXT.sub('""', formula)):
            word = (token["word"] or token["name"] or "").upper().removeprefix("_XLUDF.")
            if token["cells"]:
                found.append((_sheet_named(token["sheet"], cell), _area_at(token["cells"])))
            elif word in self._stops:
                return None
            elif token["columns"] or word in self._tables:
                found += self._in_table(word, token["columns"] or "", cell)
            elif word not in seen:
                for meaning in (name.RefersTo for name in self._names.get(word, ())):
                    inner = self.references(meaning, cell, {*seen, word})
                    # What a relative name refers to depends on the cell that is selected.
                    if inner is None or re.search(r"!(?:\$[A-Z]+\d|[A-Z]+\$?\d)", meaning):
                        return None
                    found += inner
        return found

    def _in_table(self, name: str, columns: str, cell: Cell) -> Iterator[Reference]:
        """The columns that are named, or else all. A table with no name is the cell's own."""
        here = Area(*cell[1:], *cell[1:])
        for key, (sheet, area, table) in self._tables.items():
            if key == name or (not name and sheet == cell[0].lower() and area.within(here).size):
                if key not in self._headers:
                    self._headers[key] = [column.Name.lower() for column in table.api.ListColumns]
                parts = re.findall(r"\[@?((?:'.|[^][])+)]", columns)
                wanted = {re.sub("'(.)", r"\1", part).lower() for part in parts if part[0] != "#"}
                at = [c for c, text in enumerate(self._headers[key], area.left) if text in wanted]
                is_known = at and len(at) == len(wanted)
                yield sheet, area._replace(left=min(at), right=max(at)) if is_known else area


def _sheet_named(prefix: str | None, cell: Cell) -> str | None:
    name = (prefix or cell[0]).lower()
    name = name[1:-1].replace("''", "'") if prefix and name[0] == "'" else name
    return None if ":" in name and "[" not in name else name


def _area_at(address: str) -> Area:
    try:
        left, top, right, bottom = range_boundaries(address)
    except ValueError:
        return _EVERYWHERE
    return Area(top or 1, left or 1, bottom or _EVERYWHERE.bottom, right or _EVERYWHERE.right)
