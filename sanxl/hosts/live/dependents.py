"""Finding the cells whose values a worksheet function must not ask for.

If it asked for its own cell, or for one that depends on it, the program would report a circular
reference. So this reads formulas only. Where it cannot tell what a formula refers to, it assumes
the worst.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator

from sanxl.hosts.live.formula_text import TOKEN, Cell, Formulas, area_at
from sanxl.inputs.cells.areas import Area
from sanxl.inputs.cells.grid import Unreadable

CIRCULAR = Unreadable(
    "depends on a SAN formula, or uses INDIRECT or OFFSET, so a formula cannot read it by itself. "
    "Give the formula its ranges, as in =SANCOST(A1:F20, H1:I9)."
)
_UNTRACEABLE = frozenset({"INDIRECT", "OFFSET"})

# A sheet's name in lower case, or None for any sheet, and an area of it.
Reference = tuple[str | None, Area]


def callers_and_dependents(
    formulas: Formulas, functions: Collection[str]
) -> dict[str, set[tuple[int, int]]]:
    """The cells, by sheet, that call these functions or may depend on one that does."""
    tracer = _Tracer(formulas, functions)
    waiting = {cell: tracer.references(text, cell) for cell, text in formulas.texts.items()}
    found: dict[str, set[tuple[int, int]]] = defaultdict(set)
    fresh = [cell for cell, references in waiting.items() if references is None]
    while fresh:
        reached: dict[str, list[Area]] = defaultdict(list)
        for sheet, row, column in fresh:
            del waiting[sheet, row, column]
            area = formulas.spill_of((sheet, row, column)) or Area(row, column, row, column)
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


class _Tracer:
    def __init__(self, formulas: Formulas, functions: Collection[str]) -> None:
        self._formulas, self._stops = formulas, {*functions, *_UNTRACEABLE}

    def references(
        self, formula: str, cell: Cell, seen: Collection[str] = ()
    ) -> list[Reference] | None:
        """What it reads, or None if it calls one of the functions or cannot be followed."""
        found: list[Reference] = []
        for token in TOKEN.finditer(formula):
            word = (token["word"] or token["name"] or "").upper().removeprefix("_XLUDF.")
            if token["cells"]:
                found.append((_sheet_named(token["sheet"], cell), area_at(token["cells"])))
            elif word in self._stops:
                return None
            elif token["columns"] or word in self._formulas.tables:
                found += self._in_table(word, token["columns"] or "", cell)
            elif word and word not in seen:
                for meaning in self._formulas.meanings(word):
                    inner = self.references(meaning, cell, {*seen, word})
                    # What a relative name refers to depends on the cell that is selected.
                    if inner is None or re.search(r"!(?:\$[A-Z]+\d|[A-Z]+\$?\d)", meaning):
                        return None
                    found += inner
        return found

    def _in_table(self, name: str, columns: str, cell: Cell) -> Iterator[Reference]:
        """A table with no name is the cell's own."""
        here = Area(*cell[1:], *cell[1:])
        for key, table in self._formulas.tables.items():
            is_own = table.sheet == cell[0] and table.area.within(here).size
            if key == name or (not name and is_own):
                yield table.sheet.lower(), table.columns_in(columns)


def _sheet_named(prefix: str | None, cell: Cell) -> str | None:
    name = (prefix or cell[0]).lower()
    name = name[1:-1].replace("''", "'") if prefix and name[0] == "'" else name
    return None if ":" in name and "[" not in name else name
